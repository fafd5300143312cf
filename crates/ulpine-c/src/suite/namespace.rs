//! Keeps apart the names of the sources and of the tests, which all meet in one file.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};
use ulpine_clang::configure::{Linkage, Names};
use ulpine_ir::{Function, GlobalId};

use super::headers::Repeats;
use crate::project::Loaded;

/// What the tests take from the C library. Even a static of such a name would get their calls.
const LIBRARY: [&str; 5] = ["exit", "fflush", "fork", "printf", "waitpid"];

/// The names of all the sources.
pub(crate) struct Namespace<'a> {
    loaded: &'a Loaded,
    /// How many of the units declare each name.
    declared: FxHashMap<&'a str, usize>,
    variables: FxHashSet<&'a str>,
    /// The first unit that has an entry of each name.
    first_tested: FxHashMap<&'a str, u32>,
    /// For each unit, the new name of each definition that cannot keep its own.
    pub(super) renamed: Vec<BTreeMap<String, String>>,
}

impl<'a> Namespace<'a> {
    pub(super) fn new(loaded: &'a Loaded, repeats: &Repeats<'a>) -> Self {
        let program = &loaded.program;
        let entries = loaded.program.entries.iter().rev().map(|id| &program.functions[id.0]);
        let mut namespace = Namespace {
            loaded,
            declared: count(loaded.names.iter().flat_map(|names| &names.declared)),
            variables: program.globals.iter().map(|global| &*global.name).collect(),
            first_tested: entries.map(|function| (&*function.name, function.unit)).collect(),
            renamed: Vec::new(),
        };
        namespace.renamed = namespace.rename(repeats);
        namespace
    }

    fn rename(&self, repeats: &Repeats) -> Vec<BTreeMap<String, String>> {
        let units = || self.loaded.names.iter().enumerate();
        let own = |unit: usize| self.loaded.names[unit].own.iter().chain(repeats.variants(unit));
        let mut owners: FxHashMap<_, Vec<usize>> = FxHashMap::default();
        for (unit, _) in units() {
            own(unit).for_each(|definition| owners.entry(definition).or_default().push(unit));
        }
        let tags = count(units().flat_map(|(_, names)| &names.tags));
        let clashes = |unit: usize, name: &String, linkage: &Linkage| {
            let owners = &owners[&(name, linkage)];
            let users = match linkage {
                Linkage::External => 0,
                Linkage::Private => self.declared[&**name],
                Linkage::Tag => tags[&**name],
            };
            owners[0] < unit || users > owners.len()
        };
        // Every file's calls go to the user's own `exit`, not only those of the file that has it.
        let is_exported = |name: &&str| units().any(|(_, names)| names.exported.contains(*name));
        let replaced: Vec<_> = LIBRARY.into_iter().filter(is_exported).collect();
        let moved = |name: &str| (name.to_owned(), self.unused(format!("ulpine_own_{name}")));
        let rename = |(unit, _)| {
            let mut renamed: BTreeMap<_, _> = replaced.iter().map(|name| moved(name)).collect();
            for (name, linkage) in own(unit) {
                if clashes(unit, name, linkage) {
                    renamed.insert(name.clone(), self.unused(numbered(name, unit as u32)));
                } else if name == "main" || LIBRARY.contains(&name.as_str()) {
                    renamed.extend([moved(name)]);
                }
            }
            renamed
        };
        units().map(rename).collect()
    }

    pub(super) fn names(&self, unit: u32) -> &'a Names {
        &self.loaded.names[unit as usize]
    }

    /// For each unit, its macros that a later source was analysed without.
    pub(super) fn leaking_macros(&self) -> Vec<BTreeSet<String>> {
        // What all the later sources define alike.
        let mut later: Option<BTreeMap<&String, &String>> = None;
        let mut leaking = Vec::new();
        for Names { macros, own_macros, .. } in self.loaded.names.iter().rev() {
            let leaks = |name: &&String| {
                let both = macros.get(*name).zip(later.as_ref());
                both.is_some_and(|(own, later)| later.get(name) != Some(&own))
            };
            leaking.push(own_macros.iter().filter(leaks).cloned().collect());
            let common = later.get_or_insert_with(|| macros.iter().collect());
            common.retain(|name, definition| macros.get(*name) == Some(*definition));
        }
        leaking.reverse();
        leaking
    }

    /// The name of a test of `entry`, which is there for the goals of `holder` if that is given.
    pub(super) fn test_name(
        &self,
        holder: Option<&Function>,
        entry: &Function,
        count: usize,
    ) -> String {
        let name = |function: &Function| match self.first_tested.get(&*function.name) {
            Some(first) if *first < function.unit => numbered(&function.name, function.unit),
            _ => function.name.clone(),
        };
        let holder = holder.map(|holder| name(holder) + "_via_").unwrap_or_default();
        self.unused(format!("test_{holder}{}_{count}", name(entry)))
    }

    /// Whether a test's local of this name would hide something that the test may use.
    pub(super) fn is_taken(&self, unit: u32, name: &str) -> bool {
        self.variables.contains(name) || self.names(unit).typedefs.contains(name)
    }

    /// A global, as a test among the macros of this unit writes it.
    pub(super) fn global(&self, unit: u32, id: GlobalId) -> String {
        match self.is_shadowed(unit, id) {
            true => format!("(*ulpine_outer_{})", self.final_name(id)),
            false if self.loaded.program.globals[id.0].unit == unit => {
                self.loaded.program.globals[id.0].name.clone()
            }
            false => self.final_name(id).to_owned(),
        }
    }

    /// A function, as a test among the macros of this unit calls it.
    pub(super) fn function(&self, unit: u32, function: &'a Function) -> &str {
        let renamed = self.renamed[function.unit as usize].get(&function.name);
        renamed.filter(|_| function.unit != unit).unwrap_or(&function.name)
    }

    /// What [`Namespace::global`] needs, where no name is a macro.
    pub(super) fn pointer_to(&self, unit: u32, id: GlobalId) -> Option<String> {
        let name = self.final_name(id);
        self.is_shadowed(unit, id)
            .then(|| format!("\nstatic __typeof__({name}) *const ulpine_outer_{name} = &{name};\n"))
    }

    /// Whether another unit's variable has a name that stands for something else in this one.
    fn is_shadowed(&self, unit: u32, id: GlobalId) -> bool {
        self.loaded.program.globals[id.0].unit != unit
            && self.renamed[unit as usize].contains_key(self.final_name(id))
    }

    fn final_name(&self, id: GlobalId) -> &str {
        let global = &self.loaded.program.globals[id.0];
        self.renamed[global.unit as usize].get(&global.name).unwrap_or(&global.name)
    }

    fn unused(&self, mut name: String) -> String {
        while self.declared.contains_key(&*name) {
            name.push('_');
        }
        name
    }
}

fn numbered(name: &str, unit: u32) -> String {
    format!("{name}_in_file{}", unit + 1)
}

fn count<'n>(names: impl Iterator<Item = &'n String>) -> FxHashMap<&'n str, usize> {
    let mut counts = FxHashMap::default();
    names.for_each(|name| *counts.entry(&**name).or_default() += 1);
    counts
}
