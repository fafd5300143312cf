//! Formulas as the solver's terms.

use rustc_hash::FxHashMap;
use ulpine::{BitVec, Error, Rounding, Solver, Term, Value};

use super::{Expr, Graph, Sort, decode};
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
    /// Starts a question about these nodes, with only `given` asserted. A call of libm becomes a
    /// variable, like an input or an unknown.
    pub(super) fn begin(
        &mut self,
        graph: &Graph,
        cone: &[Expr],
        given: Expr,
        meter: &Meter,
    ) -> Result<(), Error> {
        meter.charge(VISIT * cone.len() as Work);
        for &node in cone {
            if self.terms.contains_key(&node) {
                continue;
            }
            let term = match graph.application(node) {
                Some((op, args)) => {
                    let args: Result<Vec<_>, _> = args.iter().map(|arg| self.term(*arg)).collect();
                    self.solver.apply(op, &args?)?
                }
                None => self.solver.variable(solver_sort(node.sort))?,
            };
            self.terms.insert(node, term);
        }
        let given = self.term(given)?;
        self.solver.reset_assertions();
        self.solver.assert(given)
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

    pub(super) fn term(&mut self, expr: Expr) -> Result<Term, Error> {
        let Some(bits) = expr.constant() else { return Ok(self.terms[&expr]) };
        Ok(self.solver.constant(match expr.sort {
            Sort::Bool => Value::Bool(bits != 0),
            Sort::Rounding => Value::Rounding(Rounding::ALL[bits as usize]),
            Sort::Bits(width) => Value::BitVec(BitVec::new(width, bits)?),
            Sort::Float(format) => Value::Float(decode(format, bits)),
        }))
    }

    /// The encoding of a value in the last model.
    pub(super) fn value(&self, expr: Expr) -> Result<u128, Error> {
        if let Some(bits) = expr.constant() {
            return Ok(bits);
        }
        Ok(match self.solver.value(self.terms[&expr])? {
            Value::Bool(truth) => u128::from(truth),
            Value::Rounding(mode) => mode as u128,
            Value::BitVec(word) => u128::try_from(word.unsigned()).unwrap_or_default(),
            Value::Float(float) => Expr::float(&float).payload,
            other => unreachable!("no formula is like {other:?}"),
        })
    }
}

fn solver_sort(sort: Sort) -> ulpine::Sort {
    match sort {
        Sort::Bool => ulpine::Sort::Bool,
        Sort::Rounding => ulpine::Sort::Rounding,
        Sort::Bits(width) => ulpine::Sort::BitVec(width),
        Sort::Float(format) => ulpine::Sort::Float(format),
    }
}
