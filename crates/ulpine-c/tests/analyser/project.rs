//! A folder of C files to analyse, build and run.

use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;
use ulpine_c::{Goal, Kind, Options, Report, Status};

pub(crate) struct Project(TempDir);

impl Project {
    pub(crate) fn new() -> Project {
        Project(tempfile::tempdir().unwrap())
    }

    pub(crate) fn folder(&self) -> &Path {
        self.0.path()
    }

    pub(crate) fn write(&self, name: &str, text: impl AsRef<[u8]>) -> PathBuf {
        let path = self.folder().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(&path, text).unwrap();
        path
    }

    /// The options to analyse this text as `a.c`.
    pub(crate) fn options(&self, text: impl AsRef<[u8]>) -> Options {
        by_work(Options::new([self.write("a.c", text)]))
    }

    /// The options to analyse these texts as `a.c`, `b.c` and so on.
    pub(crate) fn files(&self, texts: &[&str]) -> Options {
        let write = |(name, text)| self.write(&format!("{name}.c"), text);
        by_work(Options::new(('a'..).zip(texts).map(write)))
    }

    /// A message as it would be if the folder were the working one.
    pub(crate) fn local(&self, message: impl ToString) -> String {
        let folder = self.folder().canonicalize().unwrap();
        message.to_string().replace(&format!("{}/", folder.display()), "")
    }

    /// Runs a command, split at its spaces, in the folder. It must succeed, and this gives its output.
    pub(crate) fn run(&self, command: &str) -> String {
        let mut words = command.split_whitespace();
        let program = words.next().unwrap();
        let program =
            program.strip_prefix("./").map_or(program.into(), |own| self.folder().join(own));
        let output = Command::new(program).args(words).current_dir(self.folder()).output().unwrap();
        let [stdout, stderr] =
            [&output.stdout, &output.stderr].map(|text| String::from_utf8_lossy(text));
        assert!(output.status.success(), "`{command}`: {}\n{stdout}{stderr}", output.status);
        stdout.into_owned()
    }
}

/// Limits each goal by work in place of time, so that the outcome is the same on any machine.
pub(crate) fn by_work(mut options: Options) -> Options {
    options.work = options.work.or(Some(10_000_000_000));
    options
}

/// Options that come from elsewhere than a [`Project`] are limited by work here.
pub(crate) fn check(options: &Options) -> Report {
    ulpine_c::check(&by_work(options.clone()), Kind::DEFAULT_CHECKS).unwrap()
}

/// The findings and the unknown goals, as `3 float-nan` and `4 statement?`, in the order of lines.
pub(crate) fn remarks(report: &Report) -> Vec<String> {
    let unknown = report.goals.iter().filter(|goal| goal.status == Status::Unknown);
    let mut goals: Vec<&Goal> = report.findings().chain(unknown).collect();
    goals.sort_by_key(|goal| (goal.line, goal.kind));
    let remark = |goal: &&Goal| {
        format!("{} {}{}", goal.line, goal.kind, if goal.reason.is_some() { "?" } else { "" })
    };
    let mut remarks: Vec<_> = goals.iter().map(remark).collect();
    remarks.dedup();
    remarks
}
