//! No step of the engine loses a model.
//!
//! An answer shows a lost model only if it was the last one. These tests know the value of every
//! node in many models (in all of them, on tiny formats), walk the engine through random
//! decisions, and check every domain and every nogood against those.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::disjunction::Disjunctions;
use super::literal::Literal;
use super::trail::Cause;
use super::{Backoff, Propagator, Relaxation, Stop};
use crate::graph::{Graph, Key, NAN, Role, Space, from_real};
use crate::limits::Limits;
use crate::term::{TermId, Terms};
use crate::testing::{has, keys};
use crate::{Class, Float, Format, Op, Options, Rounding, Sort, Value};

/// A key for each node.
type Solution = Vec<Key>;

struct Generator {
    rng: Rng,
    terms: Terms,
    format: Format,
    mode: TermId,
    floats: Vec<TermId>,
    tests: Vec<TermId>,
}

impl Generator {
    fn apply(&mut self, op: Op, args: &[TermId]) -> TermId {
        let rounded = [&[self.mode], args].concat();
        self.terms.apply(op, args).or_else(|_| self.terms.apply(op, &rounded)).unwrap()
    }

    fn constant(&mut self) -> TermId {
        let real =
            *self.rng.choice(&[0.0, -0.0, 0.5, 0.5, 1.0, 2.0, 0.3, -0.7, -1.5, 3.0]).unwrap();
        self.terms.constant(Float::from(real).convert(self.format, Rounding::NearestEven))
    }

    fn pick(&mut self) -> TermId {
        if self.rng.u8(..5) == 0 {
            self.constant()
        } else {
            self.floats[self.rng.usize(..self.floats.len())]
        }
    }

    fn compare(&mut self, a: TermId, b: TermId) -> TermId {
        let op = *self
            .rng
            .choice(&[Op::FpLt, Op::FpLt, Op::FpLeq, Op::FpLeq, Op::FpEq, Op::Equal])
            .unwrap();
        let test = self.apply(op, &[a, b]);
        self.tests.push(test);
        test
    }

    /// Adds a term in one of the shapes that the order graph, the relaxation or the guards seek.
    fn grow(&mut self) {
        use Op::*;
        let [a, b, c] = [(); 3].map(|()| self.pick());
        let binary = *self.rng.choice(&[FpAdd, FpSub, FpMul, FpDiv]).unwrap();
        let term = match self.rng.u8(..13) {
            0 => {
                let unary = *self.rng.choice(&[FpNeg, FpAbs, FpSqrt, FpRoundToIntegral]).unwrap();
                self.apply(unary, &[a])
            }
            1 if self.rng.bool() => self.apply(FpFma, &[a, b, c]),
            1 => {
                let (product, other) = (self.apply(FpMul, &[a, b]), self.pick());
                let plain = self.apply(FpAdd, &[product, c]);
                let choice = [self.compare(a, other), self.apply(FpFma, &[a, b, c]), plain];
                let sum = self.apply(Ite, &choice);
                self.apply(FpSub, &[sum, plain])
            }
            2 => {
                let choice = [self.compare(a, b), self.apply(binary, &[a, c]), b];
                self.apply(Ite, &choice)
            }
            3 | 4 => {
                let operands = if self.rng.bool() { [[a, c], [b, c]] } else { [[c, a], [c, b]] };
                let [left, right] = operands.map(|operands| self.apply(binary, &operands));
                self.compare(a, b);
                self.compare(left, right);
                left
            }
            5 => {
                let (sum, factor) = (self.apply(FpAdd, &[a, b]), self.constant());
                let mean = self.apply(FpMul, &[sum, factor]);
                for (x, y) in [(a, b), (a, mean), (mean, b)] {
                    self.compare(x, y);
                }
                mean
            }
            6 | 7 => {
                let op = if self.rng.bool() { FpMul } else { FpDiv };
                let sum = self.apply(FpAdd, &[a, b]);
                let parts = [a, b].map(|addend| self.apply(op, &[addend, c]));
                let sides = [self.apply(op, &[sum, c]), self.apply(FpAdd, &parts)];
                self.apply(FpSub, &sides)
            }
            8 => {
                let wide = self.apply(FpConvert(Format::BINARY64), &[a]);
                let square = self.apply(FpMul, &[wide, wide]);
                self.apply(FpConvert(self.format), &[square])
            }
            9 => {
                let width = *self.rng.choice(&[2, 3, 5, 32]).unwrap();
                let (to, from) = match self.rng.bool() {
                    true => (FpToSigned(width), FpFromSigned(self.format)),
                    false => (FpToUnsigned(width), FpFromUnsigned(self.format)),
                };
                let mode = self.terms.constant(Rounding::ALL[self.rng.usize(..5)]);
                let integer = self.apply(to, &[mode, a]);
                let whole = self.apply(from, &[integer]);
                self.apply(FpSub, &[a, whole])
            }
            _ => self.apply(binary, &[a, b]),
        };
        self.floats.push(term);
        let other = self.pick();
        self.compare(term, other);
    }
}

