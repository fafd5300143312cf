//! The store and the rewriter, seen through [`Expr`]s.
//!
//! An operation on constants is evaluated and never reaches the store.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::eval::packed;
use crate::expr::{Expr, Sort};
use crate::rewrite::{Rewriter, RuleSet};
use crate::term::{Args, FunctionId, Signature, TermId, TermKind, Terms};
use crate::{Error, Op, print};

/// Terms under [`RuleSet::Source`]. A node's index is its term's, so arguments come first.
pub struct ExprStore {
    rewriter: Rewriter,
    /// Each term as an `Expr`.
    exprs: Vec<Expr>,
    /// The arguments of all terms in a row, and where each term's end.
    operands: Vec<Expr>,
    ends: Vec<u32>,
    constants: FxHashMap<Expr, TermId>,
}

impl Default for ExprStore {
    fn default() -> ExprStore {
        let (exprs, operands, ends, constants) = Default::default();
        ExprStore { rewriter: Rewriter::new(RuleSet::Source), exprs, operands, ends, constants }
    }
}

impl ExprStore {
    pub fn terms(&self) -> &Terms {
        &self.rewriter
    }

    pub fn variable(&mut self, sort: Sort) -> Expr {
        let term = self.rewriter.variable(sort.into());
        self.expr(term)
    }

    /// `op` on `args`. Their sorts are checked unless all are constants.
    #[inline]
    pub fn apply(&mut self, op: Op, args: &[Expr]) -> Result<Expr, Error> {
        if args.iter().any(|arg| arg.is_node) {
            self.make(op, args)
        } else {
            Ok(packed::apply(op, args))
        }
    }

    fn make(&mut self, op: Op, args: &[Expr]) -> Result<Expr, Error> {
        let args = self.terms_of(args);
        self.rewriter.result_sort(op, &args)?;
        let term = self.rewriter.make(op, &args);
        Ok(self.expr(term))
    }

    /// A new uninterpreted function.
    pub fn function(&mut self, domain: &[Sort], range: Sort) -> FunctionId {
        let domain = domain.iter().map(|&sort| sort.into()).collect();
        self.rewriter.function(Signature { domain, range: range.into() })
    }

    pub fn call(&mut self, function: FunctionId, args: &[Expr]) -> Result<Expr, Error> {
        let args = self.terms_of(args);
        let term = self.rewriter.call(function, &args)?;
        Ok(self.expr(term))
    }

    /// What is at the top of a node.
    #[inline]
    pub fn kind(&self, expr: Expr) -> Option<&TermKind> {
        Some(&self.rewriter[node(expr)?].kind)
    }

    #[inline]
    pub fn operands(&self, expr: Expr) -> &[Expr] {
        expr.index().map_or(&[], |index| &self.operands[self.span(index)])
    }

    /// The nodes that the roots are made of, arguments first, less those that `stops` accepts and
    /// what only they lead to.
    pub fn cone_until(&self, roots: &[Expr], stops: impl Fn(Expr) -> bool) -> Vec<Expr> {
        let roots: Args = roots.iter().copied().filter_map(node).collect();
        let expr = |term: TermId| self.exprs[term.index()];
        let cone =
            self.rewriter.cone_until(&roots, |term| !expr(term).is_node || stops(expr(term)));
        cone.into_iter().map(expr).collect()
    }

    /// As [`print::script`], with `stem` naming each variable and call.
    pub fn script(&self, roots: &[Expr], stem: impl Fn(Expr) -> String) -> String {
        if roots.contains(&Expr::FALSE) {
            let mut terms = Terms::default();
            let never = terms.constant(false);
            return print::script(&terms, &[never], |_| String::new());
        }
        let roots: Args = roots.iter().copied().filter_map(node).collect();
        print::script(&self.rewriter, &roots, |term| stem(self.exprs[term.index()]))
    }

    #[inline]
    fn span(&self, index: usize) -> Range<usize> {
        index.checked_sub(1).map_or(0, |before| self.ends[before] as usize)
            ..self.ends[index] as usize
    }

    fn terms_of(&mut self, exprs: &[Expr]) -> Args {
        let mut terms = Args::new();
        for &expr in exprs {
            let intern = || self.rewriter.constant(expr.value().expect("it is not a node"));
            terms.push(
                node(expr).unwrap_or_else(|| *self.constants.entry(expr).or_insert_with(intern)),
            );
        }
        terms
    }

    /// Takes in the terms that are new, and gives this one.
    fn expr(&mut self, term: TermId) -> Expr {
        for index in self.exprs.len()..self.rewriter.len() {
            let new = &self.rewriter[TermId::at(index)];
            self.operands.extend(new.args.iter().map(|arg| self.exprs[arg.index()]));
            self.ends.push(self.operands.len() as u32);
            let inline = self.rewriter.value(TermId::at(index)).and_then(Expr::from_value);
            let as_node =
                || Expr { sort: Sort::of(&new.sort), is_node: true, payload: index as u128 };
            self.exprs.push(inline.unwrap_or_else(as_node));
        }
        self.exprs[term.index()]
    }
}

/// The term of an `Expr` that is a node.
#[inline]
fn node(expr: Expr) -> Option<TermId> {
    expr.index().map(TermId::at)
}
