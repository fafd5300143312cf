//! Floats by their encodings: signs, classes and order in any format, and arithmetic in binary32
//! and binary64, which the filters' [`Arithmetic`] does on the hardware in every rounding mode.

use std::cmp::Ordering;

use ulpine_filter::{Arithmetic, Binary32, Binary64};

use crate::expr::{Expr, Sort, sign_extend};
use crate::{Class, Format, Op, Rounding};

/// The encoding of the result, or `None` if that takes the general path.
pub(super) fn apply(op: Op, args: &[Expr]) -> Option<u128> {
    let format = match (op, args[args.len() - 1].sort) {
        (Op::FpFromBits(to) | Op::FpFromSigned(to) | Op::FpFromUnsigned(to), _) => to,
        (_, Sort::Float(format)) => format,
        _ => return None,
    };
    if args[0].sort == Sort::Rounding {
        let mode = Rounding::ALL[args[0].payload as usize];
        return match format {
            Format::BINARY32 => rounded(Binary32, op, mode, &args[1..]),
            Format::BINARY64 => rounded(Binary64, op, mode, &args[1..]),
            _ => None,
        };
    }
    let (layout, x) = (Layout::of(format), args[0].payload);
    let order = || layout.compare(x, args[1].payload);
    Some(match op {
        Op::FpNeg => layout.canonical(x ^ layout.sign),
        Op::FpAbs => x & !layout.sign,
        Op::FpFromBits(_) => layout.canonical(x),
        Op::FpLt => order().is_some_and(Ordering::is_lt).into(),
        Op::FpLeq => order().is_some_and(Ordering::is_le).into(),
        Op::FpEq => order().is_some_and(Ordering::is_eq).into(),
        Op::FpIs(class) => layout.is(class, x).into(),
        _ => return None,
    })
}

/// An operation that rounds, on floats of `a` or from an integer to one.
#[inline]
fn rounded<A>(a: A, op: Op, mode: Rounding, args: &[Expr]) -> Option<u128>
where
    A: Arithmetic<Ordinal = i64>,
{
    let layout = Layout::of(a.format());
    let float = |place: usize| layout.ordinal(args[place].payload);
    let result = match op {
        Op::FpFromSigned(_) | Op::FpFromUnsigned(_) => a.narrowed(mode, exactly(op, args[0])?),
        Op::FpToSigned(_) | Op::FpToUnsigned(_) => {
            return saturated(op, a.widened(&a.integral(mode, &float(0)))?);
        }
        Op::FpConvert(to @ (Format::BINARY32 | Format::BINARY64)) => {
            let x = a.widened(&float(0))?;
            let is_single = to == Format::BINARY32;
            let ordinal =
                if is_single { narrowed(Binary32, mode, x) } else { narrowed(Binary64, mode, x) };
            return Some(Layout::of(to).encoding(ordinal));
        }
        Op::FpAdd => a.sum(mode, &float(0), &float(1)),
        Op::FpSub => a.sum(mode, &float(0), &!float(1)),
        Op::FpMul => a.product(mode, &float(0), &float(1)),
        Op::FpDiv => a.quotient(mode, &float(0), &float(1)),
        Op::FpFma => a.fused(mode, &float(0), &float(1), &float(2)),
        Op::FpSqrt => a.root(mode, &float(0)),
        Op::FpRoundToIntegral => a.integral(mode, &float(0)),
        _ => return None,
    };
    Some(layout.encoding(result))
}

fn narrowed<A: Arithmetic<Ordinal = i64>>(a: A, mode: Rounding, x: f64) -> i64 {
    a.narrowed(mode, x)
}

/// The integer that `op` reads, if binary64 is sure to hold it.
fn exactly(op: Op, word: Expr) -> Option<f64> {
    let integer = match op {
        Op::FpFromSigned(_) => i64::try_from(sign_extend(word.payload, word.sort.width())).ok()?,
        _ => i64::try_from(word.payload).ok()?,
    };
    (integer.unsigned_abs() <= 1 << f64::MANTISSA_DIGITS).then_some(integer as f64)
}

/// Rust's casts saturate and take NaN to zero, as the general path does.
fn saturated(op: Op, integer: f64) -> Option<u128> {
    match op {
        Op::FpToSigned(width @ ..=64) => {
            let greatest = i64::MAX >> (64 - width);
            Some((integer as i64).clamp(!greatest, greatest) as u128)
        }
        Op::FpToUnsigned(width @ ..=64) => {
            Some((integer as u64).min(u64::MAX >> (64 - width)).into())
        }
        _ => None,
    }
}

/// The landmarks among a format's encodings.
#[derive(Clone, Copy)]
struct Layout {
    sign: u128,
    least_normal: u128,
    infinity: u128,
}

impl Layout {
    #[inline]
    fn of(format: Format) -> Layout {
        let (sign, least_normal) = (1 << (format.width() - 1), 1 << (format.precision() - 1));
        Layout { sign, least_normal, infinity: sign - least_normal }
    }

    #[inline]
    fn is(self, class: Class, bits: u128) -> bool {
        let magnitude = bits & !self.sign;
        match class {
            Class::Normal => (self.least_normal..self.infinity).contains(&magnitude),
            Class::Subnormal => (1..self.least_normal).contains(&magnitude),
            Class::Zero => magnitude == 0,
            Class::Infinite => magnitude == self.infinity,
            Class::Nan => magnitude > self.infinity,
            Class::Negative => bits != magnitude && magnitude <= self.infinity,
            Class::Positive => bits <= self.infinity,
        }
    }

    /// A format has one NaN: the positive quiet one with no payload.
    #[inline]
    fn canonical(self, bits: u128) -> u128 {
        if self.is(Class::Nan, bits) { self.infinity | self.least_normal >> 1 } else { bits }
    }

    #[inline]
    fn compare(self, x: u128, y: u128) -> Option<Ordering> {
        let signed = |bits: u128| {
            let magnitude = (bits & !self.sign) as i128;
            (!self.is(Class::Nan, bits)).then_some(if bits < self.sign {
                magnitude
            } else {
                -magnitude
            })
        };
        Some(signed(x)?.cmp(&signed(y)?))
    }

    /// For a format of up to 64 bits. NaN lies past infinity.
    #[inline]
    fn ordinal(self, bits: u128) -> i64 {
        if bits < self.sign { bits as i64 } else { !((bits - self.sign) as i64) }
    }

    #[inline]
    fn encoding(self, ordinal: i64) -> u128 {
        self.canonical(if ordinal < 0 { self.sign | !ordinal as u128 } else { ordinal as u128 })
    }
}
