//! `--assume`, `--param`, and the forms that source files come in.

use ulpine_c::{Coverage, Error, Options};

use crate::project::{Project, check, remarks};

fn with(mut options: Options, assumptions: &[&str], params: &[&str]) -> Options {
    options.assumptions = assumptions.iter().map(|text| text.to_string()).collect();
    options.params = params.iter().map(|text| text.parse().unwrap()).collect();
    options
}

fn error(options: &Options) -> String {
    ulpine_c::check(options, &[]).unwrap_err().to_string()
}

#[test]
fn an_assumption_is_about_the_functions_that_have_its_parameters() {
    let project = Project::new();
    let options = project.options(
        "#define LIMIT 10
         struct s { int n; }; int g;
         int f(struct s *p) { if (!p)
             return 0;
             return 100 / p->n + g; }
         int other(int n) { return n + g; }",
    );
    let report = check(&with(options.clone(), &["p->n > 0", "g >= 0 && g < LIMIT"], &[]));
    assert_eq!(remarks(&report), ["4 statement", "6 int-overflow"]);
    assert!(report.warnings[0].ends_with("not assumed of them: other"));
    assert!(report.assumptions.contains(&"p->n > 0".to_owned()));

    assert!(
        check(&with(options.clone(), &["g < 0 && g > 0"], &[])).warnings[0].starts_with("no input")
    );
    assert!(error(&with(options.clone(), &["g = 1"], &[])).contains("must not change anything"));
    assert!(error(&with(options.clone(), &["p->n < n"], &[])).contains("no one function"));
    assert!(
        error(&with(options, &["typo > 0"], &[]))
            .contains("--assume:1:1: error: use of undeclared")
    );
}

#[test]
fn guards_become_assumptions() {
    let project = Project::new();
    project.write(
        "limits.h",
        "#ifndef LIMITS_H\n#define LIMITS_H\n#define TOP 8\n#if defined(N) && N > 0\n\
         #  if 64 / N < TOP /* too many */\n#    error it's too large\n#  endif\n\
         #else\n#  error too small\n#endif\n#endif\n",
    );
    let options = project.options(
        "#include \"limits.h\"
         static const int twice = 2 * N;
         int table[8];
         int f(void) { return table[N - 1] / twice; }
         int g(void) { return table[N]; }",
    );
    let report = check(&with(options, &[], &["N:int"]));
    assert_eq!(remarks(&report), ["5 out-of-bounds"]);
    let guards = report.assumptions.iter().filter(|text| text.starts_with("the #error"));
    assert_eq!(guards.count(), 2);
}

#[test]
fn the_report_says_which_side_of_an_if_was_analysed() {
    let project = Project::new();
    let options = project.options(
        "#if MODE == 4\n#define SIZE 4\n#elif MODE == 7\n#define SIZE 7\n#else\n#error no such mode\n#endif
         float f(void) { if (MODE != SIZE)
             return 1;
             return GAIN; }
         #if GAIN == 0\n#error no gain\n#endif\n",
    );
    let options = with(options, &["GAIN < 9 && GAIN > -9"], &["MODE:uint8_t", "GAIN:double"]);
    let report = check(&options);
    assert_eq!(remarks(&report), ["9 statement"]);
    assert!(
        report
            .assumptions
            .iter()
            .any(|text| text.ends_with("side at line 1 is analysed, so MODE == 4"))
    );

    ulpine_c::tests(&options, Coverage::Branch, project.folder()).unwrap();
    project.run("gcc tests.c -lm");
    project.run("./a.out");
}

#[test]
fn a_param_cannot_shape_a_type() {
    let project = Project::new();
    let options = with(project.options("int a[N]; int f(void) { return a[3]; }"), &[], &["N:int"]);
    assert!(error(&options).ends_with("give it a value with -D instead"));
}

#[test]
fn line_ends_encodings_and_paths_change_nothing() {
    let project = Project::new();
    let source = "/** caf\u{e9} */\n#if K < 1\n#error \\\n low\n#endif\nint f(int x) { /* \u{e9} */\n\
                  if (x < 0)\n return 0;\n return x * K; }\n";
    let latin1 = |text: &str| Vec::from_iter(text.chars().map(|c| c as u8));
    for (name, bytes) in [
        ("plain.c", source.into()),
        ("crlf.c", source.replace('\n', "\r\n").into()),
        ("cr.c", source.replace('\n', "\r").into()),
        ("bom.c", format!("\u{feff}{source}").into()),
        ("latin1.c", latin1(source)),
        ("it's a \"dir\"/$(x); (unnamed at a.c", source.into()),
    ] {
        let options = with(Options::new([project.write(name, bytes)]), &["x >= 0"], &["K:int"]);
        let report = check(&options);
        assert_eq!(remarks(&report), ["8 statement", "9 int-overflow"], "{name}");
        assert_eq!(report.goals[0].column, 11, "{name}");
        ulpine_c::tests(&options, Coverage::Statement, project.folder()).unwrap();
        project.run("clang tests.c");
    }
}

#[test]
fn bad_input_gets_a_message() {
    let project = Project::new();
    let broken = ulpine_c::check(&project.options("int f(void) { return x; }"), &[]).unwrap_err();
    assert!(
        matches!(&broken, Error::Compile(text) if text.contains("a.c:1:22: error: use of undeclared"))
    );

    let mut options = project.options("int f(void) { return 0; }");
    options.functions.push("g".to_owned());
    assert_eq!(error(&options), "no function named `g` is defined; try one of: f");
    options.clang = Some(project.folder().join("absent"));
    assert!(error(&options).contains("apt install clang"));
    assert!(error(&Options::new([project.folder().join("absent.c")])).contains("absent.c: "));

    let deep = project.options(format!("int f(int x) {{ return {}x; }}", "x, ".repeat(2100)));
    assert!(error(&deep).ends_with("nested more than 2000 levels deep"));
}

#[test]
fn flags_that_break_the_assumptions_get_a_warning() {
    let project = Project::new();
    let mut options = project.options("int f(int x) { return x + 1; }");
    options.flags = vec!["-ffast-math".to_owned(), "-fwrapv".to_owned()];
    let report = check(&options);
    assert!(report.warnings[0].starts_with("code built with -ffast-math"));
    assert!(remarks(&report).is_empty());
}
