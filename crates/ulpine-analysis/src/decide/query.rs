//! Asks the solver about one probe, and explains the answer if there is none.

use std::sync::Arc;
use std::time::{Duration, Instant};

use ulpine::Reason;
use ulpine_ir::ProbeId;
use ulpine_ir::gap::{Cause, Gap};
use ulpine_ir::libm::Accuracy;
use ulpine_term::expr::Expr;

use super::depth::Depth;
use super::{Assignment, Proof, Search};
use crate::formula::{Model, Outcome, Question};
use crate::machine::{Input, Root, Trace};

pub(super) struct Query {
    pub probe: ProbeId,
    depth: Depth,
    /// The invariants of the loops.
    pub facts: Expr,
    /// The probe is impossible if this is.
    possible: Expr,
    /// A stronger formula that settles it too, for the kinds that are undefined behaviour: those
    /// are reported only where they come first.
    first: Option<Expr>,
    /// What a witness must meet, in the runs that were followed and in the others.
    witness: Option<[Expr; 2]>,
}

pub(super) enum Answer {
    Reached(Arc<Trace>),
    Impossible(Proof),
    Open {
        reason: Option<String>,
        /// The time ran out.
        is_late: bool,
        /// The formulas hang on where a loop or a recursion was cut.
        is_bounded: bool,
    },
}

/// The solver's answer, with a model turned into a run.
pub(super) enum Found {
    Run(Box<Trace>),
    Nothing,
    GaveUp(Reason),
}

impl Query {
    pub(super) fn new(
        search: &Search,
        free: &mut Trace,
        probe: ProbeId,
        depth: Depth,
        facts: Expr,
    ) -> Query {
        let reach = free.reach(search.entry.program, probe);
        let is_undefined = search.entry.program.probes[probe.0].kind.is_undefined();
        let witness = (!depth.is_inductive()).then(|| search.witness(free, probe));
        let first = is_undefined.then_some(reach.defined);
        Query { probe, depth, facts, possible: reach.at_all, first, witness }
    }

    /// The weakest formula goes first: it is the smallest, and mostly enough either way.
    pub(super) fn answer(&self, search: &Search, free: &Trace, time: Duration) -> Answer {
        let start = Instant::now();
        let any_library = Accuracy::Within(search.libm_ulps);
        let proofs = [Some(self.possible), self.first].into_iter().flatten();
        let mut formulas: Vec<_> = proofs.map(|formula| (formula, any_library)).collect();
        if let Some([witness, _]) = self.witness {
            let calls_libm = free.graph.calls(&[witness]).next().is_some();
            formulas.push((witness, if calls_libm { Accuracy::Host } else { any_library }));
        }
        formulas.dedup();
        let is_cut = |formula| free.graph.gaps(formula).any(|gap| gap.cause.is_bound());
        // Past a cut all is unknown, which can make the weaker formula the harder one.
        let share = if self.witness.is_some() && is_cut(self.possible) { time / 2 } else { time };
        let (mut reason, mut is_late) = (None, false);
        for (formula, libm) in formulas {
            let proves =
                libm == any_library && (formula == self.possible || Some(formula) == self.first);
            let time = if proves { share } else { time }.saturating_sub(start.elapsed());
            let question = Question { given: self.facts, libm, ..search.question(formula, time) };
            let found = match self.depth {
                Depth::Unrolled(_) => search.find(free, question, self.probe, self.depth),
                Depth::Inductive(_) => match free.graph.solve(&question, |_| false) {
                    Outcome::Sat(_) => continue,
                    Outcome::Unsat => Found::Nothing,
                    Outcome::Unknown(why) => Found::GaveUp(why),
                },
            };
            match found {
                Found::Nothing if proves => {
                    // The invariants were proved of the values at these heads.
                    let heads = free
                        .cuts
                        .iter()
                        .filter(|_| self.facts != Expr::TRUE)
                        .flat_map(|cut| &cut.shown);
                    let shown = heads.flat_map(|head| head.values.iter().chain([&head.when]));
                    let roots = Vec::from_iter(shown.copied().chain([formula, self.facts]));
                    let calls = free.graph.calls(&roots);
                    let libm = calls.map(|(_, function, _)| function).collect();
                    return Answer::Impossible(Proof { libm, because: Vec::new() });
                }
                Found::Nothing => {}
                Found::Run(run) if search.confirms(&run, self.probe) => {
                    return Answer::Reached(Arc::from(run));
                }
                Found::Run(run) => reason = self.obstacle(search, free, *run).or(reason),
                Found::GaveUp(Reason::Timeout | Reason::Interrupted) => is_late = true,
                Found::GaveUp(why) => reason = Some(why.to_string()),
            }
        }
        let is_bounded =
            is_cut(self.possible) || self.witness.is_some_and(|[_, whole]| is_cut(whole));
        let reason = match reason {
            _ if is_late && !is_bounded => None,
            None if !is_late => Some("the inputs that the solver found do not reach it".to_owned()),
            reason => reason,
        };
        Answer::Open { reason, is_late, is_bounded }
    }

