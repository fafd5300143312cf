//! The classification predicates.

/// A property that a float has or lacks, as in SMT-LIB's `fp.isNormal` and its siblings.
///
/// Every float is in exactly one of the first five classes. NaN is neither negative nor positive.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Class {
    /// Finite, with a magnitude of at least `2^emin`.
    Normal,
    /// Not zero, with a magnitude below `2^emin`.
    Subnormal,
    /// Either zero.
    Zero,
    /// Either infinity.
    Infinite,
    /// Not a number.
    Nan,
    /// From `-inf` to `-0`.
    Negative,
    /// From `+0` to `+inf`.
    Positive,
}
