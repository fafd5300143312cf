//! Assumptions that no run meets.

use ulpine_c::{Coverage, Kind, Options};

use crate::project::{Project, by_work, check};

fn unmet(warnings: &[String]) -> usize {
    warnings.iter().filter(|warning| warning.contains("meets the assumption")).count()
}

#[test]
fn one_in_the_code_gets_a_warning_with_its_line() {
    for assume in ["__VERIFIER_assume", "__CPROVER_assume", "__ESBMC_assume"] {
        let project = Project::new();
        let text = format!(
            "void {assume}(int);
            static void given(int holds) {{ {assume}(holds); }}
            int never(float x) {{
                {assume}(x > 1);
                {assume}(x < 0);
                {assume}(x == 2);
                return 1;
            }}
            int rarely(float x) {{ given(x * x == 49); return 1; }}"
        );
        let report = check(&project.options(text));
        let warnings: Vec<_> = report.warnings.iter().map(|it| project.local(it)).collect();
        assert_eq!(unmet(&warnings), 1, "{warnings:?}");
        assert!(
            warnings.iter().any(|it| it.contains("`never`") && it.contains("line 5")),
            "{warnings:?}"
        );
    }
}

#[test]
fn preconditions_get_one_whatever_is_asked() {
    let project = Project::new();
    let source = "int limit;\nfloat f(int x) {\nreturn 1.0f / x;\n}\n";
    let settings = "files = ['a.c']\n[function.f]\nranges = { x = [0, 1] }\nassume = ['x > 1']\n";
    let mut given = project.options(source);
    given.assumptions = vec!["limit > 1".to_owned(), "limit < 0".to_owned()];
    for mut options in
        [given, by_work(Options::from_config(project.write("ulpine.toml", settings)).unwrap())]
    {
        options.functions = vec!["f".to_owned()];
        let reports = [
            check(&options),
            ulpine_c::check(&options, &[Kind::FloatNan]).unwrap(),
            ulpine_c::path(&options, &[3]).unwrap(),
            ulpine_c::tests(&options, Coverage::Branch, &project.folder().join("out")).unwrap(),
        ];
        assert_eq!(reports.map(|report| unmet(&report.warnings)), [1; 4]);
    }
}
