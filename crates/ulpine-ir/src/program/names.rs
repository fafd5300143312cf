//! What a run's inputs are called.

use super::{Function, Global, Program};
use crate::range::Name;

impl Program {
    /// A name means the entry's parameter, or else its file's global, before another file's.
    pub fn name_of(&self, global: &Global, entry: &Function) -> Name {
        let is_nearer = |other: &Global| other.unit == entry.unit && other.name == global.name;
        let is_hidden = entry.locals[1..=entry.parameters].iter().any(|it| it.name == global.name)
            || (global.needs_file
                && global.unit != entry.unit
                && self.globals.iter().any(is_nearer));
        let file = Some(self.sources.name(global.unit).to_owned());
        Name { file, is_hidden, ..Name::of_root(&global.name) }
    }
}

impl Function {
    /// As a witness has it, which counts those that have no name.
    pub fn parameter_name(&self, position: usize) -> String {
        match &self.locals[position + 1] {
            unnamed if unnamed.is_temporary() => format!("parameter{}", position + 1),
            parameter => parameter.name.clone(),
        }
    }
}
