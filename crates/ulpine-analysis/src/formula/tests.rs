//! What the graph adds to the store.

use ulpine::smtlib::Script;
use ulpine::{Answer, Class, Float, Format, Op, Options, Rounding};
use ulpine_ir::gap::{Cause, Gap};
use ulpine_ir::libm::{Libm, Library};

use super::translate::Translation;
use super::{Expr, Graph, Landscape, Sort};
use crate::budget::{Budget, Meter};

const FLOAT: Sort = Sort::Float(Format::BINARY32);

fn gap() -> Gap {
    Gap { cause: Cause::Uninitialised, at: Default::default() }
}

fn sine() -> Libm {
    Libm::new("sin", Format::BINARY32, 1, Library::HOST).unwrap()
}

fn answer(graph: &Graph, roots: &[Expr]) -> String {
    let mut replies = Vec::new();
    Script::new(Options::default()).run(graph.to_smtlib(roots).as_bytes(), &mut replies).unwrap();
    String::from_utf8(replies).unwrap()
}

#[test]
fn constants_build_no_graph() {
    let mut graph = Graph::default();
    let [one, two] = [1f32, 2f32].map(|k| Expr::float(&Float::from(k)));
    assert_eq!(graph.apply(Op::FpAdd, &[Expr::rounding(Rounding::Up), one, one]), two);
    assert_eq!(graph.len(), 0);
}

#[test]
fn the_connectives_agree_with_the_rewriter() {
    let mut graph = Graph::default();
    let all = [Expr::FALSE, Expr::TRUE, graph.input(Sort::Bool), graph.input(Sort::Bool)];
    for choice in 0..64 {
        let [a, b, c] = [1, 4, 16].map(|stride| all[choice / stride % 4]);
        assert_eq!(graph.not(a), graph.apply(Op::Not, &[a]));
        assert_eq!(graph.and(a, b), graph.apply(Op::And, &[a, b]));
        assert_eq!(graph.or(a, b), graph.apply(Op::Or, &[a, b]));
        assert_eq!(graph.ite(a, b, c), graph.apply(Op::Ite, &[a, b, c]));
    }
}

#[test]
fn the_bytes_of_a_word_join_to_that_word() {
    let mut graph = Graph::default();
    let word = graph.input(Sort::Bits(32));
    let bytes = [0, 8, 16, 24].map(|low| graph.extract(word, low, 8));
    assert_eq!(bytes.into_iter().reduce(|low, high| graph.concat(high, low)), Some(word));
    assert_eq!(bytes.into_iter().rev().reduce(|high, low| graph.concat(high, low)), Some(word));
}

#[test]
fn a_formula_knows_its_gaps_and_calls() {
    let mut graph = Graph::default();
    let (input, unknown) = (graph.input(FLOAT), graph.unknown(FLOAT, gap()));
    let result = graph.call(sine(), &[input]);
    let less = graph.apply(Op::FpLt, &[result, unknown]);
    assert_eq!(graph.cone(&[less]), [input, unknown, result, less]);
    assert_eq!(Vec::from_iter(graph.gaps(less)), [&gap()]);
    assert_eq!(Vec::from_iter(graph.calls(&[less])), [(result, sine(), &[input][..])]);
    assert_eq!(graph.gaps(result).count(), 0);
}

#[test]
fn a_script_has_the_answer_of_its_formulas() {
    let mut graph = Graph::default();
    let (word, unknown) = (graph.input(Sort::Bits(8)), graph.unknown(FLOAT, gap()));
    let down = Expr::rounding(Rounding::Down);
    let float = graph.apply(Op::FpFromUnsigned(Format::BINARY32), &[down, word]);
    let results = [float, unknown].map(|argument| graph.call(sine(), &[argument]));
    let (same, agree) =
        (graph.apply(Op::Equal, &[float, unknown]), graph.apply(Op::Equal, &results));
    let (differ, negative) = (graph.not(agree), graph.apply(Op::FpIs(Class::Negative), &[unknown]));
    let large = graph.apply(Op::BvUlt, &[Expr::bits(8, 200), word]);
    assert_eq!(answer(&graph, &[same, large, Expr::TRUE]), "sat\n");
    assert_eq!(answer(&graph, &[differ, negative]), "sat\n");
    assert_eq!(answer(&graph, &[same, negative]), "unsat\n");
    assert_eq!(answer(&graph, &[same, differ]), "unsat\n");
    assert_eq!(answer(&graph, &[large, Expr::FALSE]), "unsat\n");
}

#[test]
fn a_script_defines_a_shared_term_once() {
    let mut graph = Graph::default();
    let x = graph.input(Sort::Bits(8));
    let power = (0..1000).fold(x, |word, _| graph.apply(Op::BvMul, &[word, word]));
    let is_zero = graph.is_zero(power);
    assert!(graph.to_smtlib(&[is_zero]).len() < 60_000);
    assert_eq!(answer(&graph, &[is_zero]), "sat\n");
}

