//! Keeps apart the names of the sources and of the tests, which all meet in one file.

use std::collections::{BTreeMap, BTreeSet};

use crate::configure::{Linkage, Loaded, Names};

/// What the tests take from the C library. Even a static of such a name would get their calls.
const LIBRARY: [&str; 5] = ["exit", "fflush", "fork", "printf", "waitpid"];

/// The names of one source, among those of all the sources.
#[derive(Clone, Copy)]
pub(crate) struct Namespace<'a> {
    files: &'a [Loaded],
    position: usize,
}

impl<'a> Namespace<'a> {
    pub(crate) fn new(files: &'a [Loaded], position: usize) -> Self {
        Namespace { files, position }
    }

    pub(super) fn names(self) -> &'a Names {
        &self.files[self.position].names
    }

    /// The new name of each definition that cannot keep its own.
    pub(super) fn renamed(self) -> BTreeMap<String, String> {
        let clashes = |name: &String, linkage: Linkage| {
            self.others().any(|(position, other)| match other.own.get(name) {
                Some(theirs) if *theirs == linkage => position < self.position,
                _ => linkage == Linkage::Private && other.declared.contains(name),
            })
        };
        let rename = |(name, linkage): (&String, &Linkage)| {
            let new = if clashes(name, *linkage) {
                self.numbered(name)
            } else if name == "main" || LIBRARY.contains(&name.as_str()) {
                format!("ulpine_own_{name}")
            } else {
                return None;
            };
            Some((name.clone(), self.unused(new)))
        };
        self.names().own.iter().filter_map(rename).collect()
    }

    /// Its macros that a later source was analysed without.
    pub(super) fn leaking_macros(self) -> BTreeSet<String> {
        let Names { macros, own_macros, .. } = self.names();
        let later = &self.files[self.position + 1..];
        let leaks = |name: &&String| {
            macros.get(*name).is_some_and(|definition| {
                later.iter().any(|file| file.names.macros.get(*name) != Some(definition))
            })
        };
        own_macros.iter().filter(leaks).cloned().collect()
    }

    pub(super) fn test_name(self, function: &str, count: usize) -> String {
        let tests_it = |file: &Loaded| {
            file.entries.iter().any(|entry| file.program.functions[entry.0].name == function)
        };
        let is_repeated = self.files[..self.position].iter().any(tests_it);
        let function = if is_repeated { self.numbered(function) } else { function.to_owned() };
        self.unused(format!("test_{function}_{count}"))
    }

    fn others(self) -> impl Iterator<Item = (usize, &'a Names)> {
        let all = self.files.iter().map(|file| &file.names).enumerate();
        all.filter(move |(position, _)| *position != self.position)
    }

    fn numbered(self, name: &str) -> String {
        format!("{name}_in_file{}", self.position + 1)
    }

    fn unused(self, mut name: String) -> String {
        while self.files.iter().any(|file| file.names.declared.contains(&name)) {
            name.push('_');
        }
        name
    }
}
