//! What the graph adds to the store.

use ulpine::smtlib::Script;
use ulpine::{Class, Float, Format, Op, Options, Rounding};
use ulpine_ir::gap::{Cause, Gap};
use ulpine_ir::libm::{Libm, Library};

use super::{Expr, Graph, Sort};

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
