//! Links parsed files into one program, and gives each entry its preconditions.

use std::collections::BTreeSet;
use std::ops::Deref;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use ulpine_ir::source::{Sources, identity};
use ulpine_ir::{Effects, Error, FunctionId, Precondition as Compiled, Program};

use super::{Names, Parsed, Precondition};
use crate::clang::Unit;
use crate::compilation::Compilation;
use crate::lower::{Lowered, lower};
use crate::symbols::Symbols;

/// A linked program, with what is known of its files.
pub struct Loaded<P = Program> {
    pub program: P,
    /// For each unit.
    pub compilations: Vec<Compilation>,
    /// Likewise. They are empty unless tests are to be written.
    pub names: Vec<Names>,
    /// The units and those of their headers that are not the system's.
    pub user_files: BTreeSet<u32>,
    /// The functions of the user's headers that some file leaves out, since it does not use them.
    pub unused: BTreeSet<String>,
    /// The functions that the files declare or call, if any are to be failures.
    pub declared: BTreeSet<String>,
    /// What the `#if`s make us assume.
    pub guards: Vec<String>,
    pub warnings: Vec<String>,
}

impl<P> Loaded<P> {
    /// The same files, with their program in a later form.
    pub fn map<Q>(self, change: impl FnOnce(P) -> Q) -> Loaded<Q> {
        let Loaded { program, compilations, names, user_files, unused, declared, guards, warnings } =
            self;
        Loaded {
            program: change(program),
            compilations,
            names,
            user_files,
            unused,
            declared,
            guards,
            warnings,
        }
    }
}

impl<P: Deref<Target = Program>> Loaded<P> {
    pub fn uses_param(&self, name: &str) -> bool {
        let used = Effects::of_calls(&self.program, self.program.entries.iter().copied()).globals;
        let mut params = self.program.params.iter();
        params.any(|id| self.program.globals[id.0].name == name && used.contains(id))
    }
}

impl Loaded {
    /// There is at least one file, and no two are the same.
    pub fn new(files: Vec<Parsed>, testing: bool) -> Result<Self, Error> {
        let (mut units, mut compilations, mut names) = (Vec::new(), Vec::new(), Vec::new());
        let (mut asked, mut guards, mut warnings) = (Vec::new(), Vec::new(), Vec::new());
        let (mut unused, mut declared) = (BTreeSet::new(), BTreeSet::new());
        for file in files {
            unused.extend(file.unused);
            declared.extend(file.declared);
            units.push(file.unit);
            compilations.push(file.compilation);
            names.push(file.names);
            asked.push((file.starts, file.preconditions));
            guards.extend(file.guards);
            warnings.extend(file.warnings);
        }
        let user_files = share_sources(&mut units);
        let Lowered { program, warnings: unlinked } =
            lower(&units, testing, &Symbols::new(&units, testing));
        warnings.extend(unlinked);
        for param in program.params.iter().map(|id| &program.globals[id.0]) {
            if param.ty.shape().is_none() || param.ty.pointee().is_some() {
                let name = &param.name;
                return Err(Error::Input(format!("--param {name}: the type must be arithmetic")));
            }
        }
        let mut loaded =
            Loaded { program, compilations, names, user_files, unused, declared, guards, warnings };
        loaded.find_functions(asked);
        Ok(loaded)
    }

    /// Looks up each unit's entries and preconditions.
    fn find_functions(&mut self, asked: Vec<(Vec<String>, Vec<Precondition>)>) {
        // Initialisers come last, and are named after variables that may hide a function.
        let functions = self.program.functions.iter().enumerate().rev();
        let by_name: FxHashMap<_, _> =
            functions.map(|(id, f)| ((f.unit, &*f.name), FunctionId(id))).collect();
        for (unit, (starts, preconditions)) in (0..).zip(asked) {
            let find = |name: &str| by_name.get(&(unit, name)).copied();
            self.program.entries.extend(starts.iter().filter_map(|name| find(name)));
            for (number, one) in preconditions.into_iter().enumerate() {
                let Some(function) = find(&Precondition::name(number)) else { continue };
                let positions = one.parameters.iter().map(|(position, _)| *position).collect();
                let list = match one.function.and_then(|name| find(&name)) {
                    Some(about) => self.program.preconditions.particular.entry(about).or_default(),
                    None => self.program.preconditions.general.entry(unit).or_default(),
                };
                list.push(Compiled { function, positions, given: one.given });
            }
        }
    }
}

/// Gives the units one table of files, in which a header is once, and gives the user's files.
fn share_sources(units: &mut [Unit]) -> BTreeSet<u32> {
    let mut shared = Sources::new(units.iter().map(|unit| unit.sources.name(0)));
    let mut by_identity: FxHashMap<_, _> = shared.names().map(identity).zip(0..).collect();
    let (mut by_name, mut user_files) = (FxHashMap::default(), BTreeSet::new());
    for unit in &mut *units {
        let mut number = |name: &str| -> u32 {
            *by_name.entry(name.to_owned()).or_insert_with(|| {
                *by_identity.entry(identity(name)).or_insert_with(|| shared.intern(name))
            })
        };
        let numbers: Vec<_> = unit.sources.names().map(&mut number).collect();
        let users: Vec<_> = unit.user_files.iter().map(|name| number(name)).collect();
        unit.root.renumber_files(&numbers);
        unit.user_files = users.iter().map(|file| shared.name(*file).to_owned()).collect();
        user_files.extend(users);
    }
    let shared = Arc::new(shared);
    units.iter_mut().for_each(|unit| unit.sources = shared.clone());
    user_files
}
