//! The limits, `--stats`, the log and `--dump-queries`.

use std::fs;

use crate::{Folder, NEGATE, run};

/// Asks for the factors of the prime 2^107 - 1, which no engine rules out.
const HARD: &str = "int hard(unsigned long long a, unsigned long long b) {
    if (a > 1 && b > 1 && (unsigned __int128)a * b == ((unsigned __int128)1 << 107) - 1)
        return 1;
    return 0;
}";

#[test]
fn each_limit_leaves_a_goal_unknown_and_says_which_it_was() {
    for (settings, flags, reason) in [
        ("", "--work 2e7", "the work limit"),
        ("work = 2e7", "--jobs 1", "the work limit"),
        ("work = 20_000_000", "--timeout 1e9", "the work limit"),
        ("work = 1e30", "--work 20000000", "the work limit"),
        ("", "--work 1e30 --timeout 0.02", "the time limit"),
        ("timeout = 0.02", "--work 1e30", "the time limit"),
        ("", "--work 1e30 --total-timeout 0.5", "total time limit"),
        ("total-timeout = 1e-9", "--work 1e30", "total time limit"),
    ] {
        let folder = Folder::with(&[("a.c", HARD), ("own.toml", settings)]);
        let printed = folder.run(&format!("check a.c --config own.toml {flags}"), 3);
        assert!(printed.contains(&format!("{reason} was reached")), "{flags}: {printed}");
    }
}

#[test]
fn a_timeout_that_is_given_counts_even_if_it_is_the_default() {
    let folder = Folder::with(&[("a.c", NEGATE), ("own.toml", "timeout = 10")]);
    let digest = |flags: &str| {
        let arguments = format!("check a.c --checks shift --shard 1/2 --format json {flags}");
        let report: serde_json::Value = serde_json::from_str(&folder.run(&arguments, 0)).unwrap();
        report["shard"]["run"].clone()
    };
    let both = digest("--work 1e9 --timeout 10");
    assert_ne!(digest("--work 1e9"), both);
    assert_eq!(digest("--work 1e9 --config own.toml"), both);
}

#[test]
fn a_limit_that_is_no_positive_number_is_refused() {
    for flag in ["work=0", "work=-1", "work=1.5", "work=inf", "work=nan", "total-timeout=0"] {
        let (status, _, errors) = run(NEGATE, &format!("check a.c --{flag}"));
        assert!(status == 2 && errors.contains("give a positive"), "{flag}: {errors}");
    }
}

#[test]
fn statistics_and_the_log_leave_the_report_as_it_is() {
    let (status, report, errors) = run(NEGATE, "check a.c");
    assert_eq!(errors, "");
    for (flag, said, unsaid) in [
        ("--stats", ":parsing-ms ", "INFO"),
        ("-v", "INFO parsing file=\"a.c\"", "DEBUG"),
        ("-vv", "DEBUG advancing task=0 round=1", ":goals"),
        ("--log=info", "INFO finished task=0", "DEBUG"),
    ] {
        let (its_status, its_report, errors) = run(NEGATE, &format!("check a.c {flag}"));
        assert_eq!((its_status, &its_report), (status, &report));
        assert!(errors.contains(said) && !errors.contains(unsaid), "{flag}: {errors}");
    }
}

#[test]
fn a_variable_sets_the_log_unless_the_flag_does() {
    let folder = Folder::with(&[("a.c", NEGATE)]);
    for (level, flags, status, is_logged) in [
        ("INFO", "", 1, true),
        ("info", "--log off", 1, false),
        ("", "", 1, false),
        ("x", "", 2, false),
    ] {
        let mut command = folder.command(&format!("check a.c {flags}"));
        let output = command.env("ULPINE_LOG", level).output().unwrap();
        let has_log = String::from_utf8_lossy(&output.stderr).contains("parsing");
        assert_eq!((output.status.code(), has_log), (Some(status), is_logged), "{level} {flags}");
    }
}

/// The path of the one query whose name holds this text.
fn query(folder: &Folder, part: &str) -> String {
    let entries = fs::read_dir(folder.0.path().join("queries")).unwrap();
    let names: Vec<_> = entries.map(|it| it.unwrap().file_name().into_string().unwrap()).collect();
    let is_safe = |c: char| c.is_ascii_alphanumeric() || "._-".contains(c);
    assert!(names.iter().all(|it| it.ends_with(".smt2") && it.chars().all(is_safe)), "{names:?}");
    let [name] = Vec::from_iter(names.iter().filter(|name| name.contains(part)))[..] else {
        panic!("not one of {names:?} has {part}");
    };
    format!("queries/{name}")
}

#[test]
fn a_dumped_query_gives_the_goals_verdict_again() {
    let source = "int f(float x, int n) {
        if (x > 1 && x * x < x)
            return 1;
        if (n > 0 && n < 9999 && n * 7919 % 10007 == 1234)
            return 2;
        return 0;
    }";
    let folder = Folder::with(&[("a.c", source)]);
    folder.run("check a.c --checks statement --dump-queries queries", 1);
    let proved = query(&folder, "a.c-3-13-statement-f-");
    assert!(folder.read(&proved).starts_with("; goal: a.c:3:13: statement\n; entry: f\n; unsat: "));
    assert_eq!(folder.run(&format!("solve {proved}"), 0), "unsat\n");
    let reached = query(&folder, "a.c-5-13-statement-f-");
    assert_eq!(folder.run(&format!("solve {reached}"), 0), "sat\n");
    assert!(folder.run("check a.c --dump-queries a.c", 2).starts_with("error: "));
}

#[test]
#[cfg(unix)]
fn an_awkward_name_stays_text_in_a_dumped_query() {
    let name = format!("{}\r(exit)é$.c", "n".repeat(230));
    let settings = format!("files = [{name:?}]\ndump-queries = 'queries'\nwork = 1e10");
    let folder = Folder::with(&[(&name, NEGATE), ("ulpine.toml", &settings)]);
    folder.run("check", 1);
    let path = query(&folder, "_exit___.c-3-2-statement-f-");
    assert!(!folder.read(&path).contains('\r'));
    assert_eq!(folder.run(&format!("solve {path}"), 0), "unsat\n");
}
