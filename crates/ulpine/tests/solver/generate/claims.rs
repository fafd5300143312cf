//! Claims that are only just true or only just false, found by looking at the table.

use ulpine::{Class, Op, Sort};

use super::variables::comparisons;
use super::{Family, Generator};
use crate::oracle::Id;
use crate::oracle::code::{Code, Order};

impl Generator {
    fn can_hold(&self, claim: Id) -> bool {
        self.table.models(&self.asserted).any(|point| self.table.at(claim, point) == 1)
    }

    /// The claim or, if it cannot hold, its opposite.
    pub(super) fn possible(&mut self, claim: Id) -> Id {
        if self.can_hold(claim) { claim } else { self.table.apply(Op::Not, &[claim]) }
    }

    /// The ranks that a term takes under the assertions, in order.
    fn attained(&self, order: Order, term: Id) -> Vec<Code> {
        let points = self.table.models(&self.asserted);
        let mut ranks: Vec<_> = points.filter_map(|p| order.rank(self.table.at(term, p))).collect();
        ranks.sort_unstable();
        ranks.dedup();
        ranks
    }

    /// A claim that leaves some points.
    pub(super) fn premise(&mut self) -> Id {
        let (sort, depth) = (self.any_sort(), self.rng.u32(..3));
        let claim = if matches!(sort, Sort::Float(_) | Sort::BitVec(_)) && self.chance(40) {
            let term = self.term(&sort, depth);
            self.cut(term)
        } else {
            self.condition(depth)
        };
        self.possible(claim)
    }

    /// A bound on the term, through the middle of its values.
    pub(super) fn cut(&mut self, term: Id) -> Id {
        let order = self.order(&self.table.sort(term));
        let ranks = self.attained(order, term);
        let (rank, upward) =
            (if ranks.is_empty() { 0 } else { self.pick(&ranks) }, self.chance(50));
        self.at_or_past(order, term, rank, upward)
    }

    /// That the term reaches `rank`, in one of the ways to say so. They differ on NaN and zeros.
    fn at_or_past(&mut self, order: Order, term: Id, rank: Code, upward: bool) -> Id {
        let strict = self.chance(40);
        let rank =
            if strict { rank.saturating_add_signed(if upward { -1 } else { 1 }) } else { rank };
        let bound = self.table.constant(self.table.sort(term), order.code(rank));
        let [lesser, greater] = if upward { [bound, term] } else { [term, bound] };
        if self.chance(85) {
            return self.table.apply(comparisons(order)[usize::from(!strict)], &[lesser, greater]);
        }
        let short = self.table.apply(comparisons(order)[usize::from(strict)], &[greater, lesser]);
        self.table.apply(Op::Not, &[short])
    }

    /// That the term reaches its true extreme or the next value, or hits a value or a gap.
    pub(super) fn edge(&mut self, term: Id) -> Id {
        let sort = self.table.sort(term);
        let order = self.order(&sort);
        let ranks = self.attained(order, term);
        let (Some(&least), Some(&greatest)) = (ranks.first(), ranks.last()) else {
            return self.table.apply(Op::Distinct, &[term, term]);
        };
        let (beyond, upward) = (self.family != Family::Planted && self.chance(55), self.chance(50));
        let step = i128::from(beyond) * if upward { 1 } else { -1 };
        if self.chance(70) {
            let extreme = if upward { greatest } else { least };
            return self.at_or_past(order, term, extreme.saturating_add_signed(step), upward);
        }
        let mut targets: Vec<_> =
            ranks.iter().map(|rank| rank.saturating_add_signed(step)).collect();
        targets.retain(|target| !beyond || ranks.binary_search(target).is_err());
        let target = if targets.is_empty() { least } else { self.pick(&targets) };
        let target = self.table.constant(sort, order.code(target));
        let ieee = matches!(order, Order::Float(_)) && self.chance(50);
        self.table.apply(if ieee { Op::FpEq } else { Op::Equal }, &[term, target])
    }

    /// Holds some terms close to their values in one model, so that few others are left to find
    /// if that one is pruned.
    pub(super) fn pin(&mut self) {
        let Some(point) = self.table.models(&self.asserted).next() else { return };
        let mut terms = self.table.cone(self.asserted.iter().copied());
        terms.retain(|&term| {
            let node = &self.table.nodes[term];
            matches!(node.sort, Sort::Float(_) | Sort::BitVec(_)) && !node.args.is_empty()
        });
        self.rng.shuffle(&mut terms);
        for &term in terms.iter().take(self.rng.usize(1..5)) {
            let order = self.order(&self.table.sort(term));
            let Some(rank) = order.rank(self.table.at(term, point)) else { continue };
            let [below, above] = [(); 2].map(|()| self.pick(&[0, 0, 1, 3, 1000]));
            let ends = [rank.saturating_sub(below), rank.saturating_add(above)];
            let band = self.between(order, term, ends.map(|end| order.code(end)));
            self.asserted.push(band);
        }
    }

    /// Most edges are dull while a term can be infinite or NaN.
    pub(super) fn assume_finite(&mut self, term: Id) {
        let classes = [Class::Infinite, Class::Nan].map(|c| self.table.apply(Op::FpIs(c), &[term]));
        let special = self.table.apply(Op::Or, &classes);
        let finite = self.table.apply(Op::Not, &[special]);
        if self.can_hold(special) && self.can_hold(finite) {
            self.asserted.push(finite);
        }
    }

    pub(super) fn goal(&mut self) -> Id {
        let (sort, depth) = (self.any_sort(), self.rng.u32(1..4));
        let ordered = matches!(sort, Sort::Float(_) | Sort::BitVec(_));
        if !ordered || self.chance(if self.family == Family::Theories { 80 } else { 30 }) {
            return self.squeeze();
        }
        let term = self.term(&sort, depth);
        let edge = self.edge(term);
        if self.chance(85) {
            return edge;
        }
        let other = self.term(&sort, depth);
        let other = self.edge(other);
        self.table.apply(Op::Or, &[edge, other])
    }

    /// Assumes conditions until one is settled by those before it, and gives that one, either way.
    fn squeeze(&mut self) -> Id {
        for _ in 0..8 {
            let depth = self.rng.u32(..3);
            let claim = self.condition(depth);
            let mut sides = [claim, self.table.apply(Op::Not, &[claim])];
            sides.sort_by_key(|&side| {
                self.table.models(&self.asserted).filter(|&p| self.table.at(side, p) == 1).count()
            });
            if self.can_hold(sides[0]) {
                self.asserted.push(sides[0]);
            } else if self.table.models(&sides[..1]).next().is_some() || self.chance(15) {
                return sides[usize::from(self.chance(45))];
            }
        }
        self.condition(1)
    }
}
