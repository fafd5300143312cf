//! Adds the freedom that the standard leaves in some results to their total meaning in the core.

use super::abstraction::{Head, Origin};
use super::build::Builder;
use super::lowered::Lowered;
use crate::rewrite::Rewriter;
use crate::term::TermId;
use crate::{BitVec, Class, Float, Format, IBig, Op, Rounding, Sort, UBig, Value, eval};

impl Builder<'_> {
    /// `op` on `args`, with any result where the standard leaves it open.
    pub(super) fn with_open_result(&mut self, op: Op, args: &[TermId]) -> TermId {
        let total = self.core.make(op, args);
        let open = match op {
            Op::FpMin | Op::FpMax => opposite_zeros(self.core, args[0], args[1]),
            Op::FpToSigned(_) | Op::FpToUnsigned(_) => overflows(self.core, op, args[0], args[1]),
            Op::FpToBits => self.core.make(Op::FpIs(Class::Nan), args),
            _ => return total,
        };
        if self.truth(open) == Some(false) {
            return total;
        }
        let format = self.core.sort(args[args.len() - 1]).format();
        let free = match op {
            Op::FpToBits => self.nan_bits(format),
            Op::FpToSigned(width) | Op::FpToUnsigned(width) => {
                let args = [args[0], args[1]].map(Lowered::Scalar);
                self.application(Head::Overflow(op, format), &args, Sort::BitVec(width)).scalar()
            }
            _ => {
                let negative = self.core.make(Op::FpIs(Class::Negative), &[args[0]]);
                let [then, otherwise] =
                    [true, false].map(|first| self.either_zero(op, format, first));
                self.core.make(Op::Ite, &[negative, then, otherwise])
            }
        };
        self.core.make(Op::Ite, &[open, free, total])
    }

    /// A choice between constants, so that its interval is the two zeros from the start.
    fn either_zero(&mut self, op: Op, format: Format, first_is_negative: bool) -> TermId {
        let zeros = [first_is_negative, !first_is_negative].map(|sign| Float::zero(format, sign));
        self.choice(op, zeros.clone().map(Value::from).into(), Sort::Bool, |core, second| {
            let [x, y] = zeros.map(|zero| core.constant(zero));
            core.make(Op::Ite, &[second, y, x])
        })
    }

    /// Any sign and any fraction but zero, around an exponent of all ones.
    fn nan_bits(&mut self, format: Format) -> TermId {
        let (args, width) = (vec![Float::nan(format).into()], format.precision() - 1);
        self.choice(Op::FpToBits, args, Sort::BitVec(width + 1), |core, free| {
            let sign = core.make(Op::Extract { high: width, low: width }, &[free]);
            let fraction = core.make(Op::Extract { high: width - 1, low: 0 }, &[free]);
            let [zero, quiet] = [IBig::ZERO, IBig::ONE << (width - 1) as usize]
                .map(|bits| core.constant(BitVec::wrapping(width, bits)));
            let infinite = core.make(Op::Equal, &[fraction, zero]);
            let fraction = core.make(Op::Ite, &[infinite, quiet, fraction]);
            let ones = core.constant(BitVec::wrapping(format.exponent_bits(), -1));
            let high = core.make(Op::Concat, &[sign, ones]);
            core.make(Op::Concat, &[high, fraction])
        })
    }

    /// The one result of `op` on these values, which `build` makes from an unknown of `sort`.
    fn choice(
        &mut self,
        op: Op,
        args: Vec<Value>,
        sort: Sort,
        build: impl FnOnce(&mut Rewriter, TermId) -> TermId,
    ) -> TermId {
        *self.abstraction.choices.entry((op, args.clone())).or_insert_with(|| {
            let free = self.core.variable(sort);
            let result = build(self.core, free);
            self.abstraction
                .origins
                .insert(Lowered::Scalar(free), Origin::Choice { op, args, result });
            result
        })
    }
}

fn opposite_zeros(core: &mut Rewriter, x: TermId, y: TermId) -> TermId {
    let [x_zero, y_zero] = [x, y].map(|float| core.make(Op::FpIs(Class::Zero), &[float]));
    let signs = [x, y].map(|float| core.make(Op::FpIs(Class::Negative), &[float]));
    let opposite = core.make(Op::Xor, &signs);
    core.make(Op::And, &[x_zero, y_zero, opposite])
}

/// Whether the conversion `op` has no integer for `x`: two comparisons, which NaN fails too.
pub(super) fn overflows(core: &mut Rewriter, op: Op, mode: TermId, x: TermId) -> TermId {
    let format = core.sort(x).format();
    let modes = core.value(mode).map_or(Rounding::ALL.to_vec(), |mode| vec![*mode.rounding()]);
    let (least, greatest) = eval::integer_range(op);
    let [low, high] = [(least, -1), (greatest, 1)].map(|(end, outward)| {
        let last =
            |core: &mut Rewriter, rm| core.constant(last_to_fit(op, format, rm, &end, outward));
        let first = last(core, modes[0]);
        modes[1..].iter().fold(first, |otherwise, &rm| {
            let (then, rm) = (last(core, rm), core.constant(rm));
            let chosen = core.make(Op::Equal, &[mode, rm]);
            core.make(Op::Ite, &[chosen, then, otherwise])
        })
    });
    let within = [core.make(Op::FpLeq, &[low, x]), core.make(Op::FpLeq, &[x, high])];
    let fits = core.make(Op::And, &within);
    core.not(fits)
}

/// The outermost float that does not round past `end`.
///
/// Whatever the mode, the reals that fit stop at `end`, half a unit past it or a whole one, and
/// either include that point or do not. So the answer is among six floats.
fn last_to_fit(op: Op, format: Format, rm: Rounding, end: &IBig, outward: i8) -> Float {
    let candidates = [2, 1, 0].into_iter().flat_map(|halves: i8| {
        let twice = end * 2u8 + halves * outward;
        let edge = Float::from_ratio(format, &twice, &UBig::from(2u8), Rounding::TowardZero);
        let inner = edge.ordinal().map(|ordinal| Float::from_ordinal(format, &(ordinal - outward)));
        std::iter::once(edge).chain(inner)
    });
    let mut fitting = candidates.filter(|x| !eval::is_open(op, &[&rm.into(), &x.clone().into()]));
    fitting.next().expect("the end itself, rounded toward zero, fits")
}
