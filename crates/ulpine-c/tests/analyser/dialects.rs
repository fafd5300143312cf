//! The build's compiler, target and flags. The facts are those that gcc 12 gives.

pub(crate) mod commands;
mod flags;
mod macros;

use ulpine_c::Report;

use crate::case::holds;

/// No compiler is there, so that what is installed makes no difference.
const ARM: &str = "/absent/arm-none-eabi-gcc-12.2.1";
const RISCV: &str = "/absent/riscv64-unknown-elf-gcc-12";

/// Each of these constant expressions is proved of a file that this command builds.
#[track_caller]
fn has_facts(command: &str, facts: &[&str]) -> Report {
    let assert = |fact: &&str| format!("assert({fact}); // => assertion impossible\n");
    holds(&format!(
        "// compile: {command}
        #include <assert.h>\n#include <float.h>\n#include <stddef.h>\n#include <stdint.h>
        #define IS(value, type) _Generic(value, type: 1, default: 0)
        #define TEXT(macro) #macro
        #define LACKS(macro) (sizeof TEXT(macro) == sizeof #macro)
        enum side {{ LEFT, RIGHT }};
        void facts(void) {{\n{}}}",
        facts.iter().map(assert).collect::<String>()
    ))
}

#[test]
fn bare_chips_have_gccs_integer_types() {
    let facts = [
        "IS((int32_t)0, long) && IS((uint_least32_t)0, unsigned long)",
        "IS(UINT32_MAX, unsigned long) && IS(INT32_C(1), long) && IS(UINT8_C(1), int)",
        "IS((int_fast8_t)0, int) && IS((uint_fast16_t)0, unsigned) && IS((int_fast32_t)0, int)",
        "UINT_FAST8_MAX == 0xffffffff && INT_FAST16_MIN == INT32_MIN",
        "(char)-1 > 0 && WINT_MIN == 0 && sizeof(long) == 4",
    ];
    for command in [
        &format!("{ARM} -mcpu=cortex-m4 -mthumb -mfpu=fpv4-sp-d16 -mfloat-abi=hard"),
        "arm-none-eabi-gcc -mcpu=cortex-m0plus --specs=nano.specs",
        "arm-none-eabi-gcc -ffreestanding",
        &format!("{RISCV} -march=rv32imafc_zicsr_zifencei -mabi=ilp32f"),
        "riscv64-unknown-elf-gcc -march=rv32i2p1_m2p0_zba -mabi=ilp32 -specs=picolibc.specs",
    ] {
        has_facts(command, &facts);
    }
    let wide = "IS((int32_t)0, int) && IS((int_fast8_t)0, int) && sizeof(long) == 8";
    for command in [RISCV, "/absent/aarch64-none-elf-gcc -mcpu=cortex-a53 -mabi=lp64"] {
        has_facts(command, &[wide]);
    }
}

#[test]
fn linux_has_other_fast_types() {
    for (compiler, size) in
        [("aarch64-linux-gnu", 8), ("arm-linux-gnueabihf", 4), ("aarch64-linux-musl", 4)]
    {
        let fast = format!("sizeof(int_fast8_t) == 1 && sizeof(int_fast16_t) == {size}");
        has_facts(&format!("/absent/{compiler}-gcc"), &[&fast, "sizeof(enum side) == 4"]);
    }
}

#[test]
fn the_abi_gives_the_size_of_an_enumeration() {
    for (command, size) in [
        (ARM, 1),
        (&format!("{ARM} -mabi=aapcs-linux"), 4),
        (&format!("{ARM} -fno-short-enums"), 4),
        (&format!("{ARM} -fshort-enums -mabi=aapcs-linux"), 1),
        ("/absent/arm-linux-gnueabihf-gcc -mabi=aapcs", 1),
        ("/absent/arm-zephyr-eabi-gcc", 1),
        ("/absent/clang --target=arm-none-eabi", 4),
    ] {
        has_facts(command, &[&format!("sizeof(enum side) == {size}")]);
    }
}

