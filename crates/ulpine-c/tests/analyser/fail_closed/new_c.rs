//! C23 and C2y. Each case runs if the `clang` on `PATH` has what it uses.

use std::process::Command;

use crate::case::{holds, holds_with};

/// Checks the case under this standard, if clang is of this version or later.
#[track_caller]
fn holds_in(standard: &str, since: u32, text: &str) {
    let version = Command::new("clang").arg("-dumpversion").output().unwrap().stdout;
    let version = String::from_utf8(version).unwrap();
    if version.split('.').next().unwrap().parse::<u32>().unwrap() >= since {
        holds_with(text, |options| options.flags.push(format!("-std={standard}")));
    }
}

#[test]
fn types_that_have_no_tag_are_known_by_their_typedefs() {
    holds(
        "typedef struct { float kp; struct { int n; } in; union { int u; }; } Pid, *Handle;
        typedef enum { OFF, ON } State;
        float step(Pid *p, float e) { return p->kp * e; } // => float-overflow reached
        int deep(Handle h, State s) { return 1 / (h->in.n ^ h->u ^ s); } // => int-div-by-zero reached
        int sizes(void) { __auto_type n = sizeof(Pid); return 1 / (n - 12); } // => int-div-by-zero reached",
    );
}

#[test]
fn standard_attributes_are_read() {
    holds_in(
        "c2x", 14,
        "[[noreturn]] void die(void);
        [[nodiscard, gnu::cold]] int a(int x) { if (x < 1) die(); return 1'000 / x; } // => int-div-by-zero impossible
        [[vendor::odd]] int b(unsigned x) { return 1 / (x | 1); } // => int-div-by-zero unknown
        int c(int x) { switch (x) { case 1: x = 0; [[fallthrough]]; case 2: return 1 / x; } return 0; } // => int-div-by-zero reached
        int d(_BitInt(7) x) { return 1 / (int)x; } // => int-div-by-zero unknown
        int e(_BitInt(7) x) { return (_BitInt(7))1 / x; } // => int-div-by-zero unknown",
    );
}

#[test]
fn c23_is_modelled() {
    holds_in(
        "c23", 19,
        "#include <assert.h>
        #include <stddef.h>
        constexpr int N = 3;
        enum small : unsigned char { ONE = true, TOP = 255 };
        enum later : short;
        enum flag : bool { NO, YES };
        static int calls;
        static nullptr_t none(void) { calls++; return nullptr; }
        int given(nullptr_t p) { int *q = p; return 1 / (!p && !q); } // => int-div-by-zero impossible
        int main(void) {
            static_assert(N == 3);
            bool yes = true, no = false;
            auto half = 0.5f;
            typeof_unqual(N) n = N, *pn = &n;
            int zero = {}, all[N] = {}, *null = {}, *p = none();
            struct { float f; } s = {};
        again:
            constexpr float two = 2;
            enum small wrapped = (enum small)(TOP + 2);
            assert(yes && !no && half * two == 1 && *pn == 3); // => assertion impossible
            assert(!zero && !all[2] && null == nullptr && !p && !s.f); // => assertion impossible
            assert(calls == 1 && wrapped == ONE && sizeof(enum later) == 2); // => assertion impossible
            assert((enum flag)n == YES); // => assertion impossible
            if (no) unreachable();
            return 1 / zero; // => int-div-by-zero reached
        }",
    );
}

#[test]
fn what_follows_an_embedded_file_is_not_misplaced() {
    holds_in(
        "c23",
        19,
        "static const unsigned char mixed[] = { 7,
        #embed \"a.c\" limit(4)
        , 9 }, whole[] = {
        #embed \"a.c\" limit(2)
        };
        int a(void) { return 1 / (mixed[5] - 9); } // => int-div-by-zero possible
        int b(void) { return 1 / (whole[1] - 't'); } // => int-div-by-zero possible",
    );
}

#[test]
fn named_jumps_leave_the_loop_that_they_name() {
    holds_in(
        "c2y",
        22,
        "#include <assert.h>
        int main(void) {
            int n = 0, a[5];
        outer:
            for (int i = 0; i < 3; i++)
                for (int j = 0; j < 3; j++) { if (j == 1) break outer; n++; }
            assert(n == 1); // => assertion impossible
        rows:
            for (int i = 0; i < 3; i++) {
            choice:
                switch (i) {
                case 0: while (1) continue rows;
                case 1: while (1) break choice;
                }
                n++;
            }
            assert(n == 3 && _Countof(a) == 5); // => assertion impossible
            return 1 / (n - 3); // => int-div-by-zero reached
        }",
    );
}
