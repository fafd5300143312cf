//! `--format`, `--output` and `ulpine merge`.

use std::fs;

use serde_json::{Value, json};

use crate::Folder;

const RELEASED: &str = include_str!("../../../ulpine-c/tests/analyser/schema-1.json");

#[test]
fn the_released_report_merges_and_renders_in_every_format() {
    let folder = Folder::with(&[("old.json", RELEASED)]);
    assert_eq!(folder.run("merge old.json --format json", 1), RELEASED);
    for (format, start) in [("text", "f.c:6:14: warning"), ("sarif", "{"), ("html", "<!DOCTYPE")] {
        let report = folder.run(&format!("merge old.json --format {format}"), 1);
        assert!(report.starts_with(start), "{report}");
        for part in ["n = 18446744073709551615", "return 1 / s-", "never runs", "`sensor`"] {
            assert!(
                report.replace("<mark class=\"anomalous\">", "").contains(part),
                "{part}: {report}"
            );
        }
    }
}

#[test]
fn a_stored_report_prints_and_exits_as_its_run_did() {
    let folder = Folder::with(&[("a.c", super::NEGATE)]);
    for (command, status) in [("check a.c", 1), ("tests a.c", 0)] {
        assert_eq!(folder.run(&format!("{command} --output new/a.json"), status), "");
        for format in ["text", "json", "sarif", "html"] {
            let direct = folder.run(&format!("{command} --format {format}"), status);
            folder.run(&format!("merge new/a.json --output new/b.{format}"), status);
            assert_eq!(folder.read(&format!("new/b.{format}")), direct);
        }
    }
    assert_eq!(fs::read_dir(folder.0.path().join("new")).unwrap().count(), 5);
}

#[test]
fn the_status_allows_for_failures_interruptions_and_accepted_findings() {
    let released: Value = serde_json::from_str(RELEASED).unwrap();
    let mut accepted = released["goals"][0].clone();
    accepted["accepted"] = json!("");
    for (field, value, status, printed) in [
        ("goals", json!([accepted]), 0, "0 findings, 1 accepted"),
        ("interrupted", json!(true), 3, "was interrupted"),
        ("failures", json!([{"file": "b.c", "message": "b.c: gone"}]), 2, "\nerror: b.c: gone\n"),
    ] {
        let report = json!({"schema": 1, "assumptions": [], "goals": [], field: value});
        let folder = Folder::with(&[("a.json", &report.to_string())]);
        assert!(folder.run("merge a.json", status).contains(printed), "{field}");
    }
}

#[test]
fn an_error_names_its_file_and_spoils_none() {
    let shard = |number| {
        let shard = json!({"number": number, "of": 2, "run": "x"});
        json!({"schema": 1, "assumptions": [], "goals": [], "shard": shard}).to_string()
    };
    let (one, both) = (shard(1), shard(2) + &shard(1));
    let folder = Folder::with(&[("one", &one), ("both", &both), ("cut", &one[..30]), ("a.c", "x")]);
    folder.run("merge both", 0);
    for (arguments, error) in [
        ("merge one --output cut", "shard 2 of 2 is missing from the run of one"),
        ("merge one both", "shard 1 of 2 is given twice: in one and report 2 of both"),
        ("merge one cut", "cut: it is damaged"),
        ("merge one none", "cannot read none"),
        ("merge -", "standard input: it is empty"),
        ("merge both --output a.c", "cannot write a.c: that is the name of a source"),
        ("merge both --output ./both", "cannot write ./both: this run reads it"),
        ("check a.i --output a.i", "cannot write a.i: that is the name of a source"),
        ("check cut --output cut", "cut: this run reads it"),
        ("check a.c --output .", "cannot write .: is a directory"),
        ("check a.c --output one/a", "cannot write one/a"),
    ] {
        let printed = folder.run(arguments, 2);
        assert!(printed.starts_with(&format!("error: {error}")), "{printed}");
    }
    assert_eq!((folder.read("cut"), folder.read("a.c")), (one[..30].into(), "x".into()));
}
