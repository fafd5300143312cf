//! The five rounding modes.

/// How a real number that lies between two floats picks one of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Rounding {
    /// The nearer one; on a tie, the one whose last bit is zero. SMT-LIB's `RNE`.
    NearestEven,
    /// The nearer one; on a tie, the one of greater magnitude. SMT-LIB's `RNA`.
    NearestAway,
    /// The greater one. SMT-LIB's `RTP`.
    Up,
    /// The lesser one. SMT-LIB's `RTN`.
    Down,
    /// The one of lesser magnitude. SMT-LIB's `RTZ`.
    TowardZero,
}

impl Rounding {
    /// Every mode, in the order of declaration.
    pub const ALL: [Self; 5] =
        [Self::NearestEven, Self::NearestAway, Self::Up, Self::Down, Self::TowardZero];

    /// Whether the magnitude of a number of this sign is always rounded down.
    #[inline]
    pub(crate) fn truncates(self, negative: bool) -> bool {
        match self {
            Self::NearestEven | Self::NearestAway => false,
            Self::Up => negative,
            Self::Down => !negative,
            Self::TowardZero => true,
        }
    }

    /// The mode that does to a magnitude what this one does to a number of this sign.
    #[inline]
    pub(crate) fn on_magnitude(self, negative: bool) -> Self {
        match self {
            Self::Up if negative => Self::Down,
            Self::Down if negative => Self::Up,
            _ => self,
        }
    }
}
