//! Formulas as the solver's terms.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use ulpine::{Error, Solver, Term};

use super::{Expr, Graph};
use crate::budget::{Meter, Work};

/// The work of visiting one term of a question, and of reading its value.
const VISIT: Work = 150;

pub(super) struct Translation {
    pub solver: Solver,
    terms: FxHashMap<Expr, Term>,
}

impl Default for Translation {
    fn default() -> Translation {
        Translation { solver: Solver::new(ulpine::Options::default()), terms: FxHashMap::default() }
    }
}

impl Translation {
    /// Starts a question about these nodes, with only `given` and their inputs' ranges asserted. A
    /// call of libm becomes a variable, like an input or an unknown.
    pub(super) fn begin(
        &mut self,
        graph: &Graph,
        cone: &[Expr],
        given: Expr,
        meter: &Meter,
    ) -> Result<(), Error> {
        meter.charge(VISIT * cone.len() as Work);
        let ranges = graph.ranges_in(cone);
        for &node in cone.iter().chain(&graph.cone(&ranges)) {
            if self.terms.contains_key(&node) {
                continue;
            }
            let term = match graph.application(node) {
                Some((op, args)) => {
                    let args: SmallVec<[_; 4]> = args.iter().map(|arg| self.term(*arg)).collect();
                    self.solver.apply(op, &args)?
                }
                None => self.solver.variable(node.sort.into())?,
            };
            self.terms.insert(node, term);
        }
        self.solver.reset_assertions();
        ranges.into_iter().chain([given]).try_for_each(|formula| {
            let formula = self.term(formula);
            self.solver.assert(formula)
        })
    }

    /// Lets the solver take at most this work of what the meter has left.
    pub(super) fn metered<T>(
        &mut self,
        meter: &Meter,
        work: Work,
        job: impl FnOnce(&mut Solver) -> T,
    ) -> T {
        let (left, before) = (meter.left().at_most(work), self.solver.work());
        let options = self.solver.options_mut();
        (options.work, options.timeout) = (Some(left.work), Some(left.time));
        let result = job(&mut self.solver);
        meter.charge(self.solver.work() - before);
        result
    }

    pub(super) fn term(&mut self, expr: Expr) -> Term {
        match expr.value() {
            Some(value) => self.solver.constant(value),
            None => self.terms[&expr],
        }
    }

    /// A node's value in the last model.
    pub(super) fn value(&self, node: Expr) -> Result<Expr, Error> {
        let value = self.solver.value(self.terms[&node])?;
        Ok(Expr::from_value(&value).expect("a formula has at most 128 bits"))
    }
}
