//! Ranges of terms against brute force.

use ulpine::{Bounds, Engine, Extreme, Op, Options, Range, Solver, Sort, Term, Value};

use crate::generate::{self, Family};
use crate::oracle::code::{self, Code, Order};
use crate::oracle::replay::Loaded;
use crate::oracle::{Id, Query};
use crate::random::seeds;

/// The ranks of the least and the greatest number, and whether there is a NaN.
type Summary = (Option<Code>, Option<Code>, bool);

fn summary(range: &Range) -> Summary {
    let rank = |end: &Option<Extreme>| {
        let value = &end.as_ref()?.value;
        Order::Float(value.format()).rank(code::of_float(value))
    };
    (rank(&range.min), rank(&range.max), range.nan.is_some())
}

/// A query of one check, with its assertions made.
struct Case<'a> {
    query: &'a Query,
    loaded: Loaded<'a>,
    asserted: Vec<Id>,
    /// Its float terms, in random order.
    floats: Vec<Id>,
}

impl Case<'_> {
    fn new(query: &Query, seed: u64) -> Option<Case<'_>> {
        let mut options = Options::default();
        options.engine = if seed.is_multiple_of(2) { Engine::Auto } else { Engine::Propagate };
        options.max_ulp = !seed.is_multiple_of(3);
        let (mut asserted, mut loaded) = (query.asserted()?, query.load(&options));
        // All the assertions together often leave one point, or none.
        if query.exhaustive && !seed.is_multiple_of(5) {
            asserted.pop();
        }
        asserted.iter().for_each(|term| loaded.solver.assert(loaded.terms[term]).unwrap());
        let mut floats = query.terms();
        floats.retain(|&term| matches!(query.table.sort(term), Sort::Float(_)));
        fastrand::Rng::with_seed(seed).shuffle(&mut floats);
        Some(Case { query, loaded, asserted, floats })
    }

    fn terms(&self) -> Vec<Term> {
        self.floats.iter().map(|term| self.loaded.terms[term]).collect()
    }

    fn is_possible(&self) -> bool {
        self.query.table.models(&self.asserted).next().is_some()
    }

    fn truth(&self, term: Id) -> Summary {
        let table = &self.query.table;
        let Sort::Float(format) = table.sort(term) else { unreachable!() };
        let rank = |point| Order::Float(format).rank(table.at(term, point));
        let ranks: Vec<_> = table.models(&self.asserted).map(rank).collect();
        let numbers = || ranks.iter().flatten().copied();
        (numbers().min(), numbers().max(), ranks.contains(&None))
    }
}

/// This sees any value that is wrongly pruned, where a check sees only the loss of every model.
#[test]
fn propagation_loses_no_value_of_any_term() {
    let families = [Family::Tiny, Family::Mixed, Family::Windows, Family::Planted];
    for (seed, family) in seeds(200).flat_map(|seed| families.map(|family| (seed, family))) {
        let query = generate::query(family, seed);
        let Some(mut case) = Case::new(&query, seed).filter(Case::is_possible) else { continue };
        let context = || format!("{family:?}, seed {seed}:\n{query}");
        let terms = case.terms();
        let Ok(Bounds::Consistent(ranges)) = case.loaded.solver.bounds(&terms) else {
            panic!("no bounds in {}", context());
        };
        for (&term, range) in case.floats.iter().zip(&ranges) {
            let ((min, max, nan), (least, greatest, is_nan)) = (summary(range), case.truth(term));
            let numbers_fit = least.is_none() || min <= least && greatest <= max;
            assert!(numbers_fit && (nan || !is_nan), "t{term} leaves {range:?} in {}", context());
        }
    }
}

#[test]
fn exact_bounds_are_the_true_extremes_and_have_models() {
    let families = [Family::Tiny, Family::Mixed, Family::Windows];
    for (seed, family) in seeds(50).flat_map(|seed| families.map(|family| (seed, family))) {
        let query = generate::query(family, seed);
        let Some(mut case) = Case::new(&query, seed) else { continue };
        let context = || format!("{family:?}, seed {seed}:\n{query}");
        case.floats.truncate(3);
        let terms = case.terms();
        let ranges = match (case.loaded.solver.exact_bounds(&terms), case.is_possible()) {
            (Ok(Bounds::Consistent(ranges)), true) => ranges,
            (Ok(Bounds::Unsat), false) => continue,
            other => panic!("{other:?} in {}", context()),
        };
        for (term, range) in case.floats.iter().zip(&ranges) {
            assert_eq!(summary(range), case.truth(*term), "t{term} in {}", context());
            for extreme in [&range.min, &range.max, &range.nan].into_iter().flatten() {
                let (Loaded { solver, terms, .. }, model) = (&case.loaded, extreme.model.as_ref());
                let value = |term: &Id| solver.evaluate(model.unwrap(), terms[term]).unwrap();
                assert_eq!(value(term), Value::from(extreme.value.clone()), "{}", context());
                assert!(case.asserted.iter().all(|t| value(t) == true.into()), "{}", context());
            }
        }
    }
}

#[test]
fn the_least_float_that_meets_a_constraint() {
    let mut solver = Solver::new(Options::default());
    let x = solver.variable(Sort::Float(ulpine::Format::BINARY64)).unwrap();
    let (nearest, two) = (solver.constant(ulpine::Rounding::NearestEven), solver.constant(2.0));
    let square = solver.apply(Op::FpMul, &[nearest, x, x]).unwrap();
    let excess = solver.apply(Op::FpSub, &[nearest, square, x]).unwrap();
    let small = solver.apply(Op::FpLt, &[excess, two]).unwrap();
    solver.assert(small).unwrap();

    let Ok(Bounds::Consistent(ranges)) = solver.exact_bounds(&[x]) else { panic!("no bounds") };
    let [min, max] =
        [&ranges[0].min, &ranges[0].max].map(|end| end.as_ref().unwrap().value.to_f64());
    // The roots are -1 and 2, and the hardware says which floats near them pass.
    let passes = |x: &f64| x * x - x < 2.0;
    let from = |root: f64, step: fn(f64) -> f64| {
        std::iter::successors(Some(root), move |&x| Some(step(x)))
    };
    assert_eq!(from(-1.0 - 1e-14, f64::next_up).find(passes), Some(min));
    assert_eq!(from(2.0 + 1e-14, f64::next_down).find(passes), Some(max));
    assert!(ranges[0].nan.is_none());
}

#[test]
fn probing_refutes_only_conditions_that_no_model_meets() {
    let families = [Family::Tiny, Family::Mixed, Family::Windows];
    let (mut impossible, mut refuted) = (0, 0);
    for (seed, family) in seeds(200).flat_map(|seed| families.map(|family| (seed, family))) {
        let query = generate::query(family, seed);
        let Some(mut case) = Case::new(&query, seed) else { continue };
        let mut conditions = query.terms();
        conditions.retain(|&term| query.table.sort(term) == Sort::Bool);
        let terms: Vec<_> = conditions.iter().map(|term| case.loaded.terms[term]).collect();
        for (term, is_refuted) in conditions.iter().zip(case.loaded.solver.probe(&terms).unwrap()) {
            let can_hold = query.table.models(&[&case.asserted[..], &[*term]].concat()).count() > 0;
            assert!(!(is_refuted && can_hold), "t{term} in {family:?}, seed {seed}:\n{query}");
            impossible += usize::from(!can_hold);
            refuted += usize::from(is_refuted);
        }
    }
    assert!(2 * refuted > impossible, "it refuted {refuted} of {impossible}");
}
