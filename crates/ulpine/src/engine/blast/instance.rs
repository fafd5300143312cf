//! One circuit with its SAT solver, taken step by step from terms to an answer.

use std::cell::RefCell;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::circuit::{Bit, Circuit};
use super::cnf::Cnf;
use super::narrow::narrow;
use super::precision::Precision;
use super::refinement::{self, Refinement};
use super::sat::Sat;
use super::simulation::Simulation;
use super::tuning;
use super::wires::Wires;
use super::{Counts, cost, translate};
use crate::Model;
use crate::engine::{Bounds, Progress};
use crate::limits::{Limits, Reason, Work};
use crate::term::{TermId, TermKind, Terms};

/// The lane that simulates a model as the SAT solver gave it.
const AS_GIVEN: usize = 0;
/// The lane that takes only its variables, and computes every function exactly.
const EXACT: usize = 1;

pub(super) struct Instance {
    /// The conjuncts that are asserted for good. Only goals that have them all can be decided.
    pub(super) units: FxHashSet<TermId>,
    /// What follows from the units.
    bounds: Bounds,
    graph: Circuit,
    wires: FxHashMap<TermId, Wires>,
    /// What the terms' circuits require: the units, the bounds and the patterns of variables.
    required: Vec<Bit>,
    refinement: Refinement,
    cnf: Cnf,
    sat: Sat,
    goal: Goal,
}

#[derive(Default)]
struct Goal {
    conjuncts: Vec<TermId>,
    variables: Vec<TermId>,
    /// Its terms that have no wires yet, the next one last.
    unbuilt: Vec<TermId>,
    /// Made once all is built.
    precision: Option<Precision>,
}

impl Instance {
    pub(super) fn new(units: FxHashSet<TermId>, bounds: Bounds, seed: u64) -> Instance {
        Instance {
            units,
            bounds,
            graph: Circuit::new(),
            wires: FxHashMap::default(),
            required: Vec::new(),
            refinement: Refinement::default(),
            cnf: Cnf::default(),
            sat: Sat::new(seed),
            goal: Goal::default(),
        }
    }

    pub(super) fn built(&self) -> impl Iterator<Item = &TermId> {
        self.wires.keys()
    }

    pub(super) fn has(&self, term: TermId) -> bool {
        self.wires.contains_key(&term)
    }

    /// Turns to a goal that has all the units, and whose terms are `cone`.
    pub(super) fn aim(&mut self, terms: &Terms, goal: &[TermId], cone: &[TermId]) {
        self.goal = Goal {
            conjuncts: goal.to_vec(),
            variables: cone.iter().copied().filter(|&term| terms.is_variable(term)).collect(),
            unbuilt: cone.iter().rev().copied().filter(|&term| !self.has(term)).collect(),
            precision: None,
        };
    }

    /// Takes the next step. If that is a search, it takes about `work`.
    pub(super) fn step(
        &mut self,
        terms: &Terms,
        work: Work,
        limits: &Limits,
        counts: &mut Counts,
    ) -> Result<Progress, Reason> {
        self.graph.obey(limits);
        let (steps, gates) = (self.graph.steps(), self.graph.len());
        if !self.cnf.is_done() {
            counts.work +=
                self.cnf.advance(&self.graph, tuning::CNF_STEPS_BETWEEN_POLLS) * cost::CNF_STEP;
        } else if self.refinement.planned() > 0 {
            self.refinement
                .build(&mut self.graph)?
                .into_iter()
                .for_each(|bit| self.cnf.assert(bit));
        } else if let Some(&term) = self.goal.unbuilt.last() {
            self.build(terms, term)?;
            self.goal.unbuilt.pop();
        } else {
            return self.search(terms, work, limits, counts);
        }
        counts.gates += (self.graph.len() - gates) as u64;
        counts.work += cost::TERM + (self.graph.steps() - steps) * cost::GATE;
        Ok(Progress::Paused)
    }

