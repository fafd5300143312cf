//! Words that are too wide to key, such as the exact product of two `int64_t`.
//!
//! A key of such a word is its signed value, saturated: the least and the greatest key each
//! stand for all the values beyond as well. Arithmetic is followed only while no operand can be
//! saturated and no result can wrap. Bitwise operations, shifts and divisions prune nothing.

use super::modular::{Span, corners, meet, quotients, read};
use super::{Constraint, Domains, EMPTY, boolean, decided, range, truth};
use crate::Op;
use crate::graph::{Domain, Key, Space};

struct Words<'a> {
    constraint: &'a Constraint<'a>,
    domains: &'a Domains,
}

pub(super) fn project(constraint: &Constraint, place: usize, domains: &Domains) -> Domain {
    let words = Words { constraint, domains };
    let projected = match constraint.op {
        Op::Ite => Some(boolean::choice(constraint, place, domains)),
        Op::Equal => words.equal(place),
        Op::BvSlt => words.less(place),
        Op::BvUlt if words.span(1).0 >= 0 && words.span(2).0 >= 0 => words.less(place),
        Op::BvUlt => None,
        _ if place == 0 => words.result().map(|span| words.restrict(0, span)),
        _ => words.operand(place).map(|span| words.restrict(place, span)),
    };
    projected.unwrap_or(domains[place])
}

impl Words<'_> {
    /// The keys at a place. For a keyed word, its values when read as signed.
    fn span(&self, place: usize) -> Span {
        let keys = self.domains[place].range.expect("domains are not empty");
        match self.constraint.spaces[place] {
            Space::Word { width, .. } => read(keys, width, true),
            _ => keys,
        }
    }

    fn is_saturated(&self, place: usize, key: Key) -> bool {
        let space = self.constraint.spaces[place];
        !space.is_keyed() && (key == space.ends().0 || key == space.ends().1)
    }

    /// The signed values at a place, unless they may lie beyond the keys.
    fn exact(&self, place: usize) -> Option<Span> {
        let (lo, hi) = self.span(place);
        (!self.is_saturated(place, lo) && !self.is_saturated(place, hi)).then_some((lo, hi))
    }

    fn unsigned(&self, place: usize) -> Option<Span> {
        match self.constraint.spaces[place] {
            Space::Word { width, .. } => Some(read(self.domains[place].range?, width, false)),
            _ => self.exact(place).filter(|span| span.0 >= 0),
        }
    }

    fn width(&self, place: usize) -> u32 {
        self.constraint.spaces[place].width()
    }

    /// The keys at a place that stand for these signed values.
    fn restrict(&self, place: usize, (lo, hi): Span) -> Domain {
        match self.constraint.spaces[place] {
            _ if lo > hi => EMPTY,
            Space::Word { width, .. } => meet(&self.domains[place], (lo, hi), width),
            space => {
                let (least, most) = space.ends();
                range(lo.clamp(least, most), hi.clamp(least, most)).intersect(&self.domains[place])
            }
        }
    }

    fn equal(&self, place: usize) -> Option<Domain> {
        let common = self.domains[1].intersect(&self.domains[2]);
        if place > 0 {
            return truth(&self.domains[0])?.then_some(common);
        }
        let is_same = |(lo, hi): Span| lo == hi && self.span(2) == (lo, hi);
        let holds = self.exact(1).is_some_and(is_same);
        Some(decided((holds || common.is_empty()).then_some(holds)))
    }

    fn less(&self, place: usize) -> Option<Domain> {
        let (x, y) = (self.span(1), self.span(2));
        // Two values that differ may share a saturated key.
        let gap = |key| Key::from(!self.is_saturated(1, key));
        if place == 0 {
            let fails = x.0 + gap(x.0) > y.1;
            return Some(decided((fails || x.1 < y.0).then_some(!fails)));
        }
        Some(match (place, truth(&self.domains[0])?) {
            (1, true) => range(x.0, y.1 - gap(y.1)),
            (_, true) => range(x.0 + gap(x.0), y.1),
            (_, false) => range(y.0, x.1),
        })
    }

    /// The signed values of the result. If that is a keyed word, they may have to wrap.
    fn result(&self) -> Option<Span> {
        let x = self.exact(1)?;
        let (lo, hi) = match self.constraint.op {
            Op::SignExtend(_) => x,
            Op::BvNot => (!x.1, !x.0),
            Op::BvAdd => corners(x, self.exact(2)?, Key::checked_add)?,
            Op::BvSub => corners(x, self.exact(2)?, Key::checked_sub)?,
            Op::BvMul => corners(x, self.exact(2)?, Key::checked_mul)?,
            Op::Extract { low, .. } => (x.0 >> low.min(127), x.1 >> low.min(127)),
            Op::Concat => corners(x, self.unsigned(2)?, |high, low| {
                let unit = if high == 0 { 0 } else { Key::checked_pow(2, self.width(2))? };
                high.checked_mul(unit)?.checked_add(low)
            })?,
            _ => return None,
        };
        let fits = |value: Key| matches!(value >> (self.width(0) - 1).min(127), -1 | 0);
        (self.constraint.spaces[0].is_keyed() || fits(lo) && fits(hi)).then_some((lo, hi))
    }

    /// The signed values of an operand, where the operation is known not to wrap.
    fn operand(&self, place: usize) -> Option<Span> {
        let (result, own, z) = (self.result()?, self.exact(place)?, self.span(0));
        let z = match self.constraint.spaces[0] {
            Space::WideWord(_) => (
                if self.is_saturated(0, z.0) && z.0 < 0 { result.0 } else { z.0 },
                if self.is_saturated(0, z.1) && z.1 > 0 { result.1 } else { z.1 },
            ),
            _ => return None,
        };
        let other = || self.exact(3 - place);
        let (lo, hi) = match (self.constraint.op, place) {
            _ if z.0 > z.1 => return None,
            (Op::SignExtend(_), _) => z,
            (Op::BvAdd, _) => corners(z, other()?, Key::checked_sub)?,
            (Op::BvSub, 1) => corners(z, other()?, Key::checked_add)?,
            (Op::BvSub, _) => corners(other()?, z, Key::checked_sub)?,
            (Op::BvMul, _) => quotients(z, other()?)?,
            _ => return None,
        };
        Some((lo.max(own.0), hi.min(own.1)))
    }
}
