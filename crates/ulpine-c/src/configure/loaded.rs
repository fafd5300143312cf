//! Links parsed files into one program, and gives each entry its preconditions.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Names, Parsed, Precondition};
use crate::Error;
use crate::clang::Unit;
use crate::compilation::Compilation;
use crate::ir::{Effects, FunctionId, Program};
use crate::lower::{Lowered, Wanted, lower};
use crate::machine::Entry;
use crate::report::Command;
use crate::source::{Sources, identity};
use crate::symbols::Symbols;

/// A program that is ready to analyse.
pub(crate) struct Loaded {
    pub program: Program,
    /// The functions to start from, in the order of the source.
    pub entries: BTreeSet<FunctionId>,
    /// For each unit.
    pub compilations: Vec<Compilation>,
    /// Likewise. They are empty unless tests are to be written.
    pub names: Vec<Names>,
    /// The units and those of their headers that are not the system's.
    pub user_files: BTreeSet<u32>,
    /// The preconditions on one function's parameters, and those on a unit's globals and macros.
    particular: FxHashMap<FunctionId, Vec<Compiled>>,
    general: BTreeMap<u32, Vec<Compiled>>,
    /// What the `#if`s make us assume.
    pub guards: Vec<String>,
    pub warnings: Vec<String>,
    /// The lines of the path that hold no statement.
    pub empty_lines: Vec<u32>,
}

/// A [`Precondition`] as a function of the program.
struct Compiled {
    function: FunctionId,
    positions: Vec<usize>,
    given: Option<usize>,
}

impl Loaded {
    /// There is at least one file, and no two are the same.
    pub(crate) fn new(
        files: Vec<Parsed>,
        wanted: &Wanted,
        command: Command,
    ) -> Result<Self, Error> {
        let (mut units, mut compilations, mut names) = (Vec::new(), Vec::new(), Vec::new());
        let (mut asked, mut guards, mut warnings) = (Vec::new(), Vec::new(), Vec::new());
        for file in files {
            units.push(file.unit);
            compilations.push(file.compilation);
            names.push(file.names);
            asked.push((file.starts, file.preconditions));
            guards.extend(file.guards);
            warnings.extend(file.warnings);
        }
        let user_files = share_sources(&mut units);
        let for_one =
            |file: &Compilation| Wanted { wrapping: file.has_feature("wrapv"), ..wanted.clone() };
        let wanted: Vec<_> = compilations.iter().map(for_one).collect();
        let Lowered { program, empty_lines, warnings: unlinked } =
            lower(&units, &wanted, &Symbols::new(&units, command == Command::Tests));
        warnings.extend(unlinked);
        for param in program.params.iter().map(|id| &program.globals[id.0]) {
            if param.ty.shape().is_none() || param.ty.pointee().is_some() {
                let name = &param.name;
                return Err(Error::Input(format!("--param {name}: the type must be arithmetic")));
            }
        }
        let (entries, particular, general) = Default::default();
        let mut loaded = Loaded {
            program,
            entries,
            compilations,
            names,
            user_files,
            particular,
            general,
            guards,
            warnings,
            empty_lines,
        };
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
            self.entries.extend(starts.iter().filter_map(|name| find(name)));
            for (number, one) in preconditions.into_iter().enumerate() {
                let Some(function) = find(&Precondition::name(number)) else { continue };
                let positions = one.parameters.iter().map(|(position, _)| *position).collect();
                let list = match one.function.and_then(|name| find(&name)) {
                    Some(about) => self.particular.entry(about).or_default(),
                    None => self.general.entry(unit).or_default(),
                };
                list.push(Compiled { function, positions, given: one.given });
            }
        }
    }

    pub(crate) fn entry(&self, function: FunctionId) -> Entry<'_> {
        let compiled = self.preconditions(function).map(|c| (c.function, c.positions.clone()));
        Entry::new(&self.program, function, compiled.collect())
            .with_handlers(self.program.handlers_left_to(function, &self.entries))
    }

    pub(crate) fn uses_param(&self, name: &str) -> bool {
        let used = Effects::of_calls(&self.program, self.entries.iter().copied()).globals;
        let mut params = self.program.params.iter();
        params.any(|id| self.program.globals[id.0].name == name && used.contains(id))
    }

    /// The numbers of the user's assumptions that apply to a function.
    pub(crate) fn given_assumptions(&self, function: FunctionId) -> impl Iterator<Item = usize> {
        self.preconditions(function).filter_map(|precondition| precondition.given)
    }

    /// The functions that run to test an entry's preconditions.
    pub(crate) fn precondition_functions(&self, entry: FunctionId) -> Vec<FunctionId> {
        self.preconditions(entry).map(|precondition| precondition.function).collect()
    }

    /// What is assumed of a unit's globals and macros holds for all that call into it, too.
    fn preconditions(&self, function: FunctionId) -> impl Iterator<Item = &Compiled> {
        let unit = |function: &FunctionId| self.program.functions[function.0].unit;
        let home = unit(&function);
        let mut units = BTreeSet::from([home]);
        if self.general.keys().any(|other| *other != home) {
            units.extend(Effects::of_calls(&self.program, [function]).functions.iter().map(unit));
        }
        let own = self.particular.get(&function).map(Vec::as_slice).unwrap_or_default();
        let general = |unit| self.general.get(&unit).map(Vec::as_slice).unwrap_or_default();
        let general = units.into_iter().flat_map(move |unit| {
            // A name means the entry's parameter or else its file's global, before another file's.
            let nearer = [own, if unit == home { &[] } else { general(home) }];
            let is_hidden = move |one: &Compiled| {
                one.given.is_some() && nearer.into_iter().flatten().any(|it| it.given == one.given)
            };
            general(unit).iter().filter(move |one| !is_hidden(one))
        });
        general.chain(own)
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
