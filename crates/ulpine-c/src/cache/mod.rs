//! `--cache`: keeps syntax trees and verdicts for later runs.
//!
//! An entry is named after what it is about, so the folder does not grow with each edit. It holds a
//! digest of all that it was made from, and is used only if that comes out the same again.

mod digest;
mod includes;
mod options;
mod program;
mod store;
mod trees;
mod verdicts;

use std::path::Path;
use std::sync::atomic::Ordering::Relaxed;

use digest::Digest;
use program::Digests;
use store::Store;
use trees::Trees;
use ulpine_clang::compilation::Compilation;
use ulpine_clang::configure::{Parsed, Request};
pub(crate) use verdicts::{Answers, Verdicts};

use crate::project::Loaded;
use crate::question::Question;
use crate::{Error, Options};

pub(crate) struct Cache {
    store: Store,
    trees: Trees,
    /// Of the options that bear on a verdict.
    options: Digest,
}

impl Cache {
    pub(crate) fn open(
        folder: &Path,
        options: &Options,
        question: &Question,
    ) -> Result<Cache, Error> {
        let (for_trees, options) = options::digests(options, question);
        Ok(Cache { store: Store::open(folder)?, trees: Trees::new(for_trees), options })
    }

    /// As [`Parsed::new`].
    pub(crate) fn parse(&self, request: &Request, file: &Compilation) -> Result<Parsed, Error> {
        self.trees.parse(&self.store, request, file)
    }

    /// For a program whose files have all come from [`Cache::parse`].
    pub(crate) fn verdicts<'a>(&'a self, loaded: &'a Loaded) -> Verdicts<'a> {
        let units = loaded.compilations.iter().map(|file| self.trees.unit(file)).collect();
        let Compilation { target, further_target, .. } = &loaded.compilations[0];
        let options = digest::of((self.options, target, further_target));
        Verdicts { store: &self.store, options, digests: Digests::new(loaded, units) }
    }

    /// How many files clang was spared.
    pub(crate) fn reused_files(&self) -> u64 {
        self.trees.hits.load(Relaxed)
    }
}
