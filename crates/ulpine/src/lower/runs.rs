//! Finds the last store at an index without walking the chain of stores.
//!
//! Chains branch, so they are cut into runs that do not. Each run lists its stores by index.

use std::hash::Hash;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::lowered::ArrayId;

struct Run {
    below: ArrayId,
    top: ArrayId,
}

pub(super) struct Runs<Index> {
    runs: Vec<Run>,
    run_of: FxHashMap<ArrayId, usize>,
    /// In ascending order, which is from the bottom of the run up.
    stores: FxHashMap<(usize, Index), SmallVec<[ArrayId; 2]>>,
}

impl<Index> Default for Runs<Index> {
    fn default() -> Self {
        Self { runs: Vec::new(), run_of: FxHashMap::default(), stores: FxHashMap::default() }
    }
}

impl<Index: Copy + Eq + Hash> Runs<Index> {
    /// Records that `array` is as `below`, except at `index`. Arrays come in ascending order.
    pub(super) fn push(&mut self, array: ArrayId, below: ArrayId, index: Option<Index>) {
        let extended = self.run_of.get(&below).copied().filter(|&run| self.runs[run].top == below);
        let run = extended.unwrap_or_else(|| {
            self.runs.push(Run { below, top: array });
            self.runs.len() - 1
        });
        self.runs[run].top = array;
        self.run_of.insert(array, run);
        if let Some(index) = index {
            self.stores.entry((run, index)).or_default().push(array);
        }
    }

    /// The first array from this one down that stores at `index`, or that was never pushed.
    pub(super) fn find(&self, mut array: ArrayId, index: Option<Index>) -> ArrayId {
        while let Some(&run) = self.run_of.get(&array) {
            if let Some(stores) = index.and_then(|index| self.stores.get(&(run, index)))
                && let Some(&store) = stores[..stores.partition_point(|&s| s <= array)].last()
            {
                return store;
            }
            array = self.runs[run].below;
        }
        array
    }
}
