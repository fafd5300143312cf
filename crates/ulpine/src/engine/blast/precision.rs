//! Looks for a model among short significands first, where multipliers are small.
//!
//! The low bits of each float variable are assumed to be zero, and are let go in stages. A
//! refutation counts only if it uses none of those assumptions.

use super::cnf::{Cnf, Literal};
use super::tuning;
use super::word::Word;
use crate::limits::Work;

pub(super) struct Precision {
    held: Vec<Held>,
    /// The work done at this stage.
    spent: Work,
}

struct Held {
    fraction: Word,
    /// How many of its leading bits are free.
    free: usize,
}

impl Precision {
    pub(super) fn new(fractions: impl Iterator<Item = Word>) -> Precision {
        let held = fractions.map(|fraction| Held { fraction, free: tuning::FIRST_FREE_BITS });
        Precision { held: held.filter(Held::is_short).collect(), spent: 0 }
    }

    pub(super) fn assumptions(&self, cnf: &Cnf) -> Vec<Literal> {
        self.held.iter().flat_map(|held| held.zeros(cnf)).collect()
    }

    /// The work that is left at this stage.
    pub(super) fn work_left(&self) -> Work {
        if self.held.is_empty() { Work::MAX } else { tuning::PRECISION_STAGE - self.spent }
    }

    pub(super) fn charge(&mut self, work: Work, cnf: &Cnf) {
        self.spent += work;
        if self.spent >= tuning::PRECISION_STAGE {
            self.spent = 0;
            self.release(cnf, |_| true);
        }
    }

    /// Frees more bits of the variables that are in the way, and tells whether there were any.
    pub(super) fn release(
        &mut self,
        cnf: &Cnf,
        mut is_in_the_way: impl FnMut(Literal) -> bool,
    ) -> bool {
        let mut released = false;
        for held in &mut self.held {
            if held.zeros(cnf).any(&mut is_in_the_way) {
                (held.free, released) = (2 * held.free + 2, true);
            }
        }
        self.held.retain(Held::is_short);
        released
    }
}

impl Held {
    /// To hold less than a third of a fraction gains nothing.
    fn is_short(&self) -> bool {
        3 * self.free <= 2 * self.fraction.len()
    }

    fn zeros(&self, cnf: &Cnf) -> impl Iterator<Item = Literal> {
        let low = &self.fraction[..self.fraction.len() - self.free];
        low.iter().filter(|bit| !bit.is_constant()).filter_map(|&bit| cnf.literal(!bit))
    }
}
