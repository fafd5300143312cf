//! Chooses the next decision.

use super::literal::{Literal, Side};
use super::trail::Trail;
use super::{relevance, tuning};
use crate::graph::{Graph, Key, NAN, NodeId, Space, from_real, to_real};
use crate::limits::Work;
use crate::tape::Sampler;
use crate::{Format, Op, Rounding};

/// No one order suits every formula, so restarts take turns.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Strategy {
    /// Settle the Boolean structure, then halve the inputs.
    Structure,
    /// Halve the inputs, and let the structure follow.
    Inputs,
    /// Fix one input after another at a likely value.
    Dive,
}

pub(super) struct Brancher {
    pub(super) strategy: Strategy,
    booleans: Vec<NodeId>,
    activity: Vec<f64>,
    increment: f64,
    phases: Vec<Option<bool>>,
    /// For the present decision, by node.
    relevant: Vec<bool>,
    /// The input that a dive is fixing, and its value.
    aim: Option<(NodeId, Key)>,
}

impl Brancher {
    pub(super) fn new(graph: &Graph) -> Brancher {
        Brancher {
            strategy: Strategy::Structure,
            booleans: (0..graph.len()).filter(|&node| graph[node].space == Space::Bool).collect(),
            activity: vec![0.0; graph.len()],
            increment: 1.0,
            phases: vec![None; graph.len()],
            relevant: Vec::new(),
            aim: None,
        }
    }

    pub(super) fn bump(&mut self, node: NodeId) {
        self.activity[node] += self.increment;
    }

    /// Makes the conflicts to come weigh more than those past.
    pub(super) fn decay(&mut self) {
        self.increment *= tuning::ACTIVITY_GROWTH;
        if self.increment > 1e100 {
            self.activity.iter_mut().for_each(|activity| *activity /= self.increment);
            self.increment = 1.0;
        }
    }

    pub(super) fn save_phases(&mut self, graph: &Graph, trail: &Trail, level: usize) {
        for entry in trail.entries.iter().rev().take_while(|entry| entry.level as usize > level) {
            if graph[entry.literal.node].space == Space::Bool {
                self.phases[entry.literal.node] = Some(entry.literal.side == Side::Lower);
            }
        }
    }

    /// The work of one decision.
    pub(super) fn cost(&self, graph: &Graph, trail: &Trail) -> Work {
        let looked_at = self.booleans.len() + 4 * graph.inputs.len() + trail.level();
        (100 + 5 * looked_at + 2 * graph.len()) as Work
    }

    /// `None` once every input that can be split has one value. `hint` is a promising point.
    pub(super) fn choose(
        &mut self,
        graph: &Graph,
        trail: &Trail,
        sampler: &mut Sampler,
        hint: Option<&[Key]>,
    ) -> Option<Literal> {
        relevance::mark(graph, trail, &mut self.relevant);
        match self.strategy {
            Strategy::Structure => self
                .structure(graph, trail, sampler)
                .or_else(|| self.halve(graph, trail, sampler, hint)),
            Strategy::Inputs => self.halve(graph, trail, sampler, hint),
            Strategy::Dive => self.dive(graph, trail, sampler),
        }
    }

    fn structure(&self, graph: &Graph, trail: &Trail, sampler: &mut Sampler) -> Option<Literal> {
        let open = self.booleans.iter().filter(|&&node| {
            self.relevant[node] && trail.truth(node).is_none() && matters(graph, trail, node)
        });
        if let Some(&node) =
            open.rev().max_by(|&&a, &&b| self.activity[a].total_cmp(&self.activity[b]))
        {
            let phase = self.phases[node].unwrap_or_else(|| sampler.rng.bool());
            return Some(Literal::boolean(node, phase));
        }
        // A false comparison prunes nothing while NaN could be the reason.
        let failed = self.booleans.iter().filter(|&&node| {
            matches!(graph[node].op(), Some(Op::FpLt | Op::FpLeq))
                && self.relevant[node]
                && trail.truth(node) == Some(false)
        });
        let only_nan = |&node: &NodeId| trail.domain(node).range.is_none();
        let without_nan = failed
            .map(|&node| &graph[node].operands)
            .filter(|operands| !operands.iter().any(only_nan));
        let may_be_nan = |&node: &NodeId| graph[node].space.is_keyed() && trail.domain(node).nan;
        without_nan.flatten().copied().find(may_be_nan).map(Literal::number)
    }

