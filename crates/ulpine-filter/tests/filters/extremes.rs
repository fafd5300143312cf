//! The largest formats, where a cost that grew with an exponent would never finish, and bad input.

use fastrand::Rng;
use ulpine_filter::Rounding::{Down, NearestEven, Up};
use ulpine_filter::{Class, Exact, Float, Format, IBig, Interval, UBig, max_ulp, project};

fn point(x: &Float) -> Interval<IBig> {
    Interval { range: x.ordinal().zip(x.ordinal()), nan: false }
}

fn integer(format: Format, n: i32) -> Float {
    Float::from_integer(format, &n.into(), NearestEven)
}

#[test]
fn formats_out_of_range_are_refused_with_the_limits() {
    for (exponent_bits, precision) in [(1, 2), (2, 1), (31, 2), (2, 16385), (u32::MAX, u32::MAX)] {
        let message = Format::new(exponent_bits, precision).unwrap_err().to_string();
        assert!(message.contains("2 to 30") && message.contains("2 to 16384"), "{message}");
    }
}

#[test]
fn odd_arguments_have_defined_results() {
    let format = Format::BINARY32;
    assert!(Float::from_ordinal(format, &(IBig::NEG_ONE << 100)).is(Class::Nan));
    assert_eq!(Float::from_bits(format, &(UBig::ONE << 32)), Float::zero(format, false));
    assert!(Float::from_ratio(format, &IBig::ZERO, &UBig::ZERO, Up).is(Class::Nan));
    let minus_infinity = Float::from_ratio(format, &IBig::NEG_ONE, &UBig::ZERO, Up);
    assert_eq!(minus_infinity, Float::infinity(format, true));
    assert_eq!(Float::from(1f32).add(&1e-300.into(), Up), 1f32.next_up().into());
}

#[test]
fn operations_span_a_billion_binades() {
    for format in [24, 16384].map(|precision| Format::new(30, precision).unwrap()) {
        let (least, greatest) = (Float::from_ordinal(format, &IBig::ONE), Float::greatest(format));
        let below_greatest = Float::from_ordinal(format, &(greatest.ordinal().unwrap() - 1));
        assert_eq!(greatest.add(&least, Up), Float::infinity(format, false));
        assert_eq!(greatest.sub(&least, Down), below_greatest);
        assert_eq!(least.fma(&least, &greatest, NearestEven), greatest);
        assert_eq!(least.div(&greatest, Up), least);
        assert_eq!(least.round_to_integral(Up), integer(format, 1));
        assert_eq!(least.to_integer(Up), Some(IBig::ONE));
        assert_eq!(greatest.sqrt(Down).exponent(), Some(format.emax() / 2));
        assert_eq!(least.rem(&greatest), least);
        assert!(greatest.rem(&least).is(Class::Zero));

        // An odd power of two is one short of a multiple of three.
        let power = Float::from_ordinal(
            format,
            &(IBig::from(2 * format.emax()) << (format.precision() as usize - 1)),
        );
        assert_eq!(power.rem(&integer(format, 3)), integer(format, -1));
    }
}

#[test]
fn long_significands_round_to_either_side_of_the_true_value() {
    let mut rng = Rng::with_seed(9);
    for format in
        [65, 129, 1000, 4097, 16384].repeat(20).into_iter().map(|p| Format::new(15, p).unwrap())
    {
        let [x, y] = [(); 2].map(|()| {
            let bytes: Vec<_> = (0..2100).map(|_| rng.u8(..)).collect();
            Float::from_ratio(
                format,
                &UBig::from_le_bytes(&bytes).into(),
                &(UBig::ONE << 16800),
                Up,
            )
        });
        // A fused operation rounds once, so it gives the true sign of `a * b - x`.
        let exceeds = |a: &Float, b: &Float| a.fma(b, &x.neg(), Up).is(Class::Positive);
        let (low, high) = (x.div(&y, Down), x.div(&y, Up));
        assert!(!exceeds(&low, &y) && exceeds(&high, &y));
        assert_eq!(low.ordinal().map(|low| low + 1), high.ordinal());
        let (low, high) = (x.sqrt(Down), x.sqrt(Up));
        assert!(!exceeds(&low, &low) && exceeds(&high, &high));
        assert_eq!(low.ordinal().map(|low| low + 1), high.ordinal());
    }
}

#[test]
fn huge_exponents_print() {
    // 2^(2^29) = 2.04869652…e161614248, and the floats here are 2^-24 of that apart.
    let greatest = Float::greatest(Format::new(30, 24).unwrap());
    assert_eq!(greatest.to_string(), "2.0486964e161614248");
    assert_eq!(format!("{greatest:x}"), "0x1.fffffep+536870911");
    let widest = Float::greatest(Format::new(30, 16384).unwrap()).to_string();
    assert!(widest.starts_with("2.04869652") && widest.ends_with("e161614248"));
}

#[test]
fn filters_run_on_the_largest_format() {
    let format = Format::new(30, 16384).unwrap();
    let (a, one) = (Exact(format), point(&integer(format, 1)));
    let exponents = |x: Interval<IBig>| {
        let (lo, hi) = x.range.unwrap();
        [lo, hi].map(|end| Float::from_ordinal(format, &end).exponent().unwrap())
    };
    let absorbed = project::add_operand(a, NearestEven, &one, &Interval::full(a), &one);
    assert_eq!(exponents(absorbed), [-16385, -16384]);
    assert_eq!(exponents(max_ulp::add_operands(a, NearestEven, &one).unwrap()), [16383, 16384]);
    let four = point(&integer(format, 4));
    assert_eq!(exponents(project::div_divisor(a, Up, &four, &one, &Interval::full(a))), [-2, -2]);
}
