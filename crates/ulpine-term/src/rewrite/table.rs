//! Which rules are tried on each operation, and in which order.

use super::arithmetic::*;
use super::boolean::*;
use super::cast::*;
use super::compare::*;
use super::range::decided_by_range;
use super::slice::*;
use super::word::*;
use super::{Rewriter, RuleSet};
use crate::Op;
use crate::term::TermId;

pub(super) struct Rule {
    #[cfg_attr(
        not(test),
        expect(dead_code, reason = "the tests name a rule that is wrong or idle")
    )]
    pub(super) name: &'static str,
    /// Gives a simpler term with the same value on every input, or `None` if it does not match.
    pub(super) apply: fn(&mut Rewriter, Op, &[TermId]) -> Option<TermId>,
}

macro_rules! rules {
    ($($rule:ident),*) => {
        &[$(Rule { name: stringify!($rule), apply: $rule }),*]
    };
}

pub(super) fn rules(rule_set: RuleSet, op: Op) -> impl Iterator<Item = &'static Rule> {
    const ANY: &[Rule] = rules![choice_of_constants];
    let own = match rule_set {
        RuleSet::Core => core(op),
        RuleSet::Source => source(op),
    };
    ANY.iter().chain(own)
}

fn core(op: Op) -> &'static [Rule] {
    use Op::*;
    match op {
        Not => rules![double_negation],
        And => rules![conjunction],
        Equal => rules![
            equal_to_itself,
            equivalence,
            solve_for_operand,
            equal_by_parts,
            compare_with_nan,
            equal_to_opposite,
            compare_opposites,
            decided_by_range
        ],
        Ite => rules![plain_choice, repeated_condition, boolean_choice],

        BvNot => rules![double_complement],
        BvAnd | BvOr | BvXor => {
            rules![neutral_or_absorbing, same_operands, gather_constants, mask, bitwise_by_parts]
        }
        BvAdd => rules![neutral_or_absorbing, gather_constants, cancel_addend],
        BvSub => rules![same_operands, gather_constants, cancel_addend],
        BvMul => rules![neutral_or_absorbing, gather_constants],
        BvUdiv => rules![neutral_or_absorbing, power_of_two],
        BvUrem => rules![same_operands, power_of_two],
        BvSdiv => rules![neutral_or_absorbing],
        BvSrem => rules![same_operands],
        BvShl | BvLshr | BvAshr => rules![neutral_or_absorbing, constant_shift],
        BvUlt => rules![same_operands, nothing_beyond, decided_by_range],
        BvSlt => rules![same_operands, decided_by_range],
        Concat => rules![concat_rightward, join_neighbours],
        Extract { .. } => rules![extract_within, extract_inward],
        ZeroExtend(_) => rules![zero_extension],
        SignExtend(_) => rules![repeated_extension],

        FpNeg | FpAbs => rules![signs],
        FpAdd => rules![nan_operand, negated_addend, neutral_zero, hoist_zero],
        FpSub => rules![nan_operand, negated_addend, with_itself],
        FpMul => rules![nan_operand, unit_factor, negated_factor, square_ignores_sign],
        FpDiv => rules![nan_operand, unit_factor, exact_reciprocal, negated_factor, with_itself],
        FpFma | FpRem => rules![nan_operand],
        FpLt | FpLeq | FpEq => rules![
            compare_with_itself,
            compare_with_nan,
            equal_to_constant,
            compare_ignores_zero_sign,
            compare_opposites,
            compare_widened
        ],
        FpIs(_) => rules![class_of_signed, class_of_widened],
        FpConvert(_) => rules![exact_conversion, convert_widened, harmless_double_rounding],
        FpToSigned(_) | FpToUnsigned(_) => rules![convert_widened],
        FpFromBits(_) => rules![decode_encoded, decode_choice, decode_with_sign],
        _ => &[],
    }
}

/// These undo what lowering C adds: truth values held in words, and words split into bytes.
fn source(op: Op) -> &'static [Rule] {
    use Op::*;
    match op {
        Not => rules![double_negation],
        And | Or => rules![plain_connective],
        Implies => rules![implication],
        // Ranges would make `i != 0` true for ever once `i` has passed zero, where no run goes.
        Equal => rules![equal_to_itself],
        Ite => rules![plain_choice, repeated_condition, boolean_choice],

        BvAnd | BvOr | BvXor | BvAdd | BvMul => rules![neutral_or_absorbing],
        BvUlt | BvUle | BvSlt | BvSle => rules![decided_by_range],
        Concat => rules![join_neighbours],
        Extract { .. } => rules![extract_within, masked_flag],
        ZeroExtend(_) | SignExtend(_) => rules![repeated_extension],
        _ => &[],
    }
}
