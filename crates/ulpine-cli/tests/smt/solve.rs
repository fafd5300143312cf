//! Answers, flags, exit statuses and pipes.

use std::io::{BufRead, BufReader, Write};
use std::sync::mpsc;

use crate::{start, ulpine};

#[test]
fn each_example_gives_the_answers_in_its_comments() {
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../../examples")).unwrap();
    let mut files: Vec<_> = folder.map(|entry| entry.unwrap().path()).collect();
    files.retain(|file| file.extension().is_some_and(|extension| extension == "smt2"));
    assert!(files.len() >= 5);
    for file in files {
        let text = std::fs::read_to_string(&file).unwrap();
        let expected: Vec<_> =
            text.lines().filter_map(|l| l.strip_prefix("(check-sat) ; ")).collect();
        let run = ulpine(&["solve", file.to_str().unwrap()], "");
        let answers: Vec<_> =
            run.output.lines().filter(|l| !l.starts_with(['(', ' ', ')'])).collect();
        assert_eq!((run.status, answers, &*run.errors), (0, expected, ""), "{file:?}");
    }
}

#[test]
fn the_papers_first_example_in_each_complete_engine() {
    for engine in ["auto", "propagate", "blast"] {
        assert_eq!(
            ulpine(&["solve", "--engine", engine, "dead-branch.smt2"], "").output,
            "unsat\n"
        );
        let output = ulpine(&["solve", "--engine", engine, "absorption.smt2"], "").output;
        let decimal = output.lines().find_map(|line| line.split_once(" ; ")).expect(&output).1;
        let x: f32 = decimal.parse().unwrap();
        assert!(0.0 < x && x < 32768.0 && x + 1e12 == 1e12, "{output}");
    }
}

#[test]
fn exit_statuses() {
    assert_eq!(ulpine(&["solve"], "(assert false) (check-sat)").status, 0);
    assert_eq!(ulpine(&["solve", "-"], "(set-option :other 1)").status, 0);
    let run = ulpine(&["solve"], "(assert oops) (reset) (check-sat)");
    assert!(run.status == 1 && run.output.ends_with(")\nsat\n") && run.errors.is_empty());

    for (arguments, message) in [
        (&["solve", "missing.smt2"][..], "cannot read missing.smt2"),
        (&["solve", "."], "cannot read .: is a directory"),
        (&["solve", "--timeout", "soon"], "a positive number of seconds"),
        (&["solve", "--timeout=-1"], "a positive number of seconds"),
        (&["solve", "--timeout", "inf"], "a positive number of seconds"),
        (&["solve", "--threads", "0"], "--threads"),
        (&["solve", "--engine", "steam"], "propagate"),
    ] {
        let run = ulpine(arguments, "");
        assert!(run.status == 2 && run.output.is_empty(), "{arguments:?}");
        assert!(run.errors.contains(message), "{}", run.errors);
    }
}

#[test]
fn the_model_flag_prints_what_get_model_does() {
    let script = "(declare-const p Bool) (assert p) (check-sat)";
    let asked = ulpine(&["solve"], &format!("{script} (get-model) (assert false) (check-sat)"));
    let flagged = ulpine(&["solve", "--model"], &format!("{script} (assert false) (check-sat)"));
    assert_eq!(asked.output, "sat\n(\n  (define-fun p () Bool true)\n)\nunsat\n");
    assert_eq!(flagged.output, asked.output);
}

#[test]
#[cfg(target_os = "linux")]
fn statistics_go_to_standard_error_and_end_with_the_peak_memory() {
    let run = ulpine(&["solve", "--stats", "--engine", "blast", "dead-branch.smt2"], "");
    assert_eq!(run.output, "unsat\n");
    let (counts, peak) = run.errors.split_once(":peak-memory-kib ").unwrap();
    assert!(counts.starts_with("(:"), "{counts}");
    assert!(peak.strip_suffix(")\n").unwrap().parse::<u64>().unwrap() > 500);
}

#[test]
fn each_reply_comes_before_the_next_command() {
    let mut child = start(&["solve"]);
    let (mut input, output) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
    let (sender, lines) = mpsc::channel();
    std::thread::spawn(move || {
        BufReader::new(output).lines().try_for_each(|line| sender.send(line))
    });
    // No line ends are sent: the last parenthesis must be enough.
    for (command, reply) in [
        ("(set-option :print-success true)", "success"),
        ("(declare-const x (_ BitVec 4))", "success"),
        ("(assert (= (bvmul x #x3) #x1))", "success"),
        ("(push 1)", "success"),
        (
            "(assert (or oops (and)))",
            "(error \"line 1 column 113: unknown symbol oops: declare it first\")",
        ),
        ("(pop 1)", "success"),
        ("(check-sat)", "sat"),
        ("(get-value (x))", "((x #b1011))"),
        ("(exit)", "success"),
    ] {
        input.write_all(command.as_bytes()).unwrap();
        assert_eq!(lines.recv().unwrap().unwrap(), reply);
    }
    assert_eq!(child.wait().unwrap().code(), Some(1));
}

#[test]
fn a_closed_output_ends_the_run_quietly() {
    let mut child = start(&["solve"]);
    drop(child.stdout.take());
    child.stdin.as_ref().unwrap().write_all(b"(check-sat)").unwrap();
    let done = child.wait_with_output().unwrap();
    assert_eq!((done.status.code(), done.stderr), (Some(0), Vec::new()));
}
