//! The formats, operations and intervals that tests run over.

use fastrand::Rng;
use ulpine_filter::{Exact, Float, Format, Interval};

use crate::brute_force::Tiny;
use crate::operation::{Op, Set, Value};

/// Exponent bits and precision. `(3, 6)` is the paper's format with p 6 and emax 3.
pub(crate) const TINY: [(u32, u32); 9] =
    [(2, 2), (2, 3), (3, 2), (3, 3), (2, 6), (4, 2), (4, 3), (5, 2), (3, 6)];

pub(crate) const EMPTY: Set = Interval { range: None, nan: false };

impl Op {
    pub(crate) const BINARY: [Self; 4] = [Self::Add, Self::Sub, Self::Mul, Self::Div];
    pub(crate) const UNARY: [Self; 6] =
        [Self::Sqrt, Self::Square, Self::Double, Self::Integral, Self::Neg, Self::Abs];

    pub(crate) fn all() -> impl Iterator<Item = Self> {
        Self::BINARY.into_iter().chain(Self::UNARY).chain([Self::Rem, Self::Fma])
    }

    pub(crate) fn arity(self) -> usize {
        match self {
            Self::Fma => 3,
            Self::Add | Self::Sub | Self::Mul | Self::Div | Self::Rem => 2,
            _ => 1,
        }
    }
}

impl Tiny {
    pub(crate) fn exact(&self) -> Exact {
        Exact(Format::new(self.sizes.0, self.sizes.1).unwrap())
    }

    pub(crate) fn float(&self, x: Value) -> Float {
        float(self.exact().0, x)
    }

    pub(crate) fn full(&self) -> Set {
        Interval { range: Some((!self.infinity, self.infinity)), nan: true }
    }

    pub(crate) fn all_sets(&self) -> Vec<Set> {
        let top = self.infinity;
        let ranges = (!top..=top).flat_map(|lo| (lo..=top).map(move |hi| Some((lo, hi))));
        let with_flags = |range| [false, true].map(|nan| Interval { range, nan });
        ranges.chain([None]).flat_map(with_flags).collect()
    }

    pub(crate) fn random_set(&self, rng: &mut Rng) -> Set {
        let format = self.exact().0;
        let x = random_value(rng, format);
        if rng.u8(..50) == 0 { EMPTY } else { set_around(rng, format, x) }
    }
}

pub(crate) fn float(format: Format, x: Value) -> Float {
    x.map_or(Float::nan(format), |x| Float::from_ordinal(format, &x.into()))
}

pub(crate) fn between(lo: i64, hi: i64) -> Set {
    Interval { range: Some((lo, hi)), nan: false }
}

pub(crate) fn members(set: Set) -> Vec<Value> {
    let (lo, hi) = set.range.unwrap_or((1, 0));
    (lo..=hi).map(Some).chain(set.nan.then_some(None)).collect()
}

/// The hull of a set and one more value.
pub(crate) fn with(set: Set, x: Value) -> Set {
    match (x, set.range) {
        (None, _) => Interval { nan: true, ..set },
        (Some(x), None) => Interval { range: Some((x, x)), ..set },
        (Some(x), Some((lo, hi))) => Interval { range: Some((lo.min(x), hi.max(x))), ..set },
    }
}

pub(crate) fn is_subset(inner: Set, outer: Set) -> bool {
    let ends = inner.range.into_iter().flat_map(|(lo, hi)| [Some(lo), Some(hi)]);
    ends.chain(inner.nan.then_some(None)).fold(outer, with) == outer
}

/// A value drawn with a strong bias to the ends of the exponent range and to sparse or dense
/// fractions, which is where ties, cancellation, underflow and overflow happen.
pub(crate) fn random_value(rng: &mut Rng, format: Format) -> Value {
    let (bits, bias) = (format.precision() - 1, format.emax());
    let (top, near) = (2 * bias + 1, rng.i64(0..=i64::from(bits) + 2));
    let field = match rng.u8(..8) {
        0 => 0,
        1 => near,
        2 => top - 1 - near * rng.i64(0..2),
        3 => bias + near,
        4 => bias - near,
        5 => bias + bias / 2 * rng.i64(-1..2) - near / 2,
        _ => rng.i64(0..top),
    };
    let fraction = match rng.u8(..5) {
        0 => rng.i64(-2..3),
        1 => (1 << rng.u32(..bits)) + rng.i64(-1..2),
        2 => rng.i64(..) << rng.u32(..bits),
        _ => rng.i64(..),
    };
    let magnitude = match rng.u8(..40) {
        0 => return None,
        1 | 2 => 0,
        3 | 4 => top << bits,
        _ => field.clamp(0, top - 1) << bits | fraction & ((1 << bits) - 1),
    };
    Some(if rng.bool() { magnitude } else { !magnitude })
}

/// An interval of any width that holds this value.
pub(crate) fn set_around(rng: &mut Rng, format: Format, x: Value) -> Set {
    let infinity = (2 * format.emax() + 1) << (format.precision() - 1);
    let mut set = with(EMPTY, x);
    for _ in 0..rng.u8(..4) {
        let step = rng.i64(..) >> rng.u32(64 - format.width()..64);
        let nearby = x.map(|x| x.saturating_add(step).clamp(!infinity, infinity));
        set = with(set, if rng.bool() { nearby } else { random_value(rng, format) });
    }
    Interval { nan: set.nan || rng.u8(..8) == 0, ..set }
}
