//! Formulas as the solver's terms.

use rustc_hash::FxHashMap;
use ulpine::{BitVec, Error, Rounding, Solver, Term, Value};

use super::{Expr, Graph, Sort, decode};

pub(super) struct Translation {
    pub solver: Solver,
    terms: FxHashMap<Expr, Term>,
}

impl Translation {
    /// A call of libm becomes a variable, like an input or an unknown.
    pub(super) fn new(graph: &Graph, cone: &[Expr]) -> Result<Translation, Error> {
        let solver = Solver::new(ulpine::Options::default());
        let mut this = Translation { solver, terms: FxHashMap::default() };
        for &node in cone {
            let term = match graph.application(node) {
                Some((op, args)) => {
                    let args: Result<Vec<_>, _> = args.iter().map(|arg| this.term(*arg)).collect();
                    this.solver.apply(op, &args?)?
                }
                None => this.solver.variable(solver_sort(node.sort))?,
            };
            this.terms.insert(node, term);
        }
        Ok(this)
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
