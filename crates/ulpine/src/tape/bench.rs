//! Times the tape on each instruction set.

use std::hint::black_box;
use std::time::Instant;

use super::{Isa, LANES, Tape};
use crate::graph::{Graph, from_real};
use crate::limits::Limits;
use crate::term::Terms;
use crate::{Float, Format, Op, Rounding, Sort};

/// Prints the time a point of each path, and its ratio to that of one lane.
pub fn compare_tape_paths() {
    for format in [Format::BINARY32, Format::BINARY64] {
        let graph = newton_steps(format);
        let scalar = time::<1>(&graph, Isa::best());
        println!(
            "binary{}, {} nodes\n  one lane: {scalar:.1} ns a point",
            format.width(),
            graph.len()
        );
        for isa in Isa::available() {
            let wide = time::<LANES>(&graph, isa);
            println!("  {isa:?}: {wide:.1} ns a point, {:.1} times as fast", scalar / wide);
        }
    }
}

/// Eight of Newton's steps toward a root of `x³ - 2x - 5`, which no input takes above 100.
fn newton_steps(format: Format) -> Graph {
    let mut terms = Terms::default();
    let nearest = terms.constant(Rounding::NearestEven);
    let [two, three, five, limit] = [2.0, 3.0, 5.0, 100.0]
        .map(|k: f64| terms.constant(Float::from(k).convert(format, Rounding::NearestEven)));
    let mut x = terms.variable(Sort::Float(format));
    let mut apply = |op, a, b| terms.apply(op, &[nearest, a, b]).expect("the sorts fit");
    for _ in 0..8 {
        let square = apply(Op::FpMul, x, x);
        let steps = [(Op::FpSub, two), (Op::FpMul, x), (Op::FpSub, five)];
        let value = steps.into_iter().fold(square, |term, (op, by)| apply(op, term, by));
        let slope = [(Op::FpMul, three), (Op::FpSub, two)]
            .into_iter()
            .fold(square, |term, (op, by)| apply(op, term, by));
        let step = apply(Op::FpDiv, value, slope);
        x = apply(Op::FpSub, x, step);
    }
    let goal = terms.apply(Op::FpLt, &[limit, x]).expect("the sorts fit");
    Graph::new(&terms, &[goal], &[], &Limits::none()).expect("there is no limit")
}

/// Nanoseconds a point, at best over several rounds.
fn time<const L: usize>(graph: &Graph, isa: Isa) -> f64 {
    const PASSES: usize = 20_000;
    let mut tape = Tape::<L> { isa, ..Tape::new(graph, &Limits::none()).expect("it is small") };
    let input = graph.inputs[0];
    let first = from_real(graph[input].space.format(), 2.0, Rounding::NearestEven);
    let round = |_| {
        let start = Instant::now();
        for pass in 0..PASSES {
            tape.set(input, |lane| first + (pass * L + lane) as i128);
            black_box(tape.run());
        }
        start.elapsed().as_secs_f64() * 1e9 / (PASSES * L) as f64
    };
    (0..15).map(round).fold(f64::INFINITY, f64::min)
}
