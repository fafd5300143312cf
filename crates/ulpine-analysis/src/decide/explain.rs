//! Names the few conditions that together rule a statement out.

use std::collections::BTreeSet;

use ulpine_ir::{Block, BlockId, Exit, Instruction, ProbeId};

use super::query::Query;
use super::{Proof, Search, tuning};
use crate::check::Kind;
use crate::formula::{Outcome, Question, Session};
use crate::machine::{Condition, Trace};

impl Search<'_> {
    pub(super) fn explained(
        &self,
        proof: Proof,
        session: &mut Session,
        free: &mut Trace,
        query: &Query,
    ) -> Proof {
        if self.settings.must_return
            || self.entry.program.probes[query.probe.0].kind != Kind::Statement
        {
            return proof;
        }
        let guards = free.reached.get(&query.probe).map(|reach| reach.guards.clone());
        let Some(guards) = guards else {
            return Proof { because: self.never_taken(free, query.probe), ..proof };
        };
        let mut kept = free.forks.conditions(&guards);
        let mut is_enough = |kept: &[Condition]| {
            let goal = free.forks.only(kept, &guards, &mut free.graph);
            // A condition stays in the list if it is hard to do without.
            let meter = self.meter(tuning::COSMETIC_QUERY);
            let question = Question { given: query.facts, ..self.question(goal, &meter) };
            matches!(session.solve(&free.graph, &question, |_| false), Outcome::Unsat)
        };
        // The proof may have needed more than the guards.
        if !is_enough(&kept) {
            return proof;
        }
        // Long runs of conditions go first, and of those the ones furthest from the statement.
        let mut run = kept.len().div_ceil(2);
        while run > 0 {
            let mut start = 0;
            while start < kept.len() && !self.progress.is_stopped() {
                let rest = [&kept[..start], &kept[kept.len().min(start + run)..]].concat();
                if is_enough(&rest) { kept = rest } else { start += run }
            }
            run /= 2;
        }
        Proof { because: kept, ..proof }
    }

    /// For a statement that no state came to: the branches toward it that always went the other way.
    fn never_taken(&self, free: &Trace, probe: ProbeId) -> Vec<Condition> {
        let function = self.entry.program.probes[probe.0].function;
        let blocks = &self.entry.program.functions[function.0].blocks;
        let has_probe = |block: &Block| {
            let mut all = block.instructions.iter();
            all.any(|(it, _)| matches!(it, Instruction::Check { probe: Some(own), .. } if *own == probe))
        };
        let has_run = |block: usize| free.visited.contains(&(function, block));
        let mut dead =
            BTreeSet::from_iter(blocks.iter().position(has_probe).filter(|at| !has_run(*at)));
        let mut conditions = Vec::new();
        // A jump back comes from code that is dead for the same reason, so one pass upward will do.
        for (number, block) in blocks.iter().enumerate().rev() {
            let leads_there = |to: &BlockId| dead.contains(&to.0);
            let outcome = match &block.exit {
                Exit::Jump(to) if leads_there(to) => None,
                Exit::Branch(_, yes, no) if leads_there(yes) || leads_there(no) => {
                    Some(leads_there(yes))
                }
                _ => continue,
            };
            if has_run(number) {
                conditions.extend(outcome.map(|holds| Condition { at: block.exit_span, holds }));
            } else {
                dead.insert(number);
            }
        }
        conditions.reverse();
        conditions
    }
}
