//! What is left to try for a probe that is still open.

use super::depth::Depth;
use super::query::Open;
use crate::machine::Trace;

pub(super) struct Pending {
    /// The depths that may yet settle it.
    pub depths: Vec<Depth>,
    /// Those that have used up their slice in this round.
    pub unfinished: Vec<Depth>,
    pub reason: Option<String>,
}

impl Pending {
    pub(super) fn new(unwind: u32) -> Pending {
        Pending { depths: Depth::plan(unwind), unfinished: Vec::new(), reason: None }
    }

    /// Deeper is mostly slower, but not always, so one more depth is tried after an unfinished one.
    pub(super) fn wants(&self, depth: Depth) -> bool {
        let shallower = self.unfinished.iter().filter(|other| depth.is_deeper_than(**other));
        self.depths.contains(&depth) && shallower.count() < 2
    }

    /// Takes note of an answer that settled nothing.
    pub(super) fn learn(&mut self, depth: Depth, free: &Trace, answer: Open) {
        let Open { reason, is_unfinished, is_bounded } = answer;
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
        if !is_bounded {
            // Nothing was left out, so no other depth knows more.
            self.depths.retain(|other| is_unfinished && *other <= depth);
            self.reason = reason;
        } else if reason.is_some() && !(free.exhausted && self.reason.is_some()) {
            self.reason = reason;
        }
    }
}
