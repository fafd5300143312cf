//! Searches the order graph for a path, with steps by monotonicity where there is no edge.

use smallvec::SmallVec;

use super::super::trail::Trail;
use super::edges;
use crate::engine::propagate::tuning;

use crate::graph::{Graph, NodeId, Space};
use crate::limits::Work;
use crate::{Float, Op, Rounding};

/// A neighbour, and the node whose constraint makes it one.
type Edges = Vec<SmallVec<[(u32, u32); 2]>>;

/// A node that a walk reached, with the place of the step before and the edge's author.
type Step = (NodeId, Option<(usize, NodeId)>);

pub(super) struct Prover<'a> {
    pub(super) graph: &'a Graph,
    pub(super) trail: &'a Trail,
    upward: Edges,
    downward: Edges,
    /// The last walk that reached each node.
    reached: Vec<u32>,
    walks: u32,
    steps: u64,
    /// The count of steps at which the present question is given up.
    deadline: u64,
    /// The nodes whose bounds, with those of their operands, the last proof rests on.
    witnesses: Vec<NodeId>,
    strict: bool,
}

impl<'a> Prover<'a> {
    pub(super) fn new(graph: &'a Graph, trail: &'a Trail) -> Self {
        let (mut upward, mut downward): (Edges, Edges) =
            (vec![SmallVec::new(); graph.len()], vec![SmallVec::new(); graph.len()]);
        for node in 0..graph.len() {
            edges::of(graph, trail, node, |low, high| {
                upward[low].push((high as u32, node as u32));
                downward[high].push((low as u32, node as u32));
            });
        }
        Prover {
            graph,
            trail,
            upward,
            downward,
            reached: vec![0; graph.len()],
            walks: 0,
            steps: 0,
            deadline: 0,
            witnesses: Vec::new(),
            strict: false,
        }
    }

    pub(super) fn cost(&self) -> Work {
        30 * self.graph.len() as Work + 15 * self.steps + 200
    }

    pub(super) fn take_witnesses(&mut self, more: &[NodeId]) -> Vec<NodeId> {
        let members = self.witnesses.iter().flat_map(|&node| self.graph.members(node));
        members.chain(more.iter().copied()).collect()
    }

    /// Whether the last [`Self::at_most`] went by a plain path with a strict comparison on it.
    pub(super) fn was_strict(&self) -> bool {
        self.strict
    }

    /// Both nodes must be numbers.
    pub(super) fn at_most(&mut self, a: NodeId, b: NodeId) -> bool {
        self.both([(a, b), (a, a)])
    }

    /// Whether `a <= b` for both pairs.
    pub(super) fn both(&mut self, pairs: [(NodeId, NodeId); 2]) -> bool {
        let size = self.graph.len() as u64;
        self.witnesses.clear();
        self.strict = false;
        self.deadline =
            (self.steps + tuning::ORDER_STEPS + size).min(20 * size + 20 * tuning::ORDER_STEPS);
        self.prove_all(&pairs, tuning::ORDER_DEPTH)
    }

    fn prove_all(&mut self, pairs: &[(NodeId, NodeId)], depth: u32) -> bool {
        let before = self.witnesses.len();
        let proved = pairs.iter().all(|&(a, b)| self.prove(a, b, depth));
        if !proved {
            self.witnesses.truncate(before);
        }
        proved
    }

    fn prove(&mut self, a: NodeId, b: NodeId, depth: u32) -> bool {
        if a == b {
            return true;
        }
        let (Some(low), Some(high)) = (self.trail.numbers(a), self.trail.numbers(b)) else {
            return false;
        };
        if self.graph[a].space != self.graph[b].space
            || !self.graph[a].space.is_keyed()
            || self.steps >= self.deadline
        {
            return false;
        }
        self.steps += 4;
        if low.1 <= high.0 {
            self.witnesses.extend([a, b]);
            return true;
        }
        // The converse holds somewhere in the box, and nothing shows it to be spurious.
        if low.0 > high.1.max(0) || low.0.min(-1) > high.1 {
            return false;
        }
        let above = self.walk(a, b, true);
        if above.last().is_some_and(|step| step.0 == b) {
            self.cite(&above, above.len() - 1);
            let is_strict = |&node: &NodeId| {
                matches!(
                    (self.graph[node].op(), self.trail.truth(node)),
                    (Some(Op::FpLt), Some(true)) | (Some(Op::FpLeq), Some(false))
                )
            };
            self.strict = depth == tuning::ORDER_DEPTH && self.witnesses.iter().any(is_strict);
            return true;
        }
        let below = self.walk(b, a, false);
        if depth > 0 && self.by_mean(a, b, depth - 1) {
            return true;
        }
        let ends = |steps: &[Step]| {
            0..steps.len().min(if depth > 0 { tuning::ORDER_NEIGHBOURS } else { 0 })
        };
        for (i, j) in ends(&above).flat_map(|i| ends(&below).map(move |j| (i, j))) {
            if self.by_monotonicity(above[i].0, below[j].0, depth - 1) {
                self.cite(&above, i);
                self.cite(&below, j);
                return true;
            }
        }
        false
    }

