//! A fixed set of names.

use std::sync::OnceLock;

use rustc_hash::FxHashSet;

pub(super) struct Table {
    names: &'static str,
    set: OnceLock<FxHashSet<&'static str>>,
}

impl Table {
    /// Spaces part the names.
    pub(super) const fn new(names: &'static str) -> Table {
        Table { names, set: OnceLock::new() }
    }

    pub(super) fn has(&self, name: &str) -> bool {
        self.set.get_or_init(|| self.names.split_whitespace().collect()).contains(name)
    }
}
