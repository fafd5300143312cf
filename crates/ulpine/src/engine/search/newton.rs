//! Newton's method for systems of comparisons.
//!
//! One run of the tape, with one input nudged in each lane, gives the slopes of every
//! comparison. An LP then finds the step that leaves the worst of them best off, which for
//! equalities is the least residual. This reaches thin regions that no single input leads to.

use super::Search;
use super::tuning;
use crate::graph::{Key, NAN, NodeId, Space, from_real, to_real};
use crate::linear::{Form, deepest_point};
use crate::narrow::truth;
use crate::tape::LANES;
use crate::{Format, Op, Rounding};

/// An input that takes part, with its value and the farthest that one step may move it.
struct Axis {
    input: usize,
    format: Format,
    value: f64,
    reach: f64,
}

impl Search<'_> {
    /// Whether the point got better.
    pub(super) fn move_by_newton(&mut self, support: &[usize]) -> bool {
        let start = self.spent;
        let inputs = self.sampler.rng.choose_multiple(support.iter().copied(), LANES - 1);
        let mut scale = 0.5f64.powi(self.sampler.rng.i32(-2..6));
        let mut improved = false;
        for _ in 0..tuning::NEWTON_STEPS {
            match self.newton_step(&inputs, scale) {
                Some(true) => improved = true,
                Some(false) if improved => scale /= 64.0,
                _ => break,
            }
        }
        self.newton_due = self.spent + if improved { 0 } else { 4 * (self.spent - start) };
        improved
    }

    fn newton_step(&mut self, inputs: &[usize], scale: f64) -> Option<bool> {
        let axes = self.axes(inputs, scale);
        let nudged = |(place, axis): (usize, &Axis)| {
            let key =
                |lane| self.moved(axis, if lane == place + 1 { 1.0 / 256.0 } else { 0.0 }, false);
            (axis.input, std::array::from_fn(key))
        };
        let columns: Vec<(usize, [Key; LANES])> = axes.iter().enumerate().map(nudged).collect();
        self.run_columns(&columns);
        let nudges = axes.iter().zip(&columns).enumerate().map(|(place, (axis, (_, keys)))| {
            (to_real(axis.format, keys[place + 1]) - axis.value) / axis.reach
        });
        let nudges: Vec<f64> = nudges.collect();
        let rows: Vec<_> =
            (0..self.graph.len()).flat_map(|node| self.rows(node, &nudges)).flatten().collect();
        self.settle(&columns, 0);
        self.spent += (rows.len() * (100 + 20 * axes.len())) as u64;

        let step = deepest_point(&rows, |_| true, &mut self.spent)?.point;
        // Shorter and longer steps, and then the full one a few floats off, to hit an equality.
        let length = |lane: usize| match lane {
            0 => 0.0,
            1..=12 => 4.0 / f64::from(1 << lane),
            _ => 1.0,
        };
        let mut columns = Vec::new();
        for (place, part) in step {
            let axis = &axes[place];
            let keys = std::array::from_fn(|lane| {
                let key = self.moved(axis, part * length(lane), true);
                let shaken = key + Key::from(self.sampler.rng.i8(-2..=2));
                if lane > 12 && self.domains[self.graph.inputs[axis.input]].contains(&shaken) {
                    shaken
                } else {
                    key
                }
            });
            columns.push((axis.input, keys));
        }
        Some(self.move_several(&columns))
    }

    /// The finite floats among `inputs`. One that is tiny moves on the scale of the others.
    fn axes(&self, inputs: &[usize], scale: f64) -> Vec<Axis> {
        let axis = |&input: &usize| {
            let Space::Float(format) = self.graph[self.graph.inputs[input]].space else {
                return None;
            };
            let value = Some(self.point[input])
                .filter(|&key| key != NAN)
                .map(|key| to_real(format, key))?;
            (value.abs() < 1e150).then_some(Axis { input, format, value, reach: 0.0 })
        };
        let mut axes: Vec<_> = inputs.iter().filter_map(axis).collect();
        let mean = axes.iter().map(|axis| axis.value.abs()).sum::<f64>() / axes.len() as f64;
        let floor = if mean < 1e-150 { 1.0 } else { mean };
        axes.iter_mut().for_each(|axis| axis.reach = scale * axis.value.abs().max(floor));
        axes
    }

    /// The key at `part` of the axis's reach.
    fn moved(&self, axis: &Axis, part: f64, within_box: bool) -> Key {
        if part == 0.0 {
            return self.point[axis.input];
        }
        let key = from_real(axis.format, axis.value + part * axis.reach, Rounding::NearestEven);
        let range = self.domains[self.graph.inputs[axis.input]].range.filter(|_| within_box);
        range.map_or(key, |(lo, hi)| key.clamp(lo, hi))
    }

    /// If the node is a comparison with a required outcome: forms over the axes that should be
    /// at most zero.
    fn rows(&self, node: NodeId, nudges: &[f64]) -> Option<Vec<Form>> {
        let graph = self.graph;
        let &[x, y] = &graph[node].operands[..] else { return None };
        let (Space::Bool, Space::Float(format)) = (graph[node].space, graph[x].space) else {
            return None;
        };
        let signs: &[f64] = match (graph[node].op()?, truth(&self.domains[node])?) {
            (Op::FpLt | Op::FpLeq, true) => &[1.0],
            (Op::FpLt | Op::FpLeq, false) => &[-1.0],
            (_, true) => &[1.0, -1.0],
            (_, false) => return None,
        };
        let real = |node, lane| {
            Some(self.tape.key(node, lane))
                .filter(|&key| key != NAN)
                .map_or(f64::NAN, |key| to_real(format, key))
        };
        let residual = |lane| real(x, lane) - real(y, lane);
        let centre = residual(0);
        let slopes = nudges
            .iter()
            .enumerate()
            .map(|(place, nudge)| (place, (residual(place + 1) - centre) / nudge));
        let terms: Vec<_> =
            slopes.filter(|(_, slope)| slope.is_finite() && *slope != 0.0).collect();
        let row = Form { centre, terms, slack: 0.0 };
        let signed = signs.iter().map(|&sign| Form::combine(sign, &row, 0.0, Form::ZERO));
        (!row.terms.is_empty()).then(|| signed.filter(|row| row.range().1 > 0.0).collect())
    }
}
