//! What every part of the machine shares during one run.

use rustc_hash::{FxHashMap, FxHashSet};
use ulpine::Op;
use ulpine_ir::gap::{Cause, Gap};
use ulpine_ir::source::Span;
use ulpine_ir::types::Shape;
use ulpine_term::expr::{Expr, Sort};

use super::knowledge::Knowledge;
use super::scalar::{NanBits, Scalar};
use super::tuning::ITEMS_PER_STEP;
use crate::check::Program;
use crate::formula::Graph;

pub(super) struct Run<'a> {
    pub program: &'a Program,
    pub graph: Graph,
    /// The inputs are given.
    pub is_concrete: bool,
    /// An index into an input's array is not split into cases, which keeps nested loops small.
    pub is_coarse: bool,
    pub phase: Phase,
    pub at: Span,
    pub steps: u64,
    pub faults: Faults,
    /// Why a run with given inputs has ended.
    pub stopped: Option<Gap>,
    /// How many inputs and how many functions of the host's library are in use.
    pub used: Used,
    pub optimiser: Optimiser,
    /// How many results have depended on more than their operands' values: on the bits of a NaN, or
    /// on what the compiler knows at that place.
    pub incidental: u64,
    /// The conditions that are the same all through the run.
    choices: FxHashMap<Cause, Expr>,
    /// How many results may have been NaNs, and the bits of those that have been looked at.
    nans: u32,
    nan_bits: FxHashMap<u32, Expr>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Phase {
    /// The globals get their values. A fault in that waits for [`Phase::Auditing`].
    Initialising,
    /// The preconditions run.
    Assuming,
    /// Initialisers that use a `--param` run again, now that its guards hold. Probes count.
    Auditing,
    Running,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Faults {
    /// When something undefined may have happened so far.
    pub undefined: Expr,
    /// When a null input has been followed so far. Those runs do not count.
    pub crashed: Expr,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Used {
    pub inputs: usize,
    pub libm: usize,
}

/// What an optimiser may see of the floats so far.
#[derive(Default)]
pub(super) struct Optimiser {
    pub knowledge: Knowledge,
    /// The products whose bits have been read, by those bits.
    pub encoded: FxHashMap<Expr, Scalar>,
    /// The cuts whose unknown floats may be products that are yet to be fused.
    pub cuts_with_products: FxHashSet<Gap>,
}

impl<'a> Run<'a> {
    pub(super) fn new(program: &'a Program, is_concrete: bool, at: Span) -> Self {
        Run {
            program,
            graph: Graph::default(),
            is_concrete,
            is_coarse: false,
            phase: Phase::Initialising,
            at,
            steps: 0,
            faults: Faults::default(),
            stopped: None,
            used: Used::default(),
            optimiser: Optimiser::default(),
            incidental: 0,
            choices: FxHashMap::default(),
            nans: 0,
            nan_bits: FxHashMap::default(),
        }
    }

    pub(super) fn gap(&self, cause: Cause) -> Gap {
        Gap { cause, at: self.at }
    }

    pub(super) fn unmodelled(&self, what: &str) -> Gap {
        Gap::unmodelled(what, self.at)
    }

    pub(super) fn size(&self, shape: Shape) -> u64 {
        shape.size(&self.program.types.target)
    }

    /// Counts the work of going through so many cells, objects or nodes.
    pub(super) fn charge(&mut self, items: usize) {
        self.steps += items as u64 / ITEMS_PER_STEP;
    }

    /// A formula that may hold where this one does, for a reason that is not known.
    pub(super) fn perhaps(&mut self, condition: Expr, gap: Gap) -> Expr {
        if condition == Expr::FALSE {
            return condition;
        }
        let unknown = self.graph.unknown(Sort::Bool, gap);
        self.graph.and(condition, unknown)
    }

    /// Something that a proof must allow for, but that no witness relies on.
    pub(super) fn coincidence(&mut self, cause: impl FnOnce() -> Cause) -> Expr {
        if self.is_concrete {
            return Expr::FALSE;
        }
        let allowed = self.graph.input(Sort::Bool);
        self.perhaps(allowed, self.gap(cause()))
    }

    /// Whether stubs and devices may write to memory. A proof allows for it, and a witness does
    /// without. They may write what was there, so one choice serves the whole run.
    pub(super) fn interference(&mut self) -> Expr {
        self.in_proofs(Cause::Volatile)
    }

    /// Whether a proof, or a witness that must hold for any compiler, has to allow for another
    /// order of operands.
    pub(super) fn reordering(&mut self) -> Expr {
        if self.is_concrete { Expr::TRUE } else { self.interference() }
    }

    /// A condition that is false on a witness, and open but the same all through a proof.
    pub(super) fn in_proofs(&mut self, key: Cause) -> Expr {
        if self.is_concrete {
            return Expr::FALSE;
        }
        *self.choices.entry(key).or_insert_with(|| self.graph.input(Sort::Bool))
    }

    pub(super) fn compiler_choice(&mut self, gap: &Gap) -> Expr {
        let new = || self.graph.unknown(Sort::Bool, gap.clone());
        *self.choices.entry(gap.cause.clone()).or_insert_with(new)
    }

    /// The bits of a NaN that is made at this place.
    pub(super) fn new_nan(&mut self, at: Span) -> NanBits {
        self.nans += 1;
        NanBits::Unspecified(self.nans, at)
    }

    pub(super) fn has_read_nan_bits(&self) -> bool {
        !self.nan_bits.is_empty()
    }

    pub(super) fn nan_bits(&mut self, bits: NanBits, width: u32) -> Expr {
        match bits {
            NanBits::Of(bits) => bits,
            NanBits::Unspecified(number, at) => *self.nan_bits.entry(number).or_insert_with(|| {
                self.graph.unknown(Sort::Bits(width), Gap { cause: Cause::NAN_BITS, at })
            }),
        }
    }

    /// Says whether the comparison singles out a value, which the optimiser then knows.
    pub(super) fn note_comparison(&mut self, op: Op, sides: [Expr; 2]) -> bool {
        !self.is_concrete
            && self.optimiser.knowledge.note_comparison(&mut self.graph, op, sides).is_some()
    }

    /// When the optimiser may know all these floats.
    pub(super) fn are_known(&mut self, values: &[Expr]) -> Expr {
        self.incidental += 1;
        self.optimiser.knowledge.are_known(&mut self.graph, &mut self.steps, values)
    }

    /// A run with given inputs ends here. One with free inputs goes on, so that code which only
    /// undefined behaviour leads to is not called dead.
    pub(super) fn undefined(&mut self, when: Expr, cause: Cause) {
        if self.phase == Phase::Initialising {
            return;
        }
        self.faults.undefined = self.graph.or(self.faults.undefined, when);
        // This also holds once each side of a branch on an unknown value has had a fault.
        if self.faults.undefined == Expr::TRUE {
            self.stop(cause);
        }
    }

    /// Says that the behaviour may be undefined, or that a test could not set this up.
    pub(super) fn doubt(&mut self, when: Expr, gap: Gap) {
        let perhaps = self.perhaps(when, gap);
        self.faults.undefined = self.graph.or(self.faults.undefined, perhaps);
    }

    /// Says that a null pointer is followed, after which the run does not count.
    pub(super) fn crash(&mut self, when: Expr) {
        self.faults.crashed = self.graph.or(self.faults.crashed, when);
        self.undefined(when, Cause::NullInput);
    }

    pub(super) fn stop(&mut self, cause: Cause) {
        if self.is_concrete && self.stopped.is_none() {
            self.stopped = Some(self.gap(cause));
        }
    }
}
