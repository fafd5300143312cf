//! The goals of a program.

use std::collections::BTreeSet;
use std::ops::Deref;

use ulpine_ir::source::Span;
use ulpine_ir::types::Type;
use ulpine_ir::{FunctionId, ProbeId};

use super::kind::Kind;

/// Which goals to plant.
pub struct Wanted {
    pub kinds: BTreeSet<Kind>,
    /// For [`Kind::Path`], the lines of the first file to pass.
    pub lines: Vec<u32>,
}

/// A program in which checks have taken the place of the events.
pub struct Program {
    pub(super) code: ulpine_ir::Program,
    pub probes: Vec<Probe>,
    pub sites: Vec<Site>,
    /// The lines of the path that hold no statement.
    pub empty_lines: Vec<u32>,
}

impl Deref for Program {
    type Target = ulpine_ir::Program;

    fn deref(&self) -> &ulpine_ir::Program {
        &self.code
    }
}

/// A condition at a place, which some run may make true.
pub struct Probe {
    pub function: FunctionId,
    pub kind: Kind,
    /// The names and types of the values to show with a witness.
    pub operands: Vec<(String, Type)>,
    /// What a witness takes for granted, since its run does not go so far.
    pub premise: Option<&'static str>,
}

/// A goal as the user sees it.
#[derive(Clone)]
pub struct Site {
    pub function: FunctionId,
    pub kind: Kind,
    pub span: Span,
    pub detail: Option<String>,
    /// The goal is reached when all the probes of one way are. Only MC/DC needs more than one.
    pub ways: Vec<Vec<ProbeId>>,
}
