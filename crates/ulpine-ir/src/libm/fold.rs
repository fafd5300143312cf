//! The correctly rounded result of a call, which is what GCC folds it to.
//!
//! All is computed in a format so wide that neither cancellation nor a huge angle matters.

use std::ops::{Add, Div, Mul, Sub};

use ulpine_filter::{Class, Float, Format, Rounding};

use super::{Function, Libm};

const NEAREST: Rounding = Rounding::NearestEven;
/// Bits beyond those that the size of the arguments calls for.
const SPARE_BITS: u32 = 200;
/// A series is summed only for arguments below 2 to the minus this.
const SMALL: i64 = 12;

#[derive(Clone)]
struct Wide(Float);

macro_rules! operators {
    ($($operator:ident $method:ident),*) => {$(
        impl $operator<&Wide> for &Wide {
            type Output = Wide;

            fn $method(self, other: &Wide) -> Wide {
                Wide(self.0.$method(&other.0, NEAREST))
            }
        }
    )*};
}
operators!(Add add, Sub sub, Mul mul, Div div);

impl Wide {
    fn like(&self, value: f64) -> Wide {
        Wide(Float::from(value).convert(self.0.format(), NEAREST))
    }

    fn sqrt(&self) -> Wide {
        Wide(self.0.sqrt(NEAREST))
    }

    /// The even and the odd terms of Taylor's series are those of cosh and sinh, or with a `sign`
    /// of -1 those of cos and sin. The formulas for a double argument take them further.
    fn waves(&self, sign: f64) -> (Wide, Wide) {
        let halvings = (self.0.exponent().unwrap_or(0) + SMALL).max(0);
        let x = (0..halvings).fold(self.clone(), |x, _| &x * &self.like(0.5));
        let (mut sums, mut term) = ([self.like(0.0), self.like(0.0)], self.like(1.0));
        for n in 0..self.0.format().precision() / SMALL as u32 + 2 {
            let (sum, is_odd) = (&mut sums[n as usize % 2], n % 2 == 1);
            *sum = &*sum + &term;
            term = &(&term * &x) / &self.like(f64::from(n + 1) * if is_odd { sign } else { 1.0 });
        }
        (0..halvings).fold(sums.into(), |(even, odd): (Wide, Wide), _| {
            let product = &even * &odd;
            (&(&even * &even) + &(&(&odd * &odd) * &self.like(sign)), &product + &product)
        })
    }

    fn exp(&self) -> Wide {
        let (even, odd) = Wide(self.0.abs()).waves(1.0);
        let grown = &even + &odd;
        if self.0.is(Class::Negative) { &self.like(1.0) / &grown } else { grown }
    }

    /// By Newton's method, from a guess that is good to a double's precision.
    fn ln(&self) -> Wide {
        let size = self.0.exponent().unwrap_or(0);
        let guess = match size.abs() {
            ..1000 => ::libm::log(self.0.to_f64()),
            _ => 4.0 * ::libm::log(self.sqrt().sqrt().0.to_f64()),
        };
        (0..2).fold(self.like(guess), |y, _| &y + &(&(self / &y.exp()) - &self.like(1.0)))
    }

    /// The angle of the point (`x`, `self`), likewise.
    fn angle(&self, x: &Wide) -> Wide {
        let guess = self.like(::libm::atan2(self.0.to_f64(), x.0.to_f64()));
        let (cos, sin) = guess.waves(-1.0);
        &guess + &(&(&(self * &cos) - &(x * &sin)) / &(&(x * &cos) + &(self * &sin)))
    }
}

impl Libm {
    /// `None` if an argument or the result is a zero, an infinity or a NaN.
    pub(super) fn folded(self, arguments: &[Float]) -> Option<Float> {
        use Function::*;
        let values = [&arguments[0], &arguments[arguments.len() - 1]].map(Float::to_f64);
        let rough = self.function.reference(values);
        if values.iter().chain([&rough]).any(|value| *value == 0.0 || !value.is_finite()) {
            return None;
        }
        let size = ::libm::frexp(values[0]).1.unsigned_abs();
        let format = Format::new(20, SPARE_BITS + 2 * size).ok()?;
        let [x, y] = values.map(|value| Wide(Float::from(value).convert(format, NEAREST)));
        let (one, square) = (x.like(1.0), &x * &x);
        let ratio = |(even, odd): (Wide, Wide)| &odd / &even;
        let with_sign = |size: Wide| if rough < 0.0 { Wide(size.0.neg()) } else { size };
        let result = match self.function {
            Sin => x.waves(-1.0).1,
            Cos => x.waves(-1.0).0,
            Tan => ratio(x.waves(-1.0)),
            Asin => x.angle(&(&one - &square).sqrt()),
            Acos => (&one - &square).sqrt().angle(&x),
            Atan => x.angle(&one),
            Atan2 => x.angle(&y),
            Sinh => x.waves(1.0).1,
            Cosh => x.waves(1.0).0,
            // These are at their limits long before the wide format overflows.
            Tanh | Expm1 if values[0].abs() > 1000.0 => x.like(rough),
            Tanh => ratio(x.waves(1.0)),
            Asinh => with_sign((&Wide(x.0.abs()) + &(&square + &one).sqrt()).ln()),
            Acosh => (&x + &(&square - &one).sqrt()).ln(),
            Atanh => (&(&one + &x) / &(&one - &x)).sqrt().ln(),
            Exp => x.exp(),
            Exp2 => (&x * &x.like(2.0).ln()).exp(),
            Expm1 => &x.exp() - &one,
            Log => x.ln(),
            Log2 => &x.ln() / &x.like(2.0).ln(),
            Log10 => &x.ln() / &x.like(10.0).ln(),
            Log1p => (&one + &x).ln(),
            Pow => with_sign((&y * &Wide(x.0.abs()).ln()).exp()),
            Hypot => (&square + &(&y * &y)).sqrt(),
        };
        Some(result.0.convert(self.format, NEAREST))
    }
}
