//! Rules for conversions between formats, and between floats and their bits.

use super::Rewriter;
use crate::term::{Args, TermId};
use crate::{Format, Op, Rounding};

/// Whether every float of `narrow` is one of `wide`.
pub fn holds(wide: Format, narrow: Format) -> bool {
    wide.exponent_bits() >= narrow.exponent_bits() && wide.precision() >= narrow.precision()
}

impl Rewriter {
    /// `x`, if `term` is `x` converted without loss.
    pub(super) fn before_widening(&self, term: TermId) -> Option<TermId> {
        let (Op::FpConvert(format), &[_, x]) = self.application(term)? else { return None };
        holds(format, self.sort(x).format()).then_some(x)
    }
}

/// Converting to the same format does nothing, and widening does not depend on the mode.
pub(super) fn exact_conversion(rw: &mut Rewriter, op: Op, args: &[TermId]) -> Option<TermId> {
    let (Op::FpConvert(to), &[mode, x]) = (op, args) else { return None };
    let from = rw.sort(x).format();
    if from == to {
        return Some(x);
    }
    let nearest = rw.constant(Rounding::NearestEven);
    (holds(to, from) && mode != nearest).then(|| rw.make(op, &[nearest, x]))
}

/// A conversion need not go through a wider format.
pub(super) fn convert_widened(rw: &mut Rewriter, op: Op, args: &[TermId]) -> Option<TermId> {
    let (Op::FpConvert(_) | Op::FpToSigned(_) | Op::FpToUnsigned(_), &[mode, wide]) = (op, args)
    else {
        return None;
    };
    rw.before_widening(wide).map(|x| rw.make(op, &[mode, x]))
}

/// One basic operation, done in a format of more than twice the precision and range and then
/// narrowed, gives what the narrow format gives. C's promotions to `double` make many such.
pub(super) fn harmless_double_rounding(
    rw: &mut Rewriter,
    op: Op,
    args: &[TermId],
) -> Option<TermId> {
    let (Op::FpConvert(narrow), &[mode, result]) = (op, args) else { return None };
    let (basic @ (Op::FpAdd | Op::FpSub | Op::FpMul | Op::FpDiv | Op::FpSqrt), operands) =
        rw.application(result)?
    else {
        return None;
    };
    let wide = rw.sort(result).format();
    if rw.mode(mode)? != Rounding::NearestEven
        || operands[0] != mode
        || wide.precision() < 2 * narrow.precision() + 2
        || wide.emax() < 2 * (narrow.emax() + i64::from(narrow.precision()))
    {
        return None;
    }
    let mut operands = Args::from_slice(operands);
    for operand in &mut operands[1..] {
        *operand = match rw.float(*operand) {
            Some(k) => {
                let narrowed = k.convert(narrow, Rounding::NearestEven);
                (narrowed.convert(wide, Rounding::NearestEven) == *k).then(|| rw.constant(narrowed))
            }
            None => rw.before_widening(*operand).filter(|&x| rw.sort(x).format() == narrow),
        }?;
    }
    Some(rw.make(basic, &operands))
}

/// The float that a float's bits encode is itself.
pub(super) fn decode_encoded(rw: &mut Rewriter, op: Op, args: &[TermId]) -> Option<TermId> {
    let Op::FpFromBits(format) = op else { return None };
    let [x] = rw.operands(Op::FpToBits, args[0])?;
    (rw.sort(x).format() == format).then_some(x)
}

/// Decoding goes inside a choice, where it may meet an encoding.
pub(super) fn decode_choice(rw: &mut Rewriter, op: Op, args: &[TermId]) -> Option<TermId> {
    let Op::FpFromBits(_) = op else { return None };
    let [condition, a, b] = rw.operands(Op::Ite, args[0])?;
    let [a, b] = [a, b].map(|bits| rw.make(op, &[bits]));
    Some(rw.make(Op::Ite, &[condition, a, b]))
}

/// Clearing, setting or flipping the top bit of an encoding is `abs` or `neg`.
pub(super) fn decode_with_sign(rw: &mut Rewriter, op: Op, args: &[TermId]) -> Option<TermId> {
    let Op::FpFromBits(format) = op else { return None };
    let [sign, magnitude] = rw.operands(Op::Concat, args[0])?;
    let top = format.width() - 1;
    let [bits] = rw.operands(Op::Extract { high: top - 1, low: 0 }, magnitude)?;
    if rw.width(bits) != format.width() {
        return None;
    }
    let old_sign = rw.bits(bits, top, top + 1);
    let steps: &[Op] = match rw.bit_vec(sign) {
        Some(k) if k.bit(0) => &[op, Op::FpAbs, Op::FpNeg],
        Some(_) => &[op, Op::FpAbs],
        None if rw.operands(Op::BvNot, sign)? == [old_sign] => &[op, Op::FpNeg],
        None => return None,
    };
    Some(steps.iter().fold(bits, |term, &step| rw.make(step, &[term])))
}
