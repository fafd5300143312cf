//! How near to zero and to infinity `sin`, `cos` and `tan` come.
//!
//! No float but zero is a multiple of π/2, and the nearest are known. An enclosure cannot say so,
//! since each period has its own zero.

use ulpine_filter::{Format, Rounding};

use super::interval::{self, rounded_key};
use super::{Accuracy, Function, Interval, Libm};

/// Less than the distance from a multiple of π/2 of any float from 1 up. That is 1.6e-9 for
/// 16367173 · 2^72 in binary32, and 4.7e-19 for 6381956970095103 · 2^797 in binary64.
const NEAREST: [f64; 2] = [1.6e-9, 4.6e-19];
/// Where a library's reduction of huge angles is at fault, it is still right up to here.
const MODEST_ANGLE: f64 = 128.0;

impl Libm {
    /// For arguments of a size in the first set, the result has a size in the second.
    pub fn size_bound(self, accuracy: Accuracy) -> Option<(Interval, Interval)> {
        let nearest = NEAREST[usize::from(self.format != Format::BINARY32)];
        let (least_angle, greatest_size) = match self.function {
            Function::Cos => (0.0, 1.0),
            Function::Sin => (nearest, 1.0),
            Function::Tan => (nearest, 2.0 / nearest),
            _ => return None,
        };
        let between = |low, high| {
            let ends = [(low, Rounding::Up), (high, Rounding::Down)];
            let [low, high] = ends.map(|(end, mode)| rounded_key(self.format, end, mode));
            interval::between(low, high)
        };
        // The bounds leave room for a relative error of a quarter.
        let is_accurate = |angles: &Interval| match accuracy {
            Accuracy::Within(ulps) => {
                let both = angles.hull(&interval::negated(*angles));
                self.tolerance(&[both], ulps, &self.faults()).is_some_and(|(ulps, error)| {
                    error == 0.0 && f64::from(ulps) * 2f64.powi(1 - self.precision()) <= 0.25
                })
            }
            Accuracy::Host => true,
        };
        let angles = [f64::MAX, MODEST_ANGLE].map(|greatest| between(least_angle, greatest));
        Some((angles.into_iter().find(is_accurate)?, between(nearest / 2.0, greatest_size)))
    }
}

#[cfg(test)]
mod tests {
    use super::super::Library;
    use super::*;

    fn bound(name: &str, format: Format, library: Library, ulps: u32) -> Option<[[f64; 2]; 2]> {
        let function = Libm::new(name, format, 1, library).unwrap();
        let sets = function.size_bound(Accuracy::Within(ulps))?;
        let ends = |set: Interval| <[_; 2]>::from(set.range.unwrap());
        Some(<[_; 2]>::from(sets).map(|set| ends(set).map(|end| interval::number(format, end))))
    }

    #[test]
    fn the_worst_angles_are_within_the_bounds_and_near_them() {
        let worst = [
            (Format::BINARY32, 16367173.0 * 2f64.powi(72)),
            (Format::BINARY64, 6381956970095103.0 * 2f64.powi(797)),
        ];
        for (format, angle) in worst {
            let [_, [least, _]] = bound("cos", format, Library::Glibc, 3).unwrap();
            assert!((1.9 * least..2.1 * least).contains(&::libm::cos(angle).abs()));
            let [_, [_, greatest]] = bound("tan", format, Library::Glibc, 3).unwrap();
            assert!((0.45 * greatest..0.5 * greatest).contains(&::libm::tan(angle).abs()));
        }
    }

    #[test]
    fn a_library_that_is_far_off_has_no_bound_there() {
        let [angles, _] = bound("cos", Format::BINARY32, Library::Newlib, 3).unwrap();
        assert_eq!(angles, [0.0, MODEST_ANGLE]);
        assert_eq!(bound("cos", Format::BINARY32, Library::Glibc, 1 << 23), None);
    }
}
