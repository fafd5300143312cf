//! Bit-vector operations. Each works out a span of integers and leaves the wrapping to
//! [`meet`]. Exclusive or, shifts and divisions prune their result only.

use super::modular::{Span, corners, meet, quotients, read};
use super::{Constraint, Domains, decided, truth};
use crate::Op;
use crate::graph::{Domain, Key};

struct Words<'a> {
    constraint: &'a Constraint<'a>,
    domains: &'a Domains,
}

pub(super) fn project(constraint: &Constraint, place: usize, domains: &Domains) -> Domain {
    let words = Words { constraint, domains };
    if let Op::BvUlt | Op::BvSlt = constraint.op {
        return words.less(place, constraint.op == Op::BvSlt);
    }
    let span = if place == 0 { words.result() } else { words.operand(place) };
    span.map_or(domains[place], |span| meet(&domains[place], span, words.width(place)))
}

impl Words<'_> {
    fn width(&self, place: usize) -> u32 {
        self.constraint.spaces[place].width()
    }

    /// The keys at a place, in whichever reading it has.
    fn span(&self, place: usize) -> Span {
        self.domains[place].range.expect("domains are not empty")
    }

    fn unsigned(&self, place: usize) -> Span {
        read(self.span(place), self.width(place), false)
    }

    fn signed(&self, place: usize) -> Span {
        read(self.span(place), self.width(place), true)
    }

    fn less(&self, place: usize, signed: bool) -> Domain {
        let width = self.width(1);
        let [x, y] = [1, 2].map(|place| read(self.span(place), width, signed));
        let allowed = match (place, truth(&self.domains[0])) {
            (0, _) => return decided((x.1 < y.0 || x.0 >= y.1).then_some(x.1 < y.0)),
            (_, None) => return self.domains[place],
            (1, Some(true)) => (x.0, y.1 - 1),
            (1, Some(false)) => (y.0, x.1),
            (_, Some(true)) => (x.0 + 1, y.1),
            (_, Some(false)) => (y.0, x.1),
        };
        meet(&self.domains[place], allowed, width)
    }

    fn result(&self) -> Option<Span> {
        let last = self.constraint.members.len() - 1;
        let (x, y) = (self.span(1), self.span(last));
        let ones_over = |key: Key| (key as u128 + 1).next_power_of_two() as Key - 1;
        let shift = || {
            let (least, most) = self.unsigned(2);
            (least.min(self.width(1).into()), most.min(self.width(1).into()))
        };
        Some(match self.constraint.op {
            Op::BvNot => (!x.1, !x.0),
            Op::BvAdd => (x.0 + y.0, x.1 + y.1),
            Op::BvSub => (x.0 - y.1, x.1 - y.0),
            Op::ZeroExtend(_) => self.unsigned(1),
            Op::SignExtend(_) => self.signed(1),
            Op::Extract { low, .. } => (x.0 >> low, x.1 >> low),
            Op::Concat => {
                let (y, cut) = (self.unsigned(2), self.width(2));
                ((x.0 << cut) + y.0, (x.1 << cut) + y.1)
            }
            _ if x.0 == x.1 && y.0 == y.1 => {
                let key = self.constraint.result_at(&[x.0, y.0]);
                (key, key)
            }
            Op::BvMul => corners(self.nearest_zero(1), self.nearest_zero(2), Key::checked_mul)?,
            Op::BvAnd => (0, self.unsigned(1).1.min(self.unsigned(2).1)),
            Op::BvOr | Op::BvXor => {
                let (x, y) = (self.unsigned(1), self.unsigned(2));
                let least = if self.constraint.op == Op::BvOr { x.0.max(y.0) } else { 0 };
                (least, ones_over(x.1.max(y.1)))
            }
            Op::BvShl => corners(x, shift(), |x, by| x.checked_mul(1 << by))?,
            Op::BvLshr => corners(self.unsigned(1), shift(), |x, by| Some(x >> by))?,
            Op::BvAshr => corners(self.signed(1), shift(), |x, by| Some(x >> by))?,
            Op::BvUdiv => corners(self.unsigned(1), nonzero(self.unsigned(2))?, Key::checked_div)?,
            Op::BvSdiv => corners(self.signed(1), nonzero(self.signed(2))?, Key::checked_div)?,
            Op::BvUrem => remainder(self.unsigned(1), self.unsigned(2)),
            Op::BvSrem => remainder(self.signed(1), self.signed(2)),
            op => unreachable!("{op:?} is not a core operation on words"),
        })
    }

    /// A constant factor of -1 must not count as the greatest word.
    fn nearest_zero(&self, place: usize) -> Span {
        let (lo, hi) = self.span(place);
        if lo == hi { self.signed(place) } else { (lo, hi) }
    }

    fn operand(&self, place: usize) -> Option<Span> {
        let (z, own) = (self.span(0), self.span(place));
        let other = || self.span(3 - place);
        let within = |span: Span| {
            let domain = Domain { range: Some(span), nan: false };
            meet(&domain, z, self.width(0)).range.unwrap_or((1, 0))
        };
        Some(match (self.constraint.op, place) {
            (Op::BvNot, _) => (!z.1, !z.0),
            (Op::BvAdd, _) => (z.0 - other().1, z.1 - other().0),
            (Op::BvSub, 1) => (z.0 + other().0, z.1 + other().1),
            (Op::BvSub, _) => (other().0 - z.1, other().1 - z.0),
            (Op::SignExtend(_), _) => within(self.signed(1)),
            (Op::Extract { low, .. }, _) => {
                let (first, last) = within((own.0 >> low, own.1 >> low));
                (own.0.max(first << low), own.1.min(((last + 1) << low) - 1))
            }
            (Op::BvAnd, _) => (self.unsigned(0).0, self.unsigned(place).1),
            (Op::BvOr, _) => (0, self.unsigned(0).1),
            (Op::Concat, 1) => {
                let (y, cut) = (self.unsigned(2), self.width(2));
                (-((y.1 - z.0) >> cut), (z.1 - y.0) >> cut)
            }
            (Op::Concat, _) => z,
            (Op::BvMul, _) => {
                let factor = nonzero(self.nearest_zero(3 - place))?;
                let products = corners(own, factor, Key::checked_mul)?;
                let headroom = Key::MAX >> 2;
                if products.0 < -headroom || products.1 > headroom {
                    return None;
                }
                let products = Some(within(products)).filter(|(first, last)| first <= last);
                products.map_or(Some((1, 0)), |products| quotients(products, factor))?
            }
            _ => return None,
        })
    }
}

fn nonzero(span: Span) -> Option<Span> {
    (span.0 > 0 || span.1 < 0).then_some(span)
}

/// A remainder lies between zero and the dividend, and short of a divisor that is not zero.
fn remainder(x: Span, y: Span) -> Span {
    let most = nonzero(y).map_or(Key::MAX, |y| y.0.abs().max(y.1.abs()) - 1);
    (x.0.clamp(-most, 0), x.1.clamp(0, most))
}
