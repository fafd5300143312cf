//! Formulas over a function's inputs, shared and folded as they are built.
//!
//! The terms, their evaluation and their rewriting are those of `ulpine_term`. This adds what the
//! leaves stand for: inputs, unknowns with their gaps, and calls of libm.
//!
//! They are kept apart from any one solver so that goals can be solved side by side.

mod build;
mod calls;
mod certain;
mod enclose;
mod landscape;
mod model;
mod norm;
mod range;
mod solve;
#[cfg(test)]
mod tests;
mod translate;

use certain::Doubts;
pub(crate) use enclose::Enclosures;
use indexmap::IndexMap;
pub(crate) use landscape::{Landscape, constant};
pub use model::Model;
use rustc_hash::{FxBuildHasher, FxHashMap};
pub(crate) use solve::{Outcome, Question, Session, is_out_of_budget};
use ulpine::Op;
use ulpine_ir::gap::Gap;
use ulpine_ir::libm::Libm;
pub use ulpine_term::expr::{Expr, Sort, decode};
use ulpine_term::expr_store::ExprStore;
use ulpine_term::term::{FunctionId, TermKind};

/// Nodes come after their arguments, so one pass in order visits a formula bottom-up.
#[derive(Default)]
pub struct Graph {
    store: ExprStore,
    /// The gap of each unknown. Any other variable is an input.
    gaps: FxHashMap<Expr, Gap>,
    /// The store's functions in order, each with its number of operands.
    functions: IndexMap<(Libm, usize), FunctionId, FxBuildHasher>,
    /// What [`Graph::for_witnesses`] and [`Graph::certainly`] have worked out, as probes share much.
    for_witnesses: FxHashMap<Expr, Expr>,
    doubts: Doubts,
    lasting_doubts: Doubts,
    ranges: FxHashMap<Expr, range::Range>,
}

impl Graph {
    /// Greater than the index of any node.
    pub(crate) fn len(&self) -> usize {
        self.store.terms().len()
    }

    /// The operation at the top of a formula.
    pub fn application(&self, expr: Expr) -> Option<(Op, &[Expr])> {
        let TermKind::Apply(op) = self.store.kind(expr)? else { return None };
        Some((*op, self.operands(expr)))
    }

    /// The function, if the formula is a call of libm.
    pub fn callee(&self, expr: Expr) -> Option<Libm> {
        let TermKind::Call(id) = self.store.kind(expr)? else { return None };
        self.functions.get_index(id.index()).map(|(&(function, _), _)| function)
    }

    /// The gap, if the formula is just an unknown.
    pub fn gap(&self, expr: Expr) -> Option<&Gap> {
        let TermKind::Variable(_) = self.store.kind(expr)? else { return None };
        self.gaps.get(&expr)
    }

    pub(crate) fn has_unknown_numbers(&self) -> bool {
        self.gaps.keys().any(|unknown| unknown.sort != Sort::Bool)
    }

    /// The gaps that a formula depends on, the earliest first.
    pub fn gaps(&self, expr: Expr) -> impl Iterator<Item = &Gap> {
        self.cone(&[expr]).into_iter().filter_map(|node| self.gap(node))
    }

    /// The calls of libm in these formulas, each with its function and arguments.
    pub fn calls(&self, roots: &[Expr]) -> impl Iterator<Item = (Expr, Libm, &[Expr])> + use<'_> {
        let roots = if self.functions.is_empty() { &[] } else { roots };
        let call = |node| Some((node, self.callee(node)?, self.operands(node)));
        self.cone(roots).into_iter().filter_map(call)
    }

    /// The nodes that these formulas are made of, arguments first.
    pub fn cone(&self, roots: &[Expr]) -> Vec<Expr> {
        self.cone_until(roots, |_| false)
    }

    /// As [`Graph::cone`], less the nodes that `stops` accepts and what only they lead to.
    pub fn cone_until(&self, roots: &[Expr], stops: impl Fn(Expr) -> bool) -> Vec<Expr> {
        self.store.cone_until(roots, stops)
    }

    pub fn operands(&self, expr: Expr) -> &[Expr] {
        self.store.operands(expr)
    }

    /// An SMT-LIB script that asks whether these formulas can all hold. Inputs and unknowns are
    /// free, and libm's functions are uninterpreted.
    pub fn to_smtlib(&self, roots: &[Expr]) -> String {
        let roots = [&self.ranges_in(&self.cone(roots)), roots].concat();
        self.store.script(&roots, |leaf| match (self.callee(leaf), self.gap(leaf)) {
            (Some(function), _) => function.to_string(),
            (_, Some(_)) => "unknown".into(),
            _ => "input".into(),
        })
    }
}
