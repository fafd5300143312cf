//! What each symbol means, and how to take that back when a scope closes.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::code::{Callee, Slot};
use super::error::{Refusal, invalid};
use super::operand::Operand;
use super::pattern::SortBinding;
use super::print;
use super::symbol::{Symbol, decode_text};
use super::theory::Builtin;

#[derive(Clone, Debug)]
pub(super) enum Binding {
    Value(Operand),
    Callee(Callee),
    /// Its value is computed by the code that is being read.
    Slot(Slot),
    /// It has a meaning that the solver does not know, so each use is refused with this cause.
    Unusable(Box<Refusal>),
}

#[derive(Default)]
struct Entry {
    local: Option<Slot>,
    declared: Option<Binding>,
    builtin: Option<Builtin>,
    sort: Option<Box<SortBinding>>,
}

enum Definition {
    Term(Symbol),
    Sort(Symbol),
}

#[derive(Default)]
pub(super) struct Names {
    entries: IndexMap<Box<[u8]>, Entry, FxBuildHasher>,
    definitions: Vec<Definition>,
    /// Each local in scope, with the local that it hides.
    locals: Vec<(Symbol, Option<Slot>)>,
}

impl Names {
    pub(super) fn intern(&mut self, spelling: &[u8]) -> Symbol {
        let index = self.entries.get_index_of(spelling).unwrap_or_else(|| {
            let entry = Entry { builtin: Builtin::named(spelling), ..Entry::default() };
            self.entries.insert_full(spelling.into(), entry).0
        });
        Symbol(index as u32)
    }

    pub(super) fn spelling(&self, symbol: Symbol) -> &[u8] {
        self.entries.get_index(symbol.0 as usize).expect("symbols are never removed").0
    }

    /// The symbol as a script would write it.
    pub(super) fn show(&self, symbol: Symbol) -> String {
        print::symbol(&decode_text(self.spelling(symbol)))
    }

    fn entry(&mut self, symbol: Symbol) -> &mut Entry {
        &mut self.entries[symbol.0 as usize]
    }

    pub(super) fn binding(&self, symbol: Symbol) -> Option<Binding> {
        let entry = &self.entries[symbol.0 as usize];
        (entry.local.map(Binding::Slot))
            .or_else(|| entry.declared.clone())
            .or_else(|| entry.builtin.map(|builtin| Binding::Callee(Callee::Builtin(builtin))))
    }

    pub(super) fn sort(&self, symbol: Symbol) -> Option<&SortBinding> {
        self.entries[symbol.0 as usize].sort.as_deref()
    }

    /// A script may take a theory's name, since its logic need not include that theory.
    pub(super) fn require_unused(&self, symbol: Symbol) -> Result<(), Refusal> {
        let entry = &self.entries[symbol.0 as usize];
        if entry.declared.is_some() || Builtin::is_core(self.spelling(symbol)) {
            return Err(self.taken(symbol));
        }
        Ok(())
    }

    pub(super) fn require_unused_sort(&self, symbol: Symbol) -> Result<(), Refusal> {
        if self.sort(symbol).is_some() || self.spelling(symbol) == b"Bool" {
            return Err(self.taken(symbol));
        }
        Ok(())
    }

    fn taken(&self, symbol: Symbol) -> Refusal {
        invalid(format!("{} is already declared: choose another name", self.show(symbol)))
    }

    pub(super) fn define(&mut self, symbol: Symbol, binding: Binding) {
        if self.entry(symbol).declared.replace(binding).is_none() {
            self.definitions.push(Definition::Term(symbol));
        }
    }

    pub(super) fn define_sort(&mut self, symbol: Symbol, binding: SortBinding) {
        self.entry(symbol).sort = Some(Box::new(binding));
        self.definitions.push(Definition::Sort(symbol));
    }

    pub(super) fn definitions(&self) -> usize {
        self.definitions.len()
    }

    pub(super) fn keep_definitions(&mut self, count: usize) {
        for definition in self.definitions.split_off(count) {
            match definition {
                Definition::Term(symbol) => self.entry(symbol).declared = None,
                Definition::Sort(symbol) => self.entry(symbol).sort = None,
            }
        }
    }

    /// Binds one of a group of locals, whose slots are `first` or later.
    pub(super) fn bind(&mut self, symbol: Symbol, slot: Slot, first: Slot) -> Result<(), Refusal> {
        let hidden = self.entry(symbol).local.replace(slot);
        self.locals.push((symbol, hidden));
        if hidden.is_some_and(|hidden| hidden >= first) {
            return Err(invalid(format!("{} is bound twice: rename one", self.show(symbol))));
        }
        Ok(())
    }

    pub(super) fn locals(&self) -> usize {
        self.locals.len()
    }

    pub(super) fn keep_locals(&mut self, count: usize) {
        while self.locals.len() > count
            && let Some((symbol, hidden)) = self.locals.pop()
        {
            self.entry(symbol).local = hidden;
        }
    }
}
