//! A graph of gates, in which equal gates are one.

mod function;

use std::cell::{Cell, OnceCell, Ref, RefCell};
use std::ops::Not;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::cost;
use super::tuning;
use crate::limits::{Limits, Reason};
pub(super) use function::Hard;

/// Bits, the least significant first.
pub(super) type Word = Vec<Bit>;

/// The output of a gate, or its opposite.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Bit(u32);

pub(super) const FALSE: Bit = Bit(0);
pub(super) const TRUE: Bit = Bit(1);

impl Bit {
    /// The gate's place in the graph. Operands come before their users.
    pub(super) fn gate(self) -> usize {
        self.0 as usize >> 1
    }

    pub(super) fn is_inverted(self) -> bool {
        self.0 & 1 == 1
    }

    pub(super) fn is_constant(self) -> bool {
        self.gate() == 0
    }

    pub(super) fn inverted_if(self, invert: bool) -> Bit {
        Bit(self.0 ^ u32::from(invert))
    }

    pub(super) fn plain(self) -> Bit {
        Bit(self.0 & !1)
    }
}

impl From<bool> for Bit {
    fn from(value: bool) -> Bit {
        Bit(value.into())
    }
}

impl Not for Bit {
    type Output = Bit;

    fn not(self) -> Bit {
        self.inverted_if(true)
    }
}

/// Choices and the two halves of a full adder are gates of their own: spelt in `And`s they
/// would take three times the variables, and propagate less.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Gate {
    False,
    Input,
    And([Bit; 2]),
    Xor([Bit; 2]),
    Ite([Bit; 3]),
    Parity([Bit; 3]),
    Majority([Bit; 3]),
}

impl Gate {
    pub(super) fn operands(&self) -> &[Bit] {
        match self {
            Gate::False | Gate::Input => &[],
            Gate::And(bits) | Gate::Xor(bits) => bits,
            Gate::Ite(bits) | Gate::Parity(bits) | Gate::Majority(bits) => bits,
        }
    }
}

struct Store {
    gates: Vec<Gate>,
    /// How many gates read each gate, up to 255.
    readers: Vec<u8>,
    tables: Vec<FxHashMap<Gate, Bit>>,
}

/// Hard functions, with the inputs that stand for their results.
pub(super) type Deferred = IndexMap<Hard, Word, FxBuildHasher>;

/// What a piece of building leaves for its caller to do.
#[derive(Default)]
pub(super) struct Obligations {
    /// Bits to make true.
    pub(super) required: Vec<Bit>,
    /// The places in [`Circuit::deferred`] of the results that it took on trust.
    pub(super) deferred: Vec<usize>,
}

/// Gates are made through a shared reference, so that circuits can be written as nested calls.
///
/// Once a limit is met the graph *halts*: it makes no more gates and returns nonsense, until
/// [`Circuit::finish`] reports why. That spares every circuit an error path.
pub(super) struct Circuit {
    store: RefCell<Store>,
    deferred: RefCell<Deferred>,
    obligations: RefCell<Obligations>,
    steps: Cell<u64>,
    limits: Limits,
    /// The count of steps at which the work limit is reached.
    most_steps: u64,
    halt: OnceCell<Reason>,
}

impl Circuit {
    pub(super) fn new() -> Circuit {
        let store = Store { gates: vec![Gate::False], readers: vec![0], tables: Vec::new() };
        Circuit {
            store: store.into(),
            deferred: RefCell::default(),
            obligations: RefCell::default(),
            steps: Cell::new(0),
            limits: Limits::none(),
            most_steps: u64::MAX,
            halt: OnceCell::new(),
        }
    }

    pub(super) fn obey(&mut self, limits: &Limits) {
        self.limits = limits.clone();
        self.most_steps = self.steps().saturating_add(limits.work_left() / cost::GATE);
    }

    fn is_halted(&self) -> bool {
        self.halt.get().is_some()
    }

    /// Ends a piece of building. After an error, no bit made since the last call may be used.
    pub(super) fn finish(&mut self) -> Result<Obligations, Reason> {
        let obligations = self.obligations.take();
        self.halt.take().map_or(Ok(obligations), Err)
    }

    /// Inputs that stand for the function's result.
    pub(super) fn defer(&self, function: Hard) -> Word {
        let mut deferred = self.deferred.borrow_mut();
        let result = deferred.get(&function).cloned();
        let result = result.unwrap_or_else(|| self.inputs(function.width()));
        if !self.is_halted() {
            let (place, _) = deferred.insert_full(function, result.clone());
            self.obligations.borrow_mut().deferred.push(place);
        }
        result
    }

    /// Each deferred function with its result, the oldest first.
    pub(super) fn deferred(&self) -> Ref<'_, Deferred> {
        self.deferred.borrow()
    }

    /// Rules out the inputs that make `bit` false.
    pub(super) fn require(&self, bit: Bit) {
        if bit != TRUE {
            self.obligations.borrow_mut().required.push(bit);
        }
    }

    pub(super) fn require_if(&self, condition: Bit, bit: Bit) {
        self.require(self.or(!condition, bit));
    }

    pub(super) fn len(&self) -> usize {
        self.store.borrow().gates.len()
    }

    /// How many gates were asked for, be they new or not.
    pub(super) fn steps(&self) -> u64 {
        self.steps.get()
    }

    pub(super) fn gate(&self, place: usize) -> Gate {
        self.store.borrow().gates[place]
    }

    pub(super) fn has_one_reader(&self, bit: Bit) -> bool {
        self.store.borrow().readers[bit.gate()] == 1
    }

    pub(super) fn input(&self) -> Bit {
        self.make(Gate::Input)
    }

    /// Counts steps, and tells whether building may go on. Loops over rows call this, since a row
    /// takes time even if all its gates fold away.
    pub(super) fn proceed(&self, count: usize) -> bool {
        let before = self.steps.replace(self.steps() + count as u64);
        if before / tuning::GATES_BUILT_BETWEEN_POLLS
            != self.steps() / tuning::GATES_BUILT_BETWEEN_POLLS
            && !self.is_halted()
            && let Err(reason) = self.check_limits()
        {
            self.halt.get_or_init(|| reason);
        }
        !self.is_halted()
    }

    fn check_limits(&self) -> Result<(), Reason> {
        if self.steps() > self.most_steps {
            // The piece is abandoned, so nothing else counts its steps.
            self.limits.charge(self.limits.work_left())?;
        }
        self.limits.check().and_then(|()| cost::check_fit(self.len()))
    }

    /// The one gate of this kind and operands.
    pub(super) fn make(&self, gate: Gate) -> Bit {
        if !self.proceed(1) {
            return FALSE;
        }
        let Store { gates, readers, tables } = &mut *self.store.borrow_mut();
        let mut append = || {
            for operand in gate.operands() {
                readers[operand.gate()] = readers[operand.gate()].saturating_add(1);
            }
            gates.push(gate);
            readers.push(0);
            Bit((gates.len() as u32 - 1) << 1)
        };
        let Some(newest) = gate.operands().iter().max() else { return append() };
        let table = newest.gate() / tuning::TABLE_SPAN;
        if table >= tables.len() {
            tables.resize_with(table + 1, FxHashMap::default);
        }
        *tables[table].entry(gate).or_insert_with(append)
    }
}
