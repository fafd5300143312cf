//! How far from ordinary the inputs of a witness are.

use ulpine::Class;
use ulpine_term::expr::Expr;

use crate::decide::plain::Sizes;
use crate::machine::Input;
use crate::number::Number;

/// The decades between 1 and a number's size, rounded up: 7 for both 6.4e6 and 2e-7. Zero has none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Extremity(pub u16);

impl Extremity {
    /// Nothing is gained by making a witness milder than this.
    pub const ORDINARY: Extremity = Extremity(3);
    /// Quantities in SI units seldom go beyond this, and 32-bit integers end just after it.
    pub const PLAUSIBLE: Extremity = Extremity(9);
    /// The most that a finite number is given.
    pub const FINITE: Extremity = Extremity(308);
    pub const NOT_FINITE: Extremity = Extremity(309);

    /// Of a finite number of this size.
    pub fn of(size: f64) -> Extremity {
        // The `float` nearest to a power of ten counts as that power.
        let decades = (size.abs().log10().abs() - 1e-6).ceil();
        Extremity(if size == 0.0 { 0 } else { decades as u16 }).min(Extremity::FINITE)
    }

    /// The greatest size that is no more extreme.
    pub(super) fn bound(self) -> f64 {
        if self >= Extremity::FINITE { f64::MAX } else { 10f64.powi(self.0.into()) }
    }
}

impl Input {
    /// In a run with given inputs.
    pub(super) fn extremity(&self) -> Extremity {
        let number = self.number();
        let is_tiny = number.approximate().is_some_and(|value| value.abs() < 1.0);
        match self.surprises() {
            Sizes { tiny: false, .. } if is_tiny => Extremity(0),
            Sizes { huge: false, .. } if !is_tiny => Extremity(0),
            _ => number.extremity(),
        }
    }

    /// The sizes that the user does not expect. To give -1..1 is to say nothing of 1e-39.
    pub(super) fn surprises(&self) -> Sizes {
        let Some(ends) = self.range else { return Sizes::BOTH };
        let end = |end: Expr| Number::new(&self.part.ty, end.constant()?).approximate();
        let [least, most] = ends.map(|it| end(it).unwrap_or_default());
        let is_wide = most - least >= 1.0 / Extremity::ORDINARY.bound();
        Sizes { huge: false, tiny: is_wide && (least..=most).contains(&0.0) }
    }
}

impl Number {
    pub fn extremity(&self) -> Extremity {
        match self {
            Number::Float { value, .. } if value.is(Class::Nan) || value.is(Class::Infinite) => {
                Extremity::NOT_FINITE
            }
            Number::Float { value, .. } if value.is(Class::Zero) => Extremity(0),
            // A `long double` may be too small for a `double`.
            Number::Float { value, .. } => {
                Extremity::of(value.to_f64().abs().max(f64::MIN_POSITIVE))
            }
            Number::Int { magnitude, .. } => Extremity::of(*magnitude as f64),
            Number::Pointer { .. } => Extremity(0),
        }
    }

    /// Either zero, for a float.
    pub(super) fn is_zero(&self) -> bool {
        match self {
            Number::Float { value, .. } => value.is(Class::Zero),
            Number::Int { magnitude, .. } => *magnitude == 0,
            Number::Pointer { .. } => false,
        }
    }

    /// The nearest `double`, unless it is a pointer.
    pub(super) fn approximate(&self) -> Option<f64> {
        match self {
            Number::Float { value, .. } => Some(value.to_f64()),
            Number::Int { negative: true, magnitude } => Some(-(*magnitude as f64)),
            Number::Int { magnitude, .. } => Some(*magnitude as f64),
            Number::Pointer { .. } => None,
        }
    }
}
