//! Chooses how each node runs.

use super::registers::{Bank, Register};
use crate::graph::{Graph, NodeId, Space};
use crate::{Op, Rounding};

#[derive(Clone, Copy, Debug)]
pub(super) enum Code {
    Logic,
    Choose(Bank),
    SingleArithmetic,
    DoubleArithmetic,
    SingleTest,
    DoubleTest,
    WordArithmetic,
    WordTest,
    /// With the banks of the result and of the first two operands.
    Long([Bank; 3]),
    /// From the first bank to the second.
    Convert(Bank, Bank),
    /// Lane by lane, through the evaluator.
    Exact,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Instruction {
    pub(super) code: Code,
    pub(super) op: Op,
    /// The rows of the result and of the operands, the last of which is repeated to fill up.
    pub(super) rows: [u32; 4],
    /// The widths of the result and of the last operand, where those are words.
    pub(super) widths: [u32; 2],
    /// The work of one run.
    pub(super) cost: u32,
}

impl Instruction {
    pub(super) fn new(graph: &Graph, homes: &[Register], id: NodeId) -> Instruction {
        let node = &graph[id];
        let last = node.operands.last().copied().unwrap_or(id);
        let operand = |place: usize| node.operands.get(place).copied().unwrap_or(last);
        let members = [id, operand(0), operand(1), operand(2)];
        let banks = members.map(|member| homes[member].bank);
        let width = |member: NodeId| match graph[member].space {
            Space::Word { width, .. } | Space::WideWord(width) => width,
            _ => 64,
        };
        // A leaf is never run, so any operation will do for it.
        let op = node.op().unwrap_or(Op::Not);
        let code =
            if banks.contains(&Bank::Exact) { Code::Exact } else { code(op, node.mode, banks) };
        let wide_bits =
            members.iter().map(|&member| graph[member].space.wide_bits()).fold(0, u64::max);
        Instruction {
            code,
            cost: cost(code, op, wide_bits),
            op,
            rows: members.map(|member| homes[member].row),
            widths: [width(id), width(last)],
        }
    }
}

/// `wide_bits` is the width of the widest member that is too wide to key.
fn cost(code: Code, op: Op, wide_bits: u64) -> u32 {
    use Op::*;
    let limbs = wide_bits / 64;
    let cost = match (code, op) {
        (Code::Exact, FpRem) => 40_000 + 3000 * limbs * limbs,
        (
            Code::Exact,
            FpMul | FpDiv | FpFma | FpSqrt | BvMul | BvUdiv | BvUrem | BvSdiv | BvSrem,
        ) => 5000 + 30 * limbs * limbs,
        (Code::Exact, _) => 5000 + 100 * limbs,
        (Code::Long(_), _) => 80,
        (_, BvUdiv | BvUrem | BvSdiv | BvSrem | FpToSigned(_) | FpToUnsigned(_)) => 80,
        (Code::DoubleArithmetic, FpDiv | FpSqrt) => 14,
        (Code::SingleTest | Code::DoubleTest | Code::WordTest, _) => 10,
        _ => 4,
    };
    cost.try_into().unwrap_or(u32::MAX)
}

fn code(op: Op, mode: Option<Rounding>, banks: [Bank; 4]) -> Code {
    use Op::*;
    let [result, first, second, _] = banks;
    let hardware_mode = match op {
        FpToSigned(_) | FpToUnsigned(_) => Rounding::TowardZero,
        _ => Rounding::NearestEven,
    };
    match (op, first, result) {
        (FpRem | FpRoundToIntegral, ..) => Code::Exact,
        _ if mode.is_some_and(|mode| mode != hardware_mode) => Code::Exact,
        (Ite, ..) => Code::Choose(result),
        _ if banks.contains(&Bank::Long) => match runs_on_long_words(op) {
            true => Code::Long([result, first, second]),
            false => Code::Exact,
        },
        (_, Bank::Distance, _) => Code::Logic,
        (_, Bank::Single, Bank::Distance) => Code::SingleTest,
        (_, Bank::Double, Bank::Distance) => Code::DoubleTest,
        (_, Bank::Word, Bank::Distance) => Code::WordTest,
        (FpConvert(_), ..) if first == result => Code::Exact,
        (_, Bank::Single, Bank::Single) => Code::SingleArithmetic,
        (_, Bank::Double, Bank::Double) => Code::DoubleArithmetic,
        (_, Bank::Word, Bank::Word) => Code::WordArithmetic,
        _ => Code::Convert(first, result),
    }
}

/// Whether the operation has a loop over long words.
fn runs_on_long_words(op: Op) -> bool {
    use Op::*;
    matches!(op, BvNot | BvAdd | BvSub | BvMul | Concat | Extract { .. } | SignExtend(_))
        || matches!(op, Equal | BvUlt | BvSlt)
}
