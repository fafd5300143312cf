//! Tries points of the current box on the tape: a few in a large box, all in a small one.

use super::backoff::Backoff;
use super::trail::Trail;
use super::tuning;
use crate::graph::{Graph, Key};
use crate::limits::{Limits, Reason, Work};
use crate::tape::{LANES, Sampler, Sweep, Swept, Tape};

pub(super) enum Tried {
    Model(Vec<Key>),
    /// Some points were tried, or none, in vain.
    Some,
    /// The box holds no model.
    All,
}

pub(super) struct Points<'g> {
    graph: &'g Graph,
    tape: Tape<'g>,
    pub(super) sampler: Sampler,
    backoff: Backoff,
}

impl<'g> Points<'g> {
    pub(super) fn new(graph: &'g Graph, seed: u64, limits: &Limits) -> Result<Self, Reason> {
        Ok(Points {
            graph,
            tape: Tape::new(graph, limits)?,
            sampler: Sampler::new(graph, !seed),
            backoff: Backoff::default(),
        })
    }

    pub(super) fn try_box(
        &mut self,
        trail: &Trail,
        hint: Option<&[Key]>,
        spent: &mut Work,
    ) -> Result<Tried, Reason> {
        let graph = self.graph;
        let affordable = (tuning::SWEEP_WORK_A_NODE * graph.len() as Work).max(2 * self.tape.cost);
        if let Some(mut sweep) = Sweep::new(graph, |input| trail.domain(input))
            && sweep.cost(&self.tape) <= affordable
        {
            *spent += sweep.cost(&self.tape);
            return Ok(match sweep.run(&mut self.tape, Work::MAX)? {
                Swept::Model(point) => Tried::Model(point),
                Swept::Empty => Tried::All,
                Swept::Paused => Tried::Some,
            });
        }
        if !self.backoff.is_due(*spent) {
            return Ok(Tried::Some);
        }
        let cost = self.tape.cost + Sampler::COST * (LANES * graph.inputs.len()) as Work;
        *spent += cost;
        self.backoff.record(*spent, cost, false, tuning::IDLE_SAMPLINGS);
        let points = self.sampler.scatter(graph, |input| trail.domain(input), hint);
        let found = self.tape.run_points(&points);
        self.tape.check()?;
        Ok(found.map_or(Tried::Some, |lane| {
            Tried::Model(points.iter().map(|keys| keys[lane]).collect())
        }))
    }
}
