//! One circuit with its SAT solver, taken step by step from terms to an answer.

use std::cell::RefCell;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::cnf::Cnf;
use super::graph::{Bit, Graph, TRUE};
use super::sat::Sat;
use super::wires::Wires;
use super::{Counts, cost, translate};
use crate::Model;
use crate::engine::{Progress, Work};
use crate::limits::{Limits, Reason};
use crate::term::{Kind, TermId, Terms};

const CNF_STEPS_BETWEEN_POLLS: u64 = 1 << 12;

pub(super) struct Instance {
    graph: Graph,
    wires: FxHashMap<TermId, Wires>,
    cnf: Cnf,
    sat: Sat,
    /// The conjuncts that are asserted for good. Only goals that have them all can be decided.
    pub(super) units: FxHashSet<TermId>,
    /// The other conjuncts of the present goal.
    assumed: Vec<TermId>,
    /// The present goal's terms that have no wires yet, the next one last.
    unbuilt: Vec<TermId>,
    variables: Vec<TermId>,
}

impl Instance {
    pub(super) fn new(units: FxHashSet<TermId>, seed: u64) -> Instance {
        Instance {
            graph: Graph::new(),
            wires: FxHashMap::default(),
            cnf: Cnf::default(),
            sat: Sat::new(seed),
            units,
            assumed: Vec::new(),
            unbuilt: Vec::new(),
            variables: Vec::new(),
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
        self.assumed = goal.iter().copied().filter(|term| !self.units.contains(term)).collect();
        self.unbuilt = cone.iter().rev().copied().filter(|&term| !self.has(term)).collect();
        self.variables = cone.iter().copied().filter(|&term| terms.is_variable(term)).collect();
    }

    /// Takes the next step, which searches for at most about `work`. Tells what it cost.
    pub(super) fn step(
        &mut self,
        terms: &Terms,
        work: Work,
        limits: &Limits,
        counts: &mut Counts,
    ) -> Result<(Progress, Work), Reason> {
        if !self.cnf.is_done() {
            let steps = self.cnf.advance(&self.graph, CNF_STEPS_BETWEEN_POLLS);
            return Ok((Progress::Paused, steps * cost::CNF_STEP));
        }
        if let Some(&term) = self.unbuilt.last() {
            let (steps, gates) = (self.graph.steps(), self.graph.len());
            self.build(terms, term)?;
            self.unbuilt.pop();
            counts.gates += (self.graph.len() - gates) as u64;
            return Ok((Progress::Paused, cost::TERM + (self.graph.steps() - steps) * cost::GATE));
        }
        self.search(work, limits, counts)
    }

    pub(super) fn obey(&mut self, limits: &Limits) {
        self.graph.obey(limits);
    }

    fn build(&mut self, terms: &Terms, term: TermId) -> Result<(), Reason> {
        let (g, node) = (&self.graph, &terms[term]);
        let wires = match &node.kind {
            Kind::Constant(value) => Wires::constant(value),
            Kind::Variable(_) => Wires::variable(g, &node.sort),
            Kind::Apply(op) => {
                let args: SmallVec<[_; 4]> = node.args.iter().map(|arg| &self.wires[arg]).collect();
                translate::apply(g, *op, &args)
            }
            Kind::Call(_) | Kind::Fill => unreachable!("{node:?} is not a core term"),
        };
        if self.units.contains(&term) {
            g.require(wires.bit());
        }
        self.graph.finish()?.into_iter().for_each(|bit| self.cnf.assert(bit));
        self.wires.insert(term, wires);
        Ok(())
    }

    fn search(
        &mut self,
        work: Work,
        limits: &Limits,
        counts: &mut Counts,
    ) -> Result<(Progress, Work), Reason> {
        let assumed = || self.assumed.iter().map(|term| self.wires[term].bit());
        let Some(assumptions) = assumed().map(|bit| self.cnf.literal(bit)).collect() else {
            assumed().for_each(|bit| self.cnf.define(bit));
            return Ok((Progress::Paused, 0));
        };
        let slice = self.sat.run(&mut self.cnf.output, assumptions, work, limits)?;
        counts.conflicts += slice.conflicts;
        let progress = match slice.satisfiable {
            None => Progress::Paused,
            Some(false) => Progress::Unsat,
            Some(true) => Progress::Sat(self.model(limits)?),
        };
        Ok((progress, slice.work))
    }

    fn model(&mut self, limits: &Limits) -> Result<Model, Reason> {
        let sat = RefCell::new(&mut self.sat);
        // An input that has no literal is free.
        let value = |bit: Bit| match self.cnf.literal(bit) {
            Some(literal) => sat.borrow_mut().value(literal),
            None => bit == TRUE,
        };
        let mut model = Model::default();
        for &variable in &self.variables {
            limits.check()?;
            model.variables.insert(variable, self.wires[&variable].read(value));
        }
        Ok(model)
    }
}
