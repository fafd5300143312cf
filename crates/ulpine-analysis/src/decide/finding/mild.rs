//! Seeks the mildest witness of each fault. Intervals say which may have a plausible one, concrete
//! runs find most of those, and the solver is asked about the rest.

use ulpine_ir::ProbeId;
use ulpine_ir::libm::Accuracy;
use ulpine_term::expr::Expr;

use super::ladder::Mildest;
use super::{Extremity, tuning};
use crate::budget::Work;
use crate::check::Kind;
use crate::decide::depth::Depth;
use crate::decide::plain::is_within;
use crate::decide::witness::Found;
use crate::formula::{Question, Session};
use crate::machine::{Input, Trace};

/// The bound that [`Plainness`](crate::decide::Plainness) has, and that the report's `extreme` tells.
const PLAIN: Extremity = Extremity(6);

/// The formulas of an entry's runs, and a solver for them.
struct Formulas<'f> {
    free: &'f mut Trace,
    depth: Depth,
    session: Session,
}

/// That no input is beyond the level.
fn is_mild(free: &mut Trace, level: Extremity) -> Expr {
    is_within(free, level.bound(), Input::surprises)
}

impl Mildest<'_> {
    /// `free` is the run with free inputs at this depth.
    pub(super) fn seek(&mut self, free: &mut Trace, depth: Depth) {
        let formulas = &mut Formulas { free, depth, session: Session::default() };
        let hopeful =
            self.screen(formulas, Extremity::PLAUSIBLE, self.beyond(Extremity::PLAUSIBLE));
        let mut mild = self.beyond(Extremity::ORDINARY);
        mild.retain(|it| hopeful.contains(it) || !self.is_beyond(*it, Extremity::PLAUSIBLE));
        self.climb(&tuning::MILD_RUNGS, &mild);
        let solved = self.solve(formulas, Extremity::PLAUSIBLE, &hopeful, tuning::DECISIVE_QUERY);
        self.climb(&tuning::MILD_RUNGS, &solved);
        mild.retain(|probe| !self.is_beyond(*probe, Extremity::PLAUSIBLE));
        for (level, work) in
            [(PLAIN, tuning::DECISIVE_QUERY), (Extremity::ORDINARY, tuning::MINOR_QUERY)]
        {
            mild.retain(|probe| self.is_beyond(*probe, Extremity::ORDINARY));
            let hopeful = self.screen(formulas, level, mild.clone());
            let solved = self.solve(formulas, level, &hopeful, work);
            self.climb(&tuning::MILD_RUNGS, &solved);
            mild.retain(|probe| !self.is_beyond(*probe, level));
        }
        self.climb(&tuning::WILD_RUNGS, &self.beyond(Extremity::PLAUSIBLE));
        let hopeful = self.screen(formulas, Extremity::FINITE, self.beyond(Extremity::FINITE));
        self.solve(formulas, Extremity::FINITE, &hopeful, tuning::MINOR_QUERY);
    }

    /// Those of the faults that are beyond the level, and that intervals allow to be within it.
    fn screen(
        &self,
        Formulas { free, session, .. }: &mut Formulas,
        level: Extremity,
        mut probes: Vec<ProbeId>,
    ) -> Vec<ProbeId> {
        probes.retain(|probe| self.is_beyond(*probe, level));
        if probes.is_empty() {
            return probes;
        }
        let search = self.search;
        let goals: Vec<_> = probes.iter().map(|probe| search.witness(free, *probe)[0]).collect();
        let (given, meter) = (is_mild(free, level), search.meter(Work::MAX));
        let question =
            Question { given, libm: Accuracy::Host, ..search.question(Expr::TRUE, &meter) };
        let mut is_refuted = session.screen(&free.graph, &question, &goals).into_iter();
        // A fault that takes more passes than the formulas have is left to the concrete runs.
        let mut is_absent = goals.iter().map(|goal| *goal == Expr::FALSE);
        probes.retain(|_| (is_refuted.next(), is_absent.next()) != (Some(true), Some(false)));
        probes
    }

    /// Gives the faults for which the solver has found inputs within the level.
    fn solve(
        &mut self,
        Formulas { free, depth, session }: &mut Formulas,
        level: Extremity,
        probes: &[ProbeId],
        work: Work,
    ) -> Vec<ProbeId> {
        let (search, mut given, mut misses) = (self.search, None, 0);
        let open = Vec::from_iter(probes.iter().copied().filter(|it| self.is_beyond(*it, level)));
        for &probe in &open {
            if !self.is_beyond(probe, level) || search.progress.is_stopped() {
                continue;
            }
            let given = *given.get_or_insert_with(|| is_mild(free, level));
            // An overflow takes size and no coincidence, so the concrete runs seldom miss it.
            let kind = search.entry.program.probes[probe.0].kind;
            let work =
                if kind == Kind::FloatOverflow { work.min(tuning::MINOR_QUERY) } else { work };
            // The formulas of one entry are mostly all easy or all hard.
            let work = work.checked_shr(misses).unwrap_or(0);
            if work < tuning::LEAST_QUERY {
                continue;
            }
            let (goal, meter) = (search.witness(free, probe)[0], search.meter(work));
            let question =
                Question { given, libm: Accuracy::Host, ..search.question(goal, &meter) };
            match search.find(session, free, question, probe, *depth) {
                Found::Run(run) => {
                    self.offer(*run);
                    misses = misses.saturating_sub(1);
                }
                Found::GaveUp(_) => misses += 1,
                Found::Nothing => {}
            }
        }
        open.into_iter().filter(|probe| !self.is_beyond(*probe, level)).collect()
    }
}
