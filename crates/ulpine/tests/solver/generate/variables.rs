//! The sorts and variables of a query, kept to a space that brute force can cover.

use ulpine::{Class, Format, Op, Sort};

use super::{Callee, Family, Generator, format};
use crate::oracle::code::{self, Code, Order};
use crate::oracle::{Id, Kind};

/// Exponent bits and precision. Those with two exponent bits have a precision past `emax`.
const TINY: [(u32, u32); 12] = [
    (2, 2),
    (2, 3),
    (2, 4),
    (2, 6),
    (3, 2),
    (3, 3),
    (3, 4),
    (3, 6),
    (4, 2),
    (4, 4),
    (4, 7),
    (5, 4),
];

/// Each is on one side of a boundary between representations, or is used in practice.
const UNUSUAL: [(u32, u32); 8] =
    [(5, 11), (8, 8), (8, 23), (9, 24), (11, 52), (12, 53), (15, 64), (15, 113)];

impl Generator {
    pub(super) fn declare(&mut self) {
        let tiny = |this: &mut Self| {
            let (exponent_bits, precision) = this.pick(&TINY);
            Sort::Float(format(exponent_bits, precision))
        };
        self.sorts = match self.family {
            Family::Tiny => vec![tiny(self), tiny(self)],
            Family::Words => {
                let width =
                    self.pick(&[1, 2, 3, 3, 4, 4, 5, 6, 8, 8, 16, 32, 63, 64, 65, 127, 128]);
                vec![Sort::BitVec(width), Sort::BitVec(self.rng.u32(1..=width))]
            }
            Family::Mixed => {
                let main = tiny(self);
                let words = [code::bits(&main), self.rng.u32(1..=4)].map(Sort::BitVec);
                [[main, tiny(self)], words].concat()
            }
            Family::Theories => return self.declare_theories(),
            Family::Windows | Family::Planted => {
                let (exponent_bits, precision) = self.pick(&UNUSUAL);
                let (single, double) = (Format::BINARY32, Format::BINARY64);
                let unusual = [format(exponent_bits, precision), single];
                let [main, other] = self.pick(&[
                    [single, double],
                    [double, single],
                    [single, double],
                    [double, single],
                    unusual,
                ]);
                let word = self.pick(&[8, 32, 64, main.width(), main.width()]);
                vec![Sort::Float(main), Sort::Float(other), Sort::BitVec(word)]
            }
        };
        if self.family != Family::Words && self.chance(15) {
            self.mode = self.table.variable(Sort::Rounding, &code::all(&Sort::Rounding));
        }
        if self.chance(15) {
            self.input(Sort::Bool, 2);
        }
        // Open results and variables that are used once need room too.
        let spare = if self.family == Family::Mixed { 8 } else { self.pick(&[1, 1, 1, 16]) };
        let (count, others) = (self.pick(&[1, 2, 2, 2, 3, 3, 4]), self.sorts.clone());
        for left in (1..=count).rev() {
            let share =
                (self.room as f64 / (spare * self.table.size()) as f64).powf(1.0 / left as f64);
            let odd =
                left < count && self.chance(if self.family == Family::Mixed { 60 } else { 15 });
            let sort = if odd { self.pick(&others) } else { others[0].clone() };
            self.input(sort, (share as usize).max(2));
        }
    }

    fn declare_theories(&mut self) {
        let (bit, pair, float) = (Sort::BitVec(1), Sort::BitVec(2), Sort::Float(format(2, 2)));
        let set = Sort::array(Sort::Bool, Sort::Bool);
        let (index, element) = self.pick(&[
            (Sort::Bool, Sort::Bool),
            (Sort::Bool, pair.clone()),
            (bit.clone(), Sort::Rounding),
            (bit.clone(), float.clone()),
            (pair.clone(), bit.clone()),
            (pair.clone(), Sort::Bool),
            (Sort::Rounding, Sort::Bool),
            (Sort::BitVec(3), Sort::Bool),
            (float.clone(), Sort::Bool),
            (bit.clone(), set.clone()),
            (bit.clone(), Sort::array(pair.clone(), Sort::Bool)),
            (set.clone(), Sort::Bool),
            (set.clone(), set.clone()),
        ]);
        self.room = 8_000;
        self.sorts = vec![Sort::array(index.clone(), element.clone()), index, element];
        if self.chance(40) {
            let other = self.pick(&[Sort::Declared("U".into()), Sort::Declared("U".into()), float]);
            self.sorts.push(other);
        }
        let sorts = self.sorts.clone();
        for number in 0..self.pick(&[0, 0, 1, 1, 2]) {
            let domain: Vec<_> = (0..self.pick(&[1, 1, 2])).map(|_| self.pick(&sorts)).collect();
            let read = domain.len() == 1 && self.chance(40);
            let kind = if read { Kind::Lookup(number) } else { Kind::Call(number) };
            let range = self.pick(&sorts);
            self.callees.push(Callee { kind, domain, range });
        }
        let limit = self.room / if self.callees.is_empty() { 1 } else { 16 };
        let declared = sorts.iter().filter(|sort| matches!(sort, Sort::Declared(_))).cloned();
        let drawn: Vec<_> = (0..8).map(|_| self.pick(&sorts)).collect();
        for sort in declared.chain(drawn) {
            if code::count(&sort).saturating_mul(self.table.size()) <= limit {
                self.input(sort, usize::MAX);
            }
        }
    }

