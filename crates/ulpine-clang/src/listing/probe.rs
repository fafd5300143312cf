//! Asks clang which flags it refuses or ignores, what it defines, and whether it has a C library.

use std::collections::BTreeMap;
use std::io::Write;

use rayon::prelude::*;

use super::translate;
use crate::Build;
use crate::clang::Clang;
use crate::compilation::macros::Macros;
use crate::compilation::{Compilation, is_include};
use crate::words::is_among;

/// A target and flags. Many files share one, and clang is asked about it once.
type Setup = (Option<String>, Vec<String>);

/// How clang's warnings end when it takes a flag and does nothing with it.
const IGNORED: [&str; 4] = [
    "[-Wunused-command-line-argument]",
    "[-Wignored-optimization-argument]",
    "[-Woption-ignored]",
    "[-Winvalid-command-line-argument]",
];

#[derive(Clone, Default)]
pub(super) struct Answer {
    /// The flags that clang refuses or ignores.
    pub refused: Vec<String>,
    /// With those of `<math.h>`.
    pub macros: Macros,
    pub lacks_headers: bool,
}

/// The answer for each file. It is the default if clang cannot be asked, and the file then fails
/// with a better message.
pub(super) fn ask(options: &Build, files: &[&mut Compilation]) -> Vec<Answer> {
    let setup = |file: &Compilation| {
        let is_local = |flag: &str| match file.target {
            Some(_) => is_among(flag, "-D* -U* -include* -imacros* -iquote*"),
            None => is_among(flag, "-D* -U* -include* -imacros* -iquote* -I*"),
        };
        (file.target.clone(), file.flags.iter().filter(|flag| !is_local(flag)).cloned().collect())
    };
    let setups: Vec<Setup> = files.iter().map(|file| setup(file)).collect();
    let mut answers: BTreeMap<_, _> = setups.iter().map(|it| (it, Answer::default())).collect();
    let open = answers.par_iter_mut().filter(|_| !options.is_stopped());
    open.for_each(|(setup, answer)| *answer = settle(options, setup).unwrap_or_default());
    setups.iter().map(|setup| answers[setup].clone()).collect()
}

/// Leaves out flags until clang has no complaint of any.
fn settle(options: &Build, (target, flags): &Setup) -> Option<Answer> {
    let mut file = tempfile::NamedTempFile::new().ok()?;
    file.write_all(b"#include <math.h>\n").ok()?;
    let ask = |flags: &[String]| {
        let flags = flags.iter().flat_map(|flag| translate::words(flag)).collect();
        let (path, target) = (file.path().to_owned(), target.clone());
        let compilation = Compilation { path, target, flags, ..Compilation::default() };
        Clang::new(options, &compilation).ok()?.macros().ok()
    };
    let (mut flags, mut refused) = (flags.clone(), Vec::new());
    loop {
        let (macros, said) = ask(&flags)?;
        // If it is the target that clang refuses, no flag is to blame, and the file is to fail.
        let errors =
            if said.contains("unknown target triple") { Vec::new() } else { errors(&said) };
        let ignored = said.lines().filter(|line| IGNORED.iter().any(|end| line.ends_with(end)));
        let complaints: Vec<_> = errors.iter().copied().chain(ignored).collect();
        let suspects = || flags.iter().filter(|flag| !is_include(flag) && !flag.starts_with("-no"));
        let named = suspects().find(|flag| complaints.iter().any(|line| blames(line, flag)));
        let matters = |flag: &&String| {
            let others: Vec<_> = flags.iter().filter(|other| other != flag).cloned().collect();
            !errors.is_empty()
                && ask(&others).is_some_and(|(_, now)| errors.iter().any(|it| !now.contains(it)))
        };
        let Some(culprit) = named.or_else(|| suspects().rfind(matters)).cloned() else {
            let macros = Macros(macros);
            // Clang falls back on the host's headers, whose types are wrong for another processor.
            let is_hosts = said.contains(". /usr/include/bits/") && !macros.is_like_host();
            let lacks_headers = is_hosts || said.contains("' file not found");
            return Some(Answer { refused, macros, lacks_headers });
        };
        flags.retain(|flag| *flag != culprit);
        refused.push(culprit);
    }
}

/// Those about the command, which have no place in a file.
fn errors(said: &str) -> Vec<&str> {
    let is_general = |line: &&str| {
        line.split_once("error: ").is_some_and(|(place, _)| place.matches(':').count() < 2)
    };
    said.lines().filter(is_general).collect()
}

/// What clang suggests instead may be another of the flags.
fn blames(complaint: &str, flag: &str) -> bool {
    complaint.split("; did you mean").next().is_some_and(|it| it.contains(&format!("'{flag}'")))
}
