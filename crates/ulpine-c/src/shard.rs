//! Deals the tasks out to the shards of a run, each of which works this out alike.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hash::{DefaultHasher, Hash, Hasher};

use ulpine_analysis::Budget;

use crate::project::Project;
use crate::{Kind, Options, Report, Shard};

/// For each task of these sizes, whether it is this shard's. The largest go first, each to the
/// shard that has least so far.
pub(crate) fn share(sizes: &[u64], shard: Shard) -> Vec<bool> {
    let mut order: Vec<_> = (0..sizes.len()).collect();
    order.sort_by_key(|task| Reverse(sizes[*task]));
    let mut loads: BinaryHeap<_> =
        (1..=shard.of).take(sizes.len()).map(|number| Reverse((0, number))).collect();
    let mut is_ours = vec![false; sizes.len()];
    for task in order {
        if let Some(mut least) = loads.peek_mut() {
            let Reverse((load, number)) = &mut *least;
            *load += sizes[task];
            is_ours[task] = *number == shard.number;
        }
    }
    is_ours
}

/// What the shards of one run share, and those of any other run do not. The report is still empty.
pub(crate) fn digest(
    project: &Project,
    options: &Options,
    report: &Report,
    question: (&[Kind], &[u32]),
    sizes: &[u64],
) -> String {
    let mut hasher = DefaultHasher::new();
    let Options { functions, function_checks, unwind, libm_ulps, .. } = options;
    let Budget { work, time } = options.budget();
    (env!("CARGO_PKG_VERSION"), functions, function_checks, unwind, libm_ulps, work, time)
        .hash(&mut hasher);
    (options.contract, options.subnormals, options.libm, options.total_timeout).hash(&mut hasher);
    let Options { ranges, public, fails, init, steps, .. } = options;
    (ranges, public, fails, init, steps).hash(&mut hasher);
    (&report.assumptions, question, sizes).hash(&mut hasher);
    project.failures.iter().for_each(|failure| failure.file.hash(&mut hasher));
    for loaded in &project.programs {
        loaded.compilations.iter().for_each(|file| (&file.flags, &file.given).hash(&mut hasher));
        let sources = &loaded.program.sources;
        let mut files: Vec<_> =
            loaded.user_files.iter().map(|f| (sources.name(*f), sources.from(*f, 0))).collect();
        files.sort_unstable();
        files.hash(&mut hasher);
    }
    format!("{:016x}", hasher.finish())
}