/// A graph with no assertion, whose comparisons are there to be decided.
fn random_graph(format: Format, inputs: usize, seed: u64) -> Graph {
    let (mut rng, mut terms) = (Rng::with_seed(seed), Terms::default());
    let mode = terms.constant(if rng.bool() {
        Rounding::NearestEven
    } else {
        Rounding::ALL[rng.usize(..5)]
    });
    let floats = (0..inputs).map(|_| terms.variable(Sort::Float(format))).collect();
    let mut generator = Generator { rng, terms, format, mode, floats, tests: Vec::new() };
    (0..generator.rng.u8(1..5)).for_each(|_| generator.grow());
    let last = generator.pick();
    let nan = generator.apply(Op::FpIs(Class::Nan), &[last]);
    Graph::new(
        &generator.terms,
        &[],
        &[&generator.tests[..], &generator.floats, &[nan]].concat(),
        &Limits::none(),
    )
    .unwrap()
}

fn solution_at(graph: &Graph, point: &[Key]) -> Solution {
    let (mut inputs, mut values) = (point.iter(), Vec::<Value>::new());
    for node in &graph.nodes {
        let operands: Vec<_> =
            node.operands.iter().map(|&operand| values[operand].clone()).collect();
        values.push(match &node.role {
            Role::Input => node.space.value(*inputs.next().unwrap()),
            Role::Constant(value) => (**value).clone(),
            Role::Apply(_) => node.evaluate(&operands),
        });
    }
    graph.nodes.iter().zip(&values).map(|(node, value)| node.space.key(value)).collect()
}

fn is_true_of(literal: &Literal, solution: &Solution) -> bool {
    literal.holds_in(&Space::only(solution[literal.node]))
}

/// Most decisions close in on one solution, so that boxes get tight around it.
fn random_decision(graph: &Graph, aim: &Solution, rng: &mut Rng) -> Literal {
    let node = if rng.bool() {
        graph.inputs[rng.usize(..graph.inputs.len())]
    } else {
        rng.usize(..graph.len())
    };
    let Space::Float(format) = graph[node].space else {
        return Literal::boolean(
            node,
            (aim[node] != 0) ^ (graph[node].space == Space::Bool && rng.u8(..8) == 0),
        );
    };
    let bits = rng.u32(..format.precision() + 2);
    let (margin, (least, most)) = (rng.i128(0..=1 << bits) - 1, graph[node].space.ends());
    match rng.u8(..3) {
        _ if aim[node] == NAN => Literal::nan(graph, node),
        0 => Literal::number(node),
        1 => Literal::at_least(node, (aim[node] - margin).clamp(least, most)),
        _ => Literal::at_most(node, (aim[node] + margin).clamp(least, most)),
    }
}

/// Notes in `seen` which kinds of reasoning took part.
fn walk(graph: &Graph, solutions: &[Solution], seed: u64, seen: &mut BTreeSet<&str>) {
    let (mut rng, limits) = (Rng::with_seed(seed), Limits::none());
    let mut engine =
        Propagator::new(graph, &Options::default(), &limits).unwrap().expect("nothing is asserted");
    // Forms are condensed even in graphs as small as these.
    engine.relaxation = Relaxation::new(5);
    for _ in 0..4 {
        engine.backtrack(0);
        let aim = &solutions[rng.usize(..solutions.len())];
        for _ in 0..40 {
            let decision = random_decision(graph, aim, &mut rng);
            if engine.trail.holds(&decision) || graph[decision.node].is_constant() {
                continue;
            }
            (engine.order_backoff, engine.relax_backoff) = (Backoff::default(), Backoff::default());
            engine.fixpoint.resume_from(&engine.trail);
            let mut step = engine.trail.decide(decision);
            while let Err(Stop::Conflict(conflict)) =
                step.map_err(Stop::from).and_then(|()| engine.narrow(&limits))
            {
                let nogood = engine
                    .analyse(conflict)
                    .unwrap_or_else(|| panic!("seed {seed} refuted everything"));
                let lost = solutions
                    .iter()
                    .find(|solution| nogood.iter().all(|literal| is_true_of(literal, solution)));
                assert!(
                    lost.is_none(),
                    "seed {seed}: {nogood:?} forbids {lost:?} of {:#?}",
                    graph.nodes
                );
                step = engine.learn(nogood);
            }
            check_domains(&engine, solutions, seed);
            seen.extend(engine.trail.entries.iter().map(|entry| match entry.cause {
                Cause::Premises { .. } if graph[entry.literal.node].op() == Some(Op::Ite) => {
                    "guard"
                }
                Cause::Premises { .. } => "order",
                Cause::Everything => "relaxation",
                Cause::Nogood(_) => "nogood",
                Cause::Decision | Cause::Projection { .. } => "projection",
            }));
        }
    }
}

