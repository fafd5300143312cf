//! How a database's commands and response files are read.

use serde_json::json;
use ulpine_c::Options;

use super::{ARM, has_facts};
use crate::project::{Project, check, remarks};

/// The options to analyse this text as `a.c`, with an entry for each line of the commands.
pub(crate) fn built_by(project: &Project, text: &str, commands: &str) -> Options {
    let mut options = project.options(text);
    let entry = |command: &str| {
        let command =
            if command.contains("a.c") { command.into() } else { format!("{command} -c a.c") };
        json!({"directory": ".", "file": "a.c", "command": command})
    };
    let entries = json!(commands.lines().map(entry).collect::<Vec<_>>());
    options.database = Some(project.write("compile_commands.json", entries.to_string()));
    options
}

const SCALE: &str = "#ifndef GAIN\n#define GAIN 0\n#endif\nint f(void) { return 6 / GAIN; }";

#[test]
fn only_double_quotes_and_backslashes_are_special() {
    has_facts(
        r#"gcc -o #a.o -DA=',' -I/it's -DB="1 + 2" -DC=\"x\ y\" -DD=$;`~* '-DE=4 + 5' -DF='"ab"'"#,
        &["A == 44", "B == 3", "sizeof C == 4", "E == 9", "sizeof F == 3"],
    );
}

#[test]
fn a_response_file_may_have_a_byte_order_mark() {
    let project = Project::new();
    let options = built_by(&project, SCALE, "gcc @flags");
    let text = "\u{feff}'-DGAIN=(1 + 1)'\r\n-o #a.o\r\n";
    let wide = |unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect();
    for bytes in [text.as_bytes().to_vec(), wide(u16::to_le_bytes), wide(u16::to_be_bytes)] {
        project.write("flags", bytes);
        assert!(remarks(&check(&options)).is_empty());
    }
}

#[test]
fn unusual_commands_are_read() {
    let project = Project::new();
    for command in [
        "clang -Xlinker -rpath -Xlinker @loader_path/../lib -DGAIN=2",
        "clang -install_name @rpath/a.dylib -DGAIN=2",
        "gcc -x c++ -x c -DGAIN=2",
        "gcc -xassembler b.s -x none -DGAIN=2",
        "g++ -DGAIN=2 -x c a.c -x c++ b.cpp",
        "gcc -Wp,-MMD,a.d,-DGAIN=2",
        "gcc --define-macro GAIN=2 --param max-inline-insns-single=500",
        "clang -cc1 -DGAIN=0\nclang -DGAIN=2",
        "/absent/lib/gcc/arm-none-eabi/12.2.1/cc1 -quiet -imultilib thumb a.c -dumpbase a.c \
         -DGAIN=(sizeof(long)==4) -mlibarch=armv7e-m -march=armv7e-m",
    ] {
        let report = check(&built_by(&project, SCALE, command));
        assert!(remarks(&report).is_empty() && report.warnings.is_empty(), "{command}: {report}");
    }
}

#[test]
fn a_front_ends_command_gives_its_target() {
    has_facts(
        "clang -cc1 -triple thumbv7em-unknown-none-eabihf -emit-obj -disable-free -main-file-name \
         a.c -mrelocation-model static -mframe-pointer=none -target-cpu cortex-m7 -target-feature \
         +fp-armv8d16 -target-feature +fp64 -target-abi aapcs -mfloat-abi hard -resource-dir /clang \
         -internal-isystem /lib/clang/14/include -ferror-limit 19 -fshort-enums -D N=3 -x c",
        &["sizeof(long) == 4 && sizeof(enum side) == 1 && N == 3 && (__ARM_FP & 8)"],
    );
}

#[test]
fn entries_that_differ_only_in_target_get_a_warning() {
    let project = Project::new();
    for (second, differs) in [(ARM, true), ("gcc --target=riscv32", true), ("gcc -o b.o", false)] {
        let report = check(&built_by(&project, SCALE, &format!("gcc\n{second}")));
        let is_said = report.warnings.iter().any(|text| text.contains("built in several ways"));
        assert_eq!(is_said, differs, "{second}");
    }
}
