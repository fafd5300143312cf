//! Formulas over a function's inputs, shared and folded as they are built.
//!
//! They are kept apart from any one solver so that goals can be solved side by side.

mod calls;
mod certain;
mod evaluate;
mod model;
mod simplify;
mod solve;
mod translate;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use ulpine::{Float, Format, Op, Rounding, UBig};

pub(crate) use model::Model;
pub(crate) use solve::{Outcome, Question};

use crate::gap::Gap;
use crate::libm::Libm;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Sort {
    Bool,
    Rounding,
    /// At most 128 bits.
    Bits(u32),
    Float(Format),
}

impl Sort {
    pub(crate) fn width(self) -> u32 {
        match self {
            Sort::Bool => 1,
            Sort::Rounding => 3,
            Sort::Bits(width) => width,
            Sort::Float(format) => format.width(),
        }
    }
}

/// A constant, or a node of a [`Graph`]. Constants need no graph, so a concrete run builds none.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Expr {
    pub sort: Sort,
    is_node: bool,
    /// The constant's encoding, or the node's index.
    payload: u128,
}

impl Expr {
    pub(crate) const TRUE: Expr = Expr::bool(true);
    pub(crate) const FALSE: Expr = Expr::bool(false);

    pub(crate) const fn bool(value: bool) -> Expr {
        Expr { sort: Sort::Bool, is_node: false, payload: value as u128 }
    }

    /// The low `width` bits of a value.
    pub(crate) fn bits(width: u32, value: u128) -> Expr {
        let payload = value & (u128::MAX >> (128 - width));
        Expr { sort: Sort::Bits(width), is_node: false, payload }
    }

    pub(crate) fn signed(width: u32, value: i128) -> Expr {
        Expr::bits(width, value as u128)
    }

    pub(crate) fn float(value: &Float) -> Expr {
        let payload = u128::try_from(value.to_bits()).expect("no C format is wider than 128 bits");
        Expr { sort: Sort::Float(value.format()), is_node: false, payload }
    }

    pub(crate) fn rounding(mode: Rounding) -> Expr {
        Expr { sort: Sort::Rounding, is_node: false, payload: mode as u128 }
    }

    pub(crate) fn constant(self) -> Option<u128> {
        (!self.is_node).then_some(self.payload)
    }

    pub(crate) fn signed_constant(self) -> Option<i128> {
        self.constant().map(|bits| sign_extend(bits, self.sort.width()))
    }

    /// Sorts the nodes of a graph with arguments first.
    pub(crate) fn order(self) -> u128 {
        self.payload
    }

    fn index(self) -> Option<usize> {
        self.is_node.then_some(self.payload as usize)
    }
}

pub(crate) fn sign_extend(bits: u128, width: u32) -> i128 {
    (bits << (128 - width)) as i128 >> (128 - width)
}

pub(crate) fn decode(format: Format, bits: u128) -> Float {
    Float::from_bits(format, &UBig::from(bits))
}

#[derive(PartialEq, Eq, Hash)]
enum Node {
    /// A value that a witness gives. The number only tells nodes apart, here and below.
    Input(usize),
    /// A value that no witness controls.
    Unknown(usize, Gap),
    Apply(Op, Box<[Expr]>),
    /// Whatever some library gives for these arguments.
    Call(Libm, Box<[Expr]>),
}

/// Nodes come after their arguments, so one pass in order visits a formula bottom-up.
#[derive(Default)]
pub(crate) struct Graph {
    nodes: IndexSet<(Sort, Node), FxBuildHasher>,
    /// What [`Graph::for_witnesses`] and [`Graph::certainly`] have worked out, as probes share much.
    for_witnesses: FxHashMap<Expr, Expr>,
    doubts: FxHashMap<Expr, Expr>,
}

impl Graph {
    pub(crate) fn len(&self) -> usize {
        self.nodes.len()
    }

    pub(crate) fn input(&mut self, sort: Sort) -> Expr {
        self.intern(sort, Node::Input(self.len()))
    }

    pub(crate) fn unknown(&mut self, sort: Sort, gap: Gap) -> Expr {
        self.intern(sort, Node::Unknown(self.len(), gap))
    }

