//! Runs of consecutive floats: the pieces that projections cut an interval into.

use crate::ordinal::Ordinal;

/// The ordinals from `lo` to `hi`. Never empty: where it could be, there is an `Option`.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Span<O> {
    pub(crate) lo: O,
    pub(crate) hi: O,
}

impl<O: Ord + Clone> Span<O> {
    #[inline]
    pub(crate) fn new(lo: O, hi: O) -> Option<Self> {
        (lo <= hi).then_some(Self { lo, hi })
    }

    #[inline]
    pub(crate) fn point(x: O) -> Self {
        Self { lo: x.clone(), hi: x }
    }

    #[inline]
    pub(crate) fn at_least(&self, lo: O) -> Option<Self> {
        Self::new(lo.max(self.lo.clone()), self.hi.clone())
    }

    #[inline]
    pub(crate) fn at_most(&self, hi: O) -> Option<Self> {
        Self::new(self.lo.clone(), hi.min(self.hi.clone()))
    }

    #[inline]
    pub(crate) fn meet(&self, other: &Self) -> Option<Self> {
        Self::new((&self.lo).max(&other.lo).clone(), (&self.hi).min(&other.hi).clone())
    }
}

impl<O: Ordinal> Span<O> {
    /// The floats of either sign whose magnitude is at most this one.
    #[inline]
    pub(crate) fn within(magnitude: O) -> Self {
        Self { lo: magnitude.negated(), hi: magnitude }
    }

    #[inline]
    pub(crate) fn negated(&self) -> Self {
        Self { lo: self.hi.negated(), hi: self.lo.negated() }
    }

    #[inline]
    pub(crate) fn negated_if(&self, negate: bool) -> Self {
        if negate { self.negated() } else { self.clone() }
    }

    /// The magnitudes of the members that have this sign.
    #[inline]
    pub(crate) fn half(&self, negative: bool) -> Option<Self> {
        self.negated_if(negative).at_least(0.into())
    }

    /// The magnitudes of each sign that occurs, and whether that sign is negative.
    #[inline]
    pub(crate) fn halves(&self) -> impl Iterator<Item = (Self, bool)> {
        let (first, last) = (self.lo.has_sign_bit(), self.hi.has_sign_bit());
        let mut next = Some(first);
        std::iter::from_fn(move || {
            let negative = next?;
            next = (negative != last).then_some(last);
            Some((self.half(negative)?, negative))
        })
    }

    /// The magnitudes of all members.
    #[inline]
    pub(crate) fn magnitudes(&self) -> Self {
        Self {
            lo: self.lo.clone().max(self.hi.negated()).max(0.into()),
            hi: self.hi.clone().max(self.lo.negated()),
        }
    }

    #[inline]
    pub(crate) fn has_zero(&self) -> bool {
        self.lo <= 0.into() && self.hi >= (-1).into()
    }
}
