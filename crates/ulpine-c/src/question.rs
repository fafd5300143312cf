//! What is asked of the files.

use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::Kind;

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Command {
    #[default]
    Check,
    Tests,
    Path,
}

pub(crate) struct Question<'a> {
    pub command: Command,
    pub kinds: &'a [Kind],
    /// For a path, the lines to pass.
    pub lines: &'a [u32],
    /// For tests, where to write them.
    pub folder: Option<&'a Path>,
}
