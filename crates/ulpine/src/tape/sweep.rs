//! Runs every point of a box.

use super::{LANES, Metric, Tape};
use crate::graph::{Domain, Graph, Key, NAN, NodeId};
use crate::limits::{Reason, Work};

pub(crate) enum Swept {
    Model(Vec<Key>),
    /// The box holds no model.
    Empty,
    Paused,
}

/// One input's values: `numbers` keys from `first` on, and then NaN if `size` has room for it.
#[derive(Clone, Copy)]
struct Axis {
    input: NodeId,
    first: Key,
    numbers: u64,
    size: u64,
    /// How many points go by before this input changes.
    stride: u64,
}

impl Axis {
    fn key(&self, point: u64) -> Key {
        let place = point / self.stride % self.size;
        if place < self.numbers { self.first + Key::from(place) } else { NAN }
    }
}

pub(crate) struct Sweep {
    axes: Vec<Axis>,
    /// The widest axis, which changes from one point to the next.
    inner: usize,
    points: u64,
    next: u64,
}

impl Sweep {
    /// `None` if the box has too many points to count, or an input that keys do not cover.
    pub(crate) fn new(graph: &Graph, domain: impl Fn(NodeId) -> Domain) -> Option<Sweep> {
        let (mut axes, mut points) = (Vec::new(), 1u64);
        for &input in &graph.inputs {
            let Domain { range, nan } = graph[input].space.is_keyed().then(|| domain(input))?;
            let (first, last) = range.unwrap_or((1, 0));
            let numbers = u64::try_from(last.checked_sub(first)?.checked_add(1)?).ok()?;
            let size = numbers.checked_add(nan.into())?;
            points = points.checked_mul(size).filter(|&points| points < 1 << 48)?;
            axes.push(Axis { input, first, numbers, size, stride: 1 });
        }
        let inner = (0..axes.len()).max_by_key(|&axis| axes[axis].size)?;
        let mut stride = axes[inner].size;
        for (_, axis) in axes.iter_mut().enumerate().filter(|&(place, _)| place != inner) {
            axis.stride = stride;
            stride *= axis.size;
        }
        Some(Sweep { axes, inner, points, next: 0 })
    }

    /// The work that is left.
    pub(crate) fn cost(&self, tape: &Tape) -> Work {
        (self.points - self.next).div_ceil(LANES as u64).saturating_mul(self.pass_cost(tape))
    }

    fn pass_cost(&self, tape: &Tape) -> Work {
        let in_runs = self.axes[self.inner].size >= 8 * LANES as u64;
        tape.cost + if in_runs { 10 } else { 150 * self.axes.len() as Work }
    }

    pub(crate) fn run(&mut self, tape: &mut Tape, work: Work) -> Result<Swept, Reason> {
        tape.metric = Metric::Truth;
        let (inner, pass_cost) = (self.axes[self.inner], self.pass_cost(tape));
        let passes_a_poll = (100_000 / pass_cost).max(1);
        // Up to this point, the outer inputs are as the tape already has them.
        let mut outer_valid = 0;
        for pass in 0..work.div_ceil(pass_cost) {
            let start = self.next;
            if start >= self.points {
                break;
            }
            if pass % passes_a_poll == 0 {
                tape.check()?;
            }
            let place = start % inner.size;
            if place + LANES as u64 <= inner.numbers {
                if start >= outer_valid {
                    self.axes.iter().for_each(|axis| tape.set(axis.input, |_| axis.key(start)));
                    outer_valid = start - place + inner.numbers;
                }
                tape.set_run(inner.input, inner.first + Key::from(place));
            } else {
                for axis in &self.axes {
                    tape.set(axis.input, |lane| axis.key(start + lane as u64));
                }
            }
            if let Some(lane) = tape.run() {
                tape.check()?;
                return Ok(Swept::Model(
                    self.axes.iter().map(|axis| axis.key(start + lane as u64)).collect(),
                ));
            }
            self.next = self.points.min(start + LANES as u64);
        }
        tape.check()?;
        Ok(if self.next >= self.points { Swept::Empty } else { Swept::Paused })
    }
}

impl Tape<'_> {
    /// Gives the lanes consecutive keys.
    fn set_run(&mut self, input: NodeId, first: Key) {
        match i64::try_from(first + LANES as Key).and(i64::try_from(first)) {
            Ok(first) => self.isa.dispatch(
                #[inline(always)]
                || self.set(input, |lane| (first + lane as i64).into()),
            ),
            Err(_) => self.set(input, |lane| first + lane as Key),
        }
    }
}
