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
pub use model::Model;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
pub(crate) use solve::{Outcome, Question, Session, is_out_of_budget};
use ulpine::Op;
use ulpine_ir::gap::Gap;
use ulpine_ir::libm::Libm;
pub use ulpine_term::expr::{Expr, Sort, decode, sign_extend};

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
pub struct Graph {
    nodes: IndexSet<(Sort, Node), FxBuildHasher>,
    /// What [`Graph::for_witnesses`] and [`Graph::certainly`] have worked out, as probes share much.
    for_witnesses: FxHashMap<Expr, Expr>,
    doubts: FxHashMap<Expr, Expr>,
}

impl Graph {
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn input(&mut self, sort: Sort) -> Expr {
        self.intern(sort, Node::Input(self.len()))
    }

    pub fn unknown(&mut self, sort: Sort, gap: Gap) -> Expr {
        self.intern(sort, Node::Unknown(self.len(), gap))
    }

    pub fn apply(&mut self, op: Op, args: &[Expr]) -> Expr {
        let sort = evaluate::result_sort(op, args);
        if args.iter().all(|arg| !arg.is_node) {
            return evaluate::evaluate(op, args, sort);
        }
        self.simplify(op, args).unwrap_or_else(|| self.intern(sort, Node::Apply(op, args.into())))
    }

    pub fn call(&mut self, function: Libm, args: &[Expr]) -> Expr {
        self.intern(args[0].sort, Node::Call(function, args.into()))
    }

    pub fn not(&mut self, a: Expr) -> Expr {
        self.apply(Op::Not, &[a])
    }

    pub fn and(&mut self, a: Expr, b: Expr) -> Expr {
        self.apply(Op::And, &[a, b])
    }

    pub fn and_not(&mut self, a: Expr, b: Expr) -> Expr {
        let not_b = self.not(b);
        self.and(a, not_b)
    }

    pub fn or(&mut self, a: Expr, b: Expr) -> Expr {
        self.apply(Op::Or, &[a, b])
    }

    pub fn ite(&mut self, condition: Expr, yes: Expr, no: Expr) -> Expr {
        self.apply(Op::Ite, &[condition, yes, no])
    }

    /// `width` bits, from bit `low` up.
    pub fn extract(&mut self, word: Expr, low: u32, width: u32) -> Expr {
        self.apply(Op::Extract { high: low + width - 1, low }, &[word])
    }

    pub fn concat(&mut self, high: Expr, low: Expr) -> Expr {
        self.apply(Op::Concat, &[high, low])
    }

    pub fn is_zero(&mut self, word: Expr) -> Expr {
        self.apply(Op::Equal, &[word, Expr::bits(word.sort.width(), 0)])
    }

    /// The operation at the top of a formula.
    pub fn application(&self, expr: Expr) -> Option<(Op, &[Expr])> {
        match self.node(expr)? {
            Node::Apply(op, args) => Some((*op, args)),
            _ => None,
        }
    }

    /// The gap, if the formula is just an unknown.
    pub fn gap(&self, expr: Expr) -> Option<&Gap> {
        match self.node(expr)? {
            Node::Unknown(_, gap) => Some(gap),
            _ => None,
        }
    }

    /// The gaps that a formula depends on, the earliest first.
    pub fn gaps(&self, expr: Expr) -> impl Iterator<Item = &Gap> {
        self.cone(&[expr]).into_iter().filter_map(|node| self.gap(node))
    }

    /// The calls of libm in these formulas, each with its function and arguments.
    pub fn calls(&self, roots: &[Expr]) -> impl Iterator<Item = (Expr, Libm, &[Expr])> + use<'_> {
        self.cone(roots).into_iter().filter_map(|node| match self.node(node)? {
            Node::Call(function, args) => Some((node, *function, &args[..])),
            _ => None,
        })
    }

    /// The nodes that these formulas are made of, arguments first.
    pub fn cone(&self, roots: &[Expr]) -> Vec<Expr> {
        self.cone_until(roots, |_| false)
    }

    /// As [`Graph::cone`], less the nodes that `stops` accepts and what only they lead to.
    pub fn cone_until(&self, roots: &[Expr], stops: impl Fn(Expr) -> bool) -> Vec<Expr> {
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

    pub fn operands(&self, expr: Expr) -> &[Expr] {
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
