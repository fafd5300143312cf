//! Between the keys of floats and `f64`.

use super::{Key, Space};
use crate::{Float, Format, Rounding};

/// The value at a key that is not NaN's. It is exact for formats that binary64 holds.
#[inline]
pub(crate) fn to_real(format: Format, key: Key) -> f64 {
    let magnitude = if key < 0 { !key } else { key };
    let size = match format {
        Format::BINARY32 => f32::from_bits(magnitude as u32).into(),
        Format::BINARY64 => f64::from_bits(magnitude as u64),
        _ => Space::Float(format).value(magnitude).float().to_f64(),
    };
    if key < 0 { -size } else { size }
}

/// The key of a number that is not NaN, rounded to the format.
#[inline]
pub(crate) fn from_real(format: Format, real: f64, mode: Rounding) -> Key {
    let magnitude = match (format, mode) {
        (Format::BINARY32, Rounding::NearestEven) => Key::from((real.abs() as f32).to_bits()),
        (Format::BINARY64, _) => Key::from(real.abs().to_bits()),
        _ => return Space::Float(format).key(&Float::from(real).convert(format, mode).into()),
    };
    if real.is_sign_negative() { !magnitude } else { magnitude }
}
