//! Parts of words: bit-fields, and the bit of a byte that a `_Bool` uses.

use ulpine::Op;
use ulpine_ir::gap::Cause;
use ulpine_term::expr::{Expr, Sort};

use crate::formula::Graph;
use crate::machine::run::Run;
use crate::machine::tuning::MAX_CHOICES;

/// Stands for whether the byte of an input `_Bool` may have other bits set.
const UPPER_BITS: Cause = Cause::Unspecified("the upper bits of a `_Bool`");

/// A word with these bits in place of its own, from bit `low` up.
pub(in crate::machine) fn insert(graph: &mut Graph, word: Expr, low: u32, mut bits: Expr) -> Expr {
    let end = low + bits.sort.width();
    if low > 0 {
        let below = graph.extract(word, 0, low);
        bits = graph.concat(bits, below);
    }
    if end < word.sort.width() {
        let above = graph.extract(word, end, word.sort.width() - end);
        bits = graph.concat(above, bits);
    }
    bits
}

/// A mask of a word, or a remainder, that takes only low bits that are known though the rest is not.
/// That is how code tests the alignment of an address.
#[inline]
pub(super) fn of_known_low_bits(graph: &mut Graph, op: Op, [a, b]: [Expr; 2]) -> Option<Expr> {
    let (word, mask) = match (op, a.constant(), b.constant()) {
        (Op::BvAnd, None, Some(mask)) => (a, mask),
        (Op::BvAnd, Some(mask), None) => (b, mask),
        (Op::BvUrem, None, Some(divisor)) if divisor.is_power_of_two() => (a, divisor - 1),
        _ => return None,
    };
    let (mut budget, mut is_joined) = (MAX_CHOICES, false);
    masked(graph, word, (mask, word.sort.width()), &mut budget, &mut is_joined)
        .filter(|_| is_joined)
}

/// `is_joined` notes that the constants are the ends of longer words, as those of a table are not.
fn masked(
    graph: &mut Graph,
    word: Expr,
    (mask, width): (u128, u32),
    budget: &mut usize,
    is_joined: &mut bool,
) -> Option<Expr> {
    *budget = budget.checked_sub(1)?;
    let covers = |part: Expr| mask.checked_shr(part.sort.width()).unwrap_or(0) == 0;
    Some(match graph.application(word) {
        None => return word.constant().map(|bits| Expr::bits(width, bits & mask)),
        Some((Op::Ite, &[condition, yes, no])) => {
            let yes = masked(graph, yes, (mask, width), budget, is_joined)?;
            let no = masked(graph, no, (mask, width), budget, is_joined)?;
            graph.ite(condition, yes, no)
        }
        Some((op @ (Op::Concat | Op::ZeroExtend(_) | Op::Extract { low: 0, .. }), &[.., low]))
            if covers(low) =>
        {
            *is_joined |= op == Op::Concat;
            masked(graph, low, (mask, width), budget, is_joined)?
        }
        _ => return None,
    })
}

/// The byte of an input `_Bool` in a struct. Read as another type, it may be a part of a payload
/// or of another member of a union, so a proof allows for any upper bits.
pub(in crate::machine) fn loose_byte(run: &mut Run, bit: Expr) -> Expr {
    let mut upper = Expr::bits(7, 0);
    if !run.is_concrete {
        let gap = run.unmodelled("the byte of a `_Bool` that is read as another type");
        let (is_loose, any) = (run.in_proofs(UPPER_BITS), run.graph.unknown(Sort::Bits(7), gap));
        upper = run.graph.ite(is_loose, any, upper);
    }
    run.graph.concat(upper, bit)
}

/// The `_Bool` that is stored as this byte. Compilers make different things of one above 1.
pub(in crate::machine) fn truth_in(run: &mut Run, byte: Expr, guard: Expr) -> Expr {
    let (is_loose, mut budget) = (run.in_proofs(UPPER_BITS), MAX_CHOICES);
    if let Some(plain) = plain_truth(&mut run.graph, byte, is_loose, &mut budget) {
        return plain;
    }
    let gap = run.gap(Cause::Improper("read a `_Bool` that is neither 0 nor 1"));
    let graph = &mut run.graph;
    let is_large = graph.apply(Op::BvUlt, &[Expr::bits(8, 1), byte]);
    let (is_invalid, bit) = (graph.and_not(is_large, is_loose), graph.extract(byte, 0, 1));
    let (any, valid) =
        (graph.unknown(Sort::Bits(8), gap.clone()), graph.apply(Op::ZeroExtend(7), &[bit]));
    let when = graph.and(guard, is_invalid);
    run.doubt(when, gap);
    run.graph.ite(is_invalid, any, valid)
}

/// The value, if the byte's form shows that it was stored as a `_Bool` or is unknown anyway.
fn plain_truth(graph: &mut Graph, byte: Expr, is_loose: Expr, budget: &mut usize) -> Option<Expr> {
    let is_upper = |bits| matches!(graph.application(bits), Some((Op::Ite, &[choice, ..])) if choice == is_loose);
    match graph.application(byte) {
        Some((Op::Ite, &[condition, yes, no])) => {
            *budget = budget.checked_sub(1)?;
            let yes = plain_truth(graph, yes, is_loose, budget)?;
            let no = plain_truth(graph, no, is_loose, budget)?;
            Some(graph.ite(condition, yes, no))
        }
        Some((Op::Concat, &[upper, bit])) if is_upper(upper) => {
            Some(graph.apply(Op::ZeroExtend(7), &[bit]))
        }
        Some((op, _)) => (op == Op::ZeroExtend(7)).then_some(byte),
        None => (byte.constant().is_some_and(|byte| byte < 2) || graph.gap(byte).is_some())
            .then_some(byte),
    }
}
