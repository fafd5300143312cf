//! Words of 65 to 128 bits in lanes, and the operations between them and shorter words. C's
//! checks of 64-bit products make many. The bits above a word's width are zero.

use super::compile::Instruction;
use super::real::distance;
use super::registers::{Bank, Registers};
use super::row::lanes;
use super::word::{long_mask, long_signed};
use crate::Op;

/// `banks` are those of the result and of the first two operands.
#[inline(never)]
pub(super) fn execute<const L: usize>(
    registers: &mut Registers<L>,
    instruction: &Instruction,
    banks: [Bank; 3],
) {
    let Instruction { op, rows, widths: [result_width, width], .. } = *instruction;
    let [x, y] = [1, 2].map(|place| match banks[place] {
        Bank::Long => registers.longs[rows[place] as usize].0,
        _ => registers.words[rows[place] as usize].0.map(u128::from),
    });
    let (a, b) = (|i: usize| long_signed(x[i], width), |i: usize| long_signed(y[i], width));
    let out = rows[0] as usize;
    if banks[0] == Bank::Distance {
        let by = |truth, gap: u128| distance(truth, u64::try_from(gap).unwrap_or(u64::MAX) as f32);
        registers.singles[out].0 = match op {
            Op::BvUlt => lanes(|i| by(x[i] < y[i], x[i].abs_diff(y[i]))),
            Op::BvSlt => lanes(|i| by(a(i) < b(i), a(i).abs_diff(b(i)))),
            _ => lanes(|i| by(x[i] == y[i], a(i).abs_diff(b(i)))),
        };
        return;
    }
    let raw: [u128; L] = match op {
        Op::BvNot => lanes(|i| !x[i]),
        Op::BvAdd => lanes(|i| x[i].wrapping_add(y[i])),
        Op::BvSub => lanes(|i| x[i].wrapping_sub(y[i])),
        Op::BvMul => lanes(|i| x[i].wrapping_mul(y[i])),
        Op::Concat => lanes(|i| x[i] << width | y[i]),
        Op::Extract { low, .. } => lanes(|i| x[i] >> low),
        Op::SignExtend(_) => lanes(|i| a(i) as u128),
        _ => unreachable!("{op:?} on long words goes through the evaluator"),
    };
    let result = raw.map(|word| word & long_mask(result_width));
    match banks[0] {
        Bank::Long => registers.longs[out].0 = result,
        _ => registers.words[out].0 = result.map(|word| word as u64),
    }
}
