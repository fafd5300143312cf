//! The headers that several sources include, and that the tests would so read more than once.

use std::collections::BTreeMap;
use std::path::Path;

use ulpine_clang::configure::{Header, Linkage};

use crate::project::Loaded;

pub(super) struct Repeats<'a> {
    /// For each unit, the headers with no guard that it is the first to read, and that no other need.
    pub once: Vec<Vec<&'a Path>>,
    /// For each unit, those with no guard that mean something else in another, as a template does.
    variants: Vec<Vec<&'a Header>>,
    pub warnings: Vec<String>,
}

impl<'a> Repeats<'a> {
    pub(super) fn new(loaded: &'a Loaded) -> Self {
        let mut readers: BTreeMap<&Path, Vec<(usize, &Header)>> = BTreeMap::new();
        for (unit, names) in loaded.names.iter().enumerate() {
            for header in &names.headers {
                readers.entry(&header.path).or_default().push((unit, header));
            }
        }
        let count = loaded.names.len();
        let (once, variants) = (vec![Vec::new(); count], vec![Vec::new(); count]);
        let mut repeats = Repeats { once, variants, warnings: Vec::new() };
        for (path, all) in readers.into_iter().filter(|(_, all)| all.len() > 1) {
            let (first, header) = all[0];
            match (all.iter().find(|(_, other)| other.digest != header.digest), header.is_guarded) {
                (None, true) => {}
                (None, false) => repeats.once[first].push(path),
                (Some(_), false) => {
                    all.iter().for_each(|(unit, own)| repeats.variants[*unit].push(own));
                }
                (Some((other, _)), true) => {
                    let [first, other] =
                        [first, *other].map(|unit| loaded.program.sources.name(unit as u32));
                    repeats.warnings.push(format!(
                        "{} means one thing in {first} and another in {other}, but the tests read it once; if they fail, write those of each file on its own",
                        path.display()
                    ));
                }
            }
        }
        repeats
    }

    /// What a unit's headers define for it alone.
    pub(super) fn variants(&self, unit: usize) -> impl Iterator<Item = (&'a String, &'a Linkage)> {
        let defined = self.variants[unit].iter().flat_map(|header| &header.defined);
        defined.filter(|(_, linkage)| **linkage != Linkage::External)
    }
}
