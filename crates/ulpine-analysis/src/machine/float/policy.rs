//! How a run makes the choices that arithmetic leaves open, and which of them it has met.

use std::collections::BTreeSet;
use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxHashSet;
use ulpine_ir::gap::Gap;
use ulpine_ir::source::Span;
use ulpine_ir::{ProbeId, Setting, libm};

/// How a run with given inputs makes the choices.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Policy {
    /// A product is fused wherever the processor can.
    pub fuses: bool,
    /// No such choice is made: each becomes an unknown.
    pub leaves_fusing_open: bool,
    /// Of two products in one sum, the second is fused.
    pub prefers_second: bool,
    /// The run starts with flushing on, where that is open.
    pub flushes: bool,
    /// Each [`Setting`] that the run is known to change, sooner or later.
    pub changed: Changed,
    pub libm: libm::Results,
}

/// The choices that a run has met.
#[derive(Default)]
pub struct Choices {
    /// Of a run with given inputs.
    pub policy: Policy,
    /// Another policy would change the value of some sum.
    pub may_fuse: bool,
    /// The products that overflow unless they are fused.
    pub spared: FxHashSet<Span>,
    pub libm: libm::Met,
    /// Each [`Setting`] that it has changed so far.
    pub changed: Changed,
    pub has_flushed: bool,
    /// Another policy might flush otherwise.
    pub may_flush: bool,
    /// What the run took to be strict, with the probes that it had reached by then.
    pub liberties: IndexMap<Arc<str>, BTreeSet<ProbeId>>,
    /// Of a run with free inputs: the gaps that stand for choices.
    pub gaps: FxHashSet<Gap>,
    /// It took some input to be a plain float, which is not so if a caller inlines the function.
    pub depends_on_callers: bool,
}

/// Which parts of the floating-point unit's control register are changed.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Changed {
    pub rounding: bool,
    pub flushing: bool,
}

impl Changed {
    pub fn union(self, other: Changed) -> Changed {
        Changed {
            rounding: self.rounding || other.rounding,
            flushing: self.flushing || other.flushing,
        }
    }

    pub(in crate::machine) fn has(self, setting: Setting) -> bool {
        match setting {
            Setting::Rounding => self.rounding,
            Setting::Flushing => self.flushing,
        }
    }
}
