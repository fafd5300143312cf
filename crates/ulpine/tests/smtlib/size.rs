//! Deep scripts need no stack, and scripts that explode are refused.

use crate::{outline, replies};

const DEPTH: usize = 100_000;

fn steps(step: impl Fn(usize, usize) -> String) -> String {
    (0..DEPTH).map(|i| step(i, i + 1)).collect()
}

/// Requires that the term is true whenever `p0` is, on a stack too small for any recursion.
fn follows_from_p0(definitions: String, term: String) {
    let script = format!(
        "(declare-const p0 Bool) {definitions} (define-const goal Bool {term})
         (assert p0) (check-sat) (get-value (goal)) (assert (not goal)) (check-sat)"
    );
    let thread = std::thread::Builder::new().stack_size(256 << 10).spawn(|| replies(script));
    assert_eq!(thread.unwrap().join().unwrap(), "sat\n((goal true))\nunsat\n");
}

#[test]
fn deep_terms() {
    let close = ")".repeat(DEPTH);
    follows_from_p0(String::new(), format!("{}p0{close}", "(not ".repeat(DEPTH)));
    follows_from_p0(String::new(), format!("{}p0{}", "(! ".repeat(DEPTH), " :flag)".repeat(DEPTH)));
    follows_from_p0(String::new(), format!("(= {DEPTH} {}0{close})", "(+ 1 ".repeat(DEPTH)));
}

#[test]
fn deep_lets() {
    let in_bodies = steps(|i, next| format!("(let ((p{next} (not p{i}))) "));
    follows_from_p0(String::new(), format!("{in_bodies} p{DEPTH}{}", ")".repeat(DEPTH)));
    let in_values = format!("{}p0{}", "(let ((p ".repeat(DEPTH), ")) (not p))".repeat(DEPTH));
    follows_from_p0(String::new(), in_values);
}

#[test]
fn long_chains_of_definitions() {
    let constants = steps(|i, next| format!("(define-fun p{next} () Bool (not p{i}))"));
    follows_from_p0(constants, format!("p{DEPTH}"));
    // Each calls the last twice, and on an argument of its own.
    let functions = steps(|i, next| {
        format!("(define-fun f{next} ((p Bool)) Bool (and (f{i} (not p)) (f{i} (not p))))")
    });
    follows_from_p0(
        format!("(define-fun f0 ((p Bool)) Bool p) {functions}"),
        format!("(f{DEPTH} p0)"),
    );
}

#[test]
fn sorts_and_numbers_that_explode_are_refused() {
    let deep =
        format!("(declare-const a {}Bool{})", "(Array Bool ".repeat(DEPTH), ")".repeat(DEPTH));
    assert!(replies(deep).contains("a sort of over 128 parts"));
    let doubling: String =
        (0..99).map(|i| format!("(define-sort S{} (T) (S{i} (S{i} T)))", i + 1)).collect();
    let output = replies(format!("(define-sort S0 (T) (Array T T)) {doubling}"));
    assert!(output.contains("a sort of over 128 parts"));

    let squares = "(let ((n (* n n))) ".repeat(99);
    let output = replies(format!("(assert (let ((n 3)) {squares} (> n 0){})", ")".repeat(100)));
    assert!(output.contains("constant of over 262144 bits"), "{output}");
}

#[test]
fn definitions_that_explode_are_refused() {
    let padding = "p ".repeat(500);
    let doubling: String = (0..99)
        .map(|i| {
            let body = format!("(let ((unused (and {padding}))) (f{i} (f{i} p)))");
            format!("(define-fun f{} ((p Bool)) Bool {body})", i + 1)
        })
        .collect();
    let script = format!(
        "(define-fun f0 ((p Bool)) Bool (not p)) {doubling} (assert (f99 true)) (check-sat)"
    );
    assert_eq!(outline(&script), "error unknown");
}
