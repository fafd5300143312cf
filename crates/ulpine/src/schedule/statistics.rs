//! Counts of the work done.

use std::collections::BTreeMap;

#[derive(Debug, Default)]
pub(crate) struct Statistics(BTreeMap<&'static str, u64>);

impl Statistics {
    pub(crate) fn add(&mut self, name: &'static str, count: u64) {
        *self.0.entry(name).or_default() += count;
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (&'static str, u64)> {
        self.0.iter().map(|(&name, &count)| (name, count))
    }
}
