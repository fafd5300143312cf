//! Building terms.

use super::Solver;
use crate::term::{Args, FunctionId, Signature, TermId, Terms};
use crate::{Error, Op, Sort, Value};

/// A term of one [`Solver`]. Terms that are built alike are equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Term {
    solver: u32,
    id: TermId,
}

/// An uninterpreted function of one [`Solver`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Function {
    solver: u32,
    pub(crate) id: FunctionId,
}

impl Solver {
    /// A new unknown, distinct from every other.
    pub fn variable(&mut self, sort: Sort) -> Result<Term, Error> {
        sort.validate()?;
        let id = self.terms.variable(sort);
        Ok(self.handle(id))
    }

    /// The term that stands for a value.
    pub fn constant(&mut self, value: impl Into<Value>) -> Term {
        let id = self.terms.constant(value);
        self.handle(id)
    }

    /// An operation on terms of the sorts that it takes.
    pub fn apply(&mut self, op: Op, args: &[Term]) -> Result<Term, Error> {
        let id = self.terms.apply(op, &self.ids(args)?)?;
        Ok(self.handle(id))
    }

    /// The array that holds `element` at every index of the given sort.
    pub fn constant_array(&mut self, index: Sort, element: Term) -> Result<Term, Error> {
        index.validate()?;
        let id = self.terms.fill(index, self.id(element)?);
        Ok(self.handle(id))
    }

    /// A new unknown function.
    pub fn function(&mut self, domain: &[Sort], range: Sort) -> Result<Function, Error> {
        domain.iter().chain([&range]).try_for_each(Sort::validate)?;
        let id = self.terms.function(Signature { domain: domain.to_vec(), range });
        Ok(Function { solver: self.identity, id })
    }

    /// A function's result on terms of the sorts that it takes.
    pub fn call(&mut self, function: Function, args: &[Term]) -> Result<Term, Error> {
        if function.solver != self.identity {
            return Err(Error::Foreign);
        }
        let id = self.terms.call(function.id, &self.ids(args)?)?;
        Ok(self.handle(id))
    }

    /// The sort of a term.
    pub fn sort(&self, term: Term) -> Result<&Sort, Error> {
        Ok(self.terms.sort(self.id(term)?))
    }

    pub(crate) fn terms(&self) -> &Terms {
        &self.terms
    }

    pub(crate) fn handle(&self, id: TermId) -> Term {
        Term { solver: self.identity, id }
    }

    pub(crate) fn id(&self, term: Term) -> Result<TermId, Error> {
        if term.solver == self.identity { Ok(term.id) } else { Err(Error::Foreign) }
    }

    fn ids(&self, terms: &[Term]) -> Result<Args, Error> {
        terms.iter().map(|&term| self.id(term)).collect()
    }
}
