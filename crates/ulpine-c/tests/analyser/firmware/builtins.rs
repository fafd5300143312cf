//! The compiler's builtins.

use std::fmt::Write;

use super::holds_on_cortex_m;
use crate::case::{holds, holds_with};
use crate::project::Project;

/// The compiler is the reference: each call's result, from a native run, must be the only one.
#[test]
fn integer_builtins_give_what_the_compiler_gives() {
    let words = ["1", "0x80", "0x12345678", "-2", "0x8000000000000000", "0x7fffffff", "-1"];
    let unary = "clzll ctzll ffs ffsll clrsb popcount popcountll parity bswap16 bswap32 bswap64 bitreverse8 bitreverse32";
    let mut calls = vec!["__builtin_clz(0x1234)".to_owned(), "__builtin_ffs(0)".to_owned()];
    for (at, x) in words.iter().enumerate() {
        calls.extend(unary.split(' ').map(|name| format!("__builtin_{name}({x})")));
        calls.extend(
            ["left32", "right8"]
                .map(|way| format!("__builtin_rotate{way}({x}, {})", 8 * at + at / 2)),
        );
        for (op, y) in
            ["add", "sub", "mul"].into_iter().flat_map(|op| [(op, x), (op, &words[(at + 3) % 7])])
        {
            for (cast, out) in [
                ("int", "i"),
                ("unsigned long long", "u"),
                ("unsigned long long", "i"),
                ("long long", "u"),
            ] {
                calls.push(format!("(o = __builtin_{op}_overflow(({cast}){x}, ({cast}){y}, &{out}), {out} * 2ull + o)"));
            }
        }
    }
    let start = "int main(void) { int i, o; unsigned long long u;\n";
    let prints: String = calls
        .iter()
        .map(|call| format!("__builtin_printf(\"%llu\\n\", (unsigned long long){call});\n"))
        .collect();
    let project = Project::new();
    project.write("native.c", format!("{start}{prints}}}"));
    project.run("clang -w native.c");
    let mut text = start.to_owned();
    for (call, result) in calls.iter().zip(project.run("./a.out").lines()) {
        writeln!(text, "if ((unsigned long long){call} != {result}ull) reach_error(); // => assertion impossible").unwrap();
    }
    holds(&format!("void reach_error(void);\n{text}}}"));
}

#[test]
fn a_count_of_zeros_is_bounded_unless_the_word_is_zero() {
    holds(
        "int table[32];
         int guarded(unsigned x) { return x ? table[__builtin_clz(x)] : 0; } // => out-of-bounds impossible
         int bare(unsigned x) { return table[__builtin_clz(x)]; } // => out-of-bounds unknown",
    );
}

#[test]
fn arms_builtins_saturate_and_leave_variables_alone() {
    holds_on_cortex_m(
        "int gain, table[256];
         int fits(int x) { return table[__builtin_arm_usat(x, 8)]; } // => out-of-bounds impossible
         int wider(int x) { return table[__builtin_arm_usat(x, 9)]; } // => out-of-bounds reached
         int centred(int x) { return table[__builtin_arm_ssat(x, 8) + 128]; } // => out-of-bounds impossible
         int least(int x) { return table[__builtin_arm_ssat(x, 8) + 127]; } // => out-of-bounds reached
         int dsp(int x) { gain = 1; x = __builtin_arm_qadd(x, x); return x / gain; } // => int-div-by-zero impossible",
    );
}

#[test]
fn what_the_compiler_takes_on_trust_is_checked() {
    holds(
        "int wrong(int x) { if (x == 3) __builtin_unreachable(); return x; } // => assertion reached
         int right(unsigned x) { if (x % 2 < 2) return 1; __builtin_unreachable(); } // => assertion impossible
         int assumed(int x) { __builtin_assume(x > 0); return 9 / x; } // => assertion reached
         int trapped(int x) { if (!x) __builtin_trap(); return 9 / x; } // => int-div-by-zero impossible",
    );
}

#[test]
fn some_builtins_give_their_argument() {
    holds(
        "int address(void) { int x = 1; *__builtin_addressof(x) = 0; return 9 / x; } // => int-div-by-zero reached
         int aligned(void) { int x = 1; *(int *)__builtin_assume_aligned(&x, 4) = 0; return 9 / x; } // => int-div-by-zero reached
         int likely(int x) { return __builtin_expect_with_probability(x, 1, 0.9) ? 9 / x : 0; } // => int-div-by-zero impossible",
    );
}

#[test]
fn any_other_builtin_is_named_and_may_write() {
    let case = |verdict| {
        format!(
            "int gain; int f(void) {{ gain = 1; __builtin_unwind_init(); return 9 / gain; }} // => int-div-by-zero {verdict}"
        )
    };
    let report = holds(&case("unknown"));
    let mut reasons = report.goals.iter().filter_map(|goal| goal.reason.as_deref());
    assert!(reasons.any(|reason| reason.contains("--ignore __builtin_unwind_init")));
    holds_with(&case("impossible"), |options| {
        options.ignore.push("__builtin_unwind_init".to_owned())
    });
}

#[test]
fn a_nop_is_no_barrier_unless_it_says_so() {
    holds(
        "int gain;
         int idle(void) { gain = 1; __asm volatile(\"nop\\n\\tnop\"); return 9 / gain; } // => int-div-by-zero impossible
         int fence(void) { gain = 1; __asm volatile(\"nop\" ::: \"memory\"); return 9 / gain; } // => int-div-by-zero unknown",
    );
}
