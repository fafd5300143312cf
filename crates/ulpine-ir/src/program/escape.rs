//! Where the addresses of functions and variables may flow, whatever the order of the statements.

use std::collections::{BTreeMap, BTreeSet};

use super::*;

/// A variable. Locals go by name, as this is gathered before they are lowered.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Named {
    Global(GlobalId),
    Local(FunctionId, String),
}

/// An address, or something that can hold one.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Holder {
    Function(FunctionId),
    Address(Named),
    Contents(Named),
    /// What is stored through the pointer that a variable holds.
    Behind(Named),
    /// An integer, which a device may be given.
    Integer,
    /// A driver that we lack, which fills a buffer after it has returned.
    Transfer,
    /// A pointer to volatile, made from a plain one.
    Volatile,
    /// Whatever is written through a pointer.
    Memory,
    /// A table that the linker places, for the processor to read.
    Vectors,
    /// A device, or code that we lack.
    Outside,
}

/// For each holder, those that flow into it.
#[derive(Default)]
pub struct Flows(BTreeMap<Holder, BTreeSet<Holder>>);

impl Flows {
    pub fn add(&mut self, from: Holder, to: Holder) {
        self.0.entry(to).or_default().insert(from);
    }

    /// All that may end up in one of these.
    pub(super) fn reaching(&self, ends: impl IntoIterator<Item = Holder>) -> BTreeSet<Holder> {
        let mut pending = Vec::from_iter(ends);
        let mut found = BTreeSet::from_iter(pending.iter().cloned());
        while let Some(holder) = pending.pop() {
            let sources = self.0.get(&holder).into_iter().flatten();
            pending.extend(sources.filter(|source| found.insert((*source).clone())).cloned());
        }
        found
    }
}

impl Program {
    /// Adds what the static initialisers store, and who else can read the globals.
    pub(super) fn complete_flows(&mut self) {
        let initialisers: BTreeSet<_> = self.globals.iter().filter_map(|g| g.initialiser).collect();
        let code = self.functions.iter().enumerate();
        let code = code.filter(|(id, _)| !initialisers.contains(&FunctionId(*id)));
        let used: BTreeSet<_> =
            code.flat_map(|(_, function)| Effects::own_globals(function)).collect();
        let flows = &mut self.environment.flows;
        flows.add(Holder::Integer, Holder::Outside);
        flows.add(Holder::Transfer, Holder::Outside);
        if self.environment.premises.contains(&Premise::Devices) {
            flows.add(Holder::Integer, Holder::Transfer);
        }
        self.environment.given_to_devices = flows.reaching([Holder::Transfer]);
        for (id, global) in self.globals.iter().enumerate() {
            let contents = Holder::Contents(Named::Global(GlobalId(id)));
            let Some(FunctionId(initialiser)) = global.initialiser else {
                flows.add(contents, Holder::Outside);
                continue;
            };
            let initialiser = &self.functions[initialiser];
            for &function in &initialiser.mentions {
                flows.add(Holder::Function(function), contents.clone());
            }
            for target in initialiser.addressed().map(Named::Global) {
                flows.add(Holder::Address(target.clone()), contents.clone());
                flows.add(Holder::Contents(target), contents.clone());
            }
            // What else would read an array of pointers that no code uses?
            if global.ty.innermost().pointee().is_some() && !used.contains(&GlobalId(id)) {
                flows.add(contents, Holder::Vectors);
            }
        }
    }

    /// What is left where code that runs later can find it.
    pub(super) fn published(&self) -> BTreeSet<Holder> {
        let globals =
            (0..self.globals.len()).map(|id| Holder::Contents(Named::Global(GlobalId(id))));
        self.environment.flows.reaching(globals.chain([Holder::Memory, Holder::Outside]))
    }
}

impl Function {
    pub(super) fn instructions(&self) -> impl Iterator<Item = &Instruction> {
        self.blocks.iter().flat_map(|block| &block.instructions).map(|(instruction, _)| instruction)
    }

    /// The globals whose address it takes.
    pub(super) fn addressed(&self) -> impl Iterator<Item = GlobalId> {
        self.instructions().filter_map(|instruction| match instruction {
            Instruction::Set(_, Computation::Address(place)) => place.global(),
            _ => None,
        })
    }
}
