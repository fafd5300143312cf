//! Counts the work, for whoever wants to draw a bar.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use crate::Options;

pub(crate) struct Progress<'a> {
    options: &'a Options,
    done: AtomicU64,
    known: AtomicU64,
}

impl<'a> Progress<'a> {
    pub(crate) fn new(options: &'a Options) -> Self {
        Progress { options, done: AtomicU64::new(0), known: AtomicU64::new(0) }
    }

    pub(crate) fn expect(&self, more: usize) {
        self.known.fetch_add(more as u64, Relaxed);
        self.advance(0);
    }

    pub(crate) fn advance(&self, more: usize) {
        let done = self.done.fetch_add(more as u64, Relaxed) + more as u64;
        if let Some(report) = &self.options.progress {
            report(done, self.known.load(Relaxed));
        }
    }
}
