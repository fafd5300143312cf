//! A loop has a way out, but all that decides it comes back to the same values.
//!
//! A loop with a counter is decided from its code, or by one condition in its first pass. Any other
//! is watched: a run finds that its state recurs, and a proof that each late pass lowers a ranking.

mod counted;
mod orbit;
mod ranking;
mod state;
mod watch;

use counted::Counted;
use state::Cell;
use ulpine_ir::source::Span;

use super::Planter;
use super::flow::{Body, Flow, Summaries, Traits};

/// The goal of one loop.
pub(super) struct Plan {
    span: Span,
    ends: watch::Ends,
    method: Method,
}

enum Method {
    Counted(Counted),
    Watched(Vec<(Cell, ranking::Direction)>),
}

pub(super) fn plans(flow: &Flow, summaries: &Summaries) -> Vec<Plan> {
    let plan = |this: &&ulpine_ir::Loop| {
        let body = Body::new(flow, this, &summaries.0)?;
        if !body.has_way_out || (body.own | body.of_callees).has(Traits::OUTSIDE) {
            return None;
        }
        let method = match Counted::new(&body) {
            Some(Counted::Unless(orbit)) if orbit.is_beyond_proof(&body) => return None,
            Some(counted) => Method::Counted(counted),
            None => Method::Watched(ranking::guess(&body, state::cells(&body, summaries)?)),
        };
        let ends = watch::Ends { entries: body.entries, head: body.head, latch: body.latch };
        Some(Plan { span: this.span, ends, method })
    };
    flow.loops.iter().filter_map(plan).collect()
}

impl Plan {
    pub(super) fn plant(self, code: &mut Planter) {
        code.at = self.span;
        match self.method {
            Method::Counted(Counted::Ends) => code.site(self.span, None, Vec::new()),
            Method::Counted(Counted::Unless(orbit)) => {
                watch::first_pass(&self.ends, code, |code| orbit.never_leaves(code));
            }
            Method::Watched(cells) => watch::each_pass(&self.ends, &cells, code),
        }
    }
}