    /// Why a run on the solver's inputs is no witness.
    fn obstacle(&self, search: &Search, free: &Trace, mut run: Trace) -> Option<String> {
        let reached = run.reach(search.entry.program, self.probe).at_all;
        let in_doubt = if reached == Expr::TRUE { run.returns } else { reached };
        let is_left_out =
            |gap: &&Gap| gap.cause.is_bound() || matches!(gap.cause, Cause::EarlierCalls(_));
        let is_by_handler =
            |gap: &&Gap| matches!(gap.cause, Cause::Interrupted(_) | Cause::Handler(_));
        let gaps = || free.graph.gaps(self.possible);
        let left_out = gaps()
            .find(is_by_handler)
            .or_else(|| gaps().find(is_left_out))
            .filter(|_| reached != Expr::TRUE);
        // A replay that ran out of steps is better explained by the loop that it was in.
        let unknown = run.graph.gaps(in_doubt).find(|gap| gap.cause != Cause::TooLong);
        let describe = |gap: &Gap| gap.describe(&search.entry.program.sources);
        let by_libm = || {
            let (_, function, _) = free.graph.calls(&[self.possible]).next()?;
            Some(format!(
                "it depends on the last bits of `{function}`, which vary with the library"
            ))
        };
        let choice = || gaps().find(|gap| free.float_choices.gaps.contains(gap));
        let obstacle = unknown.or(left_out).or(run.stopped.as_ref()).or_else(choice).map(describe);
        obstacle.or_else(by_libm).or_else(|| gaps().next().map(describe))
    }
}

impl Search<'_> {
    /// What a witness must meet; then the same for all runs, even those past a cut.
    pub(super) fn witness(&self, free: &mut Trace, probe: ProbeId) -> [Expr; 2] {
        let reach = free.reach(self.entry.program, probe);
        let graph = &mut free.graph;
        let (certain, defined) = match self.must_return {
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
        let mut last = None;
        let outcome = free.graph.solve(&Question { wanted: &wanted, ..question }, |model| {
            let run =
                self.replay_for(probe, &self.inputs_in(free, model), depth.replay_steps(free));
            self.confirms(last.insert(Box::new(run)), probe)
        });
        match outcome {
            Outcome::Sat(_) => Found::Run(last.expect("each model is replayed")),
            Outcome::Unsat => Found::Nothing,
            Outcome::Unknown(why) => Found::GaveUp(why),
        }
    }

    fn inputs_in(&self, free: &Trace, model: &Model) -> Assignment {
        let (mut assignment, mut drawn) = (Assignment::default(), 0);
        for input in free.inputs.iter().filter(|input| model.bits(input.taken) == 1) {
            let name = match input.part.root {
                Root::Draw(draw) => {
                    drawn += 1;
                    Input::draw_name(self.entry.program, draw, drawn)
                }
                _ => input.name.clone(),
            };
            assignment.insert(name, input.encoding(|expr| model.bits(expr)));
        }
        assignment
    }
}
