//! The instructions that watch a loop.
//!
//! The goal is a pass that does not lower the ranking, once the state has recurred or the pass is
//! *late*. An endless run has one, whatever its period. No run with given inputs is ever late, so
//! there the state has recurred. In a formula only the passes beyond a cut may be late, so a loop
//! that is unrolled to its end needs no ranking.

use ulpine::Op;
use ulpine_ir::types::{Form, Int, Type};
use ulpine_ir::*;
use ulpine_term::expr::{Expr, Sort};

use super::ranking::Direction;
use super::state::Cell;
use crate::check::Planter;

const PASSES: Int = Int { bits: 32, signed: false };
/// The count of passes stops above this.
const EARLY: u128 = 1 << 30;
const FLAG: Sort = Sort::Bits(8);

/// The blocks that jump into a loop, its first, and the one that jumps back.
pub(super) struct Ends {
    pub entries: Vec<usize>,
    pub head: usize,
    pub latch: usize,
}

/// A local of our own, which is zero when a run enters the loop.
struct Ghost(LocalId, Sort);

impl Ghost {
    fn new(sort: Sort, ends: &Ends, code: &mut Planter) -> Ghost {
        let local = code.bookkeeping(match sort {
            Sort::Float(format) => Type::new(Form::Float(format), ""),
            _ => Type::integer(sort.width(), false),
        });
        for &entry in &ends.entries {
            code.insert((entry, 0), |code| code.emit(Instruction::Clear(Variable::Local(local))));
        }
        Ghost(local, sort)
    }

    fn load(&self, code: &mut Planter) -> Operand {
        code.compute(Computation::Load(self.0.into(), Shape::Number(self.1)))
    }

    fn store(&self, value: Operand, code: &mut Planter) {
        code.emit(Instruction::Store(self.0.into(), value));
    }

    /// Sets a flag where this holds, and says whether it was clear.
    fn raise(&self, holds: Operand, code: &mut Planter) -> Operand {
        let before = self.load(code);
        let after = code.ite(holds, Expr::bits(8, 1).into(), before);
        self.store(after, code);
        code.apply(Op::Equal, &[before, Expr::bits(8, 0).into()])
    }
}

/// Plants the goal that a condition holds at the end of the first pass.
pub(super) fn first_pass(
    ends: &Ends,
    code: &mut Planter,
    condition: impl FnOnce(&mut Planter) -> Operand,
) {
    let has_passed = Ghost::new(FLAG, ends, code);
    code.insert((ends.latch, usize::MAX), |code| {
        let conditions = [has_passed.raise(Expr::TRUE.into(), code), condition(code)];
        if let Some(probe) = code.fault(&conditions, &[]) {
            code.program.probes[probe.0].premise = Some("no later pass having undefined behaviour");
        }
    });
}

pub(super) fn each_pass(ends: &Ends, cells: &[(Cell, Direction)], code: &mut Planter) {
    let load = |cell: &Cell, code: &mut Planter| {
        code.compute(Computation::Load(cell.place.clone(), Shape::Number(cell.sort)))
    };
    let at_head: Vec<_> = code.insert((ends.head, 0), |code| {
        cells.iter().map(|(cell, _)| cell.loaded.unwrap_or_else(|| load(cell, code))).collect()
    });
    let [passes, has_recurred] =
        [Sort::Bits(PASSES.bits), FLAG].map(|it| Ghost::new(it, ends, code));
    let saved: Vec<_> = cells.iter().map(|(cell, _)| Ghost::new(cell.sort, ends, code)).collect();
    code.insert((ends.latch, usize::MAX), |code| {
        let (is_late, is_power_of_two) = count(&passes, code);
        let (mut falls, mut stays, mut recurs) = (Expr::FALSE.into(), Vec::new(), Vec::new());
        for (((cell, direction), before), saved) in cells.iter().zip(at_head).zip(&saved).rev() {
            // Brent's method: a state that is saved ever more seldom shows a cycle of any length.
            let (after, earlier) = (load(cell, code), saved.load(code));
            let earlier = code.ite(is_power_of_two, before, earlier);
            saved.store(earlier, code);
            let is_same = are_same(cell, [before, after], code);
            recurs.push(are_same(cell, [earlier, after], code));
            stays.push(is_same);
            let ways =
                [direction.is_taken(cell.sort, [before, after], code), code.all(&[is_same, falls])];
            falls = code.any(&ways);
        }
        let ways = [code.all(&stays), code.all(&recurs)];
        let recurs = code.any(&ways);
        let had_not = has_recurred.raise(recurs, code);
        let ways = [recurs, code.not(had_not), is_late];
        let conditions = [code.not(falls), code.any(&ways)];
        code.fault(&conditions, &[]);
    });
}

/// Counts a pass. Says whether it is late, and whether its number is zero or a power of two.
fn count(passes: &Ghost, code: &mut Planter) -> (Operand, Operand) {
    let (number, one) = (passes.load(code), PASSES.constant(1).into());
    let is_late = code.exceeds(number, PASSES, EARLY);
    let [next, previous] = [Op::BvAdd, Op::BvSub].map(|op| code.apply(op, &[number, one]));
    let next = code.ite(is_late, number, next);
    passes.store(next, code);
    let higher_bits = code.apply(Op::BvAnd, &[number, previous]);
    (is_late, code.equals(higher_bits, PASSES, 0))
}

fn are_same(cell: &Cell, values: [Operand; 2], code: &mut Planter) -> Operand {
    let values = values.map(|it| if cell.by_bits { code.apply(Op::FpToBits, &[it]) } else { it });
    code.apply(Op::Equal, &values)
}
