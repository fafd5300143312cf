//! The changes that the search tries. Lane 0 always keeps the current point, to compare with.

use super::Search;
use super::reach::Cone;
use super::tuning;
use crate::graph::{Domain, Key, NAN, NodeId, Space};
use crate::limits::Work;
use crate::tape::{LANES, Sampler};

impl Search<'_> {
    /// Whether the point got better.
    pub(super) fn improve(&mut self, assertion: usize) -> bool {
        let (graph, support) = (self.graph, self.reach.support(assertion));
        let root = graph.roots[assertion];
        let kind = self.sampler.rng.u8(..16);
        if kind == 0 && support.len() > 1 {
            return self.move_together(&support);
        }
        if kind == 1 && support.len() > 1 && self.spent >= self.newton_due {
            return self.move_by_newton(&support);
        }
        // A free walk favours the inputs near the top, so half the moves draw the input first.
        let drawn = support[self.sampler.rng.usize(..support.len())];
        let inverted = if kind < 8 {
            self.invert(root, |_| true)
        } else {
            let cone = self.reach.cone(drawn);
            self.invert(root, |node| {
                node == graph.inputs[drawn] || cone.operations.binary_search(&(node as u32)).is_ok()
            })
        };
        let (input, wanted) = inverted.unwrap_or((drawn, self.domains[graph.inputs[drawn]]));

        let (cone, mut from) = (self.reach.cone(input), self.point[input]);
        let candidates = self.candidates(input, &wanted);
        if !self.move_one(input, &cone, &candidates) {
            return false;
        }
        let mut failures = 0;
        for _ in 0..tuning::LINE_SEARCH_STEPS {
            let at = self.point[input];
            if at == NAN
                || from == NAN
                || at == from
                || failures == 2
                || self.tape.distances(root)[0] > 0.0
            {
                break;
            }
            let step = ((at / 2 - from / 2).abs() / 7).max(1);
            let grid = std::array::from_fn(|lane| {
                self.stepped(input, step.saturating_mul(lane.div_ceil(2) as Key), lane % 2 == 0)
            });
            failures = if self.move_one(input, &cone, &grid) { 0 } else { failures + 1 };
            from = self.point[input].saturating_sub(if step == 1 { 0 } else { step });
        }
        true
    }

    fn candidates(&mut self, input: usize, wanted: &Domain) -> [Key; LANES] {
        let node = self.graph.inputs[input];
        let (space, domain) = (self.graph[node].space, self.domains[node]);
        let (least, most) = wanted.range.unwrap_or((NAN, NAN));
        let bits = self.bits(node);
        self.spent += Sampler::COST * LANES as Work;
        std::array::from_fn(|lane| match lane {
            0 => self.point[input],
            1 => least,
            2 => most,
            3..=10 => self.sampler.draw_any(space, wanted),
            11 | 12 => self.stepped(input, 1, lane == 11),
            13..=24 => {
                let size = 1 << self.sampler.rng.u32(..=bits);
                let step = self.sampler.between(size, size + (size - 1));
                self.stepped(input, step, lane % 2 == 0)
            }
            25..=27 => self.borrowed(node).unwrap_or_else(|| self.sampler.draw_any(space, &domain)),
            _ => self.sampler.draw_any(space, &domain),
        })
    }

    /// The size of the longest step that makes sense for an input, as a power of two.
    fn bits(&self, input: NodeId) -> u32 {
        self.domains[input].range.map_or(0, |(lo, hi)| (hi.abs_diff(lo) | 1).ilog2().min(125))
    }

    /// So many keys up or down from the current point, but within the box.
    fn stepped(&self, input: usize, step: Key, up: bool) -> Key {
        let (at, domain) = (self.point[input], self.domains[self.graph.inputs[input]]);
        let Some((lo, hi)) = domain.range.filter(|_| at != NAN || step != 0) else { return NAN };
        (if at == NAN { 0 } else { at }).saturating_add(if up { step } else { -step }).clamp(lo, hi)
    }

    /// The value of some other node, which is how equalities and ties come about.
    fn borrowed(&mut self, input: NodeId) -> Option<Key> {
        let (graph, space) = (self.graph, self.graph[input].space);
        let mut draws = (0..4).map(|_| self.sampler.rng.usize(..graph.len()));
        let key =
            self.tape.key(draws.find(|&node| graph[node].space == space && space.is_keyed())?, 0);
        let negate = matches!(space, Space::Float(_)) && self.sampler.rng.u8(..4) == 0;
        Some(if negate { !key } else { key }).filter(|key| self.domains[input].contains(key))
    }

    /// Takes the best of the keys unless it is worse than the current one, and says if it is better.
    fn move_one(&mut self, input: usize, cone: &Cone, keys: &[Key; LANES]) -> bool {
        let node = self.graph.inputs[input];
        self.tape.set(node, |lane| keys[lane]);
        self.tape.run_only(&cone.operations);
        let (lane, better) = self.judge(cone.assertions.iter().copied());
        self.point[input] = keys[lane];
        self.tape.broadcast(node, lane);
        cone.operations.iter().for_each(|&node| self.tape.broadcast(node as NodeId, lane));
        self.spent += 150 + self.tape.cost_of(&cone.operations) + 5 * cone.operations.len() as Work;
        better
    }

    /// Steps several inputs at once, each lane in a direction and on a scale of its own. This
    /// follows ridges that no single input can.
    fn move_together(&mut self, support: &[usize]) -> bool {
        let graph = self.graph;
        let scales: [f64; LANES] = std::array::from_fn(|_| self.sampler.rng.f64());
        let chosen = self.sampler.rng.choose_multiple(support.iter().copied(), 8);
        let mut columns = Vec::new();
        for &input in &chosen {
            let node = graph.inputs[input];
            let bits = match graph[node].space {
                Space::Float(format) => self.bits(node).min(format.precision() + 1),
                _ => self.bits(node),
            };
            let keys: [Key; LANES] = std::array::from_fn(|lane| {
                let size = 1 << (f64::from(bits) * scales[lane].sqrt()) as u32;
                let (step, up) = (self.sampler.between(0, size), self.sampler.rng.bool());
                self.stepped(input, if lane == 0 { 0 } else { step }, up)
            });
            columns.push((input, keys));
        }
        self.move_several(&columns)
    }

    /// As [`Self::move_one`], with keys for each of several inputs.
    pub(super) fn move_several(&mut self, columns: &[(usize, [Key; LANES])]) -> bool {
        self.run_columns(columns);
        let (lane, better) = self.judge(0..self.graph.roots.len());
        self.settle(columns, lane);
        better
    }

    pub(super) fn run_columns(&mut self, columns: &[(usize, [Key; LANES])]) {
        for (input, keys) in columns {
            self.tape.set(self.graph.inputs[*input], |lane| keys[lane]);
        }
        self.tape.run();
        self.spent += 2 * self.tape.cost + Sampler::COST * (LANES * columns.len()) as Work;
    }

    /// Makes one lane the current point.
    pub(super) fn settle(&mut self, columns: &[(usize, [Key; LANES])], lane: usize) {
        columns.iter().for_each(|(input, keys)| self.point[*input] = keys[lane]);
        (0..self.graph.len()).for_each(|node| self.tape.broadcast(node, lane));
    }

    /// The lane to go on from, and whether it beats lane 0.
    fn judge(&mut self, assertions: impl ExactSizeIterator<Item = usize>) -> (usize, bool) {
        self.spent += 8 * assertions.len() as Work;
        let penalties = self
            .tape
            .penalties(assertions.map(|place| (self.graph.roots[place], self.weights[place])));
        let lane = self.best_lane(&penalties, 1);
        (if penalties[lane] <= penalties[0] { lane } else { 0 }, penalties[lane] < penalties[0])
    }
}
