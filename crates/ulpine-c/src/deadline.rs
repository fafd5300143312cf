//! Stops a run, as the user would, once its total time is up.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use crate::Options;

/// How often the clock and the user's flag are read.
const POLL: Duration = Duration::from_millis(10);

/// Gives `run` options whose `stop` is also set by the clock, and says whether it was.
///
/// That flag is the run's own, since the user's may serve for other runs.
pub(crate) fn within<T>(options: &Options, run: impl FnOnce(&Options) -> T) -> (T, bool) {
    let Some(limit) = options.total_timeout else { return (run(options), false) };
    let (start, stop) = (Instant::now(), Arc::new(AtomicBool::new(false)));
    let is_interrupted = || options.stop.as_ref().is_some_and(|flag| flag.load(Relaxed));
    let pass_on = || {
        let is_over = is_interrupted() || start.elapsed() >= limit;
        stop.store(is_over, Relaxed);
        is_over
    };
    let limited = Options { stop: Some(stop.clone()), ..options.clone() };
    let is_over = pass_on();
    let result = std::thread::scope(|scope| {
        let (_running, ended) = channel::<()>();
        if !is_over {
            scope.spawn(move || {
                while ended.recv_timeout(POLL) == Err(RecvTimeoutError::Timeout) && !pass_on() {}
            });
        }
        run(&limited)
    });
    (result, stop.load(Relaxed) && !is_interrupted())
}
