//! Hands a formula to the solver.

use std::time::Duration;

use rustc_hash::FxHashMap;
use ulpine::{Answer, BitVec, Rounding, Solver, Term, Value};

use super::{Expr, Graph, Sort, decode};

pub(crate) enum Outcome {
    /// The values of the formulas that were asked for.
    Sat(FxHashMap<Expr, u128>),
    Unsat,
    Unknown(String),
}

impl Graph {
    /// Each query has a new solver, so that its answer does not depend on which came before.
    pub(crate) fn solve(&self, goal: Expr, wanted: &[Expr], timeout: Duration) -> Outcome {
        if goal == Expr::FALSE {
            return Outcome::Unsat;
        }
        self.try_solve(goal, wanted, timeout)
            .unwrap_or_else(|error| Outcome::Unknown(format!("the solver failed: {error}")))
    }

    fn try_solve(
        &self,
        goal: Expr,
        wanted: &[Expr],
        timeout: Duration,
    ) -> Result<Outcome, ulpine::Error> {
        let mut options = ulpine::Options::default();
        options.timeout = Some(timeout);
        let mut translation =
            Translation { solver: Solver::new(options), terms: FxHashMap::default() };
        for node in self.cone(&[&[goal], wanted].concat()) {
            let term = match self.application(node) {
                Some((op, args)) => {
                    let args: Result<Vec<_>, _> =
                        args.iter().map(|arg| translation.term(*arg)).collect();
                    translation.solver.apply(op, &args?)?
                }
                None => translation.solver.variable(node.sort.into())?,
            };
            translation.terms.insert(node, term);
        }
        let goal = translation.term(goal)?;
        translation.solver.assert(goal)?;
        Ok(match translation.solver.check() {
            Answer::Sat => {
                let values = wanted.iter().map(|expr| Ok((*expr, translation.value(*expr)?)));
                Outcome::Sat(values.collect::<Result<_, ulpine::Error>>()?)
            }
            Answer::Unsat => Outcome::Unsat,
            Answer::Unknown(reason) => Outcome::Unknown(reason.to_string()),
        })
    }
}

struct Translation {
    solver: Solver,
    terms: FxHashMap<Expr, Term>,
}

impl Translation {
    fn term(&mut self, expr: Expr) -> Result<Term, ulpine::Error> {
        let Some(bits) = expr.constant() else { return Ok(self.terms[&expr]) };
        Ok(self.solver.constant(match expr.sort {
            Sort::Bool => Value::Bool(bits != 0),
            Sort::Rounding => Value::Rounding(Rounding::ALL[bits as usize]),
            Sort::Bits(width) => Value::BitVec(BitVec::new(width, bits)?),
            Sort::Float(format) => Value::Float(decode(format, bits)),
        }))
    }

    fn value(&self, expr: Expr) -> Result<u128, ulpine::Error> {
        if let Some(bits) = expr.constant() {
            return Ok(bits);
        }
        Ok(match self.solver.value(self.terms[&expr])? {
            Value::Bool(truth) => u128::from(truth),
            Value::BitVec(word) => u128::try_from(word.unsigned()).unwrap_or_default(),
            Value::Float(float) => Expr::float(&float).payload,
            other => unreachable!("no input is like {other:?}"),
        })
    }
}

impl From<Sort> for ulpine::Sort {
    fn from(sort: Sort) -> ulpine::Sort {
        match sort {
            Sort::Bool => ulpine::Sort::Bool,
            Sort::Rounding => ulpine::Sort::Rounding,
            Sort::Bits(width) => ulpine::Sort::BitVec(width),
            Sort::Float(format) => ulpine::Sort::Float(format),
        }
    }
}