    /// Enough values for one more unknown of a small sort. Elements of a declared sort are all
    /// alike, so a new one is one of those before it or else the next.
    pub(super) fn every_value(&self, sort: &Sort) -> Vec<Code> {
        let nodes = self.table.nodes.iter();
        let unknowns =
            nodes.filter(|node| node.sort == *sort && !matches!(node.kind, Kind::Apply(_)));
        match sort {
            Sort::Declared(_) => (0..=unknowns.count() as Code).collect(),
            _ => code::all(sort),
        }
    }

    pub(super) fn has_room_for(&self, values: usize) -> bool {
        values.saturating_mul(self.table.size()) <= self.room
    }

    fn input(&mut self, sort: Sort, values: usize) {
        let variable = self.variable(sort, values);
        self.inputs.push(variable);
        self.pool.push(variable);
    }

    /// A variable that takes about this many values at most.
    pub(super) fn variable(&mut self, sort: Sort, values: usize) -> Id {
        if code::count(&sort) <= values.saturating_mul(2) {
            return self.table.variable(sort.clone(), &self.every_value(&sort));
        }
        let order = self.order(&sort);
        let [centre, far] =
            [(); 2].map(|()| order.rank(self.code(&sort)).unwrap_or(order.ends().1));
        let (mut ranks, mut ends): (Vec<_>, _);
        if self.family == Family::Planted {
            let reach = 1 << self.rng.u32(4..code::bits(&sort).min(60));
            let far = if self.chance(50) { far } else { centre.saturating_add(reach) };
            ends = [centre.min(far), centre.max(far)];
            ranks = (2..values).map(|_| self.rng.u128(ends[0]..=ends[1])).chain(ends).collect();
        } else {
            let low = centre.saturating_sub(self.rng.u128(..values as Code));
            ends = [low, low.saturating_add(values as Code - 1)];
            // One more on each side, for a zero whose twin is outside.
            ranks = (low.saturating_sub(1)..=ends[1].saturating_add(1)).collect();
        }
        ranks.iter_mut().chain(&mut ends).for_each(|rank| *rank = order.code(*rank));
        let stray = self.chance(15).then(|| self.code(&sort));
        ranks.extend(stray);
        ranks.sort_unstable();
        ranks.dedup();

        let variable = self.table.variable(sort.clone(), &ranks);
        let mut confined = self.between(order, variable, ends);
        if let Some(stray) = stray {
            let stray = self.table.constant(sort, stray);
            let strays = self.table.apply(Op::Equal, &[variable, stray]);
            confined = self.table.apply(Op::Or, &[confined, strays]);
        }
        self.table.give(confined);
        variable
    }

    pub(super) fn between(&mut self, order: Order, term: Id, ends: [Code; 2]) -> Id {
        let [low, high] = ends.map(|end| self.table.constant(self.table.sort(term), end));
        let sides =
            [[low, term], [term, high]].map(|pair| self.table.apply(comparisons(order)[1], &pair));
        self.table.apply(Op::And, &sides)
    }

    /// A variable that an equation defines as `term`, where the sort and the room allow.
    pub(super) fn defined(&mut self, term: Id) -> Id {
        let loose = match self.table.sort(term) {
            Sort::Declared(_) => return term,
            Sort::Float(format) if self.has_room_for(1) && self.chance(30) => Some(format),
            _ => None,
        };
        let variable = match loose {
            // IEEE equality leaves the sign of a zero free.
            Some(format) => {
                let zeros = self.table.apply(Op::FpIs(Class::Zero), &[term]);
                let signs = 1 + usize::from(self.table.models(&[zeros]).next().is_some());
                self.table.follower(term, &[0, 1 << (format.width() - 1)][..signs])
            }
            None => self.table.follower(term, &[0]),
        };
        let sides = if self.chance(50) { [variable, term] } else { [term, variable] };
        let equation = self.table.apply(if loose.is_some() { Op::FpEq } else { Op::Equal }, &sides);
        self.table.give(equation);
        self.pool.push(variable);
        variable
    }

    pub(super) fn order(&mut self, sort: &Sort) -> Order {
        match sort {
            Sort::Float(format) => Order::Float(*format),
            _ if self.chance(50) => Order::Signed(code::bits(sort)),
            _ => Order::Unsigned(code::bits(sort)),
        }
    }
}

/// `<` and `<=`.
pub(super) fn comparisons(order: Order) -> [Op; 2] {
    match order {
        Order::Float(_) => [Op::FpLt, Op::FpLeq],
        Order::Unsigned(_) => [Op::BvUlt, Op::BvUle],
        Order::Signed(_) => [Op::BvSlt, Op::BvSle],
    }
}
