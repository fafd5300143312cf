//! Rounding modes.

use super::circuit::{Bit, Circuit};
use crate::Rounding;

/// One bit for each of [`Rounding::ALL`], of which exactly one is set.
#[derive(Clone, Copy, Debug)]
pub(super) struct Mode(pub(super) [Bit; 5]);

impl From<Rounding> for Mode {
    fn from(rounding: Rounding) -> Mode {
        Mode(Rounding::ALL.map(|other| (other == rounding).into()))
    }
}

impl Mode {
    pub(super) fn variable(g: &Circuit) -> Mode {
        let bits = Rounding::ALL.map(|_| g.input());
        g.require(g.any(bits));
        for (place, &bit) in bits.iter().enumerate() {
            bits[..place].iter().for_each(|&other| g.require_if(bit, !other));
        }
        Mode(bits)
    }

    pub(super) fn read(self, value: impl Fn(Bit) -> bool) -> Rounding {
        Rounding::ALL.into_iter().find(|&mode| value(self.is(mode))).expect("one bit is set")
    }

    pub(super) fn is(self, rounding: Rounding) -> Bit {
        self.0[rounding as usize]
    }

    pub(super) fn is_nearest(self, g: &Circuit) -> Bit {
        g.or(self.is(Rounding::NearestEven), self.is(Rounding::NearestAway))
    }

    /// Whether every inexact number of this sign is rounded away from zero.
    pub(super) fn is_outward(self, g: &Circuit, negative: Bit) -> Bit {
        g.ite(negative, self.is(Rounding::Down), self.is(Rounding::Up))
    }
}
