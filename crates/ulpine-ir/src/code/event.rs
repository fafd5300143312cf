//! What the source does, at the level of its own language.
//!
//! The other instructions compute a run, and an event changes nothing in it. A front end says with
//! events where its operators, accesses, statements and decisions are, and the analysis puts its
//! checks in their place.

use ulpine_filter::Format;
use ulpine_term::Op;

use super::place::Operand;
use crate::gap::Gap;
use crate::libm::Libm;
use crate::source::Span;
use crate::types::{Int, Type};
use crate::{AccessId, DecisionId, StatementId, Undefined};

pub enum Event {
    Float(FloatOperation),
    Integer(IntegerOperation),
    /// A conversion, and whether the float lies outside the integer type.
    FloatToInt {
        value: Value,
        misfits: Operand,
    },
    /// An integer is converted with no cast, to a type or a bit-field that lacks some of its values.
    Narrowing {
        value: Value,
        to: Int,
    },
    /// Floats are compared by `<`, `<=`, `>` or `>=`.
    Ordering([Value; 2]),
    /// It comes before each place that has its number.
    Access {
        id: AccessId,
        subscripts: Vec<Subscript>,
    },
    /// Something with no model, which may be undefined in this way where the condition holds. It
    /// may be a part of an earlier access.
    Hazard {
        undefined: Undefined,
        condition: Operand,
        access: Option<AccessId>,
    },
    Assertion {
        fails: Operand,
    },
    /// The library writes to a stream.
    Output,
    /// The statement runs. It may have several of these, of which the first has its text.
    Statement(StatementId),
    /// The run is on the line of this event.
    Line,
    /// Whichever line comes next is passed anew, as after the end of a loop's body.
    EndOfPass,
    /// Its conditions follow, as far as they are evaluated.
    Decision(Decision),
    /// A condition has been evaluated. It may have a number in a decision.
    Condition {
        holds: Operand,
        is_constant: bool,
        part_of: Option<(DecisionId, usize)>,
    },
    /// A label of a `switch` is tried.
    Case {
        matches: Operand,
    },
    /// None of the labels has matched.
    NoCase,
}

/// An operand, with its type and its text in the source.
#[derive(Clone)]
pub struct Value {
    pub operand: Operand,
    pub ty: Type,
    pub span: Span,
}

pub struct FloatOperation {
    pub op: FloatOp,
    pub operands: Vec<Value>,
    pub result: Operand,
    /// Whether it overflows in a directed mode, which may give a finite value. `None` if it cannot.
    pub saturates: Option<Operand>,
}

pub enum FloatOp {
    Add(Format),
    Sub(Format),
    Mul,
    Div,
    /// A conversion to a format that lacks some of the values.
    Narrow,
    FromInteger(Int, Format),
    Fma,
    Sqrt,
    /// `fmod` or `remainder`.
    Remainder,
    /// `fdim`.
    PositiveDifference,
    /// `ldexp` and its kin. The exponent is not among the operands.
    Scale,
    Libm(Libm),
    /// Its result means nothing.
    Unmodelled(Gap),
}

/// A sum, difference, product, quotient, remainder, negation or shift.
pub struct IntegerOperation {
    pub op: Op,
    /// The type of the result, and of the operands but for a shift's count.
    pub int: Int,
    pub operands: Vec<Value>,
    pub result: Operand,
    /// A result that does not fit wraps around, as an unsigned one does.
    pub wraps: bool,
}

pub struct Subscript {
    pub index: Value,
    /// The length of the array, or why that is not known.
    pub length: Result<u64, Gap>,
}

pub struct Decision {
    pub id: DecisionId,
    pub logic: Logic,
    /// The text of each condition, in the order of evaluation, unless it is a constant.
    pub conditions: Vec<Option<Span>>,
}

/// How a decision joins its conditions.
#[derive(Clone)]
pub enum Logic {
    Condition(usize),
    Not(Box<Logic>),
    /// The right side is evaluated unless the left has this outcome: true for `||`.
    Unless(bool, Box<Logic>, Box<Logic>),
}

/// Whose code an event is in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Author {
    User,
    /// A library's header, an assumption, or what the compiler works out for itself.
    Other,
}
