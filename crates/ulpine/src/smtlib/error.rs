//! Why a command was refused, and where.

use std::fmt;

/// A position in a script. Both counts start at 1, and columns count characters.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Place {
    pub(super) line: u32,
    pub(super) column: u32,
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {} column {}", self.line, self.column)
    }
}

/// What is wrong, before it is known where.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(super) enum Refusal {
    /// The script breaks the rules of SMT-LIB.
    #[error("{0}")]
    Invalid(String),
    /// The script may be right, but it is beyond this solver.
    #[error("unsupported: {0}")]
    Unsupported(String),
    /// The script alone takes more than [`Options::memory_mib`](crate::Options::memory_mib).
    #[error("the memory limit was reached")]
    Memory,
}

impl Refusal {
    pub(super) fn at(self, place: Place) -> ScriptError {
        ScriptError(Box::new((place, self)))
    }
}

impl From<crate::Error> for Refusal {
    fn from(error: crate::Error) -> Refusal {
        invalid(error)
    }
}

pub(super) fn invalid(message: impl ToString) -> Refusal {
    Refusal::Invalid(message.to_string())
}

pub(super) fn unsupported(message: impl ToString) -> Refusal {
    Refusal::Unsupported(message.to_string())
}

/// A refused command. It displays as `line 3 column 9: ` and the cause.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}: {}", .0.0, .0.1)]
pub struct ScriptError(Box<(Place, Refusal)>);

impl ScriptError {
    pub(super) fn place(&self) -> Place {
        self.0.0
    }

    pub(super) fn is_unsupported(&self) -> bool {
        matches!(self.0.1, Refusal::Unsupported(_))
    }

    pub(super) fn is_out_of_memory(&self) -> bool {
        self.0.1 == Refusal::Memory
    }
}

pub(super) type Result<T, E = ScriptError> = std::result::Result<T, E>;
