//! `compile_commands.json`, and targets other than the host.

use serde_json::json;
use ulpine_c::{Coverage, Kind, Options};

use crate::project::{Project, check, remarks};

fn database(project: &Project, entries: serde_json::Value) -> Options {
    project.write("build/compile_commands.json", entries.to_string());
    let mut options = project.files(&[]);
    options.database = Some(project.folder().join("build"));
    options
}

fn error(project: &Project, options: &Options) -> String {
    project.local(ulpine_c::check(options, &[]).unwrap_err())
}

#[test]
fn each_file_has_its_own_flags() {
    let project = Project::new();
    project.write("my headers/zero.h", "#define ZERO 0");
    project.write("src/a.c", "#include <zero.h>\nint a(void) { return 6 / (N + ZERO); }");
    project.write("src/b.c", "int a(void);\n\nint b(int x) { return x + a() + 1 / N; }");
    project.write("build/b.rsp", "'-DN=(1 - 1)' @more.rsp");
    project.write("build/more.rsp", "-fwrapv");
    let mut options = database(
        &project,
        json!([
            {"directory": ".", "file": "../src/a.c", "command":
             "ccache gcc -I \"../my headers\" -DN=2 -Werror -MD -MF a.d -fconserve-stack -o a.o -c ../src/a.c"},
            {"directory": project.folder().join("build"), "file": "../src/b.c",
             "arguments": ["cc", "@b.rsp", "-c", "../src/b.c"]},
            {"directory": ".", "file": "start.S", "command": "gcc -c start.S"},
            {"directory": ".", "file": "plus.c", "command": "gcc -x c++ -c plus.c"},
        ]),
    );
    let report = check(&options);
    assert_eq!(remarks(&report), ["3 int-div-by-zero"]);
    assert_eq!(
        Vec::from_iter(report.warnings.iter().map(|warning| project.local(warning))),
        ["build/compile_commands.json: these files are left out, as C++ is not read: build/plus.c"]
    );
    assert_eq!(std::fs::read_dir(project.folder().join("build")).unwrap().count(), 3);

    options.functions.push("a".to_owned());
    ulpine_c::tests(&options, Coverage::Branch, project.folder()).unwrap();
    project.write("zero.h", "#define ZERO 0");
    project.run("gcc -w -I. tests.c");
    project.run("./a.out");

    options.functions.clear();
    options.files.push(project.folder().join("src/a.c"));
    assert!(check(&options).goals.iter().all(|goal| goal.function == "a"));
    options.files.push(project.write("c.c", ""));
    assert_eq!(
        error(&project, &options),
        "build/compile_commands.json: no entry compiles c.c as C"
    );
}

#[test]
fn a_database_cannot_load_a_plugin_or_write_a_file() {
    let project = Project::new();
    project.write("a.c", "int f(void) { return 1; }");
    let written = project.folder().join("written");
    let command = format!(
        "gcc -fplugin=absent.so -Xclang -load -Xclang absent.so -fproc-stat-report={0} -MJ {0} \
         -Wp,-MD,{0} -B tools -D@flags -c a.c",
        written.display()
    );
    let report =
        check(&database(&project, json!([{"directory": "..", "file": "a.c", "command": command}])));
    for flag in ["`-fplugin=absent.so`", "`-load absent.so`", "`-B tools`", "`-D@flags`"] {
        assert!(report.warnings.iter().any(|text| text.contains(flag)), "{:?}", report.warnings);
    }
    assert!(!report.is_decided() && !written.exists());
}

#[test]
fn a_bad_database_gets_a_message() {
    let project = Project::new();
    project.write("build/self.rsp", "@self.rsp");
    let entry = |command: &str| json!([{"directory": ".", "file": "a.c", "command": command}]);
    for (entries, message) in [
        (json!([]), "no entry compiles a C file"),
        (json!([{"file": "a.c"}]), "missing field `directory` at line 1"),
        (entry("cc \"a.c"), "entry 1: `command` has an open quote"),
        (entry("cc @self.rsp"), "entry 1: it reads more than 64 response files"),
    ] {
        let error = error(&project, &database(&project, entries));
        assert!(error.starts_with(&format!("build/compile_commands.json: {message}")), "{error}");
    }
}

const ARM: &str = "#include <assert.h>\n#include <math.h>\n#include <stdint.h>\n#include <string.h>
    enum state { IDLE, BUSY }; struct frame { enum state state; uint8_t id; long double time; };
    float f(char c, float x) {
        struct frame frame; memset(&frame, 255, sizeof frame);
        assert(c >= 0 && sizeof(long) == 4 && sizeof frame == 16 && 1.0L + 0x1p-60L == 1);
        assert(frame.state == 255);
        return isnan(x) ? NAN : sqrtf(x);
    }";

#[test]
fn arm_targets_need_no_sysroot() {
    let project = Project::new();
    let findings = |options: &Options| {
        remarks(&ulpine_c::check(options, &[Kind::Assertion, Kind::FloatNan]).unwrap())
    };
    let mut options = project.options(ARM);
    for target in ["thumbv7em-none-eabihf", "arm-linux-gnueabihf"] {
        options.target = Some(target.to_owned());
        assert_eq!(findings(&options), ["9 assertion"], "{target}");
    }
    options.flags.push("-fshort-enums".to_owned());
    assert_eq!(findings(&options), ["10 float-nan"]);

    let command = "/absent/bin/arm-none-eabi-gcc -mcpu=cortex-m4 -mthumb -mfloat-abi=hard -c a.c";
    let options =
        database(&project, json!([{"directory": "..", "file": "a.c", "command": command}]));
    assert_eq!(findings(&options), ["10 float-nan"]);
    let report = ulpine_c::check(&options, &[]).unwrap();
    assert!(report.assumptions[0].starts_with("target thumbv7em"), "{report}");
    assert!(report.warnings[0].contains("C library is not installed"));

    project.write("a.c", "#include <stdio.h>");
    assert!(error(&project, &options).ends_with("`-- --sysroot=DIR` or `-- -isystem DIR`"));
}

#[test]
fn a_compiler_gives_its_target_or_a_warning() {
    let project = Project::new();
    project.write("a.c", "int f(void) { return 1 / (sizeof(long) == 4); }");
    let report = |compiler: &str| {
        let command = format!("{compiler} -std=gnu23 -c a.c");
        check(&database(&project, json!([{"directory": "..", "file": "a.c", "command": command}])))
    };
    for compiler in [
        "cmake -E env A=1 buildcache arm-none-eabi-gcc",
        "env -u A ARM-none-eabi-GCC.EXE",
        "x86_64-w64-mingw32-gcc-12-posix",
        "riscv-none-elf-gcc",
    ] {
        let report = report(compiler);
        assert!(remarks(&report).is_empty(), "{compiler}: {report}");
        assert!(!report.warnings.iter().any(|text| text.contains("-std")), "{compiler}");
    }
    assert!(report("iccarm").warnings[0].contains("`iccarm`, whose target only --target"));

    project
        .write("a.c", "#include <stdint.h>\nuint32_t f(void); unsigned long f(void) { return 1; }");
    assert!(report("arm-none-eabi-gcc").is_decided());
}
