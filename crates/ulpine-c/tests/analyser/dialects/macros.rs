//! The macros by which code asks which compiler builds it.

use super::commands::built_by;
use super::has_facts;
use crate::case::{holds, holds_with};
use crate::project::{Project, check};

#[test]
fn the_version_comes_from_the_name_or_the_folders() {
    let project = Project::new();
    project.write("bin/arm-none-eabi-gcc", "");
    project.write("lib/gcc/arm-none-eabi/9.3.1/crti.o", "");
    let installed = project.folder().join("bin/arm-none-eabi-gcc").display().to_string();
    for (command, fact) in [
        ("/absent/gcc-6", "__GNUC__ == 6 && __STDC_VERSION__ == 201112 && LACKS(__OPTIMIZE__)"),
        ("/absent/gcc-15 -Os", "__GNUC__ == 15 && __STDC_VERSION__ == 202311 && __OPTIMIZE__"),
        ("/absent/gcc-arm-none-eabi-10.3-2021.10/bin/arm-none-eabi-gcc", "__GNUC_MINOR__ == 3"),
        ("/absent/gcc -fgnuc-version=8.4.1", "__GNUC__ == 8 && __GNUC_PATCHLEVEL__ == 1"),
        (&installed, "__GNUC__ == 9 && __GNUC_MINOR__ == 3"),
    ] {
        has_facts(command, &[fact, "LACKS(__clang__) && LACKS(__llvm__)"]);
    }
    has_facts("/absent/clang-17", &["__clang_major__ == 17 && __GNUC__ == 4"]);
}

#[test]
fn the_systems_headers_parse_as_gcc_sees_them() {
    let headers = "assert complex ctype errno fenv float inttypes limits locale math pthread setjmp \
        signal stdatomic stdbool stdint stdio stdlib string time unistd wchar tgmath";
    let includes: String =
        headers.split(' ').map(|name| format!("#include <{name}.h>\n")).collect();
    for flags in ["-O2 -D_GNU_SOURCE", "-std=c11"] {
        holds(&format!(
            "// compile: /absent/gcc-13 {flags}\n{includes}
            void f(float x) {{
                assert(__GNUC__ == 13 && (isnan(x) || x == x)); // => assertion impossible
            }}"
        ));
    }
}

/// The division is by zero unless the condition holds.
fn choice(condition: &str) -> String {
    format!("int f(int x) {{\n#if {condition}\nx = 1;\n#endif\nreturn 100 / x; }}")
}

#[test]
fn a_macro_whose_value_is_not_known_withholds_verdicts_if_it_matters() {
    let project = Project::new();
    for (command, condition, name) in [
        ("/absent/gcc", "__GNUC__ >= 5", None),
        ("/absent/gcc", "__GNUC__ < 13", Some("__GNUC__")),
        ("/absent/gcc", "__STDC_VERSION__ >= 199901L", None),
        ("/absent/gcc", "__STDC_VERSION__ == 201710L", Some("__STDC_VERSION__")),
        ("/absent/gcc-9", "__GNUC__ > 4 || __GNUC_MINOR__ > 1", None),
        ("/absent/gcc-9", "__GNUC_MINOR__ > 1", Some("__GNUC_MINOR__")),
        ("/absent/gcc-12", "!defined __GCC_IEC_559", Some("__GCC_IEC_559")),
        ("/absent/gcc-12", "__has_builtin(__builtin_expect)", None),
        ("/absent/gcc-12", "__has_builtin(__builtin_assume)", Some("__builtin_assume")),
        ("/absent/gcc-12", "!__has_attribute(noipa)", Some("noipa")),
        ("/absent/gcc-12", "defined __has_feature", Some("__has_feature")),
        ("/absent/gcc-14", "defined __has_feature", None),
        ("/absent/clang", "__clang_major__ >= 14", Some("__clang_major__")),
    ] {
        let mut options = built_by(&project, &choice(condition), command);
        let report = check(&options);
        assert_eq!(report.is_decided(), name.is_none(), "{condition}: {report}");
        options.ignore.extend(name.map(str::to_owned));
        assert!(check(&options).is_decided(), "{condition}");
    }
}

#[test]
fn with_no_compiler_named_code_that_tells_them_apart_has_no_proof() {
    for (condition, status) in [
        ("defined __clang__", "unknown"),
        ("__GNUC__ < 5", "unknown"),
        ("defined __clang__ || __GNUC__ >= 5", "impossible"),
        ("defined __GNUC__", "impossible"),
    ] {
        holds(&format!("{} // => int-div-by-zero {status}", choice(condition)));
    }
    let text = format!("{} // => int-div-by-zero reached", choice("__GNUC__ < 5"));
    holds_with(&text, |options| options.flags.push("-fgnuc-version=12".to_owned()));
}
