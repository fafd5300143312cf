//! The clauses for each operation, through the SAT solver.

use std::iter::zip;

use super::samples::*;
use crate::engine::blast::Blaster;
use crate::engine::{Bounds, Progress};
use crate::limits::{Limits, Work};
use crate::term::{TermId, Terms};
use crate::{Model, Op, Sort, eval};

/// A model of the goal, checked by the evaluator.
pub(super) fn solve(blaster: &mut Blaster, terms: &Terms, goal: &[TermId]) -> Option<Model> {
    blaster.start(goal, Bounds::default(), 0);
    finish(blaster, terms, goal, Work::MAX)
}

pub(super) fn finish(
    blaster: &mut Blaster,
    terms: &Terms,
    goal: &[TermId],
    slice: Work,
) -> Option<Model> {
    let limits = Limits::none();
    loop {
        match blaster.run(terms, slice, &limits).unwrap() {
            Progress::Paused => {}
            Progress::Unsat => return None,
            Progress::Sat(model) => {
                let values = eval::evaluate(terms, &model, goal, &limits).unwrap();
                assert!(values.iter().all(|value| *value.boolean()), "{model:?} is no model");
                return Some(model);
            }
        }
    }
}

/// With the arguments set, the clauses allow the right result and no other.
fn check_all_inputs((op, sorts): Signature) {
    let (mut terms, mut blaster) = (Terms::default(), Blaster::default());
    let args: Vec<_> = sorts.iter().map(|sort| terms.variable(sort.clone())).collect();
    let result = terms.apply(op, &args).unwrap();
    let lists: Vec<_> = sorts.iter().map(all_values).collect();
    for case in product(&lists) {
        let mut equation = |term, value| {
            let constant = terms.constant(value);
            terms.apply(Op::Equal, &[term, constant]).unwrap()
        };
        let given: Vec<_> = zip(&args, &case).map(|(&arg, &v)| equation(arg, v.clone())).collect();
        let right = equation(result, eval::apply(op, &case));
        let wrong = terms.apply(Op::Not, &[right]).unwrap();
        let mut allows = |last| solve(&mut blaster, &terms, &[&given[..], &[last]].concat());
        assert!(allows(right).is_some() && allows(wrong).is_none(), "{op:?} of {case:?}");
    }
}

#[test]
fn every_operation_on_all_inputs() {
    let mut all = [logic_operations(), word_operations(3), float_operations(format(2, 2))].concat();
    all.extend(float_operations(format(2, 3)).into_iter().filter(|(op, _)| *op != Op::FpFma));
    // These are wide enough to be deferred and refined.
    all.extend([Op::BvMul, Op::BvSrem].map(|op| (op, vec![Sort::BitVec(5); 2])));
    all.push((Op::FpSqrt, vec![Sort::Rounding, Sort::Float(format(2, 6))]));
    all.extend(integer_conversions(format(3, 3), 4));
    all.push((Op::FpConvert(format(2, 3)), vec![Sort::Rounding, Sort::Float(format(3, 4))]));
    all.into_iter().for_each(check_all_inputs);
}

#[test]
fn a_variable_takes_each_value_in_one_pattern() {
    let formats = [(2, 2), (2, 5), (3, 3), (4, 2), (3, 5)].map(|(e, p)| Sort::Float(format(e, p)));
    for sort in formats.into_iter().chain([Sort::Rounding]) {
        let (mut terms, mut blaster) = (Terms::default(), Blaster::default());
        let x = terms.variable(sort.clone());
        let mut goal = vec![terms.apply(Op::Equal, &[x, x]).unwrap()];
        let mut left = all_values(&sort);
        while let Some(model) = solve(&mut blaster, &terms, &goal) {
            let value = &model.variables[&x];
            left.swap_remove(left.iter().position(|other| other == value).unwrap());
            let constant = terms.constant(value.clone());
            let again = terms.apply(Op::Equal, &[x, constant]).unwrap();
            goal.push(terms.apply(Op::Not, &[again]).unwrap());
        }
        assert_eq!(left, []);
    }
}