    fn halve(
        &self,
        graph: &Graph,
        trail: &Trail,
        sampler: &mut Sampler,
        hint: Option<&[Key]>,
    ) -> Option<Literal> {
        let mut splits = vec![0u32; graph.inputs.len()];
        for decision in trail.decisions(trail.level()) {
            if let Ok(place) = graph.inputs.binary_search(&decision.node) {
                splits[place] += 1;
            }
        }
        let busiest = graph
            .inputs
            .iter()
            .map(|&input| self.activity[input])
            .fold(f64::MIN_POSITIVE, f64::max);
        let score = |place: usize| {
            let input = graph.inputs[place];
            let bits =
                trail.domain(input).range.map_or(0, |(lo, hi)| (hi.abs_diff(lo) | 1).ilog2());
            let size = if graph[input].space == Space::Bool { 64 } else { bits.min(31) + 1 };
            (0.2 + self.activity[input] / busiest) * f64::from(size) / f64::from(1 + splits[place])
        };
        let open =
            (0..graph.inputs.len()).filter(|&place| is_open(graph, trail, graph.inputs[place]));
        let rank = |place: usize| (self.relevant[graph.inputs[place]], score(place), place);
        let (.., place) =
            open.rev().map(rank).max_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)))?;

        let input = graph.inputs[place];
        let Some(range) = trail.numbers(input) else { return Some(Literal::number(input)) };
        let cut = match graph[input].space {
            Space::Float(format) => float_cut(format, range, splits[place]),
            _ if range.0 < 0 && range.1 >= 0 => -1,
            _ => range.0 + (range.1 - range.0) / 2,
        };
        let low_first = hint.map_or_else(|| sampler.rng.bool(), |point| point[place] <= cut);
        Some(if low_first {
            Literal::at_most(input, cut)
        } else {
            Literal::at_least(input, cut + 1)
        })
    }

    fn dive(&mut self, graph: &Graph, trail: &Trail, sampler: &mut Sampler) -> Option<Literal> {
        let in_reach = |&(input, key): &(NodeId, Key)| {
            is_open(graph, trail, input) && trail.domain(input).contains(&key)
        };
        let (input, key) = self.aim.filter(in_reach).or_else(|| {
            let open = graph.inputs.iter().copied().filter(|&input| is_open(graph, trail, input));
            let input = open.min_by_key(|&input| graph.users(input).next())?;
            Some((input, sampler.draw_any(graph[input].space, &trail.domain(input))))
        })?;
        self.aim = Some((input, key));
        if key == NAN {
            return Some(Literal::nan(graph, input));
        }
        let steps =
            [Literal::number(input), Literal::at_least(input, key), Literal::at_most(input, key)];
        steps.into_iter().find(|step| !trail.holds(step))
    }
}

fn is_open(graph: &Graph, trail: &Trail, input: NodeId) -> bool {
    graph[input].space.is_keyed() && Space::single(&trail.domain(input)).is_none()
}

/// Whether some user of an undecided Boolean is waiting for its value.
fn matters(graph: &Graph, trail: &Trail, boolean: NodeId) -> bool {
    graph.users(boolean).any(|user| match graph[user].op() {
        Some(Op::And) => {
            trail.truth(user).is_some()
                && graph[user].operands.iter().all(|&part| trail.truth(part) != Some(false))
        }
        Some(Op::Ite) => graph[user].operands[0] == boolean,
        _ => trail.truth(user).is_some(),
    })
}

/// The last key of the lower part. The middle of the values finds a scale in few steps, but
/// the middle of the length is what shrinks the range of a sum or product.
fn float_cut(format: Format, (lo, hi): (Key, Key), splits: u32) -> Key {
    let (least, most) = Space::Float(format).ends();
    let (low, high) = (to_real(format, lo), to_real(format, hi));
    let by_length = high - low < tuning::LONGEST_RANGE_CUT_BY_LENGTH && splits % 8 != 7;
    let cut = match () {
        () if by_length => from_real(format, low.midpoint(high), Rounding::NearestEven),
        () if lo < -1 && hi > 0 => -1,
        () if lo == least => lo,
        () if hi == most => hi - 1,
        () => lo.midpoint(hi),
    };
    cut.clamp(lo, hi - 1)
}
