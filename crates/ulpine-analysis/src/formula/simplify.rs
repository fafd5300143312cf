//! The rewrites that undo the clutter of lowering: truth values held in ints, and split words.

use smallvec::SmallVec;
use ulpine::Op;

use super::{Expr, Graph};

/// A slice of no more bits than this is taken from each side of a mask.
const MAX_FIELD: u32 = 2;

impl Graph {
    /// A simpler formula with the same meaning, for an operation that is not all constants.
    pub(super) fn simplify(&mut self, op: Op, args: &[Expr]) -> Option<Expr> {
        let simpler = match (op, args) {
            (Op::Not, &[a]) => self.negated(a),
            (Op::And, &[a, b]) => self.connective(a, b, Expr::FALSE),
            (Op::Or, &[a, b]) => self.connective(a, b, Expr::TRUE),
            (Op::Ite, &[condition, yes, no]) => return self.choice(condition, yes, no),
            (Op::Equal, &[a, b]) if a == b => Some(Expr::TRUE),
            (Op::Extract { high, low }, &[word]) => self.slice(word, low, high - low + 1),
            (Op::Concat, &[high, low]) => self.rejoined(high, low),
            _ => None,
        };
        simpler.or_else(|| self.on_both_constants(op, args))
    }

    /// `a`, given `not a`.
    fn negated(&self, expr: Expr) -> Option<Expr> {
        self.application(expr).filter(|(op, _)| *op == Op::Not).map(|(_, args)| args[0])
    }

    /// `and` if false decides the result, `or` if true does.
    fn connective(&self, a: Expr, b: Expr, deciding: Expr) -> Option<Expr> {
        let opposite = self.negated(a) == Some(b) || self.negated(b) == Some(a);
        if a == deciding || b == deciding || opposite {
            Some(deciding)
        } else if a == b || !b.is_node {
            Some(a)
        } else {
            (!a.is_node).then_some(b)
        }
    }

    fn choice(&mut self, condition: Expr, yes: Expr, no: Expr) -> Option<Expr> {
        Some(match (condition, yes, no) {
            (Expr::TRUE, ..) => yes,
            (Expr::FALSE, ..) => no,
            _ if yes == no => yes,
            (_, Expr::TRUE, _) => self.or(condition, no),
            (_, Expr::FALSE, _) => self.and_not(no, condition),
            (_, _, Expr::FALSE) => self.and(condition, yes),
            _ => return self.negated(condition).map(|positive| self.ite(positive, no, yes)),
        })
    }

    /// `op(c ? 1 : 2, 3)` is `c ? op(1, 3) : op(2, 3)`.
    fn on_both_constants(&mut self, op: Op, args: &[Expr]) -> Option<Expr> {
        let at = args.iter().position(|arg| arg.is_node)?;
        let (Op::Ite, &[condition, yes, no]) = self.application(args[at])? else { return None };
        if yes.is_node || no.is_node || args[at + 1..].iter().any(|arg| arg.is_node) {
            return None;
        }
        let [yes, no] = [yes, no].map(|constant| {
            let mut args = SmallVec::<[Expr; 4]>::from_slice(args);
            args[at] = constant;
            self.apply(op, &args)
        });
        Some(self.ite(condition, yes, no))
    }

    /// Bits of a word that was itself put together, taken from the part that holds them.
    fn slice(&mut self, whole: Expr, low: u32, width: u32) -> Option<Expr> {
        let (mut word, mut low) = (whole, low);
        while width < word.sort.width() {
            (word, low) = match self.application(word) {
                Some((Op::Extract { low: more, .. }, &[inner])) => (inner, low + more),
                Some((Op::Concat, &[high, rest])) if low >= rest.sort.width() => {
                    (high, low - rest.sort.width())
                }
                Some((Op::Concat | Op::ZeroExtend(_) | Op::SignExtend(_), &[.., rest]))
                    if low + width <= rest.sort.width() =>
                {
                    (rest, low)
                }
                // A field of a register that was read, masked and written back.
                Some((op @ (Op::BvAnd | Op::BvOr), &[a, b]))
                    if width <= MAX_FIELD && !(a.is_node && b.is_node) =>
                {
                    let fields = [a, b].map(|side| self.extract(side, low, width));
                    let deciding = Expr::bits(width, if op == Op::BvOr { u128::MAX } else { 0 });
                    return Some(if fields.contains(&deciding) {
                        deciding
                    } else {
                        self.apply(op, &fields)
                    });
                }
                _ => return (word != whole).then(|| self.extract(word, low, width)),
            };
        }
        Some(word)
    }

    /// Neighbouring slices of one word.
    fn rejoined(&mut self, high: Expr, low: Expr) -> Option<Expr> {
        let (Op::Extract { low: split, .. }, &[word]) = self.application(high)? else {
            return None;
        };
        let (Op::Extract { high: top, low: start }, &[same]) = self.application(low)? else {
            return None;
        };
        let width = high.sort.width() + low.sort.width();
        (word == same && top + 1 == split).then(|| self.extract(word, start, width))
    }
}