#[test]
fn the_fpu_is_the_one_that_gcc_takes() {
    let none = "LACKS(__ARM_FP) && __SOFTFP__";
    let single = "__ARM_FP == 4 && __FP_FAST_FMAF && LACKS(__FP_FAST_FMA)";
    for (flags, fact) in [
        ("-mcpu=cortex-m4 -mfpu=fpv4-sp-d16", none),
        ("-mcpu=cortex-m4+nofp -mfloat-abi=softfp", none),
        ("-march=armv7-a -mfloat-abi=softfp", none),
        ("-mcpu=cortex-m4 -mhard-float -mfpu=auto", single),
        ("-mcpu=cortex-m7+nofp.dp -mfloat-abi=hard", single),
        ("-mcpu=cortex-m33 -march=armv8-m.main+fp+dsp -mfloat-abi=softfp", single),
        ("-march=armv7e-m+fp.dp -mfloat-abi=hard", "__ARM_FP == 14 && __FP_FAST_FMA"),
        ("-mcpu=cortex-m85 -mfloat-abi=hard", "__ARM_FP == 14 && __FP_FAST_FMA"),
        ("-mcpu=cortex-a5 -mfloat-abi=hard", "__ARM_FP == 14 && LACKS(__ARM_FEATURE_FMA)"),
        ("-mcpu=cortex-r5 -mfloat-abi=hard", "__ARM_FP == 12 && LACKS(__FP_FAST_FMAF)"),
    ] {
        has_facts(&format!("{ARM} {flags}"), &[fact]);
    }
    has_facts(&format!("{RISCV} -march=rv32gc_zfh -mabi=ilp32d"), &["__riscv_flen == 64"]);
    let x86 = "/absent/x86_64-linux-gnu-gcc -m32 -msse2 -ffreestanding";
    has_facts(x86, &["FLT_EVAL_METHOD == 2 && LACKS(__SSE2_MATH__)"]);
    has_facts(&format!("{x86} -mfpmath=sse"), &["FLT_EVAL_METHOD == 0 && __SSE2_MATH__"]);
}

#[test]
fn freestanding_limits_have_their_promoted_types() {
    crate::case::holds_with(
        "#include <assert.h>\n#include <stdint.h>
        static const int table[256] = {1};
        int look(int32_t i) {
            assert(-1 < UINT16_MAX && -1 < UINT8_C(0) && -1 < UINT_LEAST8_MAX); // => assertion impossible
            assert(INT64_MIN < 0 && UINT64_C(1) << 63 > 0 && SIZE_MAX == UINT32_MAX); // => assertion impossible
            if (i > UINT8_MAX) return 0;
            return table[i]; // => out-of-bounds reached
        }",
        |options| options.target = Some("thumbv7em-none-eabihf".to_owned()),
    );
}

#[test]
fn a_target_that_clang_would_misread_has_no_proof() {
    let project = crate::project::Project::new();
    for command in [
        "avr-gcc -mmcu=atmega328p",
        "msp430-elf-gcc",
        "xtensa-esp32-elf-gcc -mlongcalls",
        "xc32-gcc",
        "mipsel-unknown-elf-gcc",
        "sdcc",
        "/absent/x86_64-linux-gnu-gcc -mcpu=cortex-m4 -mthumb",
        "arm-none-eabi-gcc -mabi=apcs-gnu",
        "arm-none-eabi-gcc -mbig-endian",
        "riscv32-unknown-elf-gcc -march=rv32imc_zfinx",
    ] {
        let options = commands::built_by(&project, "int f(void) { return 1; }", command);
        let report = ulpine_c::check(&options, ulpine_c::Kind::DEFAULT_CHECKS);
        assert!(!report.is_ok_and(|report| report.is_decided()), "{command}");
    }
}

#[test]
fn a_file_is_checked_for_each_of_its_targets() {
    let project = crate::project::Project::new();
    let mut options = project.options("int f(void) { return 100 / (int)(sizeof(long) - 4); }\n");
    let entries = ["clang", "clang -O2", "clang --target=thumbv7m-none-eabi"].map(|command| {
        serde_json::json!({"directory": project.folder(), "file": "a.c", "command": command})
    });
    let database = serde_json::to_string(&entries).unwrap();
    options.database = Some(project.write("compile_commands.json", database));
    let report = ulpine_c::check(&options, &[ulpine_c::Kind::IntDivByZero]).unwrap();
    assert_eq!((report.goals.len(), report.findings().count()), (2, 1));
    assert!(report.to_string().contains("the build for thumbv7m-none-eabi"), "{report}");
}
