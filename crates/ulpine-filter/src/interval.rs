//! The set of candidates for one variable.

use crate::arithmetic::{Arithmetic, Encoding};
use crate::ordinal::Ordinal;
use crate::span::Span;

/// A range of floats, given by their [ordinals](crate::Float::ordinal), and perhaps NaN.
///
/// ```
/// use ulpine_filter::{Binary32, Interval};
///
/// let zeros = Interval { range: Some((-1, 0)), nan: false };
/// let nan = Interval { range: None, nan: true };
/// assert_eq!(Interval::full(Binary32).intersect(&zeros), zeros);
/// assert!(zeros.intersect(&nan).is_empty());
/// assert!(zeros.hull(&nan).contains(&0));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Interval<O> {
    /// The least and the greatest member other than NaN, if there is any.
    ///
    /// They must be in that order and within the format, or a filter's result means nothing.
    pub range: Option<(O, O)>,
    /// Whether NaN is a member.
    pub nan: bool,
}

impl<O: Ord + Clone> Interval<O> {
    pub(crate) const EMPTY: Self = Self { range: None, nan: false };

    /// Every value of the format, NaN included.
    #[inline]
    pub fn full<A: Arithmetic<Ordinal = O>>(a: A) -> Self
    where
        O: Ordinal,
    {
        Self::new(Some(Span::within(a.infinity())), true)
    }

    /// Whether there is no member, not even NaN.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.range.is_none() && !self.nan
    }

    /// Whether the float with this ordinal is a member.
    #[inline]
    pub fn contains(&self, ordinal: &O) -> bool {
        self.range.as_ref().is_some_and(|(lo, hi)| lo <= ordinal && ordinal <= hi)
    }

    /// The members of both.
    #[inline]
    #[must_use]
    pub fn intersect(&self, other: &Self) -> Self {
        let span = self.span().zip(other.span()).and_then(|(x, y)| x.meet(&y));
        Self::new(span, self.nan && other.nan)
    }

    /// The least interval that holds the members of either.
    #[inline]
    #[must_use]
    pub fn hull(&self, other: &Self) -> Self {
        let mut hull = Self::new(self.span(), self.nan || other.nan);
        hull.include(other.span());
        hull
    }

    #[inline]
    pub(crate) fn new(span: Option<Span<O>>, nan: bool) -> Self {
        Self { range: span.map(|span| (span.lo, span.hi)), nan }
    }

    #[inline]
    pub(crate) fn span(&self) -> Option<Span<O>> {
        self.range.clone().map(|(lo, hi)| Span { lo, hi })
    }

    /// Grows the range to cover a span.
    #[inline]
    pub(crate) fn include(&mut self, span: Option<Span<O>>) {
        let Some(Span { lo, hi }) = span else { return };
        self.range = Some(match self.range.take() {
            Some((least, greatest)) => (least.min(lo), greatest.max(hi)),
            None => (lo, hi),
        });
    }
}
