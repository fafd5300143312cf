//! Turns a formula into a run that reaches a probe.

use rustc_hash::FxHashMap;
use ulpine::Reason;
use ulpine_ir::ProbeId;
use ulpine_ir::libm::Accuracy;
use ulpine_term::expr::Expr;

use super::depth::Depth;
use super::script::name_behind;
use super::{Assignment, Search};
use crate::formula::{Model, Outcome, Question, Session};
use crate::machine::{Input, Root, Trace};

/// The solver's answer, with a model turned into a run.
pub(super) enum Found {
    Run(Box<Trace>),
    Nothing,
    GaveUp(Reason),
}

impl Search<'_> {
    /// What a witness must meet; then the same for all runs, even those past a cut.
    pub(super) fn witness(&self, free: &mut Trace, probe: ProbeId) -> [Expr; 2] {
        let reach = free.reach(self.entry.program, probe);
        let graph = &mut free.graph;
        let (certain, defined) = match self.settings.must_return {
            true => (graph.and(reach.at_all, free.returns), Expr::TRUE),
            false => (reach.at_all, reach.defined),
        };
        let whole = graph.and(certain, defined);
        let [certain, defined] = [certain, defined].map(|formula| graph.for_witnesses(formula));
        let certain = graph.certainly(certain);
        [graph.and(certain, defined), whole]
    }

    /// Solves a formula of the run with free inputs, and runs the function on the model.
    pub(super) fn find(
        &self,
        session: &mut Session,
        free: &Trace,
        question: Question,
        probe: ProbeId,
        depth: Depth,
    ) -> Found {
        let wanted: Vec<_> = free
            .inputs
            .iter()
            .flat_map(|input| [input.value, input.nan_bits, input.taken])
            .collect();
        // In a loop that lasts, a replay would only use up its steps. Long runs are for what lies there.
        let lasts = !free.long_loops.is_empty() && free.long_loops.iter().all(|it| self.lasts(*it));
        let steps = if lasts { Depth::Unrolled(1) } else { depth }.replay_steps(free);
        let (mut last, meter) = (None, question.meter);
        let mut replay = |model: &Model| {
            let run = self.replay_for(probe, &self.inputs_in(free, model), steps);
            meter.charge(run.cost());
            self.confirms(last.insert(Box::new(run)), probe)
        };
        if question.libm == Accuracy::Host && free.graph.calls(&[question.goal]).next().is_some() {
            let work = meter.left().expected_work().min(question.work) / 2;
            if self.climb(free, &Question { wanted: &wanted, work, ..question }, &mut replay) {
                return Found::Run(last.expect("the point was replayed"));
            }
        }
        match session.solve(&free.graph, &Question { wanted: &wanted, ..question }, replay) {
            Outcome::Sat(_) => Found::Run(last.expect("each model is replayed")),
            Outcome::Unsat => Found::Nothing,
            Outcome::Unknown(why) => Found::GaveUp(why),
        }
    }

    fn inputs_in(&self, free: &Trace, model: &Model) -> Assignment {
        let (mut assignment, mut drawn) = (Assignment::default(), FxHashMap::default());
        let inputs = free.inputs.iter().enumerate();
        for (number, input) in inputs.filter(|(_, input)| model.bits(input.taken) == 1) {
            let name = match input.part.root {
                Root::Draw(draw) => {
                    let name = Input::draw_name(self.entry.program, draw, drawn.len() + 1);
                    drawn.entry(number).or_insert(name).clone()
                }
                _ => name_behind(free, input, &drawn),
            };
            assignment.insert(name, input.encoding(|expr| model.bits(expr)));
        }
        assignment
    }
}
