//! Turns bit-vector variables that are read as a float into a float variable.
//!
//! Symbolic executors see memory as bytes. Left so, a float would reach the numeric engines as
//! four or eight unrelated integers.

use super::Replacements;
use crate::rewrite::Rewriter;
use crate::term::TermId;
use crate::{Class, Format, Op, Sort};

pub(super) fn find(rw: &mut Rewriter, goal: &[TermId], found: &mut Replacements) {
    for term in rw.cone(goal) {
        let Some((Op::FpFromBits(format), &[bits])) = rw.application(term) else { continue };
        let pieces = pieces(rw, bits);
        let sources: Vec<_> = pieces.iter().map(|&piece| source(rw, piece)).collect();
        if !sources.iter().all(|&(word, ..)| rw.is_variable(word) && !found.contains_key(&word)) {
            continue;
        }
        let mut distinct = pieces.clone();
        distinct.sort_unstable();
        distinct.dedup();
        if !pieces.iter().all(|&piece| rw.is_variable(piece)) {
            split_variables(rw, &sources, found);
        } else if distinct.len() == pieces.len() {
            let float = rw.variable(Sort::Float(format));
            let encoding = any_encoding(rw, float, format);
            let mut end = format.width();
            for piece in pieces {
                let low = end - rw.sort(piece).width();
                found.insert(piece, rw.bits(encoding, low, end));
                end = low;
            }
            found.insert(term, float);
        }
    }
}

/// The parts of a concatenation, most significant first.
fn pieces(rw: &Rewriter, word: TermId) -> Vec<TermId> {
    let (mut pending, mut pieces) = (vec![word], Vec::new());
    while let Some(word) = pending.pop() {
        match rw.operands(Op::Concat, word) {
            Some([high, low]) => pending.extend([low, high]),
            None => pieces.push(word),
        }
    }
    pieces
}

/// The word that a piece is cut from, with the piece's first bit and its end.
fn source(rw: &Rewriter, piece: TermId) -> (TermId, u32, u32) {
    match rw.application(piece) {
        Some((Op::Extract { high, low }, &[word])) => (word, low, high + 1),
        _ => (piece, 0, rw.sort(piece).width()),
    }
}

/// Cuts variables where the pieces do, so that the next round finds whole variables.
fn split_variables(rw: &mut Rewriter, sources: &[(TermId, u32, u32)], found: &mut Replacements) {
    for &(word, ..) in sources {
        let own = sources.iter().filter(|source| source.0 == word);
        let mut cuts: Vec<_> = own.flat_map(|&(_, low, end)| [low, end]).collect();
        cuts.extend([0, rw.sort(word).width()]);
        cuts.sort_unstable();
        cuts.dedup();
        if cuts.len() > 2 && !found.contains_key(&word) {
            let parts: Vec<_> =
                cuts.windows(2).map(|cut| rw.variable(Sort::BitVec(cut[1] - cut[0]))).collect();
            let whole = parts.into_iter().reduce(|low, high| rw.make(Op::Concat, &[high, low]));
            found.extend(whole.map(|whole| (word, whole)));
        }
    }
}

/// The bits of `float`, with a free choice among those of NaN.
fn any_encoding(rw: &mut Rewriter, float: TermId, format: Format) -> TermId {
    let fraction_bits = format.precision() - 1;
    let (sign, fraction) = (rw.variable(Sort::BitVec(1)), rw.variable(Sort::BitVec(fraction_bits)));
    let (zero, exponent) = (rw.word(fraction_bits, 0), rw.word(format.exponent_bits(), -1));
    let infinite = rw.make(Op::Equal, &[fraction, zero]);
    let usable = [rw.is(Class::Nan, float), rw.not(infinite)];
    let magnitude = rw.make(Op::Concat, &[exponent, fraction]);
    let nan = rw.make(Op::Concat, &[sign, magnitude]);
    let choice = [rw.make(Op::And, &usable), nan, rw.make(Op::FpToBits, &[float])];
    rw.make(Op::Ite, &choice)
}
