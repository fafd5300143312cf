//! The bits that an access covers.

use std::ops::Range;

use ulpine_ir::types::Bits;

/// A range of bits in an object, since bit-fields share their bytes.
pub(super) type Extent = Range<u64>;
pub(super) const WHOLE: Extent = 0..u64::MAX;

pub(super) fn extent_of(field: Bits) -> Extent {
    field.shift.into()..(field.shift + field.width).into()
}

/// The first so many bytes, or any number.
pub(super) fn first_bytes(count: Option<u64>) -> Extent {
    count.map_or(WHOLE, |count| 0..count.saturating_mul(8))
}

pub(super) fn overlap(a: &Extent, b: &Extent) -> bool {
    a.start < b.end && b.start < a.end
}
