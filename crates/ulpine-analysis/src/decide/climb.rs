//! Hill climbing on a formula that calls libm.
//!
//! The solver learns what `sin` gives one point at a time, so it is slow to find inputs that need
//! several calls to work together. Running the formula with the host's library has no such trouble.

use std::f64::consts::{FRAC_PI_2, PI};

use rustc_hash::{FxHashMap, FxHashSet};
use ulpine::{Float, Rounding};
use ulpine_term::expr::{Expr, Sort};

use super::sampler::Sampler;
use super::{Plainness, Search, tuning};
use crate::formula::{Landscape, Model, Question, constant};
use crate::machine::{Input, Trace};

struct Climb {
    landscape: Landscape,
    sampler: Sampler,
    /// Each leaf that is an input, with the input as it is at this point.
    leaves: Vec<Expr>,
    inputs: Vec<Input>,
    /// The other conditions that a witness is free to choose.
    flags: Vec<Expr>,
    /// The numbers of the floating inputs that the calls depend on.
    angles: Vec<usize>,
}

impl Search<'_> {
    /// Offers points at which the formula holds, until the work is done. Says whether one was accepted.
    pub(super) fn climb(
        &self,
        free: &Trace,
        &Question { goal, given, wanted, meter, work, .. }: &Question,
        mut accept: impl FnMut(&Model) -> bool,
    ) -> bool {
        let end = meter.spent().work.saturating_add(work);
        // A later round has more work, and must not repeat this one.
        let mut climb =
            Climb::new(free, [goal, given], Sampler::new(work, self.constants(), Plainness::Any));
        while !climb.leaves.is_empty() {
            climb.restart();
            let left = end.saturating_sub(meter.spent().work) / tuning::EVALUATION;
            let holds = climb.descend(left.min(tuning::CLIMB_EVALUATIONS));
            meter.charge(std::mem::take(&mut climb.landscape.evaluations) * tuning::EVALUATION);
            if holds && accept(&climb.landscape.model(&free.graph, wanted)) {
                return true;
            }
            if meter.spent().work >= end || meter.left().is_spent() || self.progress.is_stopped() {
                break;
            }
        }
        false
    }
}

impl Climb {
    fn new(free: &Trace, goals: [Expr; 2], sampler: Sampler) -> Climb {
        let landscape = Landscape::new(&free.graph, goals);
        let by_value: FxHashMap<_, _> = free.inputs.iter().map(|it| (it.value, it)).collect();
        let (leaves, mut flags): (Vec<_>, _) =
            landscape.leaves().into_iter().partition(|leaf| by_value.contains_key(leaf));
        flags.retain(|leaf| leaf.sort == Sort::Bool && free.graph.gap(*leaf).is_none());
        let inputs = leaves.iter().map(|leaf| by_value[leaf].clone()).collect();
        let arguments = free.graph.calls(&goals).flat_map(|(_, _, arguments)| arguments);
        let beneath = FxHashSet::from_iter(free.graph.cone(&Vec::from_iter(arguments.copied())));
        let is_angle = |leaf: Expr| matches!(leaf.sort, Sort::Float(_)) && beneath.contains(&leaf);
        let angles = (0..leaves.len()).filter(|number| is_angle(leaves[*number])).collect();
        Climb { landscape, sampler, leaves, inputs, flags, angles }
    }

    fn restart(&mut self) {
        let Climb { landscape, sampler, leaves, inputs, .. } = self;
        sampler.allowed = if sampler.rng.bool() { Plainness::Plain } else { Plainness::Finite };
        sampler.begin_run();
        for input in inputs.iter_mut() {
            input.value = constant(input.value.sort, sampler.value(&input.part.ty));
            input.nan_bits = Expr::bits(input.value.sort.width(), 0);
        }
        landscape.shift(leaves.iter().copied().zip(inputs.iter().map(|input| input.value)));
        sampler.allowed = Plainness::Any;
    }

    /// Takes each move that is no worse, and says whether that led to a point where the formula holds.
    fn descend(&mut self, evaluations: u64) -> bool {
        let (mut idle, mut moves) = (0, Vec::new());
        let patience = tuning::IDLE_MOVES_A_LEAF * self.leaves.len();
        while self.landscape.distance() > 0.0 {
            if idle > patience || self.landscape.evaluations > evaluations {
                return false;
            }
            let before = self.landscape.distance();
            self.propose(&mut moves);
            self.landscape.shift(moves.iter().map(|(_, leaf, value)| (*leaf, *value)));
            self.landscape.evaluations += tuning::MOVE_EVALUATIONS;
            let after = self.landscape.distance();
            idle = if after < before - tuning::LEAST_GAIN { 0 } else { idle + 1 };
            if after > before {
                self.landscape.retreat();
                continue;
            }
            for (number, _, value) in &moves {
                number.iter().for_each(|number| self.inputs[*number].value = *value);
            }
        }
        true
    }

    /// A sum of waves is greatest where its angles are equal but for signs and quarter turns, and only
    /// there can rounding carry it past 1. No move of one input follows such a ridge.
    fn propose_angles(&mut self, moves: &mut Vec<(Option<usize>, Expr, Expr)>) {
        let rng = &mut self.sampler.rng;
        let quarter = [FRAC_PI_2, FRAC_PI_2, PI, 90.0][rng.usize(..4)];
        let angle = quarter * rng.f64();
        for _ in 0..rng.u8(1..5) {
            let Some(&number) = rng.choice(&self.angles) else { return };
            let (leaf, turns) = (self.leaves[number], [-1.0, 0.0, 0.0, 1.0][rng.usize(..4)]);
            let value = [-angle, 0.0, angle, angle][rng.usize(..4)] + turns * quarter;
            if let Sort::Float(format) = leaf.sort {
                let value = Float::from(value).convert(format, Rounding::NearestEven);
                moves.push((Some(number), leaf, Expr::float(&value)));
            }
        }
    }

    /// New values for a few leaves, each with its number if it is an input.
    fn propose(&mut self, moves: &mut Vec<(Option<usize>, Expr, Expr)>) {
        moves.clear();
        if self.sampler.rng.u8(..3) == 0 {
            self.propose_angles(moves);
        }
        while moves.is_empty() || self.sampler.rng.u8(..3) == 0 {
            let rng = &mut self.sampler.rng;
            if let Some(flag) = rng.choice(&self.flags).filter(|_| rng.u8(..8) == 0) {
                moves.push((None, *flag, Expr::bool(rng.bool())));
                continue;
            }
            let [number, other] = [(); 2].map(|()| rng.usize(..self.leaves.len()));
            let (input, other) = (&self.inputs[number], &self.inputs[other]);
            let (sort, old) = (input.value.sort, input.given());
            let bits = match rng.u8(..12) {
                0 => 0,
                1 => old ^ 1 << (sort.width() - 1),
                2 if other.value.sort == sort => other.given(),
                3..6 => self.sampler.value(&input.part.ty),
                _ => self.sampler.near(input, &self.inputs),
            };
            moves.push((Some(number), self.leaves[number], constant(sort, bits)));
        }
    }
}
