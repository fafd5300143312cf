//! Carries domains to the filters' ordinals and back.

use ulpine_filter::{Arithmetic, Binary32, Binary64, Exact, Interval};

use crate::IBig;
use crate::graph::{Domain, Key};

pub(super) trait Carrier: Arithmetic {
    fn to_ordinal(key: Key) -> Self::Ordinal;

    fn to_key(ordinal: Self::Ordinal) -> Key;

    #[inline]
    fn to_interval(domain: &Domain) -> Interval<Self::Ordinal> {
        let range = domain.range.map(|(lo, hi)| (Self::to_ordinal(lo), Self::to_ordinal(hi)));
        Interval { range, nan: domain.nan }
    }

    #[inline]
    fn to_domain(interval: Interval<Self::Ordinal>) -> Domain {
        let range = interval.range.map(|(lo, hi)| (Self::to_key(lo), Self::to_key(hi)));
        Domain { range, nan: interval.nan }
    }
}

macro_rules! hardware {
    ($($arithmetic:ty),*) => {$(
        impl Carrier for $arithmetic {
            fn to_ordinal(key: Key) -> i64 {
                key as i64
            }

            fn to_key(ordinal: i64) -> Key {
                ordinal.into()
            }
        }
    )*};
}
hardware!(Binary32, Binary64);

impl Carrier for Exact {
    fn to_ordinal(key: Key) -> IBig {
        key.into()
    }

    fn to_key(ordinal: IBig) -> Key {
        ordinal.try_into().expect("the format is keyed")
    }
}
