//! Steers the solver to inputs whose effect does not depend on an unknown.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use ulpine::Op;
use ulpine_ir::gap::{Cause, Gap};

use super::{Expr, Graph, Sort};

type Operands = SmallVec<[Expr; 4]>;

/// Three-valued evaluation, as formulas.
#[derive(Default)]
pub(super) struct Doubts {
    /// When each node's value depends on an unknown.
    of: FxHashMap<Expr, Expr>,
    /// For a condition that may: when it is false for certain, and when true.
    certainties: FxHashMap<Expr, [Expr; 2]>,
}

impl Graph {
    /// An unknown condition that no witness meets, such as that a run is past a loop's bound.
    pub fn beyond_witnesses(&mut self, gap: Gap) -> Expr {
        self.unknown_but_for_witnesses(gap, Expr::FALSE)
    }

    /// An unknown that has this value on each witness.
    pub fn unknown_but_for_witnesses(&mut self, gap: Gap, value: Expr) -> Expr {
        let (value, unknown) = (self.for_witnesses(value), self.unknown(value.sort, gap));
        self.for_witnesses.insert(unknown, value);
        unknown
    }

    /// The formula with those values for those unknowns.
    pub fn for_witnesses(&mut self, goal: Expr) -> Expr {
        if self.for_witnesses.is_empty() {
            return goal;
        }
        for node in self.cone_until(&[goal], |node| self.for_witnesses.contains_key(&node)) {
            let new = |arg: &Expr| *self.for_witnesses.get(arg).unwrap_or(arg);
            let args: Operands = self.operands(node).iter().map(new).collect();
            let rebuilt = match (self.application(node), self.callee(node)) {
                _ if args[..] == *self.operands(node) => node,
                (Some((op, _)), _) => self.apply(op, &args),
                (_, Some(function)) => self.call(function, &args),
                _ => node,
            };
            self.for_witnesses.insert(node, rebuilt);
        }
        *self.for_witnesses.get(&goal).unwrap_or(&goal)
    }

    /// A formula that holds where `goal` does and would for any value of the unknowns.
    ///
    /// It misses some such inputs. It is only used to find witnesses, never to prove that there are
    /// none.
    pub fn certainly(&mut self, goal: Expr) -> Expr {
        let mut doubts = std::mem::take(&mut self.doubts);
        let certain = doubts.certainly(self, goal, |graph, leaf| graph.gap(leaf).is_some());
        self.doubts = doubts;
        certain
    }

    /// As [`Graph::certainly`], but what a deeper unrolling may work out counts as an input. If this
    /// cannot hold, no depth is worth searching for a witness.
    pub(crate) fn certainly_at_some_depth(&mut self, goal: Expr) -> Expr {
        let mut doubts = std::mem::take(&mut self.lasting_doubts);
        let certain = doubts.certainly(self, goal, Graph::is_lasting_unknown);
        self.lasting_doubts = doubts;
        certain
    }

    /// It is as unknown to a witness, and at any depth. A witness may hold for any bits of a NaN.
    pub(crate) fn is_lasting_unknown(&self, leaf: Expr) -> bool {
        self.gap(leaf).is_some_and(|gap| !gap.cause.is_bound() && gap.cause != Cause::NAN_BITS)
            && self.for_witnesses.get(&leaf).is_none_or(|value| *value == leaf)
    }
}

impl Doubts {
    fn certainly(
        &mut self,
        graph: &mut Graph,
        goal: Expr,
        is_unknown: impl Fn(&Graph, Expr) -> bool,
    ) -> Expr {
        for node in graph.cone_until(&[goal], |node| self.of.contains_key(&node)) {
            let args = Operands::from_slice(graph.operands(node));
            let doubts: Operands = args.iter().map(|arg| self.doubt(*arg)).collect();
            let doubt = match graph.application(node).map(|(op, _)| op) {
                _ if args.is_empty() => Expr::bool(is_unknown(graph, node)),
                _ if doubts.iter().all(|doubt| *doubt == Expr::FALSE) => Expr::FALSE,
                Some(op @ (Op::Not | Op::And | Op::Or | Op::Ite)) if node.sort == Sort::Bool => {
                    let [no, yes] = self.connect(graph, op, &args);
                    self.certainties.insert(node, [no, yes]);
                    let is_certain = graph.or(no, yes);
                    graph.not(is_certain)
                }
                Some(Op::Ite) => {
                    let chosen = graph.ite(args[0], doubts[1], doubts[2]);
                    graph.or(doubts[0], chosen)
                }
                _ => doubts.iter().fold(Expr::FALSE, |any, doubt| graph.or(any, *doubt)),
            };
            self.of.insert(node, doubt);
        }
        self.certainty(graph, goal)[1]
    }

    /// Kleene's connectives.
    fn connect(&self, graph: &mut Graph, op: Op, args: &[Expr]) -> [Expr; 2] {
        let sides: SmallVec<[_; 3]> = args.iter().map(|arg| self.certainty(graph, *arg)).collect();
        match op {
            Op::Not => [sides[0][1], sides[0][0]],
            Op::Ite => [0, 1].map(|truth| {
                let first = graph.and(sides[0][1], sides[1][truth]);
                let second = graph.and(sides[0][0], sides[2][truth]);
                graph.or(first, second)
            }),
            _ => [false, true].map(|truth| {
                let takes_all = truth == (op == Op::And);
                let each = sides.iter().map(|side| side[usize::from(truth)]);
                each.fold(Expr::bool(takes_all), |a, b| match takes_all {
                    true => graph.and(a, b),
                    false => graph.or(a, b),
                })
            }),
        }
    }

    fn certainty(&self, graph: &mut Graph, condition: Expr) -> [Expr; 2] {
        self.certainties.get(&condition).copied().unwrap_or_else(|| {
            [graph.not(condition), condition].map(|it| graph.and_not(it, self.doubt(condition)))
        })
    }

    fn doubt(&self, expr: Expr) -> Expr {
        self.of.get(&expr).copied().unwrap_or(Expr::FALSE)
    }
}
