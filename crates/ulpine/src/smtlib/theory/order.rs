//! Comparisons of numbers, and of `fp.to_real` with constants.

use std::collections::BTreeMap;
use std::ops::Bound::{Excluded, Unbounded};

use dashu_ratio::RBig;
use rustc_hash::FxHashMap;

use super::number::{Leaf, MAX_CASES, round, too_many_cases};
use super::{Result, Theory};
use crate::smtlib::error::invalid;
use crate::smtlib::operand::{NumberId, Operand};
use crate::{Float, Op, Rounding, Sort, Term};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::smtlib) enum Relation {
    Less,
    AtMost,
    Equal,
    AtLeast,
    Greater,
}

/// The reals below a constant, with or without it. Cuts sort as those sets do.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Cut {
    at: RBig,
    inclusive: bool,
}

/// The standard leaves `fp.to_real` of each infinity and NaN open. All that a script can ask of
/// such a real is which cuts it lies in, so it is kept as a Boolean for each cut asked about.
#[derive(Default)]
pub(super) struct OpenReals(FxHashMap<Float, BTreeMap<Cut, Term>>);

impl Theory {
    pub(super) fn compare_chain(&mut self, relation: Relation, args: &[Operand]) -> Result<Term> {
        let numbers = self.two_or_more(args)?;
        let links = numbers.windows(2).map(|pair| self.compare(relation, pair[0], pair[1]));
        let links = links.collect::<Result<Vec<_>>>()?;
        self.op(Op::And, &links)
    }

    pub(super) fn distinct_numbers(&mut self, args: &[Operand]) -> Result<Term> {
        let numbers = self.two_or_more(args)?;
        if numbers.len() > MAX_CASES {
            return Err(too_many_cases());
        }
        let mut clashes = Vec::new();
        for (index, &a) in numbers.iter().enumerate() {
            for &b in &numbers[..index] {
                clashes.push(self.compare(Relation::Equal, a, b)?);
            }
        }
        let clash = self.op(Op::Or, &clashes)?;
        self.op(Op::Not, &[clash])
    }

    fn two_or_more(&self, args: &[Operand]) -> Result<Vec<NumberId>> {
        if args.len() < 2 {
            return Err(invalid("expected two or more arguments"));
        }
        self.all_numbers(args)
    }

    fn compare(&mut self, relation: Relation, a: NumberId, b: NumberId) -> Result<Term> {
        let (left, right) = (self.numbers.cases(a), self.numbers.cases(b));
        if left.len() * right.len() > 64 * MAX_CASES {
            return Err(too_many_cases());
        }
        let mut rows = Vec::new();
        for (guard, x) in &left {
            let row = right.iter().map(|(guard, y)| Ok((*guard, self.relate(relation, x, y)?)));
            let row = row.collect::<Result<_>>()?;
            rows.push((*guard, self.select(row)?));
        }
        self.select(rows)
    }

    fn relate(&mut self, relation: Relation, x: &Leaf, y: &Leaf) -> Result<Term> {
        match relation {
            Relation::Less => self.precedes(x, y, false),
            Relation::AtMost => self.precedes(x, y, true),
            Relation::AtLeast => self.precedes(y, x, true),
            Relation::Greater => self.precedes(y, x, false),
            Relation::Equal => {
                let both = [self.precedes(x, y, true)?, self.precedes(y, x, true)?];
                self.op(Op::And, &both)
            }
        }
    }

    /// `x < y`, or `x <= y` if `inclusive`.
    fn precedes(&mut self, x: &Leaf, y: &Leaf, inclusive: bool) -> Result<Term> {
        match (x, y) {
            (Leaf::Constant(x), Leaf::Constant(y)) => {
                Ok(self.solver.constant(x < y || inclusive && x == y))
            }
            (Leaf::OfFloat(float), Leaf::Constant(at)) => {
                self.lies_in(*float, &Cut { at: at.clone(), inclusive })
            }
            (Leaf::Constant(_), Leaf::OfFloat(_)) => {
                let reverse = self.precedes(y, x, !inclusive)?;
                self.op(Op::Not, &[reverse])
            }
            (Leaf::OfFloat(_), Leaf::OfFloat(_)) => match self.constant_of(x.clone()) {
                Ok(x) => self.precedes(&Leaf::Constant(x), y, inclusive),
                Err(_) => {
                    self.precedes(x, &Leaf::Constant(self.constant_of(y.clone())?), inclusive)
                }
            },
        }
    }

    fn lies_in(&mut self, float: Term, cut: &Cut) -> Result<Term> {
        let format = self.sort(float).format();
        // No float lies strictly between a real and its rounding.
        let (op, mode) = match cut.inclusive {
            true => (Op::FpLeq, Rounding::Down),
            false => (Op::FpLt, Rounding::Up),
        };
        let bound = self.solver.constant(round(&cut.at, format, mode));
        let finite = self.op(op, &[float, bound])?;
        let open =
            [Float::nan(format), Float::infinity(format, true), Float::infinity(format, false)];
        open.into_iter().try_fold(finite, |otherwise, special| {
            let constant = self.solver.constant(special.clone());
            let is_special = self.op(Op::Equal, &[float, constant])?;
            let lies_in = self.open_real_lies_in(special, cut)?;
            self.op(Op::Ite, &[is_special, lies_in, otherwise])
        })
    }

    /// A new cut's Boolean follows from the cut below and implies the cut above by its very
    /// form. So no assertion is needed, which a `pop` could take away.
    fn open_real_lies_in(&mut self, special: Float, cut: &Cut) -> Result<Term> {
        let cuts = self.open_reals.0.entry(special).or_default();
        if let Some(&known) = cuts.get(cut) {
            return Ok(known);
        }
        let mut term = self.solver.variable(Sort::Bool)?;
        if let Some((_, &above)) = cuts.range((Excluded(cut), Unbounded)).next() {
            term = self.solver.apply(Op::And, &[above, term])?;
        }
        if let Some((_, &below)) = cuts.range(..cut).next_back() {
            term = self.solver.apply(Op::Or, &[below, term])?;
        }
        cuts.insert(cut.clone(), term);
        Ok(term)
    }
}
