//! Every path of the tape gives the evaluator's bits, and a sweep misses no point.

use fastrand::Rng;

use super::{Isa, LANES, Metric, Sampler, Sweep, Swept, Tape};
use crate::graph::{Domain, Graph, Key, Space};
use crate::limits::{Limits, Work};
use crate::term::Terms;
use crate::testing::{keys, single_operations};
use crate::{BitVec, Format, Op, Sort, eval};

#[test]
fn each_instruction_set_agrees_with_the_evaluator() {
    let floats = [Format::BINARY16, Format::BINARY32, Format::BINARY64].map(Sort::Float);
    let sorts = [
        &floats[..],
        &[7, 32, 64, 80, 126, 128, 200].map(Sort::BitVec),
        &[Sort::Bool, Sort::Rounding],
    ]
    .concat();
    let targets = [(Format::BINARY32, 64), (Format::BINARY64, 13)];
    for graph in
        targets.into_iter().flat_map(|(format, width)| single_operations(&sorts, format, width))
    {
        let mut sampler = Sampler::new(&graph, 7);
        let mut tapes: Vec<Tape> = Isa::available()
            .map(|isa| Tape { isa, ..Tape::new(&graph, &Limits::none()).unwrap() })
            .collect();
        for metric in [Metric::Truth, Metric::Ulps, Metric::Residual].repeat(3) {
            let points = sampler.scatter(&graph, |input| graph[input].space.all(), None);
            for tape in &mut tapes {
                tape.metric = metric;
                tape.run_points(&points);
            }
            let last = graph.len() - 1;
            for (tape, lane) in
                tapes.iter().flat_map(|tape| (0..LANES).map(move |lane| (tape, lane)))
            {
                let value =
                    |node: usize| tape.registers.value(tape.homes[node], graph[node].space, lane);
                let operands: Vec<_> =
                    graph[last].operands.iter().map(|&operand| value(operand)).collect();
                assert_eq!(
                    value(last),
                    graph[last].evaluate(&operands),
                    "{:?} on {operands:?}",
                    graph[last]
                );
                if graph[last].space == Space::Bool {
                    // Equal distances make the search take the same steps on every machine.
                    assert_eq!(tape.distances(last)[lane], tapes[0].distances(last)[lane]);
                }
            }
        }
    }
}

#[test]
fn a_sweep_finds_a_lone_model_wherever_it_lies() {
    let space = Space::Float(Format::BINARY32);
    let wide = Domain { range: Some((-40, 60)), nan: true };
    let narrow = Domain { range: Some((5, 6)), nan: true };
    let limits = Limits::none();
    let outside = [(61, 5), (-41, 6), (0, 7)];
    let inside =
        keys(&wide).into_iter().flat_map(|a| keys(&narrow).into_iter().map(move |b| (a, b)));
    for (a, b) in inside.chain(outside) {
        let mut terms = Terms::default();
        let goal = [b, a].map(|key| {
            let sides =
                [terms.variable(Sort::Float(Format::BINARY32)), terms.constant(space.value(key))];
            terms.apply(Op::Equal, &sides).unwrap()
        });
        let graph = Graph::new(&terms, &goal, &[], &limits).unwrap();
        let mut sweep =
            Sweep::new(&graph, |input| if input == graph.inputs[0] { narrow } else { wide })
                .unwrap();
        // Some sweeps go one pass at a time, to show that they resume in the right place.
        let work = if a % 2 == 0 { 1 } else { Work::MAX };
        let mut tape = Tape::new(&graph, &limits).unwrap();
        let found = loop {
            match sweep.run(&mut tape, work).unwrap() {
                Swept::Model(point) => {
                    break Some(
                        eval::evaluate(&terms, &graph.model(&point), &goal, &limits).unwrap(),
                    );
                }
                Swept::Empty => break None,
                Swept::Paused => {}
            }
        };
        assert_eq!(found, (!outside.contains(&(a, b))).then(|| vec![true.into(); 2]), "{a}, {b}");
    }
}

#[test]
fn a_table_laid_out_as_a_search_selects_what_its_chain_does() {
    let (limits, mut searches) = (Limits::none(), 0);
    for seed in 0..500 {
        let (mut rng, mut terms) = (Rng::with_seed(seed), Terms::default());
        let index = terms.variable(Sort::BitVec(5));
        let (mut chain, mut expected) = (terms.constant(BitVec::wrapping(8, 99)), [99; LANES]);
        let (first, spread) = (rng.usize(..32), rng.usize(1..=32));
        for _ in 0..rng.usize(6..80) {
            let (position, entry) = ((first + rng.usize(..spread)) % 32, rng.i128(0..4));
            let sides = [index, terms.constant(BitVec::wrapping(5, position))];
            let test = terms.apply(Op::Equal, &sides).unwrap();
            let choice = [test, terms.constant(BitVec::wrapping(8, entry)), chain];
            (chain, expected[position]) = (terms.apply(Op::Ite, &choice).unwrap(), entry);
        }
        let graph = Graph::new(&terms, &[], &[chain], &limits).unwrap();
        searches += usize::from(graph.nodes.iter().all(|node| node.op() != Some(Op::Equal)));
        let mut tape: Tape = Tape::new(&graph, &limits).unwrap();
        tape.run_points(&[std::array::from_fn(|lane| lane as Key)]);
        let found = std::array::from_fn(|lane| tape.key(graph.len() - 1, lane));
        assert_eq!(found, expected, "seed {seed}");
    }
    assert!(searches > 400, "only {searches} chains became searches");
}
