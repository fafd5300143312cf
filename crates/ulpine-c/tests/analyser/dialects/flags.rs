//! Each flag is understood, known not to matter, or in doubt.

use super::commands::built_by;
use super::{ARM, RISCV, has_facts};
use crate::case::{holds, holds_with};
use crate::project::{Project, check};

const PLAIN: &str = "int f(int x) { return x / 2; }";

#[test]
fn the_flags_of_common_builds_raise_no_doubt() {
    let project = Project::new();
    for command in [
        format!(
            "{ARM} -mcpu=cortex-m4 -std=gnu11 -g3 -O0 -ffunction-sections -fdata-sections -Wall \
             -fstack-usage -fcyclomatic-complexity -MMD -MP -MFa.d -MTa.o --specs=nano.specs \
             -specs=nosys.specs -mfpu=fpv4-sp-d16 -mfloat-abi=hard -mthumb -Wa,-a,-ad,-alms=a.lst"
        ),
        format!(
            "{ARM} -fno-strict-aliasing -Os -fno-common -gdwarf-4 -fdiagnostics-color=always \
             -mcpu=cortex-m33+nodsp -mthumb -mabi=aapcs -mfp16-format=ieee -mtp=soft -fno-pic \
             -fno-pie -fno-asynchronous-unwind-tables -ftls-model=local-exec -fno-reorder-functions \
             --param=min-pagesize=0 -fno-defer-pop -fmacro-prefix-map=/a=b -fno-printf-return-value \
             --specs=picolibc.specs -std=c99 -fno-builtin-malloc -mcmse"
        ),
        format!(
            "{ARM} -mcpu=cortex-m7 -mfloat-abi=hard -mfpu=fpv5-sp-d16 -fsingle-precision-constant \
             -flto -fuse-linker-plugin -fmerge-all-constants -save-temps=obj -pedantic -ggdb \
             -fomit-frame-pointer -falign-functions=16 -mno-thumb-interwork -fverbose-asm \
             -funsigned-bitfields -funsigned-char -mlittle-endian -mno-unaligned-access"
        ),
        format!(
            "{RISCV} -march=rv32imc_zicsr_zifencei -mabi=ilp32 -nostartfiles -Og -fno-shrink-wrap \
             -fstrict-volatile-bitfields -fno-jump-tables -fno-tree-switch-conversion -msave-restore \
             -msmall-data-limit=8 -mcmodel=medany -mno-relax -fno-builtin-memcpy"
        ),
        "/absent/x86_64-linux-gnu-gcc -nostdinc -fshort-wchar -fno-PIE -mno-red-zone -m64 \
         -mcmodel=kernel -fcf-protection=none -falign-jumps=1 -mpreferred-stack-boundary=3 \
         -mskip-rax-setup -mtune=generic -mindirect-branch=thunk-extern -fconserve-stack \
         -fno-delete-null-pointer-checks -fno-allow-store-data-races -fstack-protector-strong \
         -ftrivial-auto-var-init=zero -fno-stack-clash-protection -fstrict-flex-arrays=3 \
         -fno-strict-overflow -fno-stack-check -pg -mrecord-mcount -mfentry -pipe -pthread"
            .to_owned(),
    ] {
        let report = check(&built_by(&project, PLAIN, &command));
        assert!(report.is_decided(), "{command}: {:?}", report.warnings);
    }
}

#[test]
fn an_unknown_flag_is_named_until_it_is_ignored() {
    let project = Project::new();
    for flag in
        ["-fnew-fangled=2", "-fsso-struct=big-endian", "-fexec-charset=IBM1047", "-specs=own.specs"]
    {
        let listed = built_by(&project, PLAIN, &format!("gcc {flag}"));
        let mut given = project.options(PLAIN);
        given.flags.push(flag.to_owned());
        let settings = project.write("ulpine.toml", format!("files = ['a.c']\nflags = ['{flag}']"));
        for mut options in [listed, given, ulpine_c::Options::from_config(settings).unwrap()] {
            let report = check(&options);
            let is_named =
                |goal: &ulpine_c::Goal| goal.reason.as_ref().is_some_and(|it| it.contains(flag));
            assert!(!report.goals.is_empty() && report.goals.iter().all(is_named), "{report}");
            options.ignore.extend(flag.split('=').next().map(str::to_owned));
            assert!(check(&options).is_decided(), "{flag}");
        }
    }
}

#[test]
fn the_last_flag_says_whether_signed_arithmetic_wraps() {
    for (flags, claims) in [
        ("-fno-strict-overflow", ["int-overflow absent", "statement reached"]),
        ("-ftrapv -fwrapv", ["int-overflow absent", "statement reached"]),
        ("-fwrapv -ftrapv", ["int-overflow reached", "statement unknown"]),
        ("-fno-strict-overflow -fstrict-overflow", ["int-overflow reached", "statement unknown"]),
    ] {
        let [sum, exit] = claims;
        let text = format!(
            "int next(int x) {{\n int y = x + 1; // => {sum}\n if (y < x)\n return 0; // => {exit}\n return y; }}"
        );
        holds_with(&text, |options| options.flags.extend(flags.split(' ').map(str::to_owned)));
    }
}

#[test]
fn flags_that_change_types_are_modelled() {
    has_facts(
        &format!("{ARM} -fsigned-char -fshort-wchar -fsingle-precision-constant"),
        &[
            "(char)-1 < 0 && sizeof(wchar_t) == 2",
            "IS(0.1, float) && 0.1 == 0.1f",
            "DBL_MAX / 2 < DBL_MAX",
        ],
    );
    for (flag, size) in [("-fpack-struct=4", 16), ("-fpack-struct=2", 14), ("-fpack-struct", 13)] {
        holds(&format!(
            "// compile: gcc {flag}
            #include <assert.h>
            struct message {{ char c; int id; double v; }};
            void f(void) {{ assert(sizeof(struct message) == {size}); }} // => assertion impossible"
        ));
    }
    has_facts("clang -fsingle-precision-constant", &["IS(0.1, double)"]);
}

#[test]
fn flags_that_clang_misreads_leave_no_false_proof() {
    holds(
        "// compile: gcc -fpack-struct
        #include <assert.h>
        struct message { char c; int id __attribute__((aligned(8))); };
        int main(void) { assert(sizeof(struct message) == 5); } // => assertion possible",
    );
    holds(
        "// compile: gcc -funsigned-bitfields
        #include <assert.h>
        struct reg { int v : 4; };
        void store(int x) { struct reg s; s.v = x; assert(s.v < 8); } // => assertion possible",
    );
    holds(
        "// compile: gcc -fsingle-precision-constant
        #include <assert.h>
        void f(void) { assert(1.00000005960464477539062500001 == 1); } // => assertion possible",
    );
}

#[test]
fn a_left_out_flag_is_named_when_the_only_file_fails() {
    let project = Project::new();
    let options = built_by(&project, "#include <chip.h>", "gcc -iwithprefix chip");
    let error = ulpine_c::check(&options, &[]).unwrap_err().to_string();
    assert!(
        error.contains("'chip.h' file not found") && error.contains("`-iwithprefix chip`"),
        "{error}"
    );
}
