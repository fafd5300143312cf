//! The kinds of goal.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};
use ulpine_ir::{Error, Undefined};

/// What a goal asks. It displays and parses as in JSON: `float-overflow`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Kind {
    /// The statement runs.
    Statement,
    /// A condition has one outcome, or a `switch` takes one label.
    Branch,
    /// Two runs show that a condition alone changes its decision.
    Mcdc,
    /// A run passes the given lines in order.
    Path,
    /// The assertion fails.
    Assertion,
    /// Finite operands give an infinity.
    FloatOverflow,
    /// Operands that are not NaN give a NaN.
    FloatNan,
    /// A finite non-zero value is divided by zero.
    FloatDivByZero,
    /// A float does not fit the integer type that it is converted to.
    FloatToInt,
    /// Signed arithmetic overflows.
    IntOverflow,
    /// An integer is divided by zero.
    IntDivByZero,
    /// A shift is undefined, by its count or by its result.
    Shift,
    /// An access lies outside its array or object.
    OutOfBounds,
    /// A non-zero result is rounded to zero.
    FloatUnderflow,
    /// A non-zero addend has no effect.
    Absorption,
    /// More than half of the leading bits cancel in a sum.
    Cancellation,
    /// A loop has a way out, but all that decides it comes back to the same values.
    EndlessLoop,
    /// A value is used before it is written.
    Uninitialised,
    /// An implicit conversion changes an integer's value.
    IntNarrowing,
    /// Unsigned arithmetic wraps.
    UnsignedWrap,
    /// An operand of `<`, `<=`, `>` or `>=` is NaN.
    NanComparison,
}

impl Kind {
    /// The kinds that `check` can look for.
    pub const CHECKS: &[Kind] = &[
        Kind::Statement,
        Kind::Assertion,
        Kind::FloatOverflow,
        Kind::FloatNan,
        Kind::FloatDivByZero,
        Kind::FloatToInt,
        Kind::IntOverflow,
        Kind::IntDivByZero,
        Kind::Shift,
        Kind::OutOfBounds,
        Kind::EndlessLoop,
        Kind::Uninitialised,
        Kind::FloatUnderflow,
        Kind::Absorption,
        Kind::Cancellation,
        Kind::IntNarrowing,
        Kind::UnsignedWrap,
        Kind::NanComparison,
    ];

    /// All of [`Kind::CHECKS`] but the last six, which sound code does too.
    pub const DEFAULT_CHECKS: &[Kind] = Kind::CHECKS.split_at(Kind::CHECKS.len() - 6).0;

    /// The one of [`Kind::CHECKS`] with this name, or what to say if there is none.
    #[doc(hidden)]
    pub fn check_named(name: &str) -> Result<Kind, String> {
        name.parse().ok().filter(|kind| Kind::CHECKS.contains(kind)).ok_or_else(|| {
            let all: Vec<_> = Kind::CHECKS.iter().map(Kind::to_string).collect();
            format!("`{name}` is not a kind that can be checked; these are: {}", all.join(", "))
        })
    }

    /// Whether C leaves the behaviour undefined once this has happened.
    #[doc(hidden)]
    pub fn is_undefined(self) -> bool {
        self.undefined().is_some()
    }

    /// Whether a proof need cover only the runs that have had no undefined behaviour so far. A
    /// ranking does not survive an overflow.
    pub(crate) fn counts_only_first(self) -> bool {
        self.is_undefined() || self == Kind::EndlessLoop
    }

    pub(super) fn undefined(self) -> Option<Undefined> {
        Some(match self {
            Kind::FloatToInt => Undefined::FloatToInt,
            Kind::IntOverflow => Undefined::IntOverflow,
            Kind::IntDivByZero => Undefined::IntDivByZero,
            Kind::Shift => Undefined::Shift,
            Kind::OutOfBounds => Undefined::OutOfBounds,
            _ => return None,
        })
    }

    /// Whether reaching such a goal is bad news.
    #[doc(hidden)]
    pub fn is_fault(self) -> bool {
        !matches!(self, Kind::Statement | Kind::Branch | Kind::Mcdc | Kind::Path)
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}

impl FromStr for Kind {
    type Err = Error;

    fn from_str(text: &str) -> Result<Kind, Error> {
        serde_json::from_value(text.into())
            .map_err(|_| Error::Input(format!("there is no kind of goal named `{text}`")))
    }
}
