//! `ulpine.toml`, and the comments that accept a finding.

use ulpine_c::{Error, Options, Report};

use crate::project::{Project, by_work, check, remarks};

fn configured(project: &Project, settings: &str) -> Result<Report, Error> {
    let path = project.write("ulpine.toml", format!("files = ['src/a.c']\n{settings}"));
    let options = by_work(Options::from_config(path)?);
    ulpine_c::check(&options, options.default_checks())
}

#[test]
fn each_function_has_its_own_ranges_and_checks() {
    let project = Project::new();
    project.write("include/top.h", "#define TOP 9");
    project.write("src/b.c", "void elsewhere(int y) {}");
    project.write(
        "src/a.c",
        "#include \"top.h\"\nstruct s { int n; }; int g;
         int ranged(struct s *p, unsigned u) { return TOP / p->n + 1 / (int)(u + 1) + 1 / g / K; }
         int edges(float x, unsigned u) { return 1 / !(x == 0.1f && u == 0); }
         int unranged(struct s *p) { return TOP / p->n; }
         float lossy(float x) { return x + 1 / x; }",
    );
    let report = configured(
        &project,
        "flags = ['-I', 'include']
         checks = ['int-div-by-zero', 'float-div-by-zero']
         assume = ['g > 0', 'K > 0']
         params = { K = 'int' }
         [function.ranged]
         ranges = { 'p->n' = [1, 'TOP'], u = [-5, 100] }
         [function.edges.ranges]
         x = [-inf, 0.1]
         u = [-1, 0]
         [function.lossy]
         checks = ['absorption']
         [function.elsewhere]
         assume = ['y > 0']",
    );
    let report = report.unwrap();
    assert_eq!(remarks(&report), ["4 int-div-by-zero", "5 int-div-by-zero", "6 absorption"]);
    assert!(report.assumptions.contains(&"in ranged, 1 <= p->n <= TOP".to_owned()));
    assert!(report.warnings.is_empty() && !report.to_string().contains("y > 0"), "{report}");
}

#[test]
fn a_bad_setting_gets_its_line_and_cause() {
    let project = Project::new();
    project.write("src/a.c", "int f(int x) { return x; }");
    for (settings, message) in [
        ("timout = 3", "2: unknown field `timout`"),
        ("timeout = -1", "2: give a positive number"),
        ("work = 0.5", "2: give a positive whole number"),
        ("total-timeout = 0", "2: give a positive number"),
        ("unwind = 'x'", "2: invalid type"),
        ("checks = [\n'branch']", "3: `branch` is not a kind that can be checked"),
        ("flags = ['-fplugin=x.so']", "2: `-fplugin=x.so` can be given only on the command line"),
        ("flags = ['-DA -DB']", "2: `-DA -DB` is not one flag"),
        ("flags = ['DB']", "2: `DB` is not one flag"),
        ("[function.f]\nrange = {}", "3: unknown field `range`"),
        ("\n[function.typo]", "3: there is no function named `typo`"),
        ("[function.f.ranges]\nx = [2, 1]", "3: the range of `x` is empty"),
        ("[function.f.ranges]\nx = 2", "3: give the range of `x` as [least, greatest]"),
        (
            "[function.f.ranges]\ny = [1, 2]",
            "3: 'in f, 1 <= y <= 2': `f` has no parameter or global",
        ),
        ("[function.f]\nassume = ['x >']", "3: 'in f, x >': this is not one whole C expression"),
        ("[function.f]\nassume = ['x',\n'x = 3']", "4: 'in f, x = 3': it must not change anything"),
        ("[function.f]\nassume = ['x->y']", "3:4: error: member reference type"),
    ] {
        let error = project.local(configured(&project, settings).unwrap_err());
        assert!(error.starts_with(&format!("ulpine.toml:{message}")), "{error}");
    }
}

#[test]
fn a_comment_accepts_the_finding_on_its_line() {
    let project = Project::new();
    let report = check(&project.options(
        r#"float f(float x) { return 1 / x; } // ulpine: accept float-overflow, it saturates later
           /* ulpine: accept int-overflow */
           // ulpine: accept int-div-by-zero
           int g(int a, int b) { return a / b; }
           int h(int a) { const char *s = "// ulpine: accept int-overflow\""; return -a; }
           void dead(int *p) { return;
               *p = 1; // ulpine: accept statement, for the next board
               *p = 2; }
           int i(char c) { return c + 1; } // ulpine: accept int-overflow
           // ulpine: accept shift
           // ulpine: accept overflow
           // ulpine: ignore this
           // ulpine: accept absorption"#,
    ));
    assert_eq!(remarks(&report), ["1 float-div-by-zero", "5 int-overflow"]);
    let json = serde_json::to_value(&report.goals).unwrap();
    let reasons = json.as_array().unwrap().iter().filter_map(|goal| goal["accepted"].as_str());
    let mut reasons = Vec::from_iter(reasons);
    reasons.sort_unstable();
    assert_eq!(reasons, ["", "", "for the next board", "for the next board", "it saturates later"]);
    let mut warnings = Vec::from_iter(report.warnings.iter().map(|text| project.local(text)));
    warnings.sort();
    let expected = [
        "a.c:10: this comment accepts nothing",
        "a.c:11: `overflow` is not a kind",
        "a.c:12: this comment does nothing",
        "a.c:9: this comment accepts nothing: line 9 has no int-overflow finding",
    ];
    assert_eq!(warnings.len(), expected.len(), "{warnings:?}");
    assert!(
        warnings.iter().zip(expected).all(|(got, start)| got.starts_with(start)),
        "{warnings:?}"
    );
}

#[test]
fn a_comment_accepts_however_it_is_dressed() {
    for comment in [
        "\u{feff}// ulpine: accept int-overflow, small",
        "/*\n * ulpine: accept int-overflow,\n * small\n */",
        "/**< ulpine: accept int-overflow, small */",
        "// It wraps. Ulpine : accept int-overflow, small",
    ] {
        let project = Project::new();
        let report = check(&project.options(format!("{comment}\nint f(int a) {{ return -a; }}")));
        assert_eq!(
            serde_json::to_value(&report.goals[0]).unwrap()["accepted"],
            "small",
            "{comment}"
        );
    }
}
