//! What a witness needs of the build's arithmetic, found by running it with other choices.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use ulpine_ir::ProbeId;
use ulpine_term::expr::Expr;

use super::Search;
use crate::check::{Kind, Site};
use crate::machine::Trace;
use crate::machine::float::Policy;

const FUSED: &str = "the compiler fusing a product with a sum";
const NOT_FUSED: &str = "the compiler not fusing a product with a sum";
const FLUSHED: &str = "subnormals being flushed to zero";
const NOT_FLUSHED: &str = "subnormals not being flushed to zero";

/// The other runs of each witness, as many goals share one. The witnesses must outlive this.
#[derive(Default)]
pub struct Needs(FxHashMap<*const Trace, Vec<(Policy, Trace)>>);

impl Needs {
    pub fn of(
        &mut self,
        search: &Search,
        run: &Arc<Trace>,
        site: &Site,
        probe: ProbeId,
    ) -> Vec<String> {
        let (choices, own) = (&run.float_choices, run.float_choices.policy);
        let reruns = self.0.entry(Arc::as_ptr(run)).or_default();
        let mut fails = |policy: Policy| {
            let position =
                reruns.iter().position(|(known, _)| *known == policy).unwrap_or_else(|| {
                    reruns.push((policy, search.rerun(run, policy)));
                    reruns.len() - 1
                });
            let other = &mut reruns[position].1;
            match policy.leaves_fusing_open {
                true => !search.reaches_however_fused(other, site, probe),
                // What is flushed here, the compiler might have worked out.
                false if policy.flushes && !own.flushes && other.float_choices.has_flushed => true,
                false => !search.confirms(other, probe),
            }
        };
        // A compiler may fuse some sums and not others, so no few policies speak for all.
        let fusing = (choices.may_fuse && fails(Policy { leaves_fusing_open: true, ..own }))
            .then(|| if fails(Policy { fuses: false, ..own }) { FUSED } else { NOT_FUSED });
        let flushing = match choices.may_flush {
            true if !choices.has_flushed && !fails(Policy { flushes: !own.flushes, ..own }) => None,
            true => Some(if own.flushes || choices.has_flushed { FLUSHED } else { NOT_FLUSHED }),
            false => choices.has_flushed.then_some(FLUSHED),
        };
        let liberties = choices.liberties.iter().filter(|(_, earlier)| !earlier.contains(&probe));
        let strict = liberties.map(|(cause, _)| format!("{cause} changing no result"));
        let premise = search.entry.program.probes[probe.0].premise;
        fusing.into_iter().chain(flushing).chain(premise).map(String::from).chain(strict).collect()
    }
}

impl Search<'_> {
    /// The run has given inputs, and an unknown for each choice of fusing.
    fn reaches_however_fused(&self, open: &mut Trace, site: &Site, probe: ProbeId) -> bool {
        if site.kind == Kind::FloatOverflow && open.float_choices.spared.contains(&site.span) {
            return false;
        }
        let reached = open.reached.get(&probe).map_or(Expr::FALSE, |reach| reach.at_all);
        let missed = open.graph.not(reached);
        self.refutes(open, missed, super::tuning::ROBUSTNESS_QUERY)
    }
}
