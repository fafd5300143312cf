//! The range of a float term over all models: quickly by propagation, or exactly.

use super::{Solver, Term};
use crate::engine::propagate::Propagator;
use crate::graph::{Domain, Graph, Space};
use crate::limits::Limits;
use crate::preprocess::conjuncts;
use crate::term::TermId;
use crate::{Class, Error, Float, IBig, Model, Op, Reason, Sort, Value, eval};

/// What the assertions allow some float terms to be.
#[derive(Clone, Debug)]
pub enum Bounds {
    /// A range for each term, in order. Only exact bounds show that there is a model.
    Consistent(Vec<Range>),
    /// The assertions have no model.
    Unsat,
    /// The work ended early.
    Unknown(Reason),
}

/// The values of one float term, in an order where -0 comes before +0.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Range {
    /// No model has a lesser value. `None` if only NaN is left.
    pub min: Option<Extreme>,
    /// No model has a greater value. `None` if only NaN is left.
    pub max: Option<Extreme>,
    /// NaN, unless no model has it.
    pub nan: Option<Extreme>,
}

/// One end of a [`Range`], or its NaN.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Extreme {
    /// The value.
    pub value: Float,
    /// For exact bounds, a model in which the term has this value.
    pub model: Option<Model>,
}

impl Solver {
    /// Ranges that hold every value of these float terms, by propagation with no search.
    pub fn bounds(&mut self, terms: &[Term]) -> Result<Bounds, Error> {
        let terms = self.floats(terms)?;
        Ok(to_bounds(self.limited(|solver, limits| solver.propagate(&terms, limits))))
    }

    /// The least and greatest value that each of these float terms takes, and whether it can
    /// be NaN, each with a model. The limits on time and work are for the whole call.
    pub fn exact_bounds(&mut self, terms: &[Term]) -> Result<Bounds, Error> {
        let terms = self.floats(terms)?;
        // The checks below must not disturb what the caller's last check left to be read.
        let last_model = self.model.clone();
        let ranges = self.limited(|solver, limits| {
            let Some(outer) = solver.propagate(&terms, limits)? else { return Ok(None) };
            if !solver.decide(&solver.asserted(), limits)? {
                return Ok(None);
            }
            let exact =
                terms.iter().zip(outer).map(|(&term, outer)| solver.tighten(term, outer, limits));
            exact.collect::<Result<_, _>>().map(Some)
        });
        self.model = last_model;
        Ok(to_bounds(ranges))
    }

    pub(super) fn floats(&self, terms: &[Term]) -> Result<Vec<TermId>, Error> {
        let float = |&term: &Term| match self.sort(term)? {
            Sort::Float(_) => self.id(term),
            sort => Err(Error::sorts("a float", vec![sort.clone()])),
        };
        terms.iter().map(float).collect()
    }

    fn propagate(
        &mut self,
        terms: &[TermId],
        limits: &Limits,
    ) -> Result<Option<Vec<Range>>, Reason> {
        let graph = self.lay_out(terms, limits)?;
        let propagator = Propagator::new(&graph, &self.options, limits)?;
        Ok(propagator.map(|propagator| self.ranges(terms, &graph, propagator.root_box())))
    }

    /// The assertions with these terms. They are not preprocessed, which would remove variables.
    pub(super) fn lay_out(&mut self, terms: &[TermId], limits: &Limits) -> Result<Graph, Reason> {
        let roots = [terms, &self.asserted()].concat();
        let core = &mut self.scheduler.core;
        let lowered = self.lowering.lower(&self.terms, core, &roots, limits)?;
        let (watched, goal) = lowered.split_at(terms.len());
        let goal = conjuncts(core, goal);
        Graph::new(core, &goal, watched, limits)
    }

    pub(super) fn ranges(&self, terms: &[TermId], graph: &Graph, root: Vec<Domain>) -> Vec<Range> {
        let domains: rustc_hash::FxHashMap<_, _> = graph.terms.iter().zip(root).collect();
        let range = |&term: &TermId| {
            let (sort, domain) = (self.terms.sort(term), domains[&self.lowering.image(term)]);
            let space = Space::of(sort);
            let extreme = |key| Extreme { value: space.value(key).float().clone(), model: None };
            let nan = Extreme { value: Float::nan(sort.format()), model: None };
            Range {
                min: domain.range.map(|(lo, _)| extreme(lo)),
                max: domain.range.map(|(_, hi)| extreme(hi)),
                nan: domain.nan.then_some(nan),
            }
        };
        terms.iter().map(range).collect()
    }

    fn tighten(&mut self, term: TermId, outer: Range, limits: &Limits) -> Result<Range, Reason> {
        let is_nan = self.build(Op::FpIs(Class::Nan), &[term]);
        let is_number = self.build(Op::Not, &[is_nan]);
        let nan = if outer.nan.is_some() { self.witness(term, is_nan, limits)? } else { None };
        let (Some(min), Some(max), Some(any)) =
            (outer.min, outer.max, self.witness(term, is_number, limits)?)
        else {
            return Ok(Range { min: None, max: None, nan });
        };
        // The greatest value of a term is the opposite of the least value of its opposite.
        let opposite = self.build(Op::FpNeg, &[term]);
        let mirror = |extreme: Extreme| Extreme { value: extreme.value.neg(), ..extreme };
        let max = mirror(self.least(opposite, &max.value.neg(), mirror(any.clone()), limits)?);
        Ok(Range { min: Some(self.least(term, &min.value, any, limits)?), max: Some(max), nan })
    }

    /// Bisects between a `floor` below which there is no model and the `best` one known.
    fn least(
        &mut self,
        term: TermId,
        floor: &Float,
        mut best: Extreme,
        limits: &Limits,
    ) -> Result<Extreme, Reason> {
        let ordinal = |float: &Float| float.ordinal().expect("the ends of a range are numbers");
        let mut floor = ordinal(floor);
        // Propagation is often exact, so its bound is tried first.
        let mut trial = floor.clone();
        while floor < ordinal(&best.value) {
            let limit = self.terms.constant(Float::from_ordinal(best.value.format(), &trial));
            let mut at_most = self.build(Op::FpLeq, &[term, limit]);
            if trial == IBig::NEG_ONE {
                let negative = self.build(Op::FpIs(Class::Negative), &[term]);
                at_most = self.build(Op::And, &[at_most, negative]);
            }
            match self.witness(term, at_most, limits)? {
                Some(better) => best = better,
                None => floor = &trial + IBig::ONE,
            }
            trial = (&floor + ordinal(&best.value)) >> 1;
        }
        Ok(best)
    }

    /// The term's value in some model of the assertions and `condition`.
    fn witness(
        &mut self,
        term: TermId,
        condition: TermId,
        limits: &Limits,
    ) -> Result<Option<Extreme>, Reason> {
        let found = self.decide(&[self.asserted(), vec![condition]].concat(), limits)?;
        let Some(model) = self.model.as_ref().filter(|_| found) else { return Ok(None) };
        let value = eval::evaluate(&self.terms, model, &[term], limits)?.remove(0);
        Ok(Some(Extreme { value: Value::float(&value).clone(), model: Some(model.clone()) }))
    }

    fn build(&mut self, op: Op, args: &[TermId]) -> TermId {
        self.terms.apply(op, args).expect("the sorts fit")
    }
}

pub(super) fn to_bounds(result: Result<Option<Vec<Range>>, Reason>) -> Bounds {
    result.map_or_else(Bounds::Unknown, |ranges| ranges.map_or(Bounds::Unsat, Bounds::Consistent))
}
