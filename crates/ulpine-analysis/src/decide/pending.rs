//! What is left to try for a probe that is still open.

use super::answer::{Aims, Open};
use super::depth::Depth;
use super::tuning;
use crate::machine::Trace;

pub(super) struct Pending {
    /// The depths that may yet settle it.
    pub depths: Vec<Depth>,
    /// Those that have used up their slice in this round.
    pub unfinished: Vec<Depth>,
    first: Depth,
    pub reason: Option<String>,
    /// Whether any depth may give a proof, and a witness.
    pub may_be_proved: bool,
    pub may_be_reached: bool,
    /// There is no more to learn of the latter.
    pub is_assessed: bool,
    /// What stands in the way at every depth. It says more than a loop's bound does.
    pub lasting_reason: Option<String>,
}

impl Pending {
    pub(super) fn new(unwind: u32) -> Pending {
        Pending {
            depths: Depth::plan(unwind),
            unfinished: Vec::new(),
            first: Depth::plan(unwind)[0],
            reason: None,
            may_be_proved: true,
            may_be_reached: true,
            is_assessed: false,
            lasting_reason: None,
        }
    }

    pub(super) fn aims(&self) -> Aims {
        Aims { proof: self.may_be_proved, witness: self.may_be_reached }
    }

    pub(super) fn obstacle(&self) -> Option<&str> {
        self.lasting_reason.as_deref().or(self.reason.as_deref())
    }

    pub(super) fn rule_out_proof(&mut self, reason: Option<String>) {
        self.may_be_proved = false;
        self.lasting_reason = reason.or(self.lasting_reason.take());
        // The coarse formula may yet show that there is no witness either.
        let is_useful = |depth: &Depth| match *depth {
            Depth::COARSE => !self.is_assessed,
            _ => !depth.is_inductive(),
        };
        self.depths.retain(|depth| self.may_be_reached && is_useful(depth));
    }

    pub(super) fn rule_out_witness(&mut self, reason: Option<String>) {
        self.may_be_reached = false;
        self.lasting_reason = self.lasting_reason.take().or(reason);
        self.depths.retain(|_| self.may_be_proved);
    }

    /// Deeper is mostly slower, but not always, so one more depth is tried after an unfinished one.
    pub(super) fn wants(&self, depth: Depth) -> bool {
        let usual = self.unfinished.iter().filter(|it| **it >= self.first && **it != Depth::COARSE);
        let shallower = usual.filter(|other| depth.is_deeper_than(**other));
        self.depths.contains(&depth) && shallower.count() < 2
    }

    /// Takes note of an answer that settled nothing.
    pub(super) fn learn(&mut self, depth: Depth, free: &Trace, answer: Open) {
        let Open { reason, is_unfinished, is_bounded, has_model } = answer;
        if has_model {
            self.rule_out_proof(None);
        }
        if is_unfinished {
            self.unfinished.push(depth);
        } else {
            self.depths.retain(|other| *other != depth);
        }
        if free.exhausted {
            self.depths.retain(|other| !other.is_deeper_than(depth));
        }
        if depth.is_inductive() {
            return;
        }
        if depth == self.first {
            // The smaller formulas are for where this one is large, and induction needs a larger one.
            let is_large = free.exhausted || free.graph.len() > tuning::COARSE_FROM_TERMS;
            self.depths.retain(|other| match *other {
                Depth::COARSE => is_large,
                Depth::Inductive(_) => !free.exhausted,
                Depth::Unrolled(_) => *other >= depth || is_large && is_bounded,
            });
        }
        if depth < self.first && is_bounded {
            return;
        }
        if !is_bounded {
            // Nothing was left out, so no other depth knows more.
            self.depths.retain(|other| is_unfinished && *other <= depth);
            self.reason = reason.or(self.reason.take().filter(|_| !self.may_be_proved));
        } else if reason.is_some() && !(free.exhausted && self.reason.is_some()) {
            self.reason = reason;
        }
    }
}
