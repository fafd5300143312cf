//! Runs one instruction.

use smallvec::SmallVec;

use super::compile::Code;
use super::real::{self, Metric, Real, distance};
use super::registers::{Bank, Registers};
use super::row::{Row, lanes};
use super::{Tape, long, word};
use crate::graph::{NodeId, Space};
use crate::{Op, Value};

/// Sums of distances stop here, short of overflow.
const FARTHEST: f32 = 1e20;

impl<const L: usize> Tape<'_, L> {
    #[inline(always)]
    pub(super) fn execute(&mut self, node: NodeId) {
        let instruction = &self.program[node];
        let (op, widths) = (instruction.op, instruction.widths);
        let [out, a, b, c] = instruction.rows;
        let rows @ [out, a, b, _] = [out as usize, a as usize, b as usize, c as usize];
        let Registers { singles, doubles, words, longs, .. } = &mut self.registers;
        match instruction.code {
            Code::SingleArithmetic => real::arithmetic(op, singles, rows),
            Code::DoubleArithmetic => real::arithmetic(op, doubles, rows),
            Code::WordArithmetic => {
                words[out].0 = word::arithmetic(op, widths, &words[a].0, &words[b].0)
            }
            Code::SingleTest => {
                singles[out].0 = test(op, self.metric, &singles[a].0, &singles[b].0)
            }
            Code::DoubleTest => {
                singles[out].0 = test(op, self.metric, &doubles[a].0, &doubles[b].0)
            }
            Code::WordTest => {
                singles[out].0 = word::compare(op, widths[1], &words[a].0, &words[b].0)
            }
            Code::Logic => singles[out].0 = logic(op, &singles[a].0, &singles[b].0),
            Code::Choose(bank) => {
                let condition = singles[a].0;
                match bank {
                    Bank::Double => choose(&condition, doubles, rows),
                    Bank::Word => choose(&condition, words, rows),
                    Bank::Long => choose(&condition, longs, rows),
                    _ => choose(&condition, singles, rows),
                }
            }
            Code::Convert(from, to) => {
                convert(&mut self.registers, op, [from, to], widths, [out, a])
            }
            Code::Long(banks) => long::execute(&mut self.registers, instruction, banks),
            Code::Exact => self.execute_exactly(node),
        }
    }

    #[inline(never)]
    fn execute_exactly(&mut self, id: NodeId) {
        let (graph, home) = (self.graph, self.homes[id]);
        let node = &graph[id];
        let is_slow = self.program[id].cost > 1_000_000;
        for lane in 0..L {
            if (lane == 0 || is_slow)
                && let Err(reason) = self.check()
            {
                self.stopped = Some(reason);
                return;
            }
            let value = |&operand: &NodeId| {
                self.registers.value(self.homes[operand], graph[operand].space, lane)
            };
            let operands: SmallVec<[Value; 3]> = node.operands.iter().map(value).collect();
            let result = node.evaluate(&operands);
            if let (Value::Bool(truth), &[x, y]) = (&result, &node.operands[..])
                && self.metric != Metric::Truth
                && let Space::Float(_) | Space::Word { .. } = graph[x].space
            {
                let gap = self.key(x, lane).abs_diff(self.key(y, lane)) as f32;
                self.registers.singles[home.row as usize].0[lane] = distance(*truth, gap.min(1e38));
            } else {
                self.registers.set_value(home, node.space, lane, result);
            }
        }
    }
}

#[inline(always)]
fn test<T: Real, const L: usize>(op: Op, metric: Metric, x: &[T; L], y: &[T; L]) -> [f32; L] {
    match op {
        Op::FpIs(class) => real::classify(class, x),
        _ => real::compare(op, metric, x, y),
    }
}

#[inline(always)]
fn logic<const L: usize>(op: Op, x: &[f32; L], y: &[f32; L]) -> [f32; L] {
    let least = |a: f32, b: f32| if a < b { a } else { b };
    match op {
        Op::Not => lanes(|i| -x[i]),
        // To make it true, every false part must change; to make it false, only the nearest.
        Op::And => lanes(|i| {
            let both_false = (x[i] < 0.0) & (y[i] < 0.0);
            if both_false { -least(-x[i] - y[i], FARTHEST) } else { least(x[i], y[i]) }
        }),
        _ => lanes(|i| {
            let nearest = least(x[i].abs(), y[i].abs());
            if (x[i] > 0.0) == (y[i] > 0.0) { nearest } else { -nearest }
        }),
    }
}

#[inline(always)]
fn choose<T: Copy + Default, const L: usize>(
    condition: &[f32; L],
    rows: &mut [Row<T, L>],
    [out, _, a, b]: [usize; 4],
) {
    let (x, y) = (rows[a].0, rows[b].0);
    rows[out].0 = lanes(|i| if condition[i] > 0.0 { x[i] } else { y[i] });
}

#[inline(always)]
fn convert<const L: usize>(
    registers: &mut Registers<L>,
    op: Op,
    banks: [Bank; 2],
    widths: [u32; 2],
    [out, a]: [usize; 2],
) {
    let Registers { singles, doubles, words, .. } = registers;
    macro_rules! from_word {
        ($float:ty) => {{
            let x = &words[a].0;
            match op {
                Op::FpFromSigned(_) => lanes(|i| word::signed(x[i], widths[1]) as $float),
                Op::FpFromUnsigned(_) => lanes(|i| x[i] as $float),
                _ => lanes(|i| <$float>::from_bits(x[i] as _)),
            }
        }};
    }
    // `as` saturates and takes NaN to zero, as the evaluator does.
    macro_rules! to_word {
        ($rows:expr, $quiet_nan:expr) => {{
            let (x, mask) = (&$rows[a].0, word::mask(widths[0]));
            let most = (mask >> 1) as i64;
            match op {
                Op::FpToSigned(_) => lanes(|i| (x[i] as i64).clamp(!most, most) as u64 & mask),
                Op::FpToUnsigned(_) => lanes(|i| (x[i] as u64).min(mask)),
                _ => lanes(|i| if x[i].is_nan() { $quiet_nan } else { u64::from(x[i].to_bits()) }),
            }
        }};
    }
    match banks {
        [Bank::Word, Bank::Single] => singles[out].0 = from_word!(f32),
        [Bank::Word, _] => doubles[out].0 = from_word!(f64),
        [Bank::Single, Bank::Word] => words[out].0 = to_word!(singles, 0x7fc << 20),
        [_, Bank::Word] => words[out].0 = to_word!(doubles, 0x7ff8 << 48),
        [Bank::Single, _] => {
            let x = &singles[a].0;
            doubles[out].0 = lanes(|i| x[i].into());
        }
        _ => {
            let x = &doubles[a].0;
            singles[out].0 = lanes(|i| x[i] as f32);
        }
    }
}
