//! Arrays, functions and open results, at sizes and sorts that the random queries do not reach.

use std::fmt::Write;

use ulpine::{BitVec, Engine, Float, Format, IBig, Rounding};

use crate::script::{MODES, Script, literal};

fn expect(body: &str, answer: &str) {
    Script::over(Format::BINARY32, body).expect(answer);
}

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(line).collect::<Vec<_>>().join("\n")
}

const MEMORY: &str = "(define-sort W () (_ BitVec 32)) (declare-const a0 (Array W W))
    (declare-const b (Array W W)) (declare-const i W) (declare-const j W)";

#[test]
fn stores_cover_an_index_sort_only_if_they_are_as_many_as_its_values() {
    let sorts = [("Bool", 2), ("(_ BitVec 2)", 4), ("RoundingMode", 5), ("(Array Bool Bool)", 4)];
    for (sort, values) in sorts {
        for (stores, answer) in [(values - 1, "unsat"), (values, "sat")] {
            let fill = |element| format!("((as const (Array {sort} Bool)) {element})");
            let indices = lines(stores, |n| format!("(declare-const i{n} {sort})"));
            let stored = (0..stores).fold(fill(false), |a, n| format!("(store {a} i{n} true)"));
            expect(&format!("{indices} (assert (= {stored} {}))", fill(true)), answer);
        }
    }
}

#[test]
fn a_free_array_may_equal_a_filled_one() {
    let filled = |element| format!("((as const (Array W W)) #x0000000{element})");
    let first = format!("{MEMORY} (assert (= (store a0 i j) {}))", filled(1));
    expect(&format!("{first} (assert (= (select a0 i) #x00000007))"), "sat");
    expect(&format!("{first} (assert (= (store a0 j i) {}))", filled(2)), "unsat");
}

#[test]
fn floats_index_by_identity() {
    let array = "(declare-const a (Array F F)) (assert (distinct (select a x) (select a y)))";
    expect(&format!("{array} (assert (fp.eq x y))"), "sat");
    expect(&format!("{array} (assert (fp.isNaN x)) (assert (fp.isNaN y))"), "unsat");
}

#[test]
fn functions_see_arrays_by_their_elements() {
    let head = format!(
        "{MEMORY} (declare-fun f ((Array W W)) W) (assert (distinct (f a0) (f (store a0 i j))))"
    );
    expect(&head, "sat");
    expect(&format!("{head} (assert (= (select a0 i) j))"), "unsat");
}

#[test]
fn a_declared_sort_serves_as_index_and_element() {
    let head = "(declare-sort U 0) (declare-const u U) (declare-const v U) (declare-fun f (U) U)
        (declare-const a (Array U (Array U U))) (assert (= (select (select a u) v) (f u)))
        (assert (distinct (select (select a v) u) (f v)))";
    expect(head, "sat");
    expect(&format!("{head} (assert (= (f (f (f u))) (f (f u)) u)) (assert (= v (f u)))"), "unsat");
}

#[test]
fn constant_reads_pass_through_a_long_chain_of_stores() {
    const STORES: usize = 20_000;
    let word = |n: usize| format!("#x{n:08x}");
    let chain = lines(STORES, |n| {
        format!("(define-fun a{} () (Array W W) (store a{n} {} {}))", n + 1, word(n), word(3 * n))
    });
    let reads = lines(STORES, |n| format!("(= (select a{STORES} {}) {})", word(n), word(3 * n)));
    expect(&format!("{MEMORY} {chain} (assert (not (and {reads})))"), "unsat");
    let copy =
        format!("{MEMORY} {chain} (assert (= b a{STORES})) (assert (= (select b {}) j))", word(5));
    expect(&copy, "sat");
    expect(&format!("{copy} (assert (distinct j {}))", word(15)), "unsat");
}

#[test]
fn many_symbolic_reads_need_few_lemmas() {
    let reads =
        lines(1500, |n| format!("(declare-const k{n} W) (assert (= (select b k{n}) #x{n:08x}))"));
    expect(&format!("{MEMORY} {reads}"), "sat");
    expect(&format!("{MEMORY} {reads} (assert (= (bvxor k7 k1400) #x00000000))"), "unsat");
}

#[test]
fn a_table_of_asserted_entries_is_searched() {
    let table = lines(1200, |n| format!("(assert (= (select b #x{n:08x}) #x{:08x}))", 2 * n));
    let head = format!("{MEMORY} {table} (assert (bvult i #x000004b0))");
    expect(&format!("{head} (assert (= (select b i) #x00000700))"), "sat");
    expect(&format!("{head} (assert (= (select b i) #x00000701))"), "unsat");
}

