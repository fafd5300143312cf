//! Operations on scalars.

pub(super) mod bits;
mod encoding;
mod index;

pub(super) use encoding::{bytes_of, nan_encoding, reinterpret, sign_bit, slice};
pub(super) use index::{far_pointer, indexed};
use smallvec::SmallVec;
use ulpine::{Format, Op};
use ulpine_ir::gap::{Cause, Gap};
use ulpine_ir::types::Shape;
use ulpine_term::expr::{Expr, Sort};

use super::pointer::{Pointer, Target};
use super::run::Run;
use super::scalar::{NanBits, Narrow, Origin, Product, Scalar};

pub(super) fn unknown(run: &mut Run, shape: Shape, gap: Gap) -> Scalar {
    match shape {
        Shape::Pointer => Scalar::Pointer(Pointer::to(Target::unknown(gap))),
        Shape::Number(sort @ Sort::Float(_)) => {
            let may_be_product = matches!(gap.cause, Cause::Recursion(_))
                || run.optimiser.cuts_with_products.contains(&gap);
            let value = run.graph.unknown(sort, gap.clone());
            let float = Scalar::float(value, run.graph.unknown(Sort::Bits(sort.width()), gap));
            if may_be_product { float.with_factors(None, run.at) } else { float }
        }
        Shape::Number(sort) => Scalar::Word(run.graph.unknown(sort, gap)),
    }
}

/// An unknown that stands for a construct with no model.
pub(super) fn unmodelled(run: &mut Run, shape: Shape, what: &str) -> Scalar {
    unknown(run, shape, run.unmodelled(what))
}

/// The gap, if the value is just an unknown.
pub(super) fn gap_of<'r>(run: &'r Run, value: &Scalar) -> Option<&'r Gap> {
    if let Scalar::Pointer(_) = value { None } else { run.graph.gap(value.expr()) }
}

/// The result of arithmetic. If it is a NaN, its bits vary with the processor and compiler.
#[inline]
pub(super) fn computed(run: &mut Run, value: Expr) -> Scalar {
    let Sort::Float(format) = value.sort else { return Scalar::Word(value) };
    let nan_bits = match value.constant().filter(|bits| !encodes_nan(format, *bits)) {
        Some(bits) => NanBits::Of(Expr::bits(format.width(), bits)),
        None => run.new_nan(run.at),
    };
    Scalar::Float { value, nan_bits, origin: None }
}

/// Whether an operation needs more of its operands than their values.
pub(super) fn keeps_nan_bits(op: Op) -> bool {
    matches!(op, Op::Ite | Op::FpFromBits(_) | Op::FpToBits | Op::FpNeg | Op::FpAbs)
}

pub(super) fn apply(run: &mut Run, op: Op, args: &[Scalar]) -> Scalar {
    match (op, args) {
        (Op::Ite, [condition, yes, no]) => choose(run, condition.expr(), yes, no),
        (Op::FpFromBits(format), [bits]) => encoding::float_of(run, format, bits.expr()),
        (Op::FpToBits, &[Scalar::Float { value, nan_bits, .. }]) => {
            Scalar::Word(encoding::encode(run, value, nan_bits))
        }
        (Op::FpNeg | Op::FpAbs, [x]) => with_sign(run, op, x),
        _ => compute(run, op, &args.iter().map(Scalar::expr).collect::<SmallVec<[_; 4]>>()),
    }
}

/// As [`apply`], for an operation that needs only the values.
#[inline]
pub(super) fn compute(run: &mut Run, op: Op, args: &[Expr]) -> Scalar {
    if let [a, b] = *args
        && let Some(known) = bits::of_known_low_bits(&mut run.graph, op, [a, b])
    {
        return Scalar::Word(known);
    }
    let value = run.graph.apply(op, args);
    if let [a, b] = *args {
        run.note_comparison(op, [a, b]);
    }
    computed(run, value)
}

