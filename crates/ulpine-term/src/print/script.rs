//! Assertions as a script that stands alone.

use rustc_hash::FxHashSet;

use super::literal::Literal;
use super::operator::operator;
use super::symbol::symbol;
use crate::Sort;
use crate::term::{TermId, TermKind, Terms};

/// A script that asks whether the roots can all hold. Each term is defined once, so its size is
/// linear in their number. No root may involve a declared sort.
///
/// `stem` gives the start of the name of a variable, or of the function that a term calls.
pub fn script(terms: &Terms, roots: &[TermId], stem: impl Fn(TermId) -> String) -> String {
    let name = |term: TermId| match &terms[term].kind {
        TermKind::Constant(value) => Literal(value).to_string(),
        TermKind::Variable(_) => symbol(&format!("{}_{}", stem(term), term.index())),
        _ => format!("t{}", term.index()),
    };
    let (mut text, mut declared) = (String::from("(set-logic ALL)\n"), FxHashSet::default());
    for term in terms.cone(roots) {
        let (node, sort) = (&terms[term], terms.sort(term));
        let head = match node.kind {
            TermKind::Constant(_) => continue,
            TermKind::Variable(_) => {
                text += &format!("(declare-const {} {sort})\n", name(term));
                continue;
            }
            TermKind::Apply(op) => operator(op),
            TermKind::Fill => format!("(as const {sort})"),
            TermKind::Call(function) => {
                let head = symbol(&format!("{}.{}", stem(term), function.index()));
                if declared.insert(function) {
                    let domain = terms.signature(function).domain.iter().map(Sort::to_string);
                    let domain = Vec::from_iter(domain).join(" ");
                    text += &format!("(declare-fun {head} ({domain}) {sort})\n");
                }
                head
            }
        };
        let args = Vec::from_iter(node.args.iter().map(|&arg| name(arg))).join(" ");
        text += &format!("(define-fun {} () {sort} ({head} {args}))\n", name(term));
    }
    text.extend(roots.iter().map(|&root| format!("(assert {})\n", name(root))));
    text + "(check-sat)\n"
}
