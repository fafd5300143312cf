//! Guesses which way each of a loop's numbers moves. They are ranked as words are in a dictionary.
//!
//! A wrong guess only loses a proof: no run can lower any such ranking for ever.

use ulpine::Op;
use ulpine_ir::*;
use ulpine_term::expr::{Expr, Sort};

use super::state::{Cell, is_same_place};
use crate::check::Planter;
use crate::check::flow::{Body, Flow, Test};

#[derive(Clone, Copy)]
pub(super) struct Direction {
    rises: bool,
    /// It is the magnitude that moves so.
    in_size: bool,
    is_signed: bool,
}

/// Those that a test compares come first, as they have to move towards its end.
pub(super) fn guess(body: &Body, cells: Vec<Cell>) -> Vec<(Cell, Direction)> {
    let guess = |cell: Cell| {
        let tested = body.tests.iter().find_map(|test| towards_end(body.flow, test, &cell));
        let updates = updates(body, &cell);
        let has = |ops: [Op; 2]| updates.iter().any(|op| ops.contains(op));
        let (adds, subtracts) = (has([Op::FpAdd, Op::BvAdd]), has([Op::FpSub, Op::BvSub]));
        let is_signed = match (cell.place.base, tested) {
            (_, Some(tested)) => tested.is_signed,
            (Base::Variable(Variable::Local(id)), _) => {
                body.flow.function.locals[id.0].ty.int().is_none_or(|int| int.signed)
            }
            _ => true,
        };
        let in_size = |rises| Direction { rises, in_size: true, is_signed };
        let direction = match tested {
            // As an angle is wrapped from both sides.
            _ if adds && subtracts => in_size(false),
            Some(tested) => tested,
            None if adds || subtracts => Direction { rises: adds, in_size: false, is_signed },
            None => in_size(has([Op::BvShl, Op::BvMul])),
        };
        (tested.is_none(), (cell, direction))
    };
    let mut all: Vec<_> = cells.into_iter().map(guess).collect();
    all.sort_by_key(|(is_untested, _)| *is_untested);
    all.into_iter().map(|(_, one)| one).collect()
}

/// The value before any conversion, and the operations that were taken off.
fn unconverted(flow: &Flow, mut value: Operand) -> (Operand, Vec<Op>) {
    let mut ops = Vec::new();
    loop {
        value = match (flow.operation(value), flow.definition(value)) {
            (
                Some((
                    op @ (Op::ZeroExtend(_)
                    | Op::SignExtend(_)
                    | Op::Extract { .. }
                    | Op::FpConvert(_)
                    | Op::FpAbs),
                    &[inner],
                )),
                _,
            ) => {
                ops.push(op);
                inner
            }
            (None, Some((_, Computation::Float(FloatStep::Flush(_), all)))) => all[1],
            (None, Some((_, Computation::Float(FloatStep::Alias | FloatStep::Loose(_), all)))) => {
                all[0]
            }
            _ => return (value, ops),
        }
    }
}

fn towards_end(flow: &Flow, test: &Test, cell: &Cell) -> Option<Direction> {
    let (op @ (Op::FpLt | Op::FpLeq | Op::BvSlt | Op::BvSle | Op::BvUlt | Op::BvUle), sides) =
        flow.operation(test.condition)?
    else {
        return None;
    };
    sides.iter().enumerate().find_map(|(side, value)| {
        let (value, ops) = unconverted(flow, *value);
        flow.loaded(value).filter(|(_, from)| is_same_place(flow, from, &cell.place))?;
        let is_signed = match ops.last() {
            Some(extension) => !matches!(extension, Op::ZeroExtend(_)),
            None => !matches!(op, Op::BvUlt | Op::BvUle),
        };
        Some(Direction {
            rises: (side == 0) == test.stays,
            in_size: ops.contains(&Op::FpAbs),
            is_signed,
        })
    })
}

/// The last operation of each value that is stored in the cell.
fn updates(body: &Body, cell: &Cell) -> Vec<Op> {
    let writes = body.writes.values().flatten().chain(&body.indirect);
    let update = |(_, write): &(_, &Instruction)| match write {
        Instruction::Store(to, value) if is_same_place(body.flow, to, &cell.place) => {
            body.flow.operation(unconverted(body.flow, *value).0).map(|(op, _)| op)
        }
        _ => None,
    };
    writes.filter_map(update).collect()
}

impl Direction {
    /// Whether a number has moved strictly this way.
    pub(super) fn is_taken(self, sort: Sort, values: [Operand; 2], code: &mut Planter) -> Operand {
        let measure = |value: Operand| match sort {
            Sort::Float(_) if self.in_size => code.apply(Op::FpAbs, &[value]),
            Sort::Bits(bits) if self.in_size && self.is_signed => {
                let zero = Expr::bits(bits, 0);
                let (is_negative, negated) =
                    (code.apply(Op::BvSlt, &[value, zero.into()]), code.apply(Op::BvNeg, &[value]));
                code.ite(is_negative, negated, value)
            }
            _ => value,
        };
        let [before, after] = values.map(measure);
        let less = match sort {
            Sort::Float(_) => Op::FpLt,
            _ if self.is_signed && !self.in_size => Op::BvSlt,
            _ => Op::BvUlt,
        };
        code.apply(less, &if self.rises { [before, after] } else { [after, before] })
    }
}
