//! Where the time of a run went, and how much it did. None of this is in the report.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use ulpine_analysis::Timings;

/// The parts of a run around the analysis, which times its own stages. None runs inside another.
#[derive(Clone, Copy)]
pub(crate) enum Phase {
    Listing,
    /// Clang, and reading what it prints.
    Parsing,
    Lowering,
    Planning,
    Reporting,
}

/// In the order of [`Phase`].
const NAMES: [&str; 5] = ["listing", "parsing", "lowering", "planning", "reporting"];

/// The nanoseconds of each phase, summed over the threads.
#[derive(Default)]
pub(crate) struct Phases([AtomicU64; NAMES.len()]);

impl Phases {
    pub(crate) fn measure<T>(&self, phase: Phase, job: impl FnOnce() -> T) -> T {
        let start = Instant::now();
        let result = job();
        self.0[phase as usize].fetch_add(start.elapsed().as_nanos() as u64, Relaxed);
        result
    }

    /// The milliseconds of the phases and of the analysis's stages, in the order that they run.
    pub(crate) fn milliseconds(&self, stages: &Timings) -> Vec<(String, u64)> {
        let times = self.0.iter().map(|sum| Duration::from_nanos(sum.load(Relaxed)));
        let mut all: Vec<_> = NAMES.into_iter().zip(times).collect();
        let analysis = Phase::Reporting as usize;
        all.splice(analysis..analysis, stages.iter());
        all.iter().map(|(name, time)| (format!("{name}-ms"), time.as_millis() as u64)).collect()
    }
}
