//! Works through the tasks of a run, and keeps what the report needs of each.

use rayon::iter::Either;
use rayon::prelude::*;
use ulpine_analysis::analysis::{Analysis, Context};
use ulpine_analysis::plan::Task;

use crate::accept::Comments;
use crate::cache::{Answers, Verdicts};
use crate::project::Project;
use crate::queries::QueryFolder;
use crate::statistics::{Phase, Phases};
use crate::suite::{Placed, Suite};
use crate::{Error, Goal, report};

/// What the tasks share. Each task comes with the number of its program.
pub(crate) struct Runner<'a> {
    pub project: &'a Project,
    /// One for each of the project's programs.
    pub programs: &'a [(Context<'a>, Comments)],
    /// Likewise, if there is a cache.
    pub verdicts: Vec<Verdicts<'a>>,
    pub suite: Option<&'a Suite<'a>>,
    pub queries: Option<QueryFolder<'a>>,
    pub phases: &'a Phases,
}

/// All that outlives a task. Its runs and formulas end with it.
#[derive(Default)]
pub(crate) struct Results {
    pub goals: Vec<Goal>,
    pub warnings: Vec<String>,
    pub tests: Vec<Placed>,
    /// How many of the goals came from the cache.
    pub reused: usize,
}

struct Job<'a> {
    /// The task's place among those of the run.
    number: usize,
    program: usize,
    task: &'a Task,
    analysis: Analysis<'a>,
    round: u32,
}

impl<'a> Runner<'a> {
    /// Takes each task to its end, so that few are in memory at a time.
    pub(crate) fn one_by_one(&self, tasks: &'a [(usize, Task)]) -> Result<Results, Error> {
        let run = |(number, task)| {
            if let Some(results) = self.recall(task) {
                return Ok(results);
            }
            let mut job = self.start(number, task);
            while job.advance() {}
            self.finish(job)
        };
        let tasks = tasks.par_iter().enumerate().with_max_len(1);
        Ok(Results::join(tasks.map(run).collect::<Result<Vec<_>, _>>()?))
    }

    /// Gives every task a round before any has the next, so that the cheap goals come first.
    pub(crate) fn round_by_round(&self, tasks: &'a [(usize, Task)]) -> Result<Results, Error> {
        let start = |(number, task)| match self.recall(task) {
            Some(results) => Either::Right((number, results)),
            None => Either::Left(self.start(number, task)),
        };
        let (mut open, mut finished): (Vec<_>, Vec<_>) =
            tasks.par_iter().enumerate().map(start).collect();
        while !open.is_empty() {
            let step = |mut job: Job<'a>| {
                if job.advance() {
                    return Ok(Either::Left(job));
                }
                Ok(Either::Right((job.number, self.finish(job)?)))
            };
            let steps = open.into_par_iter().with_max_len(1).map(step);
            let done: Vec<_>;
            (open, done) = steps.collect::<Result<_, Error>>()?;
            finished.extend(done);
        }
        finished.sort_by_key(|(number, _)| *number);
        Ok(Results::join(finished.into_iter().map(|(_, results)| results)))
    }

    fn recall(&self, (program, task): &(usize, Task)) -> Option<Results> {
        let (cache, context) = (self.verdicts.get(*program)?, &self.programs[*program].0);
        let answers = self.phases.measure(Phase::Planning, || cache.recall(context, task))?;
        context.progress.advance(task.probes().len());
        let reused = answers.goals.len();
        Some(Results {
            reused,
            ..self.phases.measure(Phase::Reporting, || self.accept(*program, answers))
        })
    }

    fn accept(&self, program: usize, Answers { mut goals, mut warnings }: Answers) -> Results {
        warnings.extend(self.programs[program].1.accept(&mut goals));
        Results { goals, warnings, ..Results::default() }
    }

    fn start(&self, number: usize, (program, task): &'a (usize, Task)) -> Job<'a> {
        let context = &self.programs[*program].0;
        let first = task.sites.first().map(|site| &context.program.functions[site.function.0]);
        let file = first.map(|function| context.program.sources.name(function.span.file));
        let (from, goals) = (first.map(|function| &function.name), task.sites.len());
        tracing::info!(task = number, file, from, goals, "starting");
        Job { number, program: *program, task, analysis: Analysis::new(context, task), round: 0 }
    }

    fn finish(&self, job: Job) -> Result<Results, Error> {
        let Job { number, program, task, mut analysis, round } = job;
        analysis.finish();
        let selection = self.suite.map(|suite| suite.select(&mut analysis));
        tracing::info!(task = number, rounds = round, "finished");
        self.phases.measure(Phase::Reporting, || {
            self.queries.iter().try_for_each(|folder| folder.write(&analysis, program))?;
            let mut goals = report::goals(&analysis, selection.as_ref());
            if let Some(target) = &self.project.programs[program].compilations[0].further_target {
                let target = if target.is_empty() { "the host" } else { target };
                goals.iter_mut().for_each(|goal| goal.rest_on(format!("the build for {target}")));
            }
            let answers = Answers { goals, warnings: std::mem::take(&mut analysis.warnings) };
            if let Some(cache) = self.verdicts.get(program) {
                cache.keep(&self.programs[program].0, task, &analysis, &answers);
            }
            let tests = self.suite.zip(selection).map(|(suite, it)| suite.cases(&analysis, &it));
            Ok(Results { tests: tests.unwrap_or_default(), ..self.accept(program, answers) })
        })
    }
}

impl Job<'_> {
    /// Does one more round, and says whether any goal is left for the next.
    fn advance(&mut self) -> bool {
        self.round += 1;
        tracing::debug!(task = self.number, round = self.round, "advancing");
        self.analysis.advance()
    }
}

impl Results {
    fn join(parts: impl IntoIterator<Item = Results>) -> Results {
        let mut whole = Results::default();
        for part in parts {
            whole.goals.extend(part.goals);
            whole.warnings.extend(part.warnings);
            whole.tests.extend(part.tests);
            whole.reused += part.reused;
        }
        whole
    }
}
