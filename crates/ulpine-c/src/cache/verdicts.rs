//! Keeps the goals of each task, for as long as nothing that they may depend on changes.
//!
//! That is the task's own functions, who calls them, and all the code of the entries that were
//! asked. A caller that was not asked may change at will, so an edit in `main` costs little.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};
use ulpine_analysis::analysis::{Analysis, Context};
use ulpine_analysis::check::Site;
use ulpine_analysis::plan::Task;
use ulpine_ir::FunctionId;

use super::digest::{self, Digest, Parts};
use super::program::Digests;
use super::store::Store;
use crate::Goal;

/// What a task comes to, before any comment accepts a finding.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Answers {
    pub goals: Vec<Goal>,
    pub warnings: Vec<String>,
}

#[derive(Serialize, Deserialize)]
struct Entry<A> {
    /// The entries that were asked, by their places among the task's ancestors.
    asked: Vec<usize>,
    digest: String,
    answers: A,
}

/// The cache, for the tasks of one program.
pub(crate) struct Verdicts<'a> {
    pub(super) store: &'a Store,
    /// Of the options, and of the program's target.
    pub(super) options: Digest,
    pub(super) digests: Digests<'a>,
}

impl Verdicts<'_> {
    pub(crate) fn recall(&self, context: &Context, task: &Task) -> Option<Answers> {
        let bytes = self.store.read(self.name(task)?)?;
        let Entry { asked, digest, answers } = serde_json::from_slice(&bytes).ok()?;
        let now = self.digest(context, task, &ancestors(context, task), &asked)?;
        (now.to_string() == digest).then_some(answers)
    }

    /// What was cut short by a stop is not kept, since another run would not have stopped there.
    pub(crate) fn keep(
        &self,
        context: &Context,
        task: &Task,
        analysis: &Analysis,
        answers: &Answers,
    ) {
        let entry = || {
            let ancestors = ancestors(context, task);
            let asked =
                analysis.searches.iter().map(|it| ancestors.binary_search(&it.entry.function).ok());
            let asked = asked.collect::<Option<Vec<_>>>()?;
            let digest = self.digest(context, task, &ancestors, &asked)?.to_string();
            Some((self.name(task)?, serde_json::to_vec(&Entry { asked, digest, answers }).ok()?))
        };
        if !context.progress.is_stopped()
            && let Some((name, bytes)) = entry()
        {
            self.store.write(name, &bytes);
        }
    }

    /// It lasts through edits, so that the new entry takes the old one's place.
    fn name(&self, task: &Task) -> Option<Digest> {
        Some(digest::of((self.options, self.digests.name(task.sites.first()?.function))))
    }

    fn digest(
        &self,
        context: &Context,
        task: &Task,
        ancestors: &[FunctionId],
        asked: &[usize],
    ) -> Option<Digest> {
        let (Context { program, calls, .. }, mut parts) = (context, Parts::default());
        parts.add((self.digests.whole, task.sites.len(), ancestors.len()));
        for Site { function: _, kind, span, detail, ways } in &task.sites {
            parts.add((
                kind,
                self.digests.file(span.file),
                span.start,
                span.end,
                detail,
                ways.len(),
            ));
            for probe in ways.iter().flatten() {
                parts.add(self.digests.function(program.probes[probe.0].function)?);
            }
        }
        for &function in ancestors {
            let callers = calls.callers(function).iter().map(|it| ancestors.binary_search(it).ok());
            parts.add((self.digests.name(function), program.entries.contains(&function)));
            parts.add((calls.height(function), Vec::from_iter(callers)));
        }
        for &position in asked {
            parts.add((position, self.digests.entry(*ancestors.get(position)?)?));
        }
        Some(parts.digest())
    }
}

/// The functions that hold the task's probes, and all that may call them, in order.
fn ancestors(context: &Context, task: &Task) -> Vec<FunctionId> {
    let holders = task.probes().into_iter().map(|probe| context.program.probes[probe.0].function);
    let mut found = BTreeSet::from_iter(holders);
    let mut pending = Vec::from_iter(found.iter().copied());
    while let Some(function) = pending.pop() {
        pending.extend(context.calls.callers(function).iter().filter(|it| found.insert(**it)));
    }
    found.into_iter().collect()
}
