//! Decimal and hexadecimal output.

use fastrand::Rng;
use ulpine_filter::Rounding::NearestEven;
use ulpine_filter::{Float, Format, IBig, UBig};

use crate::brute_force::Tiny;
use crate::sample::{TINY, float, random_value};

/// A decimal as `digits · 10^power`, without trailing zeros.
fn parse(text: &str) -> (IBig, i64) {
    let (number, power) = text.split_once('e').unwrap_or((text, "0"));
    let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
    let digits = format!("{whole}{fraction}");
    let digits = digits.trim_end_matches('0');
    let shift = whole.len() as i64 - digits.len() as i64;
    (digits.parse().unwrap(), power.parse::<i64>().unwrap() + shift)
}

fn read(format: Format, digits: &IBig, power: i64) -> Float {
    let ten_to = |power: i64| UBig::from(10u8).pow(power.max(0) as usize);
    Float::from_ratio(format, &(digits * ten_to(power)), &ten_to(-power), NearestEven)
}

fn check_shortest(x: &Float) {
    let (digits, power) = parse(&x.to_string());
    assert_eq!(&read(x.format(), &digits, power), x);
    if digits >= IBig::from(10) {
        let shorter = [&digits / 10, &digits / 10 + 1];
        assert!(shorter.iter().all(|digits| read(x.format(), digits, power + 1) != *x), "{x:?}");
    }
}

#[test]
fn decimals_are_the_shortest_that_read_back() {
    for tiny in TINY.into_iter().chain([(5, 11)]).map(Tiny::new) {
        (1..tiny.infinity).for_each(|x| check_shortest(&tiny.float(Some(x))));
    }
    let mut rng = Rng::with_seed(6);
    let quadruples =
        (0..300).map(|_| Float::from_bits(Format::BINARY128, &(rng.u128(..) >> 1).into()));
    quadruples.filter(|x| x.exponent().is_some()).for_each(|x| check_shortest(&x));
}

#[test]
fn decimals_agree_with_the_standard_library() {
    let mut rng = Rng::with_seed(7);
    for format in [Format::BINARY32, Format::BINARY64].repeat(10_000) {
        let x = float(format, random_value(&mut rng, format));
        if x.exponent().is_some() {
            let (single, double) = (format!("{:e}", x.to_f32()), format!("{:e}", x.to_f64()));
            let expected = if format == Format::BINARY32 { single } else { double };
            assert_eq!(parse(&x.to_string()), parse(&expected), "{x:?}");
        }
    }
}

#[test]
fn layouts() {
    let cases = [
        (0.0, "0", "0x0p+0"),
        (-0.0, "-0", "-0x0p+0"),
        (-0.1, "-0.1", "-0x1.99999ap-4"),
        (0.000_122_070_31, "0.00012207031", "0x1p-13"),
        (1024.5, "1024.5", "0x1.002p+10"),
        (33_554_430.0, "33554430", "0x1.fffffep+24"),
        (1e16, "1e16", "0x1.1c3794p+53"),
        (4e-45, "4e-45", "0x1.8p-148"),
        (f32::MAX, "3.4028235e38", "0x1.fffffep+127"),
        (f32::NEG_INFINITY, "-inf", "-inf"),
        (-f32::NAN, "nan", "nan"),
    ];
    for (x, decimal, hex) in cases {
        assert_eq!(format!("{0} {0:x}", Float::from(x)), format!("{decimal} {hex}"));
    }
    assert_eq!(format!("{:>6}|{:<8x}|", Float::from(-1.5), Float::from(2.0)), "  -1.5|0x1p+1  |");
}