/// The negation or the magnitude of a float.
fn with_sign(run: &mut Run, op: Op, x: &Scalar) -> Scalar {
    let &Scalar::Float { value, nan_bits, .. } = x else { unreachable!("only a float has a sign") };
    let (top, bits) = (value.sort.width() - 1, run.nan_bits(nan_bits, value.sort.width()));
    let graph = &mut run.graph;
    let (sign, rest) = (graph.extract(bits, top, 1), graph.extract(bits, 0, top));
    let sign = if op == Op::FpNeg { graph.apply(Op::BvNot, &[sign]) } else { Expr::bits(1, 0) };
    let result = Scalar::float(graph.apply(op, &[value]), graph.concat(sign, rest));
    let Some(Origin { mut product, mut narrow }) = x.origin().cloned() else { return result };
    match (op, product.as_mut().and_then(|product| product.factors.as_mut())) {
        (Op::FpNeg, Some([a, _])) => *a = graph.apply(op, &[*a]),
        // A compiler drops the `fabs` where it knows the sign.
        (_, Some(factors)) => *factors = factors.map(|factor| graph.apply(op, &[factor])),
        _ => {}
    }
    if let Some(narrow) = &mut narrow {
        narrow.value = with_sign(run, op, &narrow.value);
    }
    result.with_origin(Origin { product, narrow })
}

/// One of two values of the same shape.
pub(super) fn choose(run: &mut Run, condition: Expr, yes: &Scalar, no: &Scalar) -> Scalar {
    if let Some(holds) = condition.constant() {
        return if holds == 0 { no.clone() } else { yes.clone() };
    }
    match (yes, no) {
        (Scalar::Pointer(yes), Scalar::Pointer(no)) => {
            run.steps += (yes.cases().len() + no.cases().len()) as u64;
            Scalar::Pointer(Pointer::choose(&mut run.graph, condition, yes, no))
        }
        (
            &Scalar::Float { value: a, nan_bits: in_a, .. },
            &Scalar::Float { value: b, nan_bits: in_b, .. },
        ) => {
            let nan_bits = match (in_a, in_b) {
                _ if in_a == in_b => in_a,
                (NanBits::Unspecified(_, at), NanBits::Unspecified(..)) => run.new_nan(at),
                // The bits of a constant that is no NaN do not matter.
                (_, NanBits::Unspecified(..)) if is_number(a) => in_b,
                (NanBits::Unspecified(..), _) if is_number(b) => in_a,
                _ => {
                    let [a, b] = [in_a, in_b].map(|bits| run.nan_bits(bits, a.sort.width()));
                    NanBits::Of(run.graph.ite(condition, a, b))
                }
            };
            let value = run.graph.ite(condition, a, b);
            let origin = choose_origin(run, condition, [yes, no]);
            Scalar::Float { value, nan_bits, origin: None }.with_origin(origin)
        }
        _ => Scalar::Word(run.graph.ite(condition, yes.expr(), no.expr())),
    }
}

/// Whether a float is a constant other than a NaN.
fn is_number(value: Expr) -> bool {
    matches!((value.sort, value.constant()), (Sort::Float(format), Some(bits)) if !encodes_nan(format, bits))
}

#[inline]
pub(super) fn encodes_nan(format: Format, bits: u128) -> bool {
    let infinity = ((1 << format.exponent_bits()) - 1) << (format.precision() - 1);
    bits & (u128::MAX >> (129 - format.width())) > infinity
}

fn choose_origin(run: &mut Run, condition: Expr, sides: [&Scalar; 2]) -> Origin {
    if sides.iter().all(|side| side.origin().is_none()) {
        return Origin::default();
    }
    let (products, narrows) = (sides.map(Scalar::product), sides.map(Scalar::narrow));
    let graph = &mut run.graph;
    let product = products[0].or(products[1]).map(|first| {
        let [yes, no] = products.map(|side| side.unwrap_or(Product { when: Expr::FALSE, ..first }));
        let both = yes.factors.zip(no.factors);
        let factors = both.map(|(a, b)| [0, 1].map(|n| graph.ite(condition, a[n], b[n])));
        Product { when: graph.ite(condition, yes.when, no.when), factors, at: first.at }
    });
    let narrow = narrows[0].clone().or(narrows[1].clone()).map(|first| {
        let [yes, no] =
            narrows.map(|side| side.unwrap_or(Narrow { when: Expr::FALSE, ..first.clone() }));
        Narrow {
            when: run.graph.ite(condition, yes.when, no.when),
            value: choose(run, condition, &yes.value, &no.value),
            is_exact: yes.is_exact && no.is_exact,
        }
    });
    Origin { product, narrow }
}