    pub(crate) fn apply(&mut self, op: Op, args: &[Expr]) -> Expr {
        let sort = evaluate::result_sort(op, args);
        if args.iter().all(|arg| !arg.is_node) {
            return evaluate::evaluate(op, args, sort);
        }
        self.simplify(op, args).unwrap_or_else(|| self.intern(sort, Node::Apply(op, args.into())))
    }

    pub(crate) fn call(&mut self, function: Libm, args: &[Expr]) -> Expr {
        self.intern(args[0].sort, Node::Call(function, args.into()))
    }

    pub(crate) fn not(&mut self, a: Expr) -> Expr {
        self.apply(Op::Not, &[a])
    }

    pub(crate) fn and(&mut self, a: Expr, b: Expr) -> Expr {
        self.apply(Op::And, &[a, b])
    }

    pub(crate) fn and_not(&mut self, a: Expr, b: Expr) -> Expr {
        let not_b = self.not(b);
        self.and(a, not_b)
    }

    pub(crate) fn or(&mut self, a: Expr, b: Expr) -> Expr {
        self.apply(Op::Or, &[a, b])
    }

    pub(crate) fn ite(&mut self, condition: Expr, yes: Expr, no: Expr) -> Expr {
        self.apply(Op::Ite, &[condition, yes, no])
    }

    /// `width` bits, from bit `low` up.
    pub(crate) fn extract(&mut self, word: Expr, low: u32, width: u32) -> Expr {
        self.apply(Op::Extract { high: low + width - 1, low }, &[word])
    }

    pub(crate) fn concat(&mut self, high: Expr, low: Expr) -> Expr {
        self.apply(Op::Concat, &[high, low])
    }

    pub(crate) fn is_zero(&mut self, word: Expr) -> Expr {
        self.apply(Op::Equal, &[word, Expr::bits(word.sort.width(), 0)])
    }

    /// The operation at the top of a formula.
    pub(crate) fn application(&self, expr: Expr) -> Option<(Op, &[Expr])> {
        match self.node(expr)? {
            Node::Apply(op, args) => Some((*op, args)),
            _ => None,
        }
    }

    /// The gap, if the formula is just an unknown.
    pub(crate) fn gap(&self, expr: Expr) -> Option<&Gap> {
        match self.node(expr)? {
            Node::Unknown(_, gap) => Some(gap),
            _ => None,
        }
    }

    /// The gaps that a formula depends on, the earliest first.
    pub(crate) fn gaps(&self, expr: Expr) -> impl Iterator<Item = &Gap> {
        self.cone(&[expr]).into_iter().filter_map(|node| self.gap(node))
    }

    /// The calls of libm in these formulas, each with its function and arguments.
    pub(crate) fn calls(
        &self,
        roots: &[Expr],
    ) -> impl Iterator<Item = (Expr, Libm, &[Expr])> + use<'_> {
        self.cone(roots).into_iter().filter_map(|node| match self.node(node)? {
            Node::Call(function, args) => Some((node, *function, &args[..])),
            _ => None,
        })
    }

    /// The nodes that these formulas are made of, arguments first.
    pub(crate) fn cone(&self, roots: &[Expr]) -> Vec<Expr> {
        self.cone_until(roots, |_| false)
    }

    /// As [`Graph::cone`], less the nodes that `stops` accepts and what only they lead to.
    pub(crate) fn cone_until(&self, roots: &[Expr], stops: impl Fn(Expr) -> bool) -> Vec<Expr> {
        let mut seen = FxHashSet::default();
        let (mut stack, mut cone) = (roots.to_vec(), Vec::new());
        while let Some(expr) = stack.pop() {
            if expr.index().is_some_and(|index| seen.insert(index)) && !stops(expr) {
                cone.push(expr);
                stack.extend(self.operands(expr));
            }
        }
        cone.sort_unstable_by_key(|expr| expr.order());
        cone
    }

    pub(crate) fn operands(&self, expr: Expr) -> &[Expr] {
        match self.node(expr) {
            Some(Node::Apply(_, args) | Node::Call(_, args)) => args,
            _ => &[],
        }
    }

    fn node(&self, expr: Expr) -> Option<&Node> {
        Some(&self.nodes[expr.index()?].1)
    }

    fn intern(&mut self, sort: Sort, node: Node) -> Expr {
        Expr { sort, is_node: true, payload: self.nodes.insert_full((sort, node)).0 as u128 }
    }
}

impl Default for Expr {
    fn default() -> Expr {
        Expr::FALSE
    }
}
