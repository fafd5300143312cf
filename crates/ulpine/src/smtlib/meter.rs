//! Keeps the memory limit while a script is read, as the solver does while it checks.

use super::error::Cause;
use crate::limits::Limits;
use crate::{Interrupter, Options};

/// A look at the limits costs as much as a step of reading does.
const STEPS_BETWEEN_LOOKS: u32 = 256;

pub(super) struct Meter {
    limits: Limits,
    steps: u32,
}

impl Meter {
    pub(super) fn new(options: &Options) -> Meter {
        let options = Options { memory_mib: options.memory_mib, ..Options::default() };
        Meter { limits: Limits::new(&options, Interrupter::default()), steps: 0 }
    }

    /// Counts a step that may take memory.
    #[inline]
    pub(super) fn step(&mut self) -> Result<(), Cause> {
        self.steps = (self.steps + 1) % STEPS_BETWEEN_LOOKS;
        if self.steps == 0 { self.limits.check().map_err(|_| Cause::Memory) } else { Ok(()) }
    }
}
