//! The text and JSON forms of a report.

use ulpine_c::{Kind, Report, Status, Value};

use crate::project::{Project, check};

#[test]
fn a_finding_reads_like_a_diagnostic_and_plain_ones_come_first() {
    let project = Project::new();
    let report = check(
        &project.options("float f(float x) {\n    float y = x * 4;\n\treturn 2 / (x - 0.5f);\n}\n"),
    );
    let text = report.to_string().replace(project.folder().to_str().unwrap(), "");
    let expected = "\
/a.c:3:11: warning: a non-zero value can be divided by zero [float-div-by-zero]
    3 |     return 2 / (x - 0.5f);
      |            ~~^~~~~~~~~~~~
 with: x = 0.5 (0x1p-1)
 here: (x - 0.5f) = 0 (0x0p+0)

/a.c:2:17: warning: a finite value can overflow to an infinity here, in `f`, found only ";
    assert!(text.starts_with(expected), "{text}");
    assert!(
        text.contains("\n  no contraction\n")
            && text.ends_with("2 findings, 7 proved harmless, 0 unknown\n"),
        "{text}"
    );
}

#[test]
fn the_report_does_not_depend_on_the_number_of_jobs() {
    let project = Project::new();
    let mut options = project.options(include_str!("c/memory.c"));
    let [one, many] = [1, 5].map(|jobs| {
        options.jobs = jobs;
        check(&options)
    });
    assert_eq!(one, many);
    assert_eq!(serde_json::from_str::<Report>(&serde_json::to_string(&one).unwrap()).unwrap(), one);
}

/// The fixture must never be edited: every later release has to read what this one wrote.
#[test]
fn a_report_of_schema_1_still_opens() {
    let report: Report = serde_json::from_str(include_str!("schema-1.json")).unwrap();
    let finding = report.findings().next().unwrap();
    assert_eq!(
        (finding.kind, finding.status, finding.line),
        (Kind::FloatDivByZero, Status::Reached, 6)
    );
    assert!(
        finding.inputs().any(|input| input == ("s->gain[1]", &Value::Text("0x0p+0".to_owned())))
    );
    assert!(!report.is_decided());
    assert!(report.to_string().contains("s->gain[1] = 0 (0x0p+0)"));
}
