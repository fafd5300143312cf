//! Asks the solver about one probe, and explains the answer if there is none.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxHashMap;
use ulpine::Reason;
use ulpine_ir::ProbeId;
use ulpine_ir::gap::{Cause, Gap};
use ulpine_ir::libm::Accuracy;
use ulpine_term::expr::Expr;

use super::depth::Depth;
use super::script::name_behind;
use super::{Assignment, Proof, Search, tuning};
use crate::budget::{Budget, Meter, Work};
use crate::formula::{Model, Outcome, Question, Session, is_out_of_budget};
use crate::machine::{Input, Root, Trace};

pub(super) struct Query {
    pub probe: ProbeId,
    pub depth: Depth,
    /// The invariants of the loops.
    pub facts: Expr,
    /// The probe is impossible if this is.
    possible: Expr,
    /// A stronger formula that settles it too, for the kinds that are undefined behaviour: those
    /// are reported only where they come first.
    first: Option<Expr>,
    /// What a witness must meet, in the runs that were followed and in the others.
    witness: Option<[Expr; 2]>,
    /// Those of its formulas that intervals have refuted.
    refuted: Vec<Expr>,
}

pub(super) enum Answer {
    Reached(Arc<Trace>),
    Impossible(Proof),
    Open(Open),
}

pub(super) struct Open {
    pub reason: Option<String>,
    /// The budget ran out.
    pub is_unfinished: bool,
    /// The formulas hang on where a loop or a recursion was cut.
    pub is_bounded: bool,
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
        let only_first = search.entry.program.probes[probe.0].kind.counts_only_first();
        let witness = (!depth.is_inductive()).then(|| search.witness(free, probe));
        let first = only_first.then_some(reach.defined);
        Query { probe, depth, facts, possible: reach.at_all, first, witness, refuted: Vec::new() }
    }

    /// The formulas that settle the probe if they cannot hold, the weakest first.
    fn proofs(&self) -> impl Iterator<Item = Expr> + use<> {
        [Some(self.possible), self.first].into_iter().flatten()
    }

    pub(super) fn proof_by_intervals(&self, free: &Trace) -> Option<Proof> {
        self.proofs().find(|it| self.refuted.contains(it)).map(|formula| self.proof(free, formula))
    }

    fn proof(&self, free: &Trace, formula: Expr) -> Proof {
        // The invariants were proved of the values at these heads.
        let heads =
            free.cuts.iter().filter(|_| self.facts != Expr::TRUE).flat_map(|cut| &cut.shown);
        let shown = heads.flat_map(|head| head.values.iter().chain([&head.when]));
        let roots = Vec::from_iter(shown.copied().chain([formula, self.facts]));
        let libm = free.graph.calls(&roots).map(|(_, function, _)| function).collect();
        Proof { libm, because: Vec::new(), invariant: free.invariant_for(formula, self.facts) }
    }

    /// The weakest formula goes first: it is the smallest, and mostly enough either way.
    pub(super) fn answer(
        &self,
        search: &Search,
        session: &mut Session,
        free: &Trace,
        meter: &Meter,
    ) -> Answer {
        let any_library = Accuracy::Within(search.settings.libm_ulps);
        let mut formulas: Vec<_> = self.proofs().map(|formula| (formula, any_library)).collect();
        if let Some([witness, _]) = self.witness.filter(|[it, _]| !self.refuted.contains(it)) {
            let calls_libm = free.graph.calls(&[witness]).next().is_some();
            formulas.push((witness, if calls_libm { Accuracy::Host } else { any_library }));
        }
        formulas.dedup();
        let is_cut = |formula| free.graph.gaps(formula).any(|gap| gap.cause.is_bound());
        let is_possible_cut = is_cut(self.possible);
        // Past a cut all is unknown, which can make the weaker formula the harder one.
        let for_proofs = match self.witness.is_some() && is_possible_cut {
            true => meter.left().expected_work() / 2,
            false => Work::MAX,
        };
        let (mut reason, mut is_unfinished) = (None, false);
        for (formula, libm) in formulas {
            let proves = libm == any_library && self.proofs().any(|it| it == formula);
            let work =
                if proves { for_proofs.saturating_sub(meter.spent().work) } else { Work::MAX };
            let question =
                Question { given: self.facts, libm, work, ..search.question(formula, meter) };
            let found = match self.depth {
                Depth::Unrolled(_) => search.find(session, free, question, self.probe, self.depth),
                Depth::Inductive(_) => match session.solve(&free.graph, &question, |_| false) {
                    Outcome::Sat(_) => continue,
                    Outcome::Unsat => Found::Nothing,
                    Outcome::Unknown(why) => Found::GaveUp(why),
                },
            };
            match found {
                Found::Nothing if proves => return Answer::Impossible(self.proof(free, formula)),
                Found::Nothing => {}
                Found::Run(run) if search.confirms(&run, self.probe) => {
                    return Answer::Reached(Arc::from(run));
                }
                Found::Run(run) => reason = self.obstacle(search, free, *run).or(reason),
                Found::GaveUp(why) if is_out_of_budget(&why) => is_unfinished = true,
                Found::GaveUp(why) => reason = Some(why.to_string()),
            }
        }
        let is_bounded = is_possible_cut || self.witness.is_some_and(|[_, whole]| is_cut(whole));
        let reason = match reason {
            _ if is_unfinished && !is_bounded => None,
            None if !is_unfinished => {
                Some("the inputs that the solver found do not reach it".into())
            }
            reason => reason,
        };
        Answer::Open(Open { reason, is_unfinished, is_bounded })
    }

    /// It is unsatisfiable if the probe is impossible at this depth.
    pub(super) fn to_smtlib(&self, free: &Trace) -> String {
        free.graph.to_smtlib(&[self.facts, self.first.unwrap_or(self.possible)])
    }

    pub(super) fn log(&self, search: &Search, answer: &Answer, spent: Budget) {
        let program = search.entry.program;
        let site = || {
            program.sites.iter().find(|site| site.ways.iter().flatten().any(|it| *it == self.probe))
        };
        tracing::debug!(
            entry = search.entry.function().name,
            kind = %program.probes[self.probe.0].kind,
            at = site().map(|site| program.sources.describe(site.span)),
            depth = ?self.depth,
            work = spent.work,
            time = ?spent.time,
            answer = match answer {
                Answer::Reached(_) => "reached",
                Answer::Impossible(_) => "impossible",
                Answer::Open(Open { is_unfinished: true, .. }) => "unfinished",
                Answer::Open(_) => "open",
            },
            "query",
        );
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
    /// Notes in each query, all of which have the same facts, what intervals refute of it.
    pub(super) fn screen(
        &self,
        session: &mut Session,
        free: &Trace,
        queries: &mut [Query],
        meter: &Meter,
    ) {
        let formulas = |query: &Query| query.proofs().chain(query.witness.map(|[it, _]| it));
        let all: IndexSet<_> = queries.iter().flat_map(formulas).collect();
        let given = queries.first().map_or(Expr::TRUE, |query| query.facts);
        let question = Question { given, ..self.question(Expr::TRUE, meter) };
        let is_refuted =
            session.screen(&free.graph, &question, &Vec::from_iter(all.iter().copied()));
        for query in queries {
            let is_refuted = |it: &Expr| all.get_index_of(it).is_some_and(|at| is_refuted[at]);
            query.refuted = formulas(query).filter(is_refuted).collect();
        }
    }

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
        let mut last = None;
        let outcome =
            session.solve(&free.graph, &Question { wanted: &wanted, ..question }, |model| {
                let run =
                    self.replay_for(probe, &self.inputs_in(free, model), depth.replay_steps(free));
                question.meter.charge((run.steps + tuning::RUN_OVERHEAD) * tuning::CONCRETE_STEP);
                self.confirms(last.insert(Box::new(run)), probe)
            });
        match outcome {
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
