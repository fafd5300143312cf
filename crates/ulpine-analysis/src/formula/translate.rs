//! Formulas as the solver's terms.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use ulpine::{Error, Float, Op, Rounding, Solver, Term};
use ulpine_ir::libm::Accuracy;

use super::norm::least_divisor;
use super::{Expr, Graph, Sort};
use crate::budget::{Meter, Work};

/// The work of visiting one term of a question, and of reading its value.
const VISIT: Work = 150;

pub(super) struct Translation {
    pub solver: Solver,
    terms: FxHashMap<Expr, Term>,
    /// What holds of a node that the solver would be slow to find out.
    lemmas: FxHashMap<Expr, Term>,
    /// What each call of libm starts with.
    pub enclosures: FxHashMap<(Expr, Accuracy), Term>,
}

impl Default for Translation {
    fn default() -> Translation {
        let (terms, lemmas, enclosures) = Default::default();
        Translation { solver: Solver::new(ulpine::Options::default()), terms, lemmas, enclosures }
    }
}

impl Translation {
    /// Starts a question about these nodes, with only `given`, their lemmas and their inputs' ranges
    /// asserted. A call of libm becomes a variable, like an input or an unknown.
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
            if let Some(lemma) = self.lemma_about(graph, node)? {
                self.lemmas.insert(node, lemma);
            }
        }
        self.solver.reset_assertions();
        let mut lemmas = cone.iter().filter_map(|node| self.lemmas.get(node));
        lemmas.try_for_each(|lemma| self.solver.assert(*lemma))?;
        ranges.into_iter().chain([given]).try_for_each(|formula| {
            let formula = self.term(formula);
            self.solver.assert(formula)
        })
    }

    /// Makes a node a variable, whatever it is made of.
    pub(super) fn set_free(&mut self, node: Expr) -> Result<(), Error> {
        if let Entry::Vacant(slot) = self.terms.entry(node) {
            slot.insert(self.solver.variable(node.sort.into())?);
        }
        Ok(())
    }

    pub(super) fn lemma_about(&mut self, graph: &Graph, node: Expr) -> Result<Option<Term>, Error> {
        let (Sort::Float(format), Some(bound)) = (node.sort, graph.unit_bound(node)) else {
            return Ok(None);
        };
        let Some(least) = least_divisor(format) else { return Ok(None) };
        let [zero, one] = [0f32, 1.0].map(|it| Float::from(it).convert(format, Rounding::Up));
        let [zero, one, least] = [zero, one, least].map(|it| self.solver.constant(it));
        let mut is_large = |value: Expr| {
            let value = self.term(value);
            let size = self.solver.apply(Op::FpAbs, &[value])?;
            self.solver.apply(Op::FpLt, &[one, size])
        };
        let breach = is_large(node)?;
        let mut excuses: Vec<_> =
            bound.factors.into_iter().map(is_large).collect::<Result<_, _>>()?;
        let limits = bound.addends.into_iter().map(|addend| (addend, zero));
        for (value, limit) in limits.chain([(bound.divisor, least)]) {
            let value = self.term(value);
            excuses.push(self.solver.apply(Op::FpLt, &[value, limit])?);
        }
        excuses.push(self.solver.apply(Op::Not, &[breach])?);
        self.solver.apply(Op::Or, &excuses).map(Some)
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
