//! A parsed file as bytes, so that a later run need not ask clang again.

use super::{Names, Parsed, Precondition};
use crate::Build;
use crate::clang::Unit;
use crate::compilation::Compilation;
use crate::tree::codec::{Reader, Stored, Writer, by_fields};

by_fields! { Precondition { expression, function, parameters, given } }

impl Parsed {
    /// All but the names that tests need. `None` if the tree has no such form.
    pub fn to_bytes(&self) -> Option<Vec<u8>> {
        let Parsed {
            compilation: _,
            unit,
            starts,
            unused,
            declared,
            preconditions,
            guards,
            warnings,
            names: _,
        } = self;
        let mut to = Writer::default();
        unit.put(&mut to)?;
        preconditions.put(&mut to)?;
        [starts, unused, declared, guards, warnings]
            .into_iter()
            .try_for_each(|list| list.put(&mut to))?;
        Some(to.bytes)
    }

    /// The options and the compilation must be those that it was parsed with.
    pub fn from_bytes(options: &Build, compilation: &Compilation, bytes: &[u8]) -> Option<Parsed> {
        let from = &mut Reader::new(bytes);
        let unit = Unit::take(options, compilation, from)?;
        Some(Parsed {
            compilation: unit.compilation.clone(),
            unit,
            preconditions: Stored::take(from)?,
            starts: Stored::take(from)?,
            unused: Stored::take(from)?,
            declared: Stored::take(from)?,
            guards: Stored::take(from)?,
            warnings: Stored::take(from)?,
            names: Names::default(),
        })
    }
}
