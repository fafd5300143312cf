//! Draws the inputs of sampled runs.
//!
//! Inputs that are drawn one by one are seldom all small, all huge or all equal, and faults sit just
//! there. So each run has a *style*, which most of its inputs follow.

use fastrand::Rng;
use ulpine::{Float, Format, IBig, Rounding};
use ulpine_ir::types::{Form, Type};
use ulpine_term::expr::{Expr, decode};

use super::Plainness;
use crate::number::Number;

pub(super) struct Sampler {
    pub rng: Rng,
    pub allowed: Plainness,
    /// The numbers in the code, since its conditions turn on them.
    constants: Vec<Float>,
    style: Style,
    /// The floats of this run so far.
    drawn: Vec<Float>,
}

#[derive(Clone, Copy, Default)]
struct Style {
    floats: Floats,
    integers: Integers,
    /// Of each 16 inputs, how many do not follow the style.
    strays: u8,
}

#[derive(Clone, Copy, Default)]
enum Floats {
    #[default]
    Mixed,
    /// Zeros and ones, through which an extreme value passes unharmed.
    Neutral,
    /// Equal or next to one another, in size.
    Alike,
    /// Near this part of the range of exponents, from -1 to 1.
    Scaled(f64),
}

#[derive(Clone, Copy, Default)]
enum Integers {
    #[default]
    Mixed,
    /// From 0 to this, as counts and indices are.
    UpTo(i128),
    /// At the ends of their range, as fixed-point data is, but for some counts.
    Saturated,
}

pub(super) fn whole(format: Format, value: i128) -> Float {
    Float::from_integer(format, &IBig::from(value), Rounding::NearestEven)
}

impl Sampler {
    pub(super) fn new(seed: u64, constants: Vec<Float>, allowed: Plainness) -> Sampler {
        let (style, drawn) = Default::default();
        Sampler { rng: Rng::with_seed(seed), constants, allowed, style, drawn }
    }

    /// Picks the style of the next run.
    pub(super) fn begin_run(&mut self) {
        let rng = &mut self.rng;
        let floats = match rng.u8(..8) {
            0..3 => Floats::Mixed,
            3 | 4 => Floats::Neutral,
            5 => Floats::Alike,
            // Squares and products overflow and underflow from half the range on.
            _ => Floats::Scaled([1.0, 1.0, 0.5, 0.5, 0.34, 0.25, -0.5, -1.0][rng.usize(..8)]),
        };
        let integers = match rng.u8(..8) {
            0..3 => Integers::Mixed,
            3..6 => Integers::UpTo(3 << rng.u8(..3)),
            6 => Integers::UpTo(300),
            _ => Integers::Saturated,
        };
        self.style = Style { floats, integers, strays: 1 + rng.u8(..6) };
        self.drawn.clear();
    }

    pub(super) fn value(&mut self, ty: &Type) -> u128 {
        let mut is_styled = self.rng.u8(..16) >= self.style.strays;
        loop {
            let bits = match ty.form {
                Form::Pointer(_) => return u128::from(self.rng.u8(..24) == 0),
                Form::Float(format) => {
                    let styled = self.styled_float(format).filter(|_| is_styled);
                    Expr::float(&styled.unwrap_or_else(|| self.float(format))).constant()
                }
                Form::Int(int) => match self.styled_integer(int.bits).filter(|_| is_styled) {
                    Some(value) => Expr::signed(int.bits, value).constant(),
                    None => Some(self.integer(int.bits)),
                },
                _ => return self.rng.u128(..2),
            };
            let bits = bits.unwrap_or_default();
            let number = Number::new(ty, bits);
            if number.plainness() <= self.allowed {
                if let Number::Float { value, .. } = number {
                    self.drawn.push(value);
                }
                return bits;
            }
            is_styled = false;
        }
    }

    fn styled_float(&mut self, format: Format) -> Option<Float> {
        let size = match self.style.floats {
            Floats::Mixed => return None,
            Floats::Neutral => whole(format, self.rng.i128(0..2)),
            Floats::Alike => {
                let earlier = self.rng.choice(&self.drawn)?.convert(format, Rounding::NearestEven);
                let step = if self.rng.bool() { 0 } else { self.rng.i8(-1..=1) };
                Float::from_ordinal(format, &(earlier.ordinal()? + step))
            }
            Floats::Scaled(part) => {
                let exponent = part * (format.emax().min(1023) + 1) as f64 - 1.5 * self.rng.f64();
                Float::from(
                    (1.0 + exponent - exponent.floor()) * 2f64.powi(exponent.floor() as i32),
                )
                .convert(format, Rounding::TowardZero)
            }
        };
        Some(if self.rng.u8(..3) == 0 { size.neg() } else { size })
    }

    fn styled_integer(&mut self, width: u32) -> Option<i128> {
        match self.style.integers {
            Integers::Mixed => None,
            Integers::UpTo(most) => Some(self.rng.i128(0..=most)),
            Integers::Saturated if width == 32 && self.rng.bool() => Some(self.rng.i128(1..10)),
            Integers::Saturated => {
                Some((1i128 << (width - 1)).wrapping_sub(self.rng.i128(0..4) / 3))
            }
        }
    }

    fn constant(&mut self) -> Float {
        let picked = self.rng.choice(&self.constants).cloned().unwrap_or_else(|| Float::from(1f32));
        if self.rng.u8(..4) == 0 { picked.neg() } else { picked }
    }

    fn integer(&mut self, width: u32) -> u128 {
        let value = match self.rng.u8(..8) {
            0..3 => self.rng.i128(-2..10),
            3..5 => {
                let constant = self.constant().to_integer(Rounding::TowardZero);
                constant
                    .and_then(|n| i128::try_from(n).ok())
                    .unwrap_or(0)
                    .wrapping_add(self.rng.i128(-1..=1))
            }
            5 => (1i128 << (width - 1)).wrapping_sub(self.rng.i128(0..2)),
            _ => self.rng.i128(..) >> (128 - self.rng.u32(1..=width)),
        };
        Expr::signed(width, value).constant().unwrap_or_default()
    }

    fn float(&mut self, format: Format) -> Float {
        let nearest = Rounding::NearestEven;
        let magnitude = match self.rng.u8(..12) {
            0..2 => whole(format, self.rng.i128(0..4)),
            2..5 => {
                let constant = self.constant().convert(format, nearest);
                let ordinal = constant.ordinal().unwrap_or_default() + self.rng.i8(-1..=1);
                return Float::from_ordinal(format, &ordinal);
            }
            5..8 => {
                let decimal = f64::from(self.rng.u8(1..100)) * 10f64.powi(self.rng.i32(-4..4));
                Float::from(decimal).convert(format, nearest)
            }
            8 => Float::greatest(format),
            9 if self.rng.bool() => Float::nan(format),
            9 => Float::infinity(format, false),
            _ => decode(format, self.rng.u128(..) >> (129 - format.width())),
        };
        if self.rng.u8(..3) == 0 { magnitude.neg() } else { magnitude }
    }
}