#[test]
fn reads_past_the_budget_are_settled_by_lemmas() {
    let mut body = format!("{MEMORY} (declare-const c Bool)");
    for n in 0..300 {
        let stored = format!("(store a{n} (bvadd i #x{n:08x}) #x{n:08x})");
        write!(body, "(define-fun a{} () (Array W W) (ite c {stored} a{n}))", n + 1).unwrap();
    }
    // These use up what may be spent on taking reads through stores, and then fall away.
    body += &lines(100, |n| format!("(assert (or true (= j (select a300 (bvadd j #x{n:08x})))))"));
    body += "(assert (= j (bvadd i #x00000007))) (assert (distinct (select a300 j) #x00000007))";
    expect(&body, "sat");
    expect(&format!("{body} (assert c)"), "unsat");
    expect(&format!("{body} (assert (= (select a0 j) #x00000007))"), "unsat");
}

#[test]
fn a_float_read_from_bytes_reaches_the_numeric_engines() {
    let bytes = lines(4, |n| format!("(select memory #x0{})", 3 - n));
    let body = format!(
        "(declare-const memory (Array (_ BitVec 8) (_ BitVec 8))) (define-fun v () F (to_F (concat {bytes})))
         (define-fun big () F (to_F RNE 1000000000000.0)) (assert (fp.gt (fp.add RNE v big) big))"
    );
    for (limit, answer) in [("10000.0", "unsat"), ("40000.0", "sat")] {
        let body = format!("{body} (assert (fp.lt v (to_F RNE {limit})))");
        Script::over(Format::BINARY32, &body).expect_of(&[Engine::Propagate], answer);
    }
}

#[test]
fn a_long_distinct_holds_and_fails() {
    let head = lines(150, |n| format!("(declare-const k{n} (_ BitVec 16))"));
    let distinct = format!("(distinct {})", lines(150, |n| format!("k{n}")));
    expect(&format!("{head} (assert {distinct})"), "sat");
    expect(&format!("{head} (assert {distinct}) (assert (= k3 k140))"), "unsat");
    let fixed = lines(149, |n| format!("(assert (= k{n} #x{n:04x}))"));
    let denied = format!("{head} {fixed} (assert (not {distinct}))");
    expect(&format!("{denied} (assert (bvuge k149 #x0094))"), "sat");
    expect(&format!("{denied} (assert (bvugt k149 #x0094))"), "unsat");
}

/// Tries the floats around each end of the range: the result is free exactly where it does not fit.
#[test]
fn a_conversion_is_open_exactly_outside_its_range() {
    let formats = [(2, 2), (2, 6), (3, 3), (5, 4), (8, 24), (11, 53)]
        .map(|(e, p)| Format::new(e, p).unwrap());
    for (format, width) in formats.into_iter().flat_map(|f| [1, 2, 4, 24, 25, 64].map(|w| (f, w))) {
        let span = IBig::ONE << width as usize;
        for (op, least) in [("fp.to_ubv", IBig::ZERO), ("fp.to_sbv", -(&span / 2u8))] {
            let range = least.clone()..&least + &span;
            let ends = [&range.start, &range.end].map(|end| [-2, -1, 0].map(|half| end * 2 + half));
            let edges = ends.as_flattened().iter().flat_map(|twice| {
                let edge = Float::from_ratio(format, twice, &2u8.into(), Rounding::NearestEven);
                [-1, 0, 1].map(|by| Float::from_ordinal(format, &(edge.ordinal().unwrap() + by)))
            });
            let (mut body, mut answers) = (String::new(), Vec::new());
            for (x, (name, mode)) in edges.flat_map(|x| MODES.map(|mode| (x.clone(), mode))) {
                let integer = x.to_integer(mode).filter(|integer| range.contains(integer));
                // An open result may be anything, such as one.
                let other =
                    BitVec::new(width, integer.clone().map_or(IBig::ONE, |n| n + 1)).unwrap();
                let (x, other) = (literal(&x), other.unsigned());
                let claim = format!("(= ((_ {op} {width}) {name} {x}) (_ bv{other} {width}))");
                write!(body, "(push 1) (assert {claim}) (check-sat) (pop 1)").unwrap();
                answers.push(if integer.is_some() { "unsat" } else { "sat" });
            }
            answers.push("sat");
            Script::over(format, &body).expect(&answers.join("\n"));
        }
    }
}
