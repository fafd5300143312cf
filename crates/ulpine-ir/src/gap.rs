//! The places where the model of a program ends, each of which explains an `unknown`.

use std::sync::Arc;

use crate::Undefined;
use crate::source::{Sources, Span};

/// Something that the analysis does not know, and where it arises.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Gap {
    pub cause: Cause,
    pub at: Span,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Cause {
    /// A construct with no model, as a noun phrase.
    Unmodelled(Arc<str>),
    /// An attribute, pragma, builtin or node that is in none of our tables, and its name.
    Unfamiliar {
        what: Arc<str>,
        name: Arc<str>,
    },
    /// What is not understood of the file's build, as a noun phrase. It has no place in the source.
    Build(Arc<str>),
    /// A result that C leaves to the implementation, as a noun phrase.
    Unspecified(&'static str),
    /// A loop that was unrolled this often.
    Loop(u32),
    /// Likewise the loop of `--step`.
    Steps(u32),
    /// A recursion that was followed this deep.
    Recursion(usize),
    /// The static variable of this name.
    EarlierCalls(Arc<str>),
    Uninitialised,
    /// As `Uninitialised`, for memory from `malloc`.
    Unwritten,
    Exhaustion,
    /// A witness takes this volatile object to keep its value.
    Volatile,
    Device,
    /// The handler of this name may write to what is read here.
    Interrupted(Arc<str>),
    /// The handler of this name may be what changed the volatile object that is read here.
    Woken(Arc<str>),
    /// The goal is in the handler of this name, which no witness runs.
    Handler(Arc<str>),
    /// What no test may do, though no goal reports it, as a verb phrase.
    Improper(&'static str),
    NoResult,
    /// The size of the array behind an input pointer.
    Extent,
    Undefined(Undefined),
    NullInput,
    Halt,
    TooLong,
}

impl Cause {
    pub const NAN_BITS: Cause = Cause::Unspecified("the sign and payload of the NaN that is made");

    /// Whether a run with other bounds might not have this gap.
    pub fn is_bound(&self) -> bool {
        matches!(self, Cause::Loop(_) | Cause::Steps(_) | Cause::Recursion(_) | Cause::TooLong)
    }
}

impl Gap {
    pub fn unmodelled(what: impl Into<Arc<str>>, at: Span) -> Gap {
        Gap { cause: Cause::Unmodelled(what.into()), at }
    }

    pub fn describe(&self, sources: &Sources) -> String {
        let at = sources.describe(self.at);
        match &self.cause {
            Cause::Unmodelled(what) => format!("{what} at {at} is not modelled"),
            Cause::Unfamiliar { what, name } => format!(
                "{what} at {at} is not understood; if it changes nothing, give `--ignore {name}`"
            ),
            Cause::Build(what) => format!("{what} is not understood"),
            Cause::Unspecified(what) => format!("C does not specify {what} at {at}"),
            Cause::Loop(bound) => format!("the loop at {at} may run more than {bound} times"),
            Cause::Steps(bound) => {
                format!(
                    "it may take more than {bound} steps, and no invariant was found that rules it out"
                )
            }
            Cause::Recursion(depth) => {
                format!("the recursion at {at} may go more than {depth} calls deep")
            }
            Cause::EarlierCalls(name) => {
                format!("the static variable `{name}` at {at} depends on earlier calls")
            }
            Cause::Uninitialised => format!("the variable at {at} may be read before it is set"),
            Cause::Unwritten => {
                format!("the memory allocated at {at} may be read before it is set")
            }
            Cause::Exhaustion => {
                format!("the allocation at {at} may fail, but no witness can make it")
            }
            Cause::Volatile => {
                format!("the volatile object at {at} would have to change on its own")
            }
            Cause::Interrupted(name) => {
                format!("`{name}` may interrupt, and change what is read at {at}")
            }
            Cause::Woken(name) => {
                format!("`{name}` sets what is read at {at}, and no witness makes its other writes")
            }
            Cause::Handler(name) => format!("`{name}` at {at} may run as a handler, in any state"),
            Cause::Improper(what) => format!("the inputs found {what} at {at}"),
            Cause::Device => format!("no test can stand in for the device's register at {at}"),
            Cause::NoResult => format!("the function at {at} may end without a result"),
            Cause::Extent => format!("the size of the array that is accessed at {at} is not known"),
            Cause::Undefined(kind) => {
                format!("the inputs found have undefined behaviour ({kind}) at {at}")
            }
            Cause::NullInput => format!("the inputs found use a null pointer at {at}"),
            Cause::Halt => format!("the inputs found end the program at {at}"),
            Cause::TooLong => format!("the run is too long to follow past {at}"),
        }
    }
}