    fn build(&mut self, terms: &Terms, term: TermId) -> Result<(), Reason> {
        let (g, node) = (&self.graph, &terms[term]);
        let mut wires = match &node.kind {
            TermKind::Constant(value) => Wires::constant(value),
            TermKind::Variable(_) => Wires::variable(g, &node.sort),
            TermKind::Apply(op) => {
                let args: SmallVec<[_; 4]> = node.args.iter().map(|arg| &self.wires[arg]).collect();
                translate::apply(g, *op, &args)
            }
            TermKind::Call(_) | TermKind::Fill => unreachable!("{node:?} is not a core term"),
        };
        if self.units.contains(&term) {
            g.require(wires.bit());
        }
        if let Some(domain) = self.bounds.get(&term) {
            wires = narrow(g, wires, domain);
        }
        let obligations = self.graph.finish()?;
        obligations.required.iter().for_each(|&bit| self.cnf.assert(bit));
        self.required.extend(obligations.required);
        self.refinement.add(term, &obligations.deferred);
        self.wires.insert(term, wires);
        Ok(())
    }

    /// The bits of the conjuncts that are not units.
    fn assumed(&self) -> Vec<Bit> {
        let others = self.goal.conjuncts.iter().filter(|term| !self.units.contains(term));
        others.map(|term| self.wires[term].bit()).collect()
    }

    fn search(
        &mut self,
        terms: &Terms,
        work: Work,
        limits: &Limits,
        counts: &mut Counts,
    ) -> Result<Progress, Reason> {
        let assumed = self.assumed();
        let Some(assumptions) = assumed.iter().map(|&bit| self.cnf.literal(bit)).collect() else {
            assumed.into_iter().for_each(|bit| self.cnf.define(bit));
            return Ok(Progress::Paused);
        };
        let precision = self.goal.precision.get_or_insert_with(|| {
            Precision::new(self.goal.variables.iter().filter_map(|term| match &self.wires[term] {
                Wires::Float(x) => Some(x.fraction.clone()),
                _ => None,
            }))
        });
        let assumptions = [assumptions, precision.assumptions(&self.cnf)].concat();
        let work = work.min(precision.work_left());
        let slice = self.sat.run(&mut self.cnf.output, assumptions, work, limits)?;
        counts.conflicts += slice.conflicts;
        counts.work += slice.work;
        if slice.satisfiable == Some(false)
            && precision.release(&self.cnf, |zero| self.sat.needed(zero))
        {
            return Ok(Progress::Paused);
        }
        precision.charge(slice.work, &self.cnf);
        match slice.satisfiable {
            None => Ok(Progress::Paused),
            Some(false) => Ok(Progress::Unsat),
            Some(true) if self.refine(terms, limits, counts)? => Ok(Progress::Paused),
            Some(true) => self.model(limits).map(Progress::Sat),
        }
    }

    /// Plans lemmas against the SAT solver's model, unless its variables do satisfy the goal.
    fn refine(
        &mut self,
        terms: &Terms,
        limits: &Limits,
        counts: &mut Counts,
    ) -> Result<bool, Reason> {
        if self.refinement.is_complete() {
            return Ok(false);
        }
        let mut is_set =
            |place| self.cnf.variable(place).is_some_and(|input| self.sat.value(input));
        let input = |place| if is_set(place) { u64::MAX } else { 0 };
        let values = Simulation::run(&self.graph, input, 1 << EXACT, limits)?;
        counts.work += self.graph.len() as Work * cost::SIMULATED_GATE;
        if self.required.iter().chain(&self.assumed()).all(|&bit| values.get(EXACT, bit)) {
            return Ok(false);
        }
        let value = |bit| values.get(AS_GIVEN, bit);
        let truth = |term| value(self.wires[&term].bit());
        let relevant = refinement::relevant(terms, &self.goal.conjuncts, truth);
        self.refinement.plan(&self.graph, &relevant, value, limits)?;
        counts.refinements += self.refinement.planned() as u64;
        Ok(self.refinement.planned() > 0)
    }

    fn model(&mut self, limits: &Limits) -> Result<Model, Reason> {
        let sat = RefCell::new(&mut self.sat);
        // An input that has no literal is free.
        let value = |bit: Bit| match self.cnf.literal(bit) {
            Some(literal) => sat.borrow_mut().value(literal),
            None => bit.is_inverted(),
        };
        let mut model = Model::default();
        for &variable in &self.goal.variables {
            limits.check()?;
            model.variables.insert(variable, self.wires[&variable].read(value));
        }
        Ok(model)
    }
}
