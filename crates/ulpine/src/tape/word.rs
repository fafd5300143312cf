//! Words of up to 64 bits in lanes. The bits above a word's width are zero.

use super::real::distance;
use super::row::lanes;
use crate::Op;

#[inline(always)]
pub(super) fn mask(width: u32) -> u64 {
    u64::MAX >> (64 - width)
}

#[inline(always)]
pub(super) fn signed(word: u64, width: u32) -> i64 {
    (word << (64 - width)) as i64 >> (64 - width)
}

pub(super) fn long_mask(width: u32) -> u128 {
    u128::MAX >> (128 - width)
}

pub(super) fn long_signed(word: u128, width: u32) -> i128 {
    (word << (128 - width)) as i128 >> (128 - width)
}

/// `widths` are those of the result and of the last operand.
#[inline(always)]
pub(super) fn arithmetic<const L: usize>(
    op: Op,
    widths: [u32; 2],
    x: &[u64; L],
    y: &[u64; L],
) -> [u64; L] {
    let width = widths[1];
    let (a, b) = (|i: usize| signed(x[i], width), |i: usize| signed(y[i], width));
    let raw: [u64; L] = match op {
        Op::BvNot => lanes(|i| !x[i]),
        Op::BvAnd => lanes(|i| x[i] & y[i]),
        Op::BvOr => lanes(|i| x[i] | y[i]),
        Op::BvXor => lanes(|i| x[i] ^ y[i]),
        Op::BvAdd => lanes(|i| x[i].wrapping_add(y[i])),
        Op::BvSub => lanes(|i| x[i].wrapping_sub(y[i])),
        Op::BvMul => lanes(|i| x[i].wrapping_mul(y[i])),
        Op::BvUdiv => lanes(|i| x[i].checked_div(y[i]).unwrap_or(u64::MAX)),
        Op::BvUrem => lanes(|i| x[i].checked_rem(y[i]).unwrap_or(x[i])),
        Op::BvSdiv => lanes(|i| match y[i] {
            0 if a(i) < 0 => 1,
            0 => u64::MAX,
            _ => a(i).wrapping_div(b(i)) as u64,
        }),
        Op::BvSrem => lanes(|i| if y[i] == 0 { x[i] } else { a(i).wrapping_rem(b(i)) as u64 }),
        Op::BvShl => lanes(|i| if y[i] < 64 { x[i] << y[i] } else { 0 }),
        Op::BvLshr => lanes(|i| if y[i] < 64 { x[i] >> y[i] } else { 0 }),
        Op::BvAshr => lanes(|i| (a(i) >> y[i].min(63)) as u64),
        Op::Concat => lanes(|i| x[i] << width | y[i]),
        Op::Extract { low, .. } => lanes(|i| x[i] >> low),
        Op::ZeroExtend(_) => *x,
        Op::SignExtend(_) => lanes(|i| a(i) as u64),
        _ => unreachable!("{op:?} is not a core operation on words"),
    };
    lanes(|i| raw[i] & mask(widths[0]))
}

#[inline(always)]
pub(super) fn compare<const L: usize>(op: Op, width: u32, x: &[u64; L], y: &[u64; L]) -> [f32; L] {
    let (a, b) = (|i: usize| signed(x[i], width), |i: usize| signed(y[i], width));
    match op {
        Op::BvUlt => lanes(|i| distance(x[i] < y[i], x[i].abs_diff(y[i]) as f32)),
        Op::BvSlt => lanes(|i| distance(a(i) < b(i), a(i).abs_diff(b(i)) as f32)),
        _ => lanes(|i| {
            distance(x[i] == y[i], signed(x[i].wrapping_sub(y[i]), width).unsigned_abs() as f32)
        }),
    }
}
