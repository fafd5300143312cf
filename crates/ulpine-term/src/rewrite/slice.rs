//! Rules that move bits about. Shifts and masks by constants become `concat` and `extract`,
//! so that a word which is taken apart and put together again is seen to be itself.

use super::Rewriter;
use crate::Op;
use crate::term::TermId;

/// Wider fields stay whole, so that the bytes of a masked word can be joined again.
const MAX_FLAG_WIDTH: u32 = 2;

/// Zero extension is `concat` with zeros.
pub(super) fn zero_extension(rw: &mut Rewriter, op: Op, args: &[TermId]) -> Option<TermId> {
    let Op::ZeroExtend(more) = op else { return None };
    if more == 0 {
        return Some(args[0]);
    }
    let zeros = rw.word(more, 0);
    Some(rw.make(Op::Concat, &[zeros, args[0]]))
}

/// Extending by nothing does nothing, and two extensions of one kind are one.
pub(super) fn repeated_extension(rw: &mut Rewriter, op: Op, args: &[TermId]) -> Option<TermId> {
    match (op, rw.application(args[0])) {
        (Op::SignExtend(0) | Op::ZeroExtend(0), _) => Some(args[0]),
        (Op::ZeroExtend(m), Some((Op::ZeroExtend(n), &[x]))) => {
            Some(rw.make(Op::ZeroExtend(m + n), &[x]))
        }
        (Op::SignExtend(m), Some((Op::SignExtend(n), &[x]))) => {
            Some(rw.make(Op::SignExtend(m + n), &[x]))
        }
        _ => None,
    }
}

/// A shift by a constant keeps some of the bits and pads them.
pub(super) fn constant_shift(rw: &mut Rewriter, op: Op, args: &[TermId]) -> Option<TermId> {
    let (Op::BvShl | Op::BvLshr | Op::BvAshr, &[x, k]) = (op, args) else { return None };
    let width = rw.width(x);
    let by = u32::try_from(rw.bit_vec(k)?.unsigned()).unwrap_or(width).min(width);
    Some(match op {
        _ if by == 0 => x,
        Op::BvAshr => {
            let by = by.min(width - 1);
            let kept = rw.bits(x, by, width);
            rw.make(Op::SignExtend(by), &[kept])
        }
        _ if by == width => rw.word(width, 0),
        Op::BvLshr => {
            let kept = rw.bits(x, by, width);
            rw.make(Op::ZeroExtend(by), &[kept])
        }
        _ => {
            let parts = [rw.bits(x, 0, width - by), rw.word(by, 0)];
            rw.make(Op::Concat, &parts)
        }
    })
}

/// `op` on the bits from `cut` up, and on those below.
fn split(rw: &mut Rewriter, op: Op, [x, y]: [TermId; 2], cut: u32) -> [TermId; 2] {
    [(cut, rw.width(x)), (0, cut)].map(|(low, end)| {
        let parts = [rw.bits(x, low, end), rw.bits(y, low, end)];
        rw.make(op, &parts)
    })
}

/// A bitwise operation with a constant of two or three runs works on each run by itself.
pub(super) fn mask(rw: &mut Rewriter, op: Op, args: &[TermId]) -> Option<TermId> {
    let (Op::BvAnd | Op::BvOr | Op::BvXor, &[x, k]) = (op, args) else { return None };
    let mask = rw.bit_vec(k)?;
    let cuts = (1..mask.width()).filter(|&place| mask.bit(place) != mask.bit(place - 1));
    let ([cut] | [_, cut]) = cuts.take(3).collect::<Vec<_>>()[..] else { return None };
    let parts = split(rw, op, [x, k], cut);
    Some(rw.make(Op::Concat, &parts))
}

/// A bitwise operation on a padded word works on the padding by itself.
pub(super) fn bitwise_by_parts(rw: &mut Rewriter, op: Op, args: &[TermId]) -> Option<TermId> {
    let (Op::BvAnd | Op::BvOr | Op::BvXor, &[x, y]) = (op, args) else { return None };
    let cut = [x, y].into_iter().find_map(|word| {
        let [high, low] = rw.operands(Op::Concat, word)?;
        rw.value(high).or(rw.value(low)).map(|_| rw.width(low))
    })?;
    let parts = split(rw, op, [x, y], cut);
    Some(rw.make(Op::Concat, &parts))
}

