//! Thresholds for widening: the program's constants, and powers of two between them.

use std::collections::BTreeMap;

use ulpine::{Float, IBig, Rounding};
use ulpine_term::expr::{Expr, Sort, decode};

/// After this many widenings, a bound passes over more and more of the powers of two.
const SINGLE_STEPS: u32 = 10;

/// The thresholds for one sort, by key: a float's ordinal, or a word read as signed.
pub(super) struct Thresholds {
    /// Says of each threshold whether a bound must stop at it.
    by_key: BTreeMap<i128, bool>,
}

/// `None` for NaN.
pub(super) fn key(constant: Expr) -> Option<i128> {
    match constant.sort {
        Sort::Float(format) => ordinal(&decode(format, constant.constant()?)),
        _ => constant.signed_constant(),
    }
}

pub(super) fn constant(sort: Sort, key: i128) -> Expr {
    match sort {
        Sort::Float(format) => Expr::float(&Float::from_ordinal(format, &IBig::from(key))),
        _ => Expr::signed(sort.width(), key),
    }
}

fn ordinal(value: &Float) -> Option<i128> {
    i128::try_from(value.ordinal()?).ok()
}

impl Thresholds {
    pub(super) fn new(sort: Sort, constants: &[Float]) -> Thresholds {
        let mut by_key = BTreeMap::new();
        if let Sort::Float(format) = sort {
            let exponents = [-20, -10, -4].into_iter().chain(0..=format.emax().min(1023) as i32);
            let powers = exponents.map(|exponent| (Float::from(2f64.powi(exponent)), false));
            let ends = [
                Float::zero(format, false),
                Float::greatest(format),
                Float::infinity(format, false),
            ];
            for (value, must_stop) in
                powers.chain(constants.iter().cloned().chain(ends).map(|c| (c, true)))
            {
                let near = [Rounding::Down, Rounding::Up]
                    .map(|mode| ordinal(&value.convert(format, mode)));
                by_key.extend(
                    near.into_iter()
                        .flatten()
                        .flat_map(|key| [(key, must_stop), (!key, must_stop)]),
                );
            }
        } else {
            let greatest = i128::MAX >> (128 - sort.width());
            let whole = |c: &Float| i64::try_from(c.to_integer(Rounding::TowardZero)?).ok();
            let centres = constants.iter().filter_map(whole).chain([0]).map(i128::from);
            let near = centres.flat_map(|n| [n - 1, n, n + 1]).flat_map(|n| [n, -n]);
            let inside = near.filter(|n| (!greatest..=greatest).contains(n));
            by_key.extend(inside.chain([!greatest, greatest]).map(|n| (n, true)));
        }
        Thresholds { by_key }
    }

    /// The least and the greatest threshold.
    pub(super) fn ends(&self) -> [i128; 2] {
        [self.by_key.keys().next(), self.by_key.keys().next_back()]
            .map(|end| *end.expect("every sort has ends"))
    }

    /// A threshold at this key or beyond it, for a bound that has been widened so often.
    pub(super) fn beyond(&self, key: i128, upward: bool, widenings: u32) -> i128 {
        let passed_over = widenings.checked_sub(SINGLE_STEPS).map_or(0, |more| 1 << more.min(16));
        let stops = |(number, (_, must_stop)): &(usize, (&i128, &bool))| {
            **must_stop || *number >= passed_over
        };
        let threshold = match upward {
            true => self.by_key.range(key..).enumerate().find(stops),
            false => self.by_key.range(..=key).rev().enumerate().find(stops),
        };
        threshold.map_or(self.ends()[usize::from(upward)], |(_, (key, _))| *key)
    }
}
