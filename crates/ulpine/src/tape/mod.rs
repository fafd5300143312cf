//! Runs a graph on many points at once, one in each SIMD lane.
//!
//! binary32, binary64 and words of up to 64 bits run on the hardware when they round to
//! nearest-even, as do the common operations on words of up to 128 bits; all else goes lane by
//! lane through the evaluator. A Boolean is a signed
//! distance: positive if it is true, and the larger the further it is from changing.

#[cfg(feature = "internal-benchmarks")]
pub(crate) mod bench;
mod compile;
mod execute;
mod isa;
mod long;
mod real;
mod registers;
mod row;
mod sample;
mod sweep;
#[cfg(test)]
mod tests;
mod word;

pub(crate) use real::Metric;
pub(crate) use sample::Sampler;
pub(crate) use sweep::{Sweep, Swept};

use compile::Instruction;
use isa::Isa;
use registers::{Register, Registers};

use crate::graph::{Graph, Key, NodeId, Role};
use crate::limits::{Limits, Reason, Work, cost};

pub(crate) const LANES: usize = 32;
/// A quarter of a gigabyte.
const MOST_WIDE_BITS: u64 = 1 << 31;

pub(crate) struct Tape<'g, const L: usize = LANES> {
    graph: &'g Graph,
    isa: Isa,
    /// Each node's register.
    homes: Vec<Register>,
    /// Each node's instruction.
    program: Vec<Instruction>,
    /// The nodes that are operations, in order.
    operations: Vec<u32>,
    registers: Registers<L>,
    pub(crate) metric: Metric,
    /// The cost of one run.
    pub(crate) cost: Work,
    /// One run through the evaluator can take long, so it polls these.
    limits: Limits,
    /// Once set, the registers mean nothing.
    stopped: Option<Reason>,
}

impl<'g, const L: usize> Tape<'g, L> {
    pub(crate) fn new(graph: &'g Graph, limits: &Limits) -> Result<Self, Reason> {
        let wide_bits: u64 = graph.nodes.iter().map(|node| node.space.wide_bits()).sum();
        if wide_bits * L as u64 > MOST_WIDE_BITS {
            return Err(Reason::Incomplete("the values are too wide to try many at once".into()));
        }
        let mut registers = Registers::default();
        let homes: Vec<_> = graph.nodes.iter().map(|node| registers.allocate(node.space)).collect();
        let program: Vec<_> =
            (0..graph.len()).map(|node| Instruction::new(graph, &homes, node)).collect();
        let mut operations = Vec::new();
        for (id, node) in graph.nodes.iter().enumerate() {
            limits.charge(cost::COMPILE)?;
            match &node.role {
                Role::Apply(_) => operations.push(id as u32),
                Role::Constant(value) => {
                    registers.set_value(homes[id], node.space, 0, (**value).clone());
                    registers.broadcast(homes[id], 0);
                }
                Role::Input => {}
            }
        }
        let mut tape = Tape {
            graph,
            isa: Isa::best(),
            homes,
            program,
            operations,
            registers,
            metric: Metric::Truth,
            cost: 0,
            limits: limits.clone(),
            stopped: None,
        };
        tape.cost = tape.cost_of(&tape.operations) + 4 * graph.roots.len() as Work + 20;
        Ok(tape)
    }

    /// Whether every run so far was whole. Nothing may be concluded from the tape without it.
    pub(crate) fn check(&self) -> Result<(), Reason> {
        self.stopped.clone().map_or_else(|| self.limits.check(), Err)
    }

    pub(crate) fn cost_of(&self, nodes: &[u32]) -> Work {
        nodes.iter().map(|&node| Work::from(self.program[node as usize].cost)).sum()
    }

    #[inline(always)]
    pub(crate) fn set(&mut self, input: NodeId, key: impl FnMut(usize) -> Key) {
        self.registers.set_keys(self.homes[input], self.graph[input].space, key);
    }

    /// The key of a node in a keyed space.
    pub(crate) fn key(&self, node: NodeId, lane: usize) -> Key {
        self.registers.key(self.homes[node], self.graph[node].space, lane)
    }

    pub(crate) fn distances(&self, boolean: NodeId) -> &[f32; L] {
        self.registers.distances(self.homes[boolean])
    }

    /// Copies one lane of a node to the others.
    pub(crate) fn broadcast(&mut self, node: NodeId, lane: usize) {
        self.registers.broadcast(self.homes[node], lane);
    }

    /// Runs every operation, and gives the first lane in which all assertions hold.
    pub(crate) fn run(&mut self) -> Option<usize> {
        let operations = std::mem::take(&mut self.operations);
        self.run_only(&operations);
        self.operations = operations;
        self.isa.dispatch(
            #[inline(always)]
            || {
                let mut holds = [true; L];
                for &root in &self.graph.roots {
                    let distances = self.distances(root);
                    holds = row::lanes(|lane| holds[lane] & (distances[lane] > 0.0));
                }
                let any = holds.iter().fold(false, |any, &lane| any | lane);
                any.then(|| holds.iter().take_while(|&&lane| !lane).count())
            },
        )
    }

    /// As [`Self::run`], with a key for each input and lane.
    pub(crate) fn run_points(&mut self, points: &[[Key; L]]) -> Option<usize> {
        for (&input, keys) in self.graph.inputs.iter().zip(points) {
            self.set(input, |lane| keys[lane]);
        }
        self.run()
    }

    /// Runs these operations, which must be in order.
    pub(crate) fn run_only(&mut self, nodes: &[u32]) {
        self.isa.dispatch(
            #[inline(always)]
            || {
                for &node in nodes {
                    self.execute(node as usize);
                }
            },
        );
    }

    /// For each lane, the weighted sum of the distances of those Booleans that are false.
    pub(crate) fn penalties(&self, weighted: impl Iterator<Item = (NodeId, f32)>) -> [f64; L] {
        self.isa.dispatch(
            #[inline(always)]
            || {
                let mut sums = [0.0; L];
                for (boolean, weight) in weighted {
                    let distances = self.distances(boolean);
                    let short =
                        |lane: usize| if distances[lane] < 0.0 { -distances[lane] } else { 0.0 };
                    sums =
                        row::lanes(|lane| sums[lane] + f64::from(short(lane)) * f64::from(weight));
                }
                sums
            },
        )
    }
}
