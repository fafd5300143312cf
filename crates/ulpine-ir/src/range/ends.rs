//! The ends of a range as the user writes them, and the values of a type that lie between.

use std::cmp::Ordering;

use ulpine_filter::{Class, Float, Format, IBig, Rounding, UBig};
use ulpine_term::expr::Expr;

use crate::types::{Form, Int, Type};

/// It holds each 64-bit integer, and each value of the other formats.
const WIDEST: Format = Format::BINARY128;
/// A literal with a greater exponent is far outside [`WIDEST`], and would be slow to work out.
const MAX_EXPONENT: u32 = 20_000;

/// Two numbers in order, of no type yet.
#[derive(Clone, PartialEq)]
pub struct Ends([Float; 2]);

impl Ends {
    /// Each is a decimal or hexadecimal literal, or an infinity. The error says what is wrong.
    pub fn new(low: &str, high: &str) -> Result<Ends, String> {
        let end = |text: &str| {
            number(text.trim()).ok_or_else(|| match text.trim() {
                "" => "an end is missing; write `inf` or `-inf` for none".to_owned(),
                text => format!("`{text}` is not a number, such as -2, 0.5, 1e-3, 0xfff or inf"),
            })
        };
        let ends = [end(low)?, end(high)?];
        if ends[0].compare(&ends[1]) == Some(Ordering::Greater) {
            return Err(format!("the range is empty: {} is above {}", low.trim(), high.trim()));
        }
        Ok(Ends(ends))
    }

    /// The least range that holds both.
    pub(super) fn hull(&self, other: &Ends) -> Ends {
        let outer = |end: usize, outward| {
            let [own, other] = [self, other].map(|ends| &ends.0[end]);
            if other.compare(own) == Some(outward) { other } else { own }.clone()
        };
        Ends([outer(0, Ordering::Less), outer(1, Ordering::Greater)])
    }

    /// The least and the greatest value of a type that lie in the range, if any does.
    pub fn of_type(&self, ty: &Type) -> Option<[Expr; 2]> {
        match ty.form {
            Form::Float(format) => self.floats(format),
            Form::Int(int) => self.integers(int),
            Form::Bool => self.integers(Int { bits: 1, signed: false }),
            _ => None,
        }
    }

    /// `0..0.1` holds `0.1f`, which is a little more. But no end rounds to zero or to an infinity.
    fn floats(&self, format: Format) -> Option<[Expr; 2]> {
        let rounded = |end: &Float, inward| {
            let nearest = end.convert(format, Rounding::NearestEven);
            let is_lost = [Class::Zero, Class::Infinite].iter().any(|class| nearest.is(*class));
            if is_lost { end.convert(format, inward) } else { nearest }
        };
        let ends = [rounded(&self.0[0], Rounding::Up), rounded(&self.0[1], Rounding::Down)];
        let is_empty = ends[0].compare(&ends[1]) == Some(Ordering::Greater);
        (!is_empty).then(|| ends.each_ref().map(Expr::float))
    }

    fn integers(&self, int: Int) -> Option<[Expr; 2]> {
        let (least, greatest) = (IBig::from(int.least()), IBig::from(int.greatest()));
        let whole = |end: &Float, inward| {
            let beyond = || if end.is(Class::Negative) { &least - 1 } else { &greatest + 1 };
            end.to_integer(inward).unwrap_or_else(beyond)
        };
        let (low, high) = (whole(&self.0[0], Rounding::Up), whole(&self.0[1], Rounding::Down));
        let ends = [low.max(least), high.min(greatest)];
        let word = |end: &IBig| match u128::try_from(end) {
            Ok(bits) => Some(Expr::bits(int.bits, bits)),
            Err(_) => i128::try_from(end).ok().map(|number| int.constant(number)),
        };
        Some([word(&ends[0])?, word(&ends[1])?]).filter(|_| ends[0] <= ends[1])
    }
}

fn number(text: &str) -> Option<Float> {
    let text = text.to_ascii_lowercase();
    let size = magnitude(text.strip_prefix(['-', '+']).unwrap_or(&text))?;
    Some(if text.starts_with('-') { size.neg() } else { size })
}

fn magnitude(text: &str) -> Option<Float> {
    if matches!(text, "inf" | "infinity") {
        return Some(Float::infinity(WIDEST, false));
    }
    let (text, radix, mark, base) = match text.strip_prefix("0x") {
        Some(digits) => (digits, 16, 'p', 2u8),
        None => (text.strip_suffix('f').unwrap_or(text), 10, 'e', 10),
    };
    let (mantissa, exponent) = text.split_once(mark).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = Some([whole, fraction].concat());
    let digits = digits.filter(|digits| digits.chars().all(|digit| digit.is_digit(radix)))?;
    let exponent: i32 =
        exponent.parse().ok().filter(|it: &i32| it.unsigned_abs() <= MAX_EXPONENT)?;
    let power = |exponent: i32| UBig::from(base).pow(exponent.max(0) as usize);
    let numerator = UBig::from_str_radix(&digits, radix).ok()? * power(exponent);
    let denominator = UBig::from(radix).pow(fraction.len()) * power(-exponent);
    let rounded = |mode| Float::from_ratio(WIDEST, &numerator.clone().into(), &denominator, mode);
    // Rounding to odd keeps a second rounding true to the literal.
    let [below, above] = [Rounding::Down, Rounding::Up].map(rounded);
    Some(if below.ordinal()? % 2 == 0 { above } else { below })
}
