//! The evaluator's fast path: scalars of up to 128 bits, on machine words and hardware floats.
//!
//! What it does not cover goes to the general path, against which it is tested.

mod float;
#[cfg(test)]
mod tests;
mod word;

use smallvec::SmallVec;

use crate::expr::{Expr, Sort};
use crate::{Op, Value};

/// [`super::apply`] on inline constants.
#[inline]
pub fn apply(op: Op, constants: &[Expr]) -> Expr {
    let bits = match op {
        Op::Ite => return constants[if constants[0] == Expr::TRUE { 1 } else { 2 }],
        Op::Equal => return Expr::bool(constants[0] == constants[1]),
        _ => word::apply(op, constants).or_else(|| float::apply(op, constants)),
    };
    let Some(bits) = bits else { return on_general_path(op, constants) };
    let sort = result_sort(op, constants);
    Expr { sort, ..Expr::bits(sort.width(), bits) }
}

#[cold]
fn on_general_path(op: Op, constants: &[Expr]) -> Expr {
    let values: SmallVec<[Value; 4]> = constants.iter().filter_map(|k| k.value()).collect();
    let value = super::apply(op, &values.iter().collect::<SmallVec<[_; 4]>>());
    Expr::from_value(&value).expect("the result has at most 128 bits")
}

/// The sort of `op` on arguments that fit it. It does not check that they do.
#[inline]
pub fn result_sort(op: Op, args: &[Expr]) -> Sort {
    let last = args[args.len() - 1].sort;
    match op {
        Op::Equal | Op::Distinct | Op::BvUlt | Op::BvUle | Op::BvSlt | Op::BvSle => Sort::Bool,
        Op::FpLt | Op::FpLeq | Op::FpEq | Op::FpIs(_) => Sort::Bool,
        Op::Concat => Sort::Bits(args[0].sort.width() + last.width()),
        Op::Extract { high, low } => Sort::Bits(high - low + 1),
        Op::ZeroExtend(more) | Op::SignExtend(more) => Sort::Bits(last.width() + more),
        Op::FpToSigned(width) | Op::FpToUnsigned(width) => Sort::Bits(width),
        Op::FpToBits => Sort::Bits(last.width()),
        Op::FpConvert(format)
        | Op::FpFromSigned(format)
        | Op::FpFromUnsigned(format)
        | Op::FpFromBits(format) => Sort::Float(format),
        _ => last,
    }
}