fn check_domains(engine: &Propagator, solutions: &[Solution], seed: u64) {
    let decisions: Vec<_> = engine.trail.decisions(engine.trail.level()).collect();
    for solution in solutions
        .iter()
        .filter(|solution| decisions.iter().all(|literal| is_true_of(literal, solution)))
    {
        for (node, &key) in solution.iter().enumerate() {
            assert!(
                has(&engine.trail.domain(node), key),
                "seed {seed}: node {node} lost {solution:?} under {decisions:?} in {:#?}",
                engine.graph.nodes
            );
        }
    }
}

#[test]
fn no_model_in_a_tiny_format_is_lost() {
    let mut seen = BTreeSet::new();
    for seed in 0..600 {
        let (exponent_bits, precision) = [(2, 3), (3, 3), (2, 4)][seed as usize % 3];
        let graph = random_graph(Format::new(exponent_bits, precision).unwrap(), 2, seed);
        let all = keys(&graph[graph.inputs[0]].space.all());
        let points = all.iter().flat_map(|&x| all.iter().map(move |&y| [x, y]));
        let solutions: Vec<_> = points.map(|point| solution_at(&graph, &point)).collect();
        walk(&graph, &solutions, seed, &mut seen);
    }
    assert_eq!(seen.len(), 5, "only {seen:?} took part");
}

#[test]
fn no_sampled_model_in_a_real_format_is_lost() {
    let mut seen = BTreeSet::new();
    for seed in 0..2500 {
        let format = [Format::BINARY32, Format::BINARY64][seed as usize % 2];
        let (graph, mut rng) = (random_graph(format, 3, seed), Rng::with_seed(seed));
        // Near one, near underflow and near overflow.
        let scale = 2f64
            .powi(
                [0, 0, 0, format.emin() - 3, format.emax() / 2, format.emax() - 1][rng.usize(..6)]
                    as i32
                    / 2,
            )
            .powi(2);
        let centre = [(); 3]
            .map(|()| from_real(format, scale * (4.0 * rng.f64() - 2.0), Rounding::NearestEven));
        let nearby = |_| {
            let reach = 1 << rng.u32(..format.precision());
            let point = centre.map(|key| {
                (key + rng.i128(-reach..=reach))
                    .clamp(Space::Float(format).ends().0, Space::Float(format).ends().1)
            });
            solution_at(&graph, &point)
        };
        walk(&graph, &(0..60).map(nearby).collect::<Vec<_>>(), seed, &mut seen);
    }
    assert_eq!(seen.len(), 5, "only {seen:?} took part");
}

#[test]
fn constructive_disjunction_loses_no_model_in_a_tiny_format() {
    let (limits, mut gains, mut refutations) = (Limits::none(), 0, 0);
    for seed in 0..600 {
        let (exponent_bits, precision) = [(2, 3), (3, 3), (2, 4)][seed as usize % 3];
        let mut graph = random_graph(Format::new(exponent_bits, precision).unwrap(), 2, seed);
        let mut rng = Rng::with_seed(seed);
        let booleans = (0..graph.len()).filter(|&node| graph[node].space == Space::Bool);
        graph.roots = rng.choose_multiple(booleans, seed as usize % 4);
        let all = keys(&graph[graph.inputs[0]].space.all());
        let points = all.iter().flat_map(|&x| all.iter().map(move |&y| [x, y]));
        let mut models: Vec<_> = points.map(|point| solution_at(&graph, &point)).collect();
        models.retain(|solution| graph.roots.iter().all(|&root| solution[root] == 1));

        let Some(mut engine) = Propagator::new(&graph, &Options::default(), &limits).unwrap()
        else {
            assert!(models.is_empty(), "seed {seed}");
            continue;
        };
        let mut disjunctions = Disjunctions::new(&graph);
        if engine.use_disjunctions(&mut disjunctions, 5_000_000, &limits).is_ok() {
            check_domains(&engine, &models, seed);
        } else {
            assert!(models.is_empty(), "seed {seed}");
            refutations += 1;
        }
        gains += disjunctions.gains;
    }
    assert!(gains > 100 && refutations > 0, "only {gains} gains and {refutations} refutations");
}
