//! The C commands' streams and exit statuses. The analyser's own crate tests the verdicts.

mod effort;
mod output;

use std::fs;
use std::process::Command;

use tempfile::TempDir;

struct Folder(TempDir);

impl Folder {
    fn with(files: &[(&str, &str)]) -> Folder {
        let folder = tempfile::tempdir().unwrap();
        files.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
        Folder(folder)
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    /// An analysis with no limit or settings of its own is limited by work, and not by the clock.
    fn command(&self, arguments: &str) -> Command {
        let mut words: Vec<_> = arguments.split_whitespace().collect();
        let has_limit = arguments.contains("--work") || arguments.contains("--config");
        if matches!(words[0], "check" | "tests" | "path") && !has_limit {
            words.insert(1, "--work=1e10");
        }
        let mut command = Command::new(env!("CARGO_BIN_EXE_ulpine"));
        command.args(words).current_dir(&self.0).env_remove("ULPINE_LOG");
        command
    }

    /// What a command prints, on standard output and then on standard error.
    #[track_caller]
    fn run(&self, arguments: &str, status: i32) -> String {
        let output = self.command(arguments).output().unwrap();
        let printed = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert_eq!(output.status.code(), Some(status), "{arguments}: {printed}");
        printed
    }
}

/// The exit status, standard output and standard error of a command on this text as `a.c`.
fn run(source: &str, arguments: &str) -> (i32, String, String) {
    let folder = Folder::with(&[("a.c", source)]);
    let output = folder.command(arguments).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
}

const NEGATE: &str = "int f(int x) {\n if (x > 0 && x < 0)\n return 0;\n return -x;\n}";
const UNMODELLED: &str = "int rand(void); int f(void) {\n if (rand())\n return 0;\n return 1; }";

#[test]
fn the_exit_status_says_what_was_found() {
    for (source, arguments, status) in [
        (NEGATE, "check a.c", 1),
        (NEGATE, "check a.c --checks int-overflow --assume x>0", 0),
        (NEGATE, "check a.c --checks branch", 2),
        (NEGATE, "check b.c", 2),
        (NEGATE, "tests a.c --cover mcdc", 0),
        (NEGATE, "tests a.c --out a.c", 2),
        (NEGATE, "path a.c --function f --lines 2,3", 0),
        (NEGATE, "path a.c --lines 2,3", 2),
        (UNMODELLED, "check a.c", 3),
        (UNMODELLED, "tests a.c", 3),
        (UNMODELLED, "path a.c --function f --lines 3", 3),
    ] {
        assert_eq!(run(source, arguments).0, status, "{arguments}");
    }
}

#[test]
fn the_report_is_alone_on_standard_output() {
    let (_, out, errors) = run(NEGATE, "check a.c --format json -- -ffast-math");
    let report: serde_json::Value = serde_json::from_str(&out).unwrap();
    assert_eq!(report["schema"], 1);
    assert_eq!(report["goals"][0]["inputs"]["x"], i32::MIN);
    assert!(errors.starts_with("warning: code built with -ffast-math"), "{errors}");
}

#[test]
fn a_compile_error_is_clangs() {
    let (status, out, errors) = run("int f(void) { return x; }", "check a.c");
    assert_eq!((status, &*out), (2, ""));
    assert!(errors.starts_with("a.c:1:22: error: use of undeclared identifier 'x'"), "{errors}");
}
