//! The crate `ulpine-filter`.

use std::cmp::Ordering;
use std::error::Error;
use std::fmt::{Debug, Display, LowerHex};
use std::hash::Hash;

use ulpine_filter::{
    Arithmetic, Binary32, Binary64, Class, Comparison, Exact, Float, Format, FormatError, IBig,
    Interval, Rounding, UBig, max_ulp, project,
};

use crate::Automatic;

type Of<A> = Interval<<A as Arithmetic>::Ordinal>;

const _TRAITS: fn() = || {
    implements! {
        Binary32, Binary64 => (Arithmetic<Ordinal = i64>);
        Exact => (Arithmetic<Ordinal = IBig>);
        Binary32, Binary64, Exact, Interval<i64> => (Copy + Debug + Eq + Hash + Automatic);
        Class, Comparison, Format, Rounding => (Copy + Debug + Ord + Hash + Automatic);
        Interval<IBig>, Float => (Clone + Debug + Eq + Hash + Automatic);
        Float => (Display + LowerHex + From<f32> + From<f64>);
        FormatError => (Clone + Eq + Error + Automatic);
    }
};

/// These enums are exhaustive, so a new variant would break a user too.
const _VARIANTS: fn(Class, Comparison, Rounding) = |class, comparison, rounding| {
    use {Class as C, Comparison as O, Rounding as R};
    let (C::Normal | C::Subnormal | C::Zero | C::Infinite | C::Nan | C::Negative | C::Positive) =
        class;
    let (O::Less | O::LessOrEqual | O::Equal | O::Identical) = comparison;
    let (R::NearestEven | R::NearestAway | R::Up | R::Down | R::TowardZero) = rounding;
    let _: [Rounding; 5] = Rounding::ALL;
};

const _FORMATS: [Format; 4] =
    [Format::BINARY16, Format::BINARY32, Format::BINARY64, Format::BINARY128];

const _CONSTANT: (Result<Format, FormatError>, [u32; 3], [i64; 2]) = {
    let it = Format::BINARY32;
    (Format::new(8, 24), [it.exponent_bits(), it.precision(), it.width()], [it.emax(), it.emin()])
};

const _FLOATS: fn() = || {
    signatures! {
        Exact => fn(Format) -> Exact;
        Float::nan, Float::greatest => fn(Format) -> Float;
        Float::zero, Float::infinity => fn(Format, bool) -> Float;
        Float::from_bits => fn(Format, &UBig) -> Float;
        Float::to_bits => fn(&Float) -> UBig;
        Float::from_ordinal => fn(Format, &IBig) -> Float;
        Float::ordinal => fn(&Float) -> Option<IBig>;
        Float::format => fn(&Float) -> Format;
        Float::is => fn(&Float, Class) -> bool;
        Float::compare => fn(&Float, &Float) -> Option<Ordering>;
        Float::exponent => fn(&Float) -> Option<i64>;
        Float::convert => fn(&Float, Format, Rounding) -> Float;
        Float::from_integer => fn(Format, &IBig, Rounding) -> Float;
        Float::from_ratio => fn(Format, &IBig, &UBig, Rounding) -> Float;
        Float::to_integer => fn(&Float, Rounding) -> Option<IBig>;
        Float::to_f32 => fn(&Float) -> f32;
        Float::to_f64 => fn(&Float) -> f64;
        Float::neg, Float::abs => fn(&Float) -> Float;
        Float::add, Float::sub, Float::mul, Float::div => fn(&Float, &Float, Rounding) -> Float;
        Float::fma => fn(&Float, &Float, &Float, Rounding) -> Float;
        Float::sqrt, Float::round_to_integral => fn(&Float, Rounding) -> Float;
        Float::rem => fn(&Float, &Float) -> Float;
    }
};

const _INTERVALS: fn() = intervals::<Binary32, Exact>;

fn intervals<A: Arithmetic, B: Arithmetic>() {
    use max_ulp::*;
    use project::*;
    let _: fn(Option<(A::Ordinal, A::Ordinal)>, bool) -> Of<A> =
        |range, nan| Interval { range, nan };
    signatures! {
        A::format => fn(A) -> Format;
        Interval::full => fn(A) -> Of<A>;
        Interval::is_empty => fn(&Of<A>) -> bool;
        Interval::contains => fn(&Of<A>, &A::Ordinal) -> bool;
        Interval::intersect, Interval::hull => fn(&Of<A>, &Of<A>) -> Of<A>;

        mu => fn(A, &A::Ordinal, &A::Ordinal) -> Option<A::Ordinal>;
        add_bounds => fn(A, &A::Ordinal) -> Option<(A::Ordinal, A::Ordinal)>;
        mul_bound, dividend_bound, divisor_bound => fn(A, &A::Ordinal) -> Option<A::Ordinal>;
        add_operands, mul_operands => fn(A, Rounding, &Of<A>) -> Option<Of<A>>;
        sub_operands, div_operands => fn(A, Rounding, &Of<A>) -> Option<(Of<A>, Of<A>)>;

        neg, abs => fn(&Of<A>) -> Of<A>;
        abs_operand => fn(&Of<A>, &Of<A>) -> Of<A>;
        rem => fn(A, &Of<A>, &Of<A>) -> Of<A>;
        sqrt, square, round_to_integral => fn(A, Rounding, &Of<A>) -> Of<A>;
        add, sub, mul, div, double_operand, sqrt_operand, square_operand, round_to_integral_operand
            => fn(A, Rounding, &Of<A>, &Of<A>) -> Of<A>;
        fma, add_operand, sub_left, sub_right, mul_operand, div_dividend, div_divisor
            => fn(A, Rounding, &Of<A>, &Of<A>, &Of<A>) -> Of<A>;
        fma_factor, fma_addend => fn(A, Rounding, &Of<A>, &Of<A>, &Of<A>, &Of<A>) -> Of<A>;
        classify => fn(A, Class, &Of<A>) -> Option<bool>;
        classify_operand => fn(A, Class, bool, &Of<A>) -> Of<A>;
        compare => fn(project::Comparison, &Of<A>, &Of<A>) -> Option<bool>;
        compare_operands => fn(Comparison, bool, &Of<A>, &Of<A>) -> (Of<A>, Of<A>);
        convert => fn(A, B, Rounding, &Of<A>) -> Of<B>;
        convert_operand => fn(A, B, Rounding, &Of<B>, &Of<A>) -> Of<A>;
    }
}