/// An extract of everything, of an extract, of a concat or of an extension reads the source.
pub(super) fn extract_within(rw: &mut Rewriter, op: Op, args: &[TermId]) -> Option<TermId> {
    let (Op::Extract { high, low }, &[word]) = (op, args) else { return None };
    let end = high + 1;
    if end - low == rw.width(word) {
        return Some(word);
    }
    Some(match rw.application(word)? {
        (Op::Extract { low: base, .. }, &[x]) => rw.bits(x, base + low, base + end),
        (Op::Concat, &[upper, lower]) => match rw.width(lower) {
            cut if end <= cut => rw.bits(lower, low, end),
            cut if cut <= low => rw.bits(upper, low - cut, end - cut),
            cut => {
                let parts = [rw.bits(upper, 0, end - cut), rw.bits(lower, low, cut)];
                rw.make(Op::Concat, &parts)
            }
        },
        (Op::ZeroExtend(_), &[x]) if rw.width(x) <= low => rw.word(end - low, 0),
        (Op::ZeroExtend(_), &[x]) => {
            let last = end.min(rw.width(x));
            let kept = rw.bits(x, low, last);
            if last == end { kept } else { rw.make(Op::ZeroExtend(end - last), &[kept]) }
        }
        (Op::SignExtend(_), &[x]) => {
            let (first, last) = (low.min(rw.width(x) - 1), end.min(rw.width(x)));
            let kept = rw.bits(x, first, last);
            rw.make(Op::SignExtend((end - low) - (last - first)), &[kept])
        }
        _ => return None,
    })
}

/// A flag of a register that was read, masked and written back is taken from each side of the mask.
pub(super) fn masked_flag(rw: &mut Rewriter, op: Op, args: &[TermId]) -> Option<TermId> {
    let (Op::Extract { high, low }, &[whole]) = (op, args) else { return None };
    if high - low >= MAX_FLAG_WIDTH {
        return None;
    }
    // Masks that leave the flag alone are skipped in a loop, since a register may have hundreds.
    let mut word = whole;
    while let Some((bitwise @ (Op::BvAnd | Op::BvOr), &[x, k])) = rw.application(word)
        && let Some(mask) = rw.bit_vec(k)
    {
        let is_kept = |place| mask.bit(place) == (bitwise == Op::BvAnd);
        if !(low..=high).any(is_kept) {
            return Some(rw.make(op, &[k]));
        } else if !(low..=high).all(is_kept) {
            let fields = [x, k].map(|side| rw.make(op, &[side]));
            return Some(rw.make(bitwise, &fields));
        }
        word = x;
    }
    (word != whole).then(|| rw.make(op, &[word]))
}

/// An extract goes inside a complement.
pub(super) fn extract_inward(rw: &mut Rewriter, op: Op, args: &[TermId]) -> Option<TermId> {
    let Op::Extract { .. } = op else { return None };
    let [x] = rw.operands(Op::BvNot, args[0])?;
    let part = rw.make(op, &[x]);
    Some(rw.make(Op::BvNot, &[part]))
}

/// `(a ++ b) ++ c` is `a ++ (b ++ c)`.
pub(super) fn concat_rightward(rw: &mut Rewriter, op: Op, args: &[TermId]) -> Option<TermId> {
    let Op::Concat = op else { return None };
    let [a, b] = rw.operands(op, args[0])?;
    let rest = rw.make(op, &[b, args[1]]);
    Some(rw.make(op, &[a, rest]))
}

/// Two constants side by side are one, and so are two neighbouring extracts of one word.
pub(super) fn join_neighbours(rw: &mut Rewriter, op: Op, args: &[TermId]) -> Option<TermId> {
    let (Op::Concat, &[a, rest]) = (op, args) else { return None };
    let (b, tail) = rw.operands(op, rest).map_or((rest, None), |[b, tail]| (b, Some(tail)));
    let joined = match (rw.application(a), rw.application(b)) {
        (
            Some((Op::Extract { high, low: cut }, &[x])),
            Some((Op::Extract { high: top, low }, &[y])),
        ) if x == y && cut == top + 1 => rw.bits(x, low, high + 1),
        _ if rw.value(a).and(rw.value(b)).is_some() => rw.make(op, &[a, b]),
        _ => return None,
    };
    Some(tail.map_or(joined, |tail| rw.make(op, &[joined, tail])))
}

/// `a ++ b = k` holds of each part.
pub(super) fn equal_by_parts(rw: &mut Rewriter, op: Op, args: &[TermId]) -> Option<TermId> {
    let (Op::Equal, &[x, k]) = (op, args) else { return None };
    let [_, low] = rw.value(k).and(rw.operands(Op::Concat, x))?;
    let parts = split(rw, op, [x, k], rw.width(low));
    Some(rw.make(Op::And, &parts))
}
