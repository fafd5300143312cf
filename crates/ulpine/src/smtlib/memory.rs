//! Keeps the memory limit while a script is read, as the solver does while it checks.

use super::error::Refusal;
use crate::limits::Limits;
use crate::{Interrupter, Options};

/// Polling the limits costs as much as a step of reading does.
const STEPS_BETWEEN_POLLS: u32 = 256;

pub(super) struct MemoryLimit {
    limits: Limits,
    steps: u32,
}

impl MemoryLimit {
    pub(super) fn new(options: &Options) -> MemoryLimit {
        let options = Options { memory_mib: options.memory_mib, ..Options::default() };
        MemoryLimit { limits: Limits::new(&options, Interrupter::default()), steps: 0 }
    }

    /// Counts a step that may take memory.
    #[inline]
    pub(super) fn step(&mut self) -> Result<(), Refusal> {
        self.steps = (self.steps + 1) % STEPS_BETWEEN_POLLS;
        if self.steps == 0 { self.limits.check().map_err(|_| Refusal::Memory) } else { Ok(()) }
    }
}
