//! The range that a word's form gives it, and the comparisons that this decides.
//!
//! Fixed-point code widens its factors so that their product cannot overflow. The check of that is
//! a comparison of a product twice as wide again, which is costly for every engine.

use super::Rewriter;
use crate::term::{TermId, TermKind, Terms};
use crate::{Op, Sort, Value};

/// The least and greatest value of a word of up to 128 bits, read as signed.
#[derive(Clone, Copy)]
pub(super) struct SignedRange(i128, i128);

/// A comparison is constant if the ranges of its operands do not overlap.
pub(super) fn decided_by_range(rw: &mut Rewriter, op: Op, args: &[TermId]) -> Option<TermId> {
    let (&[x, y], &Sort::BitVec(width @ ..=128)) = (args, rw.sort(args[0])) else { return None };
    while rw.ranges.len() <= x.max(y).index() {
        rw.ranges.push(range(&rw.terms, &rw.ranges, TermId::at(rw.ranges.len())));
    }
    let [a, b] = [x, y].map(|word| rw.ranges[word.index()]);
    let truth = match op {
        Op::Equal => (a.1 < b.0 || b.1 < a.0).then_some(false),
        Op::BvSlt => is_less((a.0, a.1), (b.0, b.1)),
        Op::BvSle => is_less((b.0, b.1), (a.0, a.1)).map(|greater| !greater),
        Op::BvUlt => is_less(a.unsigned(width), b.unsigned(width)),
        Op::BvUle => is_less(b.unsigned(width), a.unsigned(width)).map(|greater| !greater),
        _ => None,
    }?;
    Some(rw.constant(truth))
}

fn is_less<T: Ord>(a: (T, T), b: (T, T)) -> Option<bool> {
    if a.1 < b.0 { Some(true) } else { (b.1 <= a.0).then_some(false) }
}

/// The range of a term, from those of all older terms. It means nothing for other sorts.
fn range(terms: &Terms, older: &[SignedRange], term: TermId) -> SignedRange {
    let node = &terms[term];
    let Sort::BitVec(width @ ..=128) = node.sort else { return SignedRange::full(128) };
    let exact = match &node.kind {
        TermKind::Constant(Value::BitVec(word)) => {
            word.signed().try_into().ok().map(|k| SignedRange(k, k))
        }
        TermKind::Apply(op) => without_wrapping(terms, older, *op, &node.args),
        _ => None,
    };
    let full = SignedRange::full(width);
    exact.filter(|exact| full.0 <= exact.0 && exact.1 <= full.1).unwrap_or(full)
}

/// The range of an operation's result over the integers. If that fits the word, it is the word's.
fn without_wrapping(
    terms: &Terms,
    older: &[SignedRange],
    op: Op,
    args: &[TermId],
) -> Option<SignedRange> {
    let last = *args.last()?;
    let Sort::BitVec(width @ ..=128) = *terms.sort(last) else { return None };
    let [a, b] = [args[usize::from(op == Op::Ite)], last].map(|word| older[word.index()]);
    let unsigned = |range: SignedRange| {
        let (least, greatest) = range.unsigned(width);
        Some(SignedRange(least.try_into().ok()?, greatest.try_into().ok()?))
    };
    let shift = || u32::try_from(b.0).ok().filter(|&by| b.0 == b.1 && by < width.min(127));
    Some(match op {
        Op::Ite => SignedRange(a.0.min(b.0), a.1.max(b.1)),
        Op::SignExtend(_) => a,
        Op::ZeroExtend(_) => unsigned(a)?,
        Op::Extract { low, .. } => a.shifted_right(low),
        Op::Concat => a.shifted_left(width)?.corners(unsigned(b)?, i128::checked_add)?,
        Op::BvNot => SignedRange(!a.1, !a.0),
        Op::BvNeg => SignedRange(0, 0).corners(a, i128::checked_sub)?,
        Op::BvAdd => a.corners(b, i128::checked_add)?,
        Op::BvSub => a.corners(b, i128::checked_sub)?,
        Op::BvMul => a.corners(b, i128::checked_mul)?,
        Op::BvSdiv if b.0 > 0 => a.corners(b, i128::checked_div)?,
        Op::BvUdiv if b.0 > 0 => unsigned(a)?.corners(b, i128::checked_div)?,
        Op::BvSrem if b.0 > 0 => SignedRange(a.0.clamp(1 - b.1, 0), a.1.clamp(0, b.1 - 1)),
        Op::BvUrem if b.0 > 0 => SignedRange(0, b.1 - 1),
        Op::BvShl => a.shifted_left(shift()?)?,
        Op::BvAshr => a.shifted_right(shift()?),
        Op::BvLshr => unsigned(a)?.shifted_right(shift()?),
        Op::BvAnd => SignedRange(0, [a, b].iter().filter(|x| x.0 >= 0).map(|x| x.1).min()?),
        _ => return None,
    })
}

impl SignedRange {
    fn full(width: u32) -> SignedRange {
        SignedRange(i128::MIN >> (128 - width), i128::MAX >> (128 - width))
    }

    /// A word that may have wrapped below zero can be anything. A counter that has done so is on a
    /// path that no run takes, and a constant test of it would make its loop look endless.
    fn unsigned(self, width: u32) -> (u128, u128) {
        let ones = u128::MAX >> (128 - width);
        let may_have_wrapped = self.0 < 0 && self.0 != self.1;
        if may_have_wrapped { (0, ones) } else { (self.0 as u128 & ones, self.1 as u128 & ones) }
    }

    /// The range of an operation that is monotone in each operand.
    fn corners(
        self,
        other: SignedRange,
        op: fn(i128, i128) -> Option<i128>,
    ) -> Option<SignedRange> {
        let [a, b] = [op(self.0, other.0)?, op(self.0, other.1)?];
        let [c, d] = [op(self.1, other.0)?, op(self.1, other.1)?];
        Some(SignedRange(a.min(b).min(c).min(d), a.max(b).max(c).max(d)))
    }

    fn shifted_left(self, by: u32) -> Option<SignedRange> {
        let factor = 2i128.checked_pow(by)?;
        self.corners(SignedRange(factor, factor), i128::checked_mul)
    }

    fn shifted_right(self, by: u32) -> SignedRange {
        SignedRange(self.0 >> by, self.1 >> by)
    }
}
