//! Has clang write a file's tree, and reads it.

use std::io;
use std::process::Output;

use ulpine_ir::Error;
use ulpine_ir::source::Sources;

use super::abridge::Abridgement;
use super::{Clang, Edits};
use crate::tree::{self, Limits, Node, Unread};

const DUMP: &[&str] = &["-fsyntax-only", "-Xclang", "-ast-dump=json"];

/// Everything that walks the tree recurses, so its depth is checked once, here.
const STRICT: Limits = Limits { depth: 2000, elements: usize::MAX };
/// Past these, it pays to start again on an abridged text.
const ORDINARY: Limits = Limits { depth: 200, elements: 5000 };

pub(super) struct Dump {
    pub tree: Result<Node, Unread>,
    pub sources: Sources,
    /// The status and the diagnostics.
    pub output: Output,
}

/// Whether clang was stopped before it had written all.
fn is_cut_off(tree: &Result<Node, Unread>) -> bool {
    matches!(tree, Err(Unread::TooDeep | Unread::TooLong))
}

impl Clang<'_> {
    /// The tree and the files that it names, or the error for what clang said.
    pub(super) fn tree_of(&self, dump: Dump) -> Result<(Node, Sources), Error> {
        let problem = match dump.tree {
            Err(Unread::TooDeep | Unread::TooLong) => {
                format!("the code is nested more than {} levels deep", STRICT.depth)
            }
            _ if !dump.output.status.success() => return Err(self.failure(&dump.output)),
            Err(Unread::Malformed(error)) => {
                format!("cannot read the syntax tree ({error}); is this clang 14 or later?")
            }
            Ok(root) => return Ok((root, dump.sources)),
        };
        Err(Error::Input(format!("{}: {problem}", self.file)))
    }

    pub(super) fn dump(&self, edits: &Edits, flags: &[&str]) -> Result<Dump, Error> {
        let whole = self.dump_within(ORDINARY, edits, flags)?;
        if !is_cut_off(&whole.tree) {
            return Ok(whole);
        }
        // The first try finds out which cuts are harmless.
        let mut abridgement = Abridgement::new(self.user_files(), edits);
        for _ in 0..2 {
            if abridgement.is_empty() {
                break;
            }
            let mut dump = self.dump_within(STRICT, &abridgement.applied_to(edits), flags)?;
            if is_cut_off(&dump.tree) {
                return Ok(dump);
            }
            // Errors are to show the user's own text.
            let (Ok(root), true) = (&mut dump.tree, dump.output.status.success()) else { break };
            if abridgement.restore(root, &mut dump.sources) {
                return Ok(dump);
            }
        }
        self.dump_within(STRICT, edits, flags)
    }

    fn dump_within(&self, limits: Limits, edits: &Edits, flags: &[&str]) -> Result<Dump, Error> {
        let mut sources = Sources::new([&*self.file]);
        let (tree, output) = self.stream(edits, &[DUMP, flags].concat(), |json| {
            let tree = tree::read(&mut *json, limits, &mut sources);
            let is_whole = !is_cut_off(&tree) && io::copy(json, &mut io::sink()).is_ok();
            (tree, is_whole)
        })?;
        Ok(Dump { tree, sources, output })
    }
}
