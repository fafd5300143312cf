//! The public face of the solver: scopes of assertions, checks and their results.

mod bounds;
mod build;
mod check;
mod core;
mod history;
mod probe;

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

pub use bounds::{Bounds, Extreme, Range};
pub use build::{Function, Term};
pub(crate) use history::History;

use crate::limits::{Limits, Work};
use crate::lower::Lowering;
use crate::schedule::Scheduler;
use crate::term::{TermId, Terms};
use crate::{Error, Interrupter, Model, Options, Reason, Sort, Value, eval};

/// The result of a check.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Answer {
    /// The assertions have a model.
    Sat,
    /// The assertions have no model.
    Unsat,
    /// The check ended without an answer.
    Unknown(Reason),
}

struct Assertion {
    term: TermId,
    tracked: bool,
}

/// What the last check found, while the assertions are as it saw them.
enum Outcome {
    Nothing,
    Sat,
    Unsat { assumptions: Vec<TermId> },
}

/// Holds terms and a stack of assertions about them. See the [crate's example](crate).
pub struct Solver {
    /// Tells this solver's terms from another's.
    identity: u32,
    options: Options,
    interrupter: Interrupter,
    terms: Terms,
    assertions: Vec<Assertion>,
    /// How many assertions each open scope found.
    scopes: Vec<usize>,
    outcome: Outcome,
    /// The last model found. It outlives its assertions, since it often fits the next ones.
    model: Option<Model>,
    /// The last terms found contradictory, sorted. They settle any check that includes them.
    refuted: Option<Vec<TermId>>,
    lowering: Lowering,
    scheduler: Scheduler,
    work: Work,
}

impl Solver {
    /// A solver with no terms and no assertions.
    pub fn new(options: Options) -> Solver {
        static SOLVERS: AtomicU32 = AtomicU32::new(0);
        Solver {
            identity: SOLVERS.fetch_add(1, Relaxed),
            options,
            interrupter: Interrupter::default(),
            terms: Terms::default(),
            assertions: Vec::new(),
            scopes: Vec::new(),
            outcome: Outcome::Nothing,
            model: None,
            refuted: None,
            lowering: Lowering::default(),
            scheduler: Scheduler::default(),
            work: 0,
        }
    }

    /// The options. A change applies from the next check on.
    pub fn options_mut(&mut self) -> &mut Options {
        &mut self.options
    }

    /// A handle with which another thread can end this solver's check.
    pub fn interrupter(&self) -> Interrupter {
        self.interrupter.clone()
    }

    /// Requires a Boolean term to hold, until the current scope is popped.
    pub fn assert(&mut self, term: Term) -> Result<(), Error> {
        self.add_assertion(term, false)
    }

    /// As [`Solver::assert`], and lets [`Solver::unsat_core`] name the term.
    pub fn assert_tracked(&mut self, term: Term) -> Result<(), Error> {
        self.add_assertion(term, true)
    }

    fn add_assertion(&mut self, term: Term, tracked: bool) -> Result<(), Error> {
        self.assertions.push(Assertion { term: self.condition(term)?, tracked });
        self.outcome = Outcome::Nothing;
        Ok(())
    }

    fn condition(&self, term: Term) -> Result<TermId, Error> {
        match self.sort(term)? {
            Sort::Bool => self.id(term),
            sort => Err(Error::sorts("a Boolean", vec![sort.clone()])),
        }
    }

    fn asserted(&self) -> Vec<TermId> {
        self.assertions.iter().map(|assertion| assertion.term).collect()
    }

    /// Opens a scope.
    pub fn push(&mut self) {
        self.scopes.push(self.assertions.len());
        self.outcome = Outcome::Nothing;
    }

    /// Closes the last scope and forgets its assertions. Its terms stay valid.
    pub fn pop(&mut self) -> Result<(), Error> {
        self.assertions.truncate(self.scopes.pop().ok_or(Error::NoScope)?);
        self.outcome = Outcome::Nothing;
        Ok(())
    }

    /// Closes every scope and forgets every assertion. Terms stay valid.
    pub fn reset_assertions(&mut self) {
        self.scopes.clear();
        self.assertions.clear();
        self.outcome = Outcome::Nothing;
    }

    /// The model that the last check found. A clone of it stays valid after later checks.
    pub fn model(&self) -> Result<&Model, Error> {
        self.model.as_ref().filter(|_| matches!(self.outcome, Outcome::Sat)).ok_or(Error::NoModel)
    }

    /// The value of a term in the model that the last check found.
    pub fn value(&self, term: Term) -> Result<Value, Error> {
        self.evaluate(self.model()?, term)
    }

    /// The value of a term in any model that this solver found.
    pub fn evaluate(&self, model: &Model, term: Term) -> Result<Value, Error> {
        if model.solver.is_some_and(|solver| solver != self.identity) {
            return Err(Error::Foreign);
        }
        let values = eval::evaluate(&self.terms, model, &[self.id(term)?], &Limits::none());
        Ok(values.expect("there is no limit to reach").remove(0))
    }

    /// The work that all checks so far have taken, in the units of [`Options::work`].
    ///
    /// That includes the work of finding bounds and cores.
    pub fn work(&self) -> u64 {
        self.work
    }

    /// Named counts of the work done in all checks so far, for people to read.
    pub fn statistics(&self) -> impl Iterator<Item = (&'static str, u64)> {
        self.scheduler.statistics.iter()
    }
}