    /// Breadth first from `start`. Upward it goes until it meets `goal`; downward, only as far
    /// as the nearest few.
    fn walk(&mut self, start: NodeId, goal: NodeId, up: bool) -> SmallVec<[Step; 8]> {
        self.walks += 1;
        self.reached[start] = self.walks;
        let (mut steps, mut place): (SmallVec<[Step; 8]>, _) =
            (smallvec::smallvec![(start, None)], 0);
        while place < steps.len() && (up || steps.len() < tuning::ORDER_NEIGHBOURS) {
            for &(next, author) in &if up { &self.upward } else { &self.downward }[steps[place].0] {
                self.steps += 1;
                if std::mem::replace(&mut self.reached[next as usize], self.walks) != self.walks {
                    steps.push((next as NodeId, Some((place, author as NodeId))));
                    if up && next as NodeId == goal {
                        return steps;
                    }
                }
            }
            place += 1;
        }
        steps
    }

    fn cite(&mut self, steps: &[Step], mut place: usize) {
        while let Some((before, author)) = steps[place].1 {
            self.witnesses.push(author);
            place = before;
        }
    }

    /// `(p + q) / 2` lies between `p` and `q`, unless the sum overflows: doubling and halving
    /// either of them is exact.
    fn by_mean(&mut self, a: NodeId, b: NodeId, depth: u32) -> bool {
        let (graph, trail) = (self.graph, self.trail);
        let format = graph[a].space.format();
        let halved_sum = |mean: NodeId| {
            let (Some(Op::FpMul), &[sum, factor]) = (graph[mean].op(), &graph[mean].operands[..])
            else {
                return None;
            };
            let (Some(Op::FpAdd), &[p, q]) = (graph[sum].op(), &graph[sum].operands[..]) else {
                return None;
            };
            let ((lo, hi), (least, most)) = (trail.numbers(sum)?, graph[sum].space.ends());
            let half = Space::Float(format).value(Space::single(&trail.domain(factor))?);
            let is_half = [Rounding::Up, Rounding::Down]
                .iter()
                .all(|&mode| Float::from(0.5).convert(format, mode) == *half.float());
            let margin = i128::from(!matches!(
                graph[sum].mode?,
                Rounding::NearestEven | Rounding::NearestAway
            ));
            (is_half && lo > least + margin && hi < most - margin).then_some([p, q])
        };
        let lower = halved_sum(b).map(|[p, q]| (b, [(a, p), (a, q)]));
        let upper = halved_sum(a).map(|[p, q]| (a, [(p, b), (q, b)]));
        let mean = lower.into_iter().chain(upper).find(|(_, pairs)| self.prove_all(pairs, depth));
        self.witnesses.extend(mean.map(|(mean, _)| mean));
        mean.is_some()
    }

    /// Whether `u <= v` because both apply one monotone operation to ordered operands.
    fn by_monotonicity(&mut self, u: NodeId, v: NodeId, depth: u32) -> bool {
        let (graph, trail) = (self.graph, self.trail);
        let (left, right) = (&graph[u], &graph[v]);
        let Some(op) = left.op().filter(|_| {
            left.op() == right.op() && left.mode == right.mode && left.space == right.space
        }) else {
            return false;
        };
        let least = |node| trail.numbers(node).map_or(i128::MIN, |(lo, _)| lo);
        let most = |node| trail.numbers(node).map_or(i128::MAX, |(_, hi)| hi);
        // `x op c` against `y op c`, for a product or a quotient.
        let scaled = |this: &mut Self, x, y, c| {
            least(c) >= 0 && this.prove_all(&[(x, y)], depth)
                || most(c) < 0 && this.prove_all(&[(y, x)], depth)
        };
        let proved = match (op, &left.operands[..], &right.operands[..]) {
            (Op::FpSqrt | Op::FpRoundToIntegral | Op::FpConvert(_), &[x], &[y]) => {
                self.prove_all(&[(x, y)], depth)
            }
            (Op::FpNeg, &[x], &[y]) => self.prove_all(&[(y, x)], depth),
            (Op::FpSub, &[a, b], &[c, d]) => self.prove_all(&[(a, c), (d, b)], depth),
            (Op::FpAdd, &[a, b], &[c, d]) => {
                self.prove_all(&[(a, c), (b, d)], depth) || self.prove_all(&[(a, d), (b, c)], depth)
            }
            (Op::FpMul, &[a, b], &[c, d]) => {
                [[a, b, c, d], [a, b, d, c], [b, a, c, d], [b, a, d, c]].into_iter().any(
                    |[a, b, c, d]| {
                        if b == d {
                            scaled(self, a, c, b)
                        } else {
                            least(a) >= -1
                                && least(b) >= -1
                                && self.prove_all(&[(a, c), (b, d)], depth)
                        }
                    },
                )
            }
            (Op::FpDiv, &[a, b], &[c, d]) if b == d => scaled(self, a, c, b),
            (Op::FpDiv, &[a, b], &[c, d]) => {
                least(a) >= -1 && least(d) > 0 && self.prove_all(&[(a, c), (d, b)], depth)
            }
            _ => false,
        };
        if proved {
            self.witnesses.extend([u, v]);
        }
        proved
    }
}
