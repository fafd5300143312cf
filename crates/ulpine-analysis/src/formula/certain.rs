//! Steers the solver to inputs whose effect does not depend on an unknown.

use smallvec::SmallVec;
use ulpine::Op;
use ulpine_ir::gap::Gap;

use super::{Expr, Graph};

type Operands = SmallVec<[Expr; 4]>;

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
    /// This is three-valued evaluation, so it misses some such inputs. It is only used to find
    /// witnesses, never to prove that there are none.
    pub fn certainly(&mut self, goal: Expr) -> Expr {
        for node in self.cone_until(&[goal], |node| self.doubts.contains_key(&node)) {
            let (op, args) = (
                self.application(node).map(|(op, _)| op),
                Operands::from_slice(self.operands(node)),
            );
            let doubts: Operands = args.iter().map(|arg| self.doubt(*arg)).collect();
            let in_doubt = match op {
                _ if args.is_empty() => Expr::bool(self.gap(node).is_some()),
                _ if doubts.iter().all(|doubt| *doubt == Expr::FALSE) => Expr::FALSE,
                Some(Op::Ite) => {
                    let chosen = self.ite(args[0], doubts[1], doubts[2]);
                    self.or(doubts[0], chosen)
                }
                _ => {
                    let mut any =
                        doubts.iter().fold(Expr::FALSE, |any, doubt| self.or(any, *doubt));
                    for (arg, doubt) in
                        args.iter().zip(doubts).filter(|_| matches!(op, Some(Op::And | Op::Or)))
                    {
                        let decides = if op == Some(Op::Or) { *arg } else { self.not(*arg) };
                        let decides_for_sure = self.and_not(decides, doubt);
                        any = self.and_not(any, decides_for_sure);
                    }
                    any
                }
            };
            self.doubts.insert(node, in_doubt);
        }
        self.and_not(goal, self.doubt(goal))
    }

    fn doubt(&self, expr: Expr) -> Expr {
        self.doubts.get(&expr).copied().unwrap_or(Expr::FALSE)
    }
}
