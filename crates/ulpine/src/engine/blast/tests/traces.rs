//! Series of related goals on one blaster, against brute force.

use fastrand::Rng;

use super::clauses::finish;
use super::samples::*;
use crate::engine::Bounds;
use crate::engine::blast::Blaster;
use crate::term::{TermId, Terms};
use crate::{Format, Op, Sort, Value, eval};

/// Random terms over two variables, each with its value under every assignment.
struct Pool {
    terms: Terms,
    tables: Vec<(TermId, Vec<Value>)>,
}

impl Pool {
    fn new(rng: &mut Rng, format: Format, second: Sort) -> Pool {
        let (mut terms, word) = (Terms::default(), Sort::BitVec(format.width()));
        let sorts = [Sort::Float(format), second];
        let lists = sorts.each_ref().map(all_values);
        let cases = product(&lists);
        let column = |place: usize| cases.iter().map(|case| case[place].clone()).collect();
        let mut tables: Vec<_> =
            (0..2).map(|i| (terms.variable(sorts[i].clone()), column(i))).collect();
        for sort in [&sorts[0], &sorts[0], &word, &Sort::Rounding] {
            let value = rng.choice(all_values(sort)).unwrap();
            tables.push((terms.constant(value.clone()), vec![value; cases.len()]));
        }

        let mut pool = Pool { terms, tables };
        let mut all = [logic_operations(), word_operations(format.width())].concat();
        all.extend(integer_conversions(format, format.width()));
        (0..3).for_each(|_| all.extend(float_operations(format)));
        let compares = |op| matches!(op, Op::Equal | Op::FpEq | Op::FpLt | Op::FpLeq | Op::BvUlt);
        let connects = |op| compares(op) || matches!(op, Op::Not | Op::And);
        (0..30).for_each(|_| pool.grow(rng, &all));
        all.retain(|(op, _)| connects(*op));
        (0..20).for_each(|_| pool.grow(rng, &all));
        pool
    }

    fn of_sort(&self, sort: &Sort) -> Vec<&(TermId, Vec<Value>)> {
        self.tables.iter().filter(|(term, _)| self.terms.sort(*term) == sort).collect()
    }

    fn grow(&mut self, rng: &mut Rng, choices: &[Signature]) {
        let (op, sorts) = rng.choice(choices).unwrap();
        let args: Option<Vec<_>> =
            sorts.iter().map(|sort| rng.choice(self.of_sort(sort))).collect();
        let Some(args) = args else { return };
        let row = |row| eval::apply(*op, &args.iter().map(|arg| &arg.1[row]).collect::<Vec<_>>());
        let table = (0..args[0].1.len()).map(row).collect();
        let args: Vec<_> = args.iter().map(|arg| arg.0).collect();
        self.tables.push((self.terms.apply(*op, &args).unwrap(), table));
    }

    /// The tightest bounds, or `None` if the goal has no model.
    fn bounds(&self, goal: &[TermId]) -> Option<Bounds> {
        let conjuncts: Vec<_> =
            self.tables.iter().filter(|(term, _)| goal.contains(term)).collect();
        let is_model = |&row: &usize| conjuncts.iter().all(|(_, table)| *table[row].boolean());
        let rows: Vec<_> = (0..self.tables[0].1.len()).filter(is_model).collect();
        let bound =
            |(term, table): &(_, Vec<_>)| (*term, hull(rows.iter().map(|&row| &table[row])));
        (!rows.is_empty()).then(|| self.tables.iter().map(bound).collect())
    }
}

#[test]
fn goals_that_grow_and_shrink() {
    // In the first two formats, products and quotients are wide enough to be deferred.
    let (wide, wider, small) = (format(2, 5), format(2, 12), format(3, 3));
    let (mut answers, mut refinements) = ([0; 2], 0);
    for seed in 0..150 {
        let rng = &mut Rng::with_seed(seed);
        let pool = match seed % 10 {
            0 if seed % 30 == 0 => Pool::new(rng, wider, Sort::Bool),
            0..4 => Pool::new(rng, format(3, 6), Sort::Rounding),
            4..7 => Pool::new(rng, small, Sort::Float(small)),
            _ => Pool::new(rng, wide, Sort::BitVec(4)),
        };
        let (mut blaster, mut goal) = (Blaster::default(), Vec::new());
        for _ in 0..16 {
            goal.extend((0..rng.u8(..3)).map(|_| rng.choice(pool.of_sort(&Sort::Bool)).unwrap().0));
            let bounds = pool.bounds(&goal);
            let expected = bounds.is_some();
            let mut bounds = bounds.unwrap_or_default();
            let share = rng.u8(..3);
            bounds.retain(|_, _| rng.u8(..2) < share);

            blaster.start(&goal, bounds, seed);
            let found = finish(&mut blaster, &pool.terms, &goal, 1 << rng.u32(8..30)).is_some();
            assert_eq!(found, expected, "seed {seed}, goal {goal:?}");
            answers[usize::from(found)] += 1;
            if !found || rng.bool() {
                goal.truncate(rng.usize(..goal.len().max(1)));
            }
        }
        refinements += blaster.counts.refinements;
    }
    assert!(
        answers.iter().all(|&count| count > 500) && refinements > 50,
        "{answers:?} {refinements}"
    );
}
