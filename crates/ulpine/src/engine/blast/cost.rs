//! What circuits cost in work and in memory.

use std::sync::LazyLock;

use crate::limits::{Reason, Work};
use crate::term::{TermId, TermKind, Terms};
use crate::{Op, Sort};

/// Looking at one term.
pub(super) const TERM: Work = 100;
/// Asking the graph for one gate.
pub(super) const GATE: Work = 60;
/// Computing one gate's value.
pub(super) const SIMULATED_GATE: Work = 15;
/// One step of writing clauses.
pub(super) const CNF_STEP: Work = 40;
/// Handing one literal to the SAT solver.
pub(super) const LITERAL: Work = 50;
/// One of the SAT solver's ticks, with its share of the inprocessing.
pub(super) const TICK: Work = 40;

/// All the steps from a gate to its clauses in the SAT solver.
pub(super) const WHOLE_GATE: Work = GATE + 3 * CNF_STEP + 14 * LITERAL;
/// What a gate takes once the SAT solver has it.
const BYTES_PER_GATE: u64 = 1000;
/// A circuit of this many gates fits on any machine.
const ALWAYS_FITS: usize = 1 << 18;

/// Roughly the work of building the circuit for `goal`, before any search.
pub(crate) fn estimate(terms: &Terms, goal: &[TermId]) -> Work {
    total_gates(terms, &terms.cone(goal)).saturating_mul(WHOLE_GATE)
}

pub(super) fn total_gates<'a>(terms: &Terms, list: impl IntoIterator<Item = &'a TermId>) -> u64 {
    list.into_iter().fold(0, |total, &term| total.saturating_add(gates(terms, term)))
}

/// Roughly how many gates a term adds to those of its arguments, before any refinement.
fn gates(terms: &Terms, term: TermId) -> u64 {
    let width = |term: &TermId| match terms.sort(*term) {
        Sort::BitVec(width) => u64::from(*width),
        Sort::Float(format) => u64::from(format.precision()) + 4,
        _ => 1,
    };
    let node = &terms[term];
    let n = node.args.iter().map(width).fold(width(&term), u64::max);
    let shifter = n * u64::from(n.ilog2() + 1);
    let op = match node.kind {
        TermKind::Apply(op) => op,
        TermKind::Variable(_) => return if let Sort::Float(_) = node.sort { 7 * n } else { n },
        _ => return 0,
    };
    match op {
        Op::Not | Op::BvNot | Op::FpNeg | Op::FpAbs | Op::FpIs(_) => 1,
        Op::Concat | Op::Extract { .. } | Op::ZeroExtend(_) | Op::SignExtend(_) => 1,
        Op::And => node.args.len() as u64,
        Op::BvShl | Op::BvLshr | Op::BvAshr | Op::FpFromBits(_) | Op::FpToBits => shifter + 2 * n,
        Op::FpConvert(_) | Op::FpRoundToIntegral | Op::FpSqrt | Op::BvMul => 12 * n,
        Op::FpFromSigned(_) | Op::FpFromUnsigned(_) => shifter + 6 * n,
        Op::FpToSigned(_) | Op::FpToUnsigned(_) | Op::FpRem => shifter + 15 * n,
        Op::BvUdiv | Op::BvUrem | Op::BvSdiv | Op::BvSrem => 20 * n,
        Op::FpAdd | Op::FpSub => 2 * shifter + 20 * n,
        Op::FpMul | Op::FpDiv => 30 * n,
        Op::FpFma => 4 * shifter + 65 * n,
        _ => 2 * n,
    }
}

/// Refuses a circuit that the machine could not hold, before the system ends the process for it.
pub(super) fn check_fit(gates: usize) -> Result<(), Reason> {
    // Bits and literals have 31 bits for a gate's number.
    static MOST_GATES: LazyLock<u64> = LazyLock::new(|| (memory() / BYTES_PER_GATE).min(1 << 30));
    if gates <= ALWAYS_FITS || gates as u64 <= *MOST_GATES {
        return Ok(());
    }
    Err(Reason::Incomplete(format!(
        "the circuit for this query needs more than {} gates, which would not fit in memory",
        *MOST_GATES
    )))
}

/// The bytes that the machine or the container has, where the system tells.
fn memory() -> u64 {
    const ASSUMED: u64 = 16 << 30;
    let first_number = |path| {
        let text = std::fs::read_to_string(path).ok()?;
        text.split_whitespace().find_map(|word| word.parse::<u64>().ok())
    };
    let machine = first_number("/proc/meminfo").map_or(ASSUMED, |kib| kib << 10);
    first_number("/sys/fs/cgroup/memory.max").map_or(machine, |container| container.min(machine))
}
