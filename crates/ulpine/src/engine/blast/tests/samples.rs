//! The operations and values that the tests run through.

use fastrand::Rng;

use crate::graph::Domain;
use crate::{BitVec, Class, Float, Format, IBig, Op, Rounding, Sort, UBig, Value};

pub(super) type Signature = (Op, Vec<Sort>);

pub(super) fn format(exponent_bits: u32, precision: u32) -> Format {
    Format::new(exponent_bits, precision).unwrap()
}

/// The core operations on one format.
pub(super) fn float_operations(format: Format) -> Vec<Signature> {
    use Class::*;
    use Op::*;
    let floats = |count| vec![Sort::Float(format); count];
    let rounded = |count| [vec![Sort::Rounding], floats(count)].concat();
    let classes = [Normal, Subnormal, Zero, Infinite, Nan, Negative, Positive].map(FpIs);
    let groups: [(&[Op], _); 8] = [
        (&classes, floats(1)),
        (&[FpNeg, FpAbs, FpToBits], floats(1)),
        (&[FpFromBits(format)], vec![Sort::BitVec(format.width())]),
        (&[Equal, FpEq, FpLt, FpLeq, FpRem], floats(2)),
        (&[Ite], [vec![Sort::Bool], floats(2)].concat()),
        (&[FpSqrt, FpRoundToIntegral], rounded(1)),
        (&[FpAdd, FpSub, FpMul, FpDiv], rounded(2)),
        (&[FpFma], rounded(3)),
    ];
    groups.iter().flat_map(|(ops, sorts)| ops.iter().map(|&op| (op, sorts.clone()))).collect()
}

/// The conversions between a format and integers of a width.
pub(super) fn integer_conversions(format: Format, width: u32) -> Vec<Signature> {
    let from = |sort| vec![Sort::Rounding, sort];
    vec![
        (Op::FpToSigned(width), from(Sort::Float(format))),
        (Op::FpToUnsigned(width), from(Sort::Float(format))),
        (Op::FpFromSigned(format), from(Sort::BitVec(width))),
        (Op::FpFromUnsigned(format), from(Sort::BitVec(width))),
    ]
}

/// The core operations on bit-vectors of one width.
pub(super) fn word_operations(width: u32) -> Vec<Signature> {
    use Op::*;
    let word = Sort::BitVec(width);
    let unary = [BvNot, ZeroExtend(2), SignExtend(2), Extract { high: width / 2, low: width / 3 }];
    let binary = [
        Equal, BvUlt, BvSlt, BvAnd, BvOr, BvXor, BvAdd, BvSub, BvMul, BvUdiv, BvUrem, BvSdiv,
        BvSrem, BvShl, BvLshr, BvAshr, Concat,
    ];
    let mut all = vec![(Ite, vec![Sort::Bool, word.clone(), word.clone()])];
    all.extend(unary.map(|op| (op, vec![word.clone()])));
    all.extend(binary.map(|op| (op, vec![word.clone(); 2])));
    all
}

/// The core operations on Booleans and rounding modes.
pub(super) fn logic_operations() -> Vec<Signature> {
    use Sort::{Bool, Rounding};
    let mut all = vec![(Op::Not, vec![Bool]), (Op::And, vec![Bool; 3])];
    for sort in [Bool, Rounding] {
        all.push((Op::Equal, vec![sort.clone(); 2]));
        all.push((Op::Ite, vec![Bool, sort.clone(), sort]));
    }
    all
}

/// Every value of a small sort, in the order of its domain, with NaN last.
pub(super) fn all_values(sort: &Sort) -> Vec<Value> {
    match *sort {
        Sort::Bool => vec![false.into(), true.into()],
        Sort::Rounding => Rounding::ALL.map(Value::from).to_vec(),
        Sort::BitVec(width) => (0..1 << width).map(|n| BitVec::wrapping(width, n).into()).collect(),
        Sort::Float(format) => {
            let infinity =
                i64::try_from(Float::infinity(format, false).ordinal().unwrap()).unwrap();
            let float = |ordinal| Float::from_ordinal(format, &IBig::from(ordinal)).into();
            (!infinity..=infinity + 1).map(float).collect()
        }
        _ => unreachable!("{sort} is not a core sort"),
    }
}

/// A value's place in the order of its domain, unless it is NaN.
pub(super) fn ordinal(value: &Value) -> Option<i128> {
    match value {
        Value::Bool(truth) => Some((*truth).into()),
        Value::Rounding(rounding) => Some(*rounding as i128),
        Value::BitVec(word) => Some(word.unsigned().try_into().unwrap()),
        _ => value.float().ordinal().map(|ordinal| ordinal.try_into().unwrap()),
    }
}

/// The least domain that holds the values.
pub(super) fn hull<'a>(values: impl IntoIterator<Item = &'a Value>) -> Domain {
    let point =
        |ordinal: Option<i128>| Domain { range: ordinal.zip(ordinal), nan: ordinal.is_none() };
    let empty = Domain { range: None, nan: false };
    values.into_iter().fold(empty, |hull, value| hull.hull(&point(ordinal(value))))
}

/// Every way to take one value from each list.
pub(super) fn product(lists: &[Vec<Value>]) -> Vec<Vec<&Value>> {
    lists.iter().fold(vec![Vec::new()], |cases, list| {
        let longer = |case: Vec<_>| list.iter().map(move |value| [&case[..], &[value]].concat());
        cases.into_iter().flat_map(longer).collect()
    })
}

/// Random bits, or a few long runs: those make ties, long carries and cancellation.
fn edge_bits(rng: &mut Rng, width: u32) -> UBig {
    let width = width as usize;
    match rng.u8(..4) {
        0 => (0..width).fold(UBig::ZERO, |bits, _| bits << 1 | UBig::from(rng.bool())),
        _ => (0..rng.u8(..4)).fold(UBig::ZERO, |bits, _| {
            let ends = [1, width, rng.usize(..=width), rng.usize(..=width)];
            bits ^ UBig::ones(ends[rng.usize(..4)])
        }),
    }
}

/// A value that is likely to be at an edge. Exponents gather at both ends and around zero, so that
/// operands overlap and results underflow, overflow or are small integers.
pub(super) fn edge_value(rng: &mut Rng, sort: &Sort) -> Value {
    match *sort {
        Sort::BitVec(width) => BitVec::wrapping(width, edge_bits(rng, width)).into(),
        Sort::Float(format) => {
            let (bias, precision) = (format.emax(), i64::from(format.precision()));
            let centre = [0, bias, bias, 2 * bias, bias / 2, rng.i64(0..=2 * bias)];
            let reach = [1, 3, precision + 3][rng.usize(..3)];
            let field = (centre[rng.usize(..6)] + rng.i64(-reach..=reach)).clamp(0, 2 * bias + 1);
            let head = u64::from(rng.bool()) << format.exponent_bits() | field as u64;
            let fraction = edge_bits(rng, format.precision() - 1);
            Float::from_bits(format, &(UBig::from(head) << (precision as usize - 1) | fraction))
                .into()
        }
        _ => rng.choice(all_values(sort)).unwrap(),
    }
}
