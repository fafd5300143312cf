//! Operations that are defined by others, so that no engine needs to know them.

use super::Rewriter;
use crate::term::{Args, TermId};
use crate::{Class, Op};

pub(super) fn expand(rw: &mut Rewriter, op: Op, args: &[TermId]) -> Option<TermId> {
    let negated = |rw: &mut Rewriter, op, args: &[TermId]| {
        let term = rw.make(op, args);
        rw.not(term)
    };
    Some(match (op, args) {
        (Op::Or, _) => {
            let opposites: Args = args.iter().map(|&arg| rw.not(arg)).collect();
            negated(rw, Op::And, &opposites)
        }
        (Op::Implies, &[a, b]) => {
            let not_b = rw.not(b);
            negated(rw, Op::And, &[a, not_b])
        }
        (Op::Xor, _) => negated(rw, Op::Equal, args),
        (Op::Distinct, _) => {
            if rw.sort(args[0]).cardinality().is_some_and(|values| values < args.len() as u64) {
                return Some(rw.constant(false));
            }
            let pairs = (0..args.len()).flat_map(|j| (0..j).map(move |i| [args[i], args[j]]));
            let differences: Vec<_> = pairs.map(|pair| negated(rw, Op::Equal, &pair)).collect();
            rw.make(Op::And, &differences)
        }
        (Op::BvUle, &[a, b]) => negated(rw, Op::BvUlt, &[b, a]),
        (Op::BvSle, &[a, b]) => negated(rw, Op::BvSlt, &[b, a]),
        (Op::BvNeg, &[a]) => {
            let zero = rw.word(rw.width(a), 0);
            rw.make(Op::BvSub, &[zero, a])
        }
        (Op::BvSmod, &[a, b]) => signed_modulo(rw, a, b),
        (Op::FpMin, &[x, y]) => second_if_less(rw, [x, y], [y, x]),
        (Op::FpMax, &[x, y]) => second_if_less(rw, [x, y], [x, y]),
        _ => return None,
    })
}

/// The remainder, moved by one divisor if it has the other sign.
fn signed_modulo(rw: &mut Rewriter, a: TermId, b: TermId) -> TermId {
    let zero = rw.word(rw.width(a), 0);
    let remainder = rw.make(Op::BvSrem, &[a, b]);
    let signs = [a, b].map(|word| rw.make(Op::BvSlt, &[word, zero]));
    let keep = [rw.make(Op::Equal, &signs), rw.make(Op::Equal, &[remainder, zero])];
    let keep = rw.make(Op::Or, &keep);
    let moved = rw.make(Op::BvAdd, &[remainder, b]);
    rw.make(Op::Ite, &[keep, remainder, moved])
}

fn second_if_less(rw: &mut Rewriter, [x, y]: [TermId; 2], compared: [TermId; 2]) -> TermId {
    let second = [rw.is(Class::Nan, x), rw.make(Op::FpLt, &compared)];
    let second = rw.make(Op::Or, &second);
    rw.make(Op::Ite, &[second, y, x])
}