/// Each shape divides something by a root of squares. Those that have a lemma come first.
fn quotients(graph: &mut Graph, [x, y, c]: [Expr; 3], mode: Rounding) -> Vec<Expr> {
    let mode = Expr::rounding(mode);
    let (minus_x, is_less) = (graph.apply(Op::FpNeg, &[x]), graph.apply(Op::FpLt, &[c, y]));
    let mut op = |op, args: &[Expr]| match op {
        Op::Ite => graph.apply(op, args),
        _ => graph.apply(op, &[&[mode], args].concat()),
    };
    let (xx, yy) = (op(Op::FpMul, &[x, x]), op(Op::FpMul, &[y, y]));
    let (plain, fused) = (op(Op::FpAdd, &[yy, xx]), op(Op::FpFma, &[y, y, xx]));
    let sums = [
        xx,
        op(Op::FpAdd, &[xx, y]),
        op(Op::FpFma, &[x, x, y]),
        op(Op::Ite, &[is_less, plain, fused]),
        op(Op::Ite, &[is_less, plain, yy]),
        op(Op::FpSub, &[xx, yy]),
    ];
    let each = sums.into_iter().flat_map(|sum| {
        let root = op(Op::FpSqrt, &[sum]);
        let (padded, scale) = (op(Op::FpAdd, &[root, c]), op(Op::FpDiv, &[c, root]));
        let product = op(Op::FpMul, &[c, x]);
        let divisions = [[minus_x, root], [x, padded], [product, root]];
        [divisions.map(|pair| op(Op::FpDiv, &pair)).to_vec(), vec![op(Op::FpMul, &[scale, x])]]
    });
    each.flatten().collect()
}

#[test]
fn the_lemma_on_norms_holds_on_small_formats() {
    for (exponent, precision) in [(3, 3), (3, 5), (4, 4), (5, 3)] {
        let (mut graph, format) = (Graph::default(), Format::new(exponent, precision).unwrap());
        let inputs = [(); 3].map(|()| graph.input(Sort::Float(format)));
        for (number, quotient) in
            quotients(&mut graph, inputs, Rounding::NearestEven).into_iter().enumerate()
        {
            let (mut to, meter) = (Translation::default(), Meter::new(Budget::default()));
            to.begin(&graph, &graph.cone(&[quotient]), Expr::TRUE, &meter).unwrap();
            let lemma = to.lemma_about(&graph, quotient).unwrap();
            assert_eq!(lemma.is_some(), number < 16, "shape {number}");
            let Some(lemma) = lemma else { continue };
            to.solver.reset_assertions();
            let broken = to.solver.apply(Op::Not, &[lemma]).unwrap();
            let answer = to.solver.check_assuming(&[broken]).unwrap();
            assert_eq!(answer, Answer::Unsat, "shape {number} in {format:?}");
        }
        let directed = quotients(&mut graph, inputs, Rounding::Down);
        assert!(directed.iter().all(|quotient| graph.unit_bound(*quotient).is_none()));
    }
}

#[test]
fn what_is_certain_holds_for_any_value_of_the_unknowns() {
    let (mut rng, mut certain_points) = (fastrand::Rng::with_seed(1), 0);
    for _ in 0..300 {
        let mut graph = Graph::default();
        let inputs = [(); 2].map(|()| graph.input(Sort::Bool));
        let leaves = [inputs, [(); 2].map(|()| graph.unknown(Sort::Bool, gap()))].concat();
        let mut all = leaves.clone();
        for _ in 0..6 {
            let (op, count) =
                [(Op::Not, 1), (Op::And, 2), (Op::Or, 2), (Op::Ite, 3), (Op::Equal, 2)]
                    [rng.usize(..5)];
            let args: Vec<_> = (0..count).map(|_| all[rng.usize(..all.len())]).collect();
            all.push(graph.apply(op, &args));
        }
        let goal = all[all.len() - 1];
        let certain = graph.certainly(goal);
        let holds = |formula: Expr, point: usize| {
            let mut landscape = Landscape::new(&graph, [formula, Expr::TRUE]);
            let used = landscape.leaves();
            let values = leaves.iter().enumerate().filter(|(_, leaf)| used.contains(leaf));
            landscape.shift(values.map(|(bit, leaf)| (*leaf, Expr::bool(point >> bit & 1 == 1))));
            let value = landscape.model(&graph, &[formula]).bits(formula) == 1;
            assert_eq!(landscape.distance() == 0.0, value);
            value
        };
        for point in (0..16).filter(|point| holds(certain, *point)) {
            assert!((0..4).all(|unknowns| holds(goal, point & 3 | unknowns << 2)));
            certain_points += 1;
        }
    }
    assert!(certain_points > 500, "{certain_points}");
}
