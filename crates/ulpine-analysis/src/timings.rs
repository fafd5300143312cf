//! Where the time of a run goes.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

/// No stage runs inside another.
#[derive(Clone, Copy)]
pub(crate) enum Stage {
    Unrolling,
    Intervals,
    Sampling,
    Solving,
    Invariants,
    Explaining,
    Simplifying,
}

/// In the order of [`Stage`].
const NAMES: [&str; 7] =
    ["unrolling", "intervals", "sampling", "solving", "invariants", "explaining", "simplifying"];

/// The nanoseconds of each stage, summed over the threads.
#[derive(Default)]
pub struct Timings([AtomicU64; NAMES.len()]);

impl Timings {
    pub(crate) fn measure<T>(&self, stage: Stage, job: impl FnOnce() -> T) -> T {
        let start = Instant::now();
        let result = job();
        self.0[stage as usize].fetch_add(start.elapsed().as_nanos() as u64, Relaxed);
        result
    }

    pub fn iter(&self) -> impl Iterator<Item = (&'static str, Duration)> {
        NAMES.into_iter().zip(self.0.iter().map(|sum| Duration::from_nanos(sum.load(Relaxed))))
    }
}
