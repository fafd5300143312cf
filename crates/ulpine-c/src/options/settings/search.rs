//! Tells a misspelt name from one in a file that this run leaves out.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;

use super::Settings;
use crate::Error;

impl Settings {
    /// Fails if a table's function is not among these, and no C file in the project names it.
    pub(crate) fn refuse_unknown_functions(&self, known: &BTreeSet<&str>) -> Result<(), Error> {
        let named = self.functions.iter().map(|(name, place)| (&**name, place));
        let unknown: BTreeMap<_, _> = named.filter(|(name, _)| !known.contains(name)).collect();
        let unnamed = self.unnamed(unknown.keys().copied().collect());
        match unknown
            .into_iter()
            .filter(|(name, _)| unnamed.contains(name))
            .min_by_key(|(_, place)| place.line)
        {
            Some((name, place)) => Err(Error::Input(format!(
                "{place}: there is no function named `{name}`, in this run or in any C file of the project"
            ))),
            None => Ok(()),
        }
    }

    /// Whether the file lists this among its `fails`, and some C file of the project names it.
    pub(crate) fn fails_elsewhere(&self, name: &str) -> bool {
        self.fails.iter().any(|own| own == name) && self.unnamed([name].into()).is_empty()
    }

    /// Those of these words that are in no C file of the project.
    pub(crate) fn unnamed<'w>(&self, mut unknown: BTreeSet<&'w str>) -> BTreeSet<&'w str> {
        let mut folders = vec![self.folder.clone()];
        while let Some(folder) = folders.pop().filter(|_| !unknown.is_empty()) {
            for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
                let path = entry.path();
                // Links to folders are not followed, so the walk ends.
                if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                    let is_hidden = entry.file_name().as_encoded_bytes().starts_with(b".");
                    folders.extend((!is_hidden).then_some(path));
                } else if path.extension().is_some_and(|e| e == "c" || e == "h") && path.is_file() {
                    let text = fs::read(path).unwrap_or_default();
                    let text = String::from_utf8_lossy(&text);
                    for word in text.split(|c: char| !c.is_alphanumeric() && c != '_') {
                        unknown.remove(word);
                    }
                }
            }
        }
        unknown
    }
}
