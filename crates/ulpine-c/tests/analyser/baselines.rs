//! Which findings are new, against an earlier report.

use serde_json::{Value, json};
use ulpine_c::{Kind, Options, Report};

use crate::project::{Project, check};
use crate::stored::RELEASED;

const BEFORE: &str = "\
unsigned f(unsigned a, unsigned b) {
    unsigned q = a / b;
    return q;
}
";

fn store(project: &Project, options: &Options) -> std::path::PathBuf {
    project.write("baseline.json", json!(check(options)).to_string())
}

/// The lines of the new findings, once the file has been edited.
fn new_lines(before: &str, after: &str) -> Vec<u32> {
    let project = Project::new();
    let baseline = store(&project, &project.options(before));
    let mut options = project.options(after);
    options.baseline = Some(baseline);
    let report = check(&options);
    assert!(report.goals.iter().all(|goal| goal.new.is_some()));
    report.new_findings().map(|goal| goal.line).collect()
}

#[test]
fn a_finding_is_known_wherever_its_line_goes() {
    for after in [
        format!("\n\n// A note.\nint g(void) {{ return 0; }}\n{BEFORE}"),
        BEFORE.replace("a / b;", "a/b; // Checked by the caller."),
        BEFORE.replace("unsigned q =", "unsigned q;\n q ="),
        BEFORE.replace('\n', "\r\n").replace("    ", "\t"),
    ] {
        assert_eq!(new_lines(BEFORE, &after), [0; 0], "{after}");
    }
}

#[test]
fn another_finding_is_new_even_if_it_reads_the_same() {
    assert_eq!(new_lines(BEFORE, &BEFORE.replace("return q", "return q % a")), [3]);
    assert_eq!(new_lines(BEFORE, &format!("{BEFORE}{}", BEFORE.replace(" f(", " g("))), [6]);
    let twice =
        "unsigned f(unsigned a, unsigned b) {\n if (a)\n return 1 / b;\n else\n return 1 / b;\n}";
    assert_eq!(new_lines(&twice.replacen("1 / b", "1", 1), twice).len(), 1);
}

#[test]
fn a_finding_that_is_fixed_does_not_hide_its_twin() {
    let source = |first, second| {
        format!(
            "unsigned f(unsigned a, unsigned b) {{\n if ({first})\n return 1 / b;\n if ({second})\n return 1 / b;\n return 0;\n}}"
        )
    };
    assert_eq!(new_lines(&source("a", "b"), &source("a && b", "a")), [5]);
}

#[test]
fn a_guard_that_is_taken_away_makes_a_new_finding() {
    assert_eq!(new_lines(&BEFORE.replace("{\n", "{ if (!b) return 0;\n"), BEFORE), [2]);
}

#[test]
fn a_file_may_be_renamed_but_a_copy_is_new() {
    let project = Project::new();
    let source = format!("static {BEFORE}");
    let mut options = project.options(&source);
    options.baseline = Some(store(&project, &options));
    options.files = vec![project.write("src/b.c", &source)];
    assert_eq!(check(&options).new_findings().count(), 1);
    std::fs::remove_file(project.folder().join("a.c")).unwrap();
    assert_eq!(check(&options).new_findings().count(), 0);
}

#[test]
fn the_text_has_only_what_is_new_and_sarif_has_all() {
    let project = Project::new();
    let baseline = store(&project, &project.options(BEFORE));
    let mut options = project.options(BEFORE.replace("return q", "return q % a"));
    options.baseline = Some(baseline);
    let mut report = check(&options);
    let text = project.local(&report);
    assert!(text.starts_with("a.c:3:") && !text.contains("a.c:2:"), "{text}");
    assert!(text.contains("2 findings, 1 of them new, "), "{text}");
    let sarif: Value = serde_json::from_str(&report.to_sarif()).unwrap();
    let state = |at: usize| &sarif["runs"][0]["results"][at]["baselineState"];
    assert_eq!((state(0), state(1)), (&json!("unchanged"), &json!("new")));
    report.set_show_all(true);
    assert!(project.local(&report).contains("a.c:2:20: known: "));

    let shard = |number| {
        options.shard = Some(format!("{number}/2").parse().unwrap());
        (number, check(&options))
    };
    assert_eq!(json!(Report::merge([1, 2].map(shard)).unwrap()), json!(report));
}

#[test]
fn a_report_of_the_first_release_serves() {
    let project = Project::new();
    let old = &Report::read_all(RELEASED.as_bytes()).unwrap()[0];
    let known = json!(old.findings().next().unwrap());
    let (function, line) =
        (known["function"].as_str().unwrap(), known["source"]["text"].as_str().unwrap());
    let source = format!(
        "struct s {{ float gain[2]; }};\nfloat {function}(struct s *s, float x) {{\n{line}\n}}"
    );
    let mut options = project.options(source);
    options.baseline = Some(project.write("old.json", RELEASED));
    let report = ulpine_c::check(&options, &[Kind::FloatDivByZero]).unwrap();
    assert_eq!((report.findings().count(), report.new_findings().count()), (1, 0));
}

#[test]
fn a_bad_baseline_is_an_error_with_its_cause() {
    let project = Project::new();
    let mut options = project.options(BEFORE);
    let empty = r#""schema": 1, "assumptions": [], "goals": []"#;
    for (text, cause) in [
        (None, "make one with `ulpine check"),
        (Some("a.c:1:2: warning".to_owned()), "no JSON report"),
        (Some(format!(r#"{{{empty}, "command": "tests"}}"#)), "give one of `check`"),
        (
            Some(format!(r#"{{{empty}, "shard": {{"number": 1, "of": 2, "run": "x"}}}}"#)),
            "shard 2 of 2 is missing",
        ),
    ] {
        options.baseline = Some(project.folder().join("old.json"));
        text.map(|text| project.write("old.json", text));
        let error = project.local(ulpine_c::check(&options, Kind::DEFAULT_CHECKS).unwrap_err());
        assert!(error.starts_with("the baseline old.json: ") && error.contains(cause), "{error}");
    }
    options.baseline = Some(project.write("old.json", format!("{{{empty}}}")));
    options.output.clone_from(&options.baseline);
    let error = ulpine_c::check(&options, Kind::DEFAULT_CHECKS).unwrap_err().to_string();
    assert!(error.contains("would overwrite it"), "{error}");
}
