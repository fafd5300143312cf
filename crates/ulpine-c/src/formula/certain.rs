//! Steers the solver to inputs whose effect does not hang on an unknown.

use rustc_hash::FxHashMap;
use ulpine::Op;

use super::{Expr, Graph};

impl Graph {
    /// A formula that holds where `goal` does and would for any value of the unknowns.
    ///
    /// This is three-valued evaluation, so it misses some such inputs. It is only used to find
    /// witnesses, never to prove that there are none.
    pub(crate) fn certainly(&mut self, goal: Expr) -> Expr {
        let mut doubts: FxHashMap<Expr, Expr> = FxHashMap::default();
        for node in self.cone(&[goal]) {
            let doubt = |arg: &Expr| doubts.get(arg).copied().unwrap_or(Expr::FALSE);
            let in_doubt = match self.application(node).map(|(op, args)| (op, args.to_vec())) {
                None => Expr::bool(self.gap(node).is_some()),
                Some((_, args)) if args.iter().all(|arg| doubt(arg) == Expr::FALSE) => Expr::FALSE,
                Some((Op::Ite, args)) => {
                    let chosen = self.ite(args[0], doubt(&args[1]), doubt(&args[2]));
                    self.or(doubt(&args[0]), chosen)
                }
                Some((op, args)) => {
                    let mut any =
                        args.iter().fold(Expr::FALSE, |any, arg| self.or(any, doubt(arg)));
                    for arg in args.iter().filter(|_| matches!(op, Op::And | Op::Or)) {
                        let decides = if op == Op::Or { *arg } else { self.not(*arg) };
                        let decides_for_sure = self.and_not(decides, doubt(arg));
                        any = self.and_not(any, decides_for_sure);
                    }
                    any
                }
            };
            doubts.insert(node, in_doubt);
        }
        self.and_not(goal, doubts.get(&goal).copied().unwrap_or(Expr::FALSE))
    }
}
