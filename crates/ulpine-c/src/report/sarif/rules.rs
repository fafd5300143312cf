//! SARIF's rules: what each kind of result means, and what to do about it.

use serde_json::{Value, json};

use crate::Kind;
use crate::report::remark::{Remark, Severity};
use crate::report::wording::capitalised;

/// The help of a kind that has none of its own. A test sees that there is no such kind.
pub(in crate::report) const FALLBACK: (&str, &str, &str) =
    ("Finding", "The inputs shown reach this goal.", "See the message.");

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::report) enum Rule {
    Goal(Kind),
    /// GitHub titles an alert with its rule, and an undecided goal must not read as a fault.
    Unknown,
}

impl Rule {
    pub(super) fn of(remark: &Remark) -> Rule {
        match remark.severity {
            Severity::Unknown => Rule::Unknown,
            _ => Rule::Goal(remark.goal.kind),
        }
    }

    pub(super) fn id(self) -> String {
        match self {
            Rule::Goal(kind) => kind.to_string(),
            Rule::Unknown => "unknown".to_owned(),
        }
    }

    pub(super) fn level(self) -> &'static str {
        match self {
            Rule::Goal(kind) if kind.is_undefined() || kind == Kind::Assertion => "error",
            Rule::Goal(kind) if Kind::DEFAULT_CHECKS.contains(&kind) => "warning",
            Rule::Goal(kind) if kind.is_fault() => "note",
            _ => "none",
        }
    }

    pub(in crate::report) fn descriptor(&self) -> Value {
        let (title, meaning, advice) = self.help();
        let cwe = self.weakness().map(|number| format!("external/cwe/cwe-{number}"));
        let tags: Vec<_> = std::iter::once("correctness".to_owned()).chain(cwe).collect();
        json!({
            "id": self.id(),
            "name": self.id().split('-').map(capitalised).collect::<String>(),
            "shortDescription": {"text": title},
            "fullDescription": {"text": meaning},
            "help": {"text": format!("{meaning} {advice}")},
            "defaultConfiguration": {"level": self.level()},
            "properties": {"tags": tags},
        })
    }

    /// Its number in the Common Weakness Enumeration.
    fn weakness(self) -> Option<u32> {
        let Rule::Goal(kind) = self else { return None };
        match kind {
            Kind::Statement => Some(561),
            Kind::Assertion => Some(617),
            Kind::FloatDivByZero | Kind::IntDivByZero => Some(369),
            Kind::FloatToInt => Some(681),
            Kind::IntOverflow => Some(190),
            Kind::Shift => Some(1335),
            Kind::OutOfBounds => Some(119),
            _ => None,
        }
    }

    /// A title, what a result means, and what to do.
    fn help(self) -> (&'static str, &'static str, &'static str) {
        let Rule::Goal(kind) = self else {
            return (
                "Undecided goal",
                "Ulpine found neither an input that makes this happen nor a proof that none does.",
                "The message says why. For a limit raise --timeout or --work, and for a loop --unwind.",
            );
        };
        match kind {
            Kind::Statement => (
                "Dead code",
                "It is proved that no input runs this statement.",
                "Remove it, or correct the condition that guards it.",
            ),
            Kind::Branch => (
                "Branch never taken",
                "It is proved that no input gives this outcome of the condition or the switch.",
                "No test can cover it. See whether the condition says what was meant.",
            ),
            Kind::Mcdc => (
                "Condition with no effect of its own",
                "It is proved that no two runs show this condition alone changing its decision.",
                "No tests can cover it for MC/DC. See whether the decision can be simpler.",
            ),
            Kind::Path => (
                "Feasibility of a path",
                "Either some input passes the given lines in order, or it is proved that none does.",
                "The message says which, and gives the input.",
            ),
            Kind::Assertion => (
                "Failing assertion",
                "The assertion fails on the inputs shown.",
                "Correct the code, or rule out with --assume the inputs that cannot occur.",
            ),
            Kind::FloatOverflow => (
                "Floating-point overflow",
                "Finite operands give an infinity on the inputs shown.",
                "Bound or rescale the operands, or state their range with --assume.",
            ),
            Kind::FloatNan => (
                "NaN from numbers",
                "Operands that are not NaN give a NaN on the inputs shown.",
                "Guard against 0 / 0, inf - inf, 0 * inf and arguments outside a function's domain.",
            ),
            Kind::FloatDivByZero => (
                "Floating-point division by zero",
                "A finite non-zero value is divided by zero on the inputs shown.",
                "Test the divisor itself, since a product or a difference can round to zero.",
            ),
            Kind::FloatToInt => (
                "Float too large for its integer type",
                "On the inputs shown the value does not fit the integer type, which is undefined.",
                "Clamp it first, with a test that a NaN fails too.",
            ),
            Kind::IntOverflow => (
                "Signed overflow",
                "Signed arithmetic overflows on the inputs shown, which is undefined.",
                "Bound the operands, or use a wider or an unsigned type.",
            ),
            Kind::IntDivByZero => (
                "Integer division by zero",
                "The divisor is zero on the inputs shown, which is undefined.",
                "Test the divisor first.",
            ),
            Kind::Shift => (
                "Undefined shift",
                "On the inputs shown the count is out of range, or a signed left shift is of a \
                 negative value or overflows.",
                "Bound the count, and shift an unsigned type.",
            ),
            Kind::OutOfBounds => (
                "Access out of bounds",
                "On the inputs shown a subscript is outside its array, or a pointer outside its object.",
                "Test the index against both ends first.",
            ),
            Kind::FloatUnderflow => (
                "Underflow to zero",
                "A product, quotient or narrowing of non-zero values is zero on the inputs shown.",
                "If that matters, rescale the operands or use a wider type.",
            ),
            Kind::Absorption => (
                "Absorbed addend",
                "A non-zero addend has no effect on the inputs shown.",
                "If that matters, sum in a wider type or carry the rounding error along.",
            ),
            Kind::Cancellation => (
                "Cancellation",
                "More than half of the leading bits of a sum cancel on the inputs shown.",
                "If the operands carry rounding errors, rewrite the formula without this difference.",
            ),
            Kind::EndlessLoop => (
                "Endless loop",
                "On the inputs shown all that decides the loop's end comes back to the same values.",
                "Bound the value before the loop, or count the passes. To wrap an angle, use `fmod`.",
            ),
            Kind::Uninitialised => (
                "Uninitialised value",
                "On the inputs shown a value is used before it is written.",
                "Give it a value on every way to this place.",
            ),
            Kind::IntNarrowing => (
                "Narrowed integer",
                "On the inputs shown an implicit conversion changes the value.",
                "Clamp the value or widen the type. If the change is meant, write a cast.",
            ),
            Kind::UnsignedWrap => (
                "Unsigned wrap",
                "On the inputs shown the result of unsigned arithmetic does not fit, and wraps.",
                "Unless the wrap is meant, test the operands first or use a wider type.",
            ),
            Kind::NanComparison => (
                "NaN in a comparison",
                "On the inputs shown an operand is NaN, so the comparison is false and a limiter \
                 lets the NaN through.",
                "Test for NaN first, or turn the comparison round so that false is the safe side.",
            ),
            _ => FALLBACK,
        }
    }
}
