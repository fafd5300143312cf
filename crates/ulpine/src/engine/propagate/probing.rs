//! Failed-literal probing: which of many conditions the projections alone refute.
//!
//! The root is narrowed once, which with nothing asserted is a forward pass of intervals. Then each
//! condition is assumed in turn, and narrowed only as far up the graph as it lies.

use super::Propagator;
use super::literal::Literal;
use super::trail::Cause;
use super::tuning;
use crate::Options;
use crate::graph::{Graph, NodeId};
use crate::limits::{Limits, Work};

impl<'g> Propagator<'g> {
    /// Whether each of these Booleans is shown to be false wherever the roots hold. At a limit, the
    /// rest are not.
    pub(crate) fn probe(
        graph: &'g Graph,
        conditions: &[NodeId],
        options: &Options,
        limits: &Limits,
    ) -> Vec<bool> {
        let mut engine = Propagator::idle(graph, options);
        let assert = |&root| engine.trail.tighten(Literal::boolean(root, true), Cause::Everything);
        if graph.roots.iter().try_for_each(assert).is_err() {
            return vec![true; conditions.len()];
        }
        loop {
            match engine.project(tuning::WORK_BETWEEN_POLLS) {
                None => return vec![true; conditions.len()],
                Some(false) if limits.charge(engine.take_uncounted()).is_ok() => {}
                Some(_) => break,
            }
        }
        let is_refuted = |&condition: &NodeId| match engine.trail.truth(condition) {
            Some(holds) => !holds,
            None => limits.charge(engine.take_uncounted()).is_ok() && engine.fails(condition),
        };
        conditions.iter().map(is_refuted).collect()
    }

    fn fails(&mut self, condition: NodeId) -> bool {
        self.fixpoint.resume_from(&self.trail);
        self.fixpoint.ceiling = condition;
        let fails = self.trail.decide(Literal::boolean(condition, true)).is_err()
            || self.project(tuning::PROBE).is_none();
        self.trail.backtrack(0);
        fails
    }

    /// Whether the fixed point was reached with this work, or `None` on a conflict.
    fn project(&mut self, work: Work) -> Option<bool> {
        let Propagator { graph, trail, fixpoint, nogoods, spent, .. } = self;
        let until = *spent + work;
        fixpoint.run(graph, trail, nogoods, spent, until).ok()
    }
}
