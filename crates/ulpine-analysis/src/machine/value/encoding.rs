//! Scalars as bytes, for a program that reads one as another type.

use ulpine::{Class, Float, Format, Op};
use ulpine_ir::types::Shape;
use ulpine_term::expr::{Expr, Sort};

use super::{choose, gap_of, is_number, unknown, unmodelled};
use crate::formula::Graph;
use crate::machine::pointer::{Pointer, Target};
use crate::machine::run::Run;
use crate::machine::scalar::{NanBits, Scalar};

/// x87 stores the leading bit of the significand, which all the other formats leave out.
const X87_PRECISION: u32 = 64;

/// The value that the same bytes have as another shape of the same size.
pub(in crate::machine) fn reinterpret(run: &mut Run, value: Scalar, shape: Shape) -> Scalar {
    if value.shape() == shape {
        return value;
    }
    if let Some(gap) = gap_of(run, &value).cloned() {
        return unknown(run, shape, gap);
    }
    let bits = bytes_of(run, &value);
    match shape {
        Shape::Pointer if bits.constant() == Some(0) => Scalar::Pointer(Pointer::to(Target::Null)),
        Shape::Pointer => unmodelled(run, shape, "a pointer made from bytes"),
        Shape::Number(Sort::Float(format)) if format.precision() == X87_PRECISION => {
            x87_of(run, format, bits)
        }
        Shape::Number(Sort::Float(format)) => float_of(run, format, bits),
        Shape::Number(_) => Scalar::Word(bits),
    }
}

/// The value's bytes in memory, as one word.
pub(in crate::machine) fn bytes_of(run: &mut Run, scalar: &Scalar) -> Expr {
    let width = 8 * run.size(scalar.shape()) as u32;
    match *scalar {
        Scalar::Word(word) => word,
        Scalar::Float { value, nan_bits, .. } if value.sort.width() == width => {
            let bits = encode(run, value, nan_bits);
            // An optimiser sees that a float is unchanged by a trip through an integer.
            if scalar.is_product() && !run.is_concrete {
                run.optimiser.encoded.insert(bits, scalar.clone());
            }
            bits
        }
        Scalar::Float { value, nan_bits, .. } => {
            let (bits, graph) = (encode(run, value, nan_bits), &mut run.graph);
            let leading = x87_leading_bit(graph, bits);
            let (head, fraction) = (graph.extract(bits, 63, 16), graph.extract(bits, 0, 63));
            let significand = graph.concat(leading, fraction);
            graph.concat(head, significand)
        }
        Scalar::Pointer(_) => {
            unmodelled(run, Shape::Number(Sort::Bits(width)), "a pointer's bytes").expr()
        }
    }
}

/// At most `size` bytes of a value, from byte `skip` on.
pub(in crate::machine) fn slice(run: &mut Run, value: &Scalar, skip: u64, size: u64) -> Scalar {
    let whole = run.size(value.shape());
    let size = size.min(whole - skip);
    if size == whole {
        return value.clone();
    }
    let bytes = bytes_of(run, value);
    Scalar::Word(run.graph.extract(bytes, 8 * skip as u32, 8 * size as u32))
}

pub(in crate::machine) fn sign_bit(run: &mut Run, float: &Scalar) -> Expr {
    let &Scalar::Float { value, nan_bits, .. } = float else {
        unreachable!("only a float has a sign bit")
    };
    run.incidental += u64::from(!is_number(value));
    let (nan_bits, graph) = (run.nan_bits(nan_bits, value.sort.width()), &mut run.graph);
    let is_nan = graph.apply(Op::FpIs(Class::Nan), &[value]);
    let sign = graph.extract(nan_bits, value.sort.width() - 1, 1);
    let is_set = graph.apply(Op::Equal, &[sign, Expr::bits(1, 1)]);
    let is_negative = graph.apply(Op::FpIs(Class::Negative), &[value]);
    graph.ite(is_nan, is_set, is_negative)
}

pub(super) fn float_of(run: &mut Run, format: Format, bits: Expr) -> Scalar {
    let float = Scalar::float(run.graph.apply(Op::FpFromBits(format), &[bits]), bits);
    let earlier = run.optimiser.encoded.get(&bits).filter(|it| it.shape() == float.shape());
    match earlier.and_then(Scalar::origin) {
        Some(origin) => float.with_origin(origin.clone()),
        None => float,
    }
}

fn x87_of(run: &mut Run, format: Format, stored: Expr) -> Scalar {
    let graph = &mut run.graph;
    let [head, leading, fraction] =
        [(64, 16), (63, 1), (0, 63)].map(|(low, n)| graph.extract(stored, low, n));
    let bits = graph.concat(head, fraction);
    let expected = x87_leading_bit(graph, bits);
    let is_valid = graph.apply(Op::Equal, &[leading, expected]);
    let valid = float_of(run, format, bits);
    if is_valid == Expr::TRUE {
        return valid;
    }
    let invalid = unmodelled(run, valid.shape(), "an invalid `long double`");
    choose(run, is_valid, &valid, &invalid)
}

fn x87_leading_bit(graph: &mut Graph, encoding: Expr) -> Expr {
    let exponent = graph.extract(encoding, 63, 15);
    let is_tiny = graph.is_zero(exponent);
    graph.ite(is_tiny, Expr::bits(1, 0), Expr::bits(1, 1))
}

pub(super) fn encode(run: &mut Run, value: Expr, nan_bits: NanBits) -> Expr {
    if is_number(value) {
        return run.graph.apply(Op::FpToBits, &[value]);
    }
    let Sort::Float(format) = value.sort else { unreachable!("only a float has an encoding") };
    run.incidental += 1;
    let (nan_bits, graph) = (run.nan_bits(nan_bits, format.width()), &mut run.graph);
    if matches!(graph.application(value), Some((Op::FpFromBits(_), &[bits])) if bits == nan_bits) {
        return nan_bits;
    }
    let is_nan = graph.apply(Op::FpIs(Class::Nan), &[value]);
    // Whatever the bits that we hold, make them a NaN's. [`nan_encoding`] does the same.
    let (low, exponent_bits) = (format.precision() - 1, format.exponent_bits());
    let (sign, payload) =
        (graph.extract(nan_bits, format.width() - 1, 1), graph.extract(nan_bits, 0, low));
    let is_empty = graph.is_zero(payload);
    let payload = graph.ite(is_empty, Expr::bits(low, 1 << (low - 1)), payload);
    let head = graph.concat(sign, Expr::bits(exponent_bits, u128::MAX));
    let (as_nan, as_number) = (graph.concat(head, payload), graph.apply(Op::FpToBits, &[value]));
    graph.ite(is_nan, as_nan, as_number)
}

/// The NaN with the sign and payload of these bits, or the quiet one if they have no payload.
pub(in crate::machine) fn nan_encoding(format: Format, bits: u128) -> u128 {
    let encode = |float: Float| Expr::float(&float).constant().unwrap_or_default();
    let has_payload = bits << (129 - format.precision()) != 0;
    bits | encode(if has_payload { Float::infinity(format, false) } else { Float::nan(format) })
}
