//! Joining the shards of a run into the report that the whole run gives.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Display;

use super::{Report, Tests};
use crate::Error;

/// An error lists no more of the missing shards than this.
const MAX_LISTED: usize = 10;

impl Report {
    /// Joins all the shards of one run, in any order. One whole report is given back as it is.
    ///
    /// Each comes with the name that an error is to call it by, such as that of its file.
    ///
    /// ```
    /// use ulpine_c::Report;
    ///
    /// let json = r#"{"schema": 1, "assumptions": [], "goals": [],
    ///                "shard": {"number": 1, "of": 2, "run": "5f3a"}}"#;
    /// let parts = Report::read_all(json.as_bytes())?.into_iter().map(|part| ("a.json", part));
    /// let error = Report::merge(parts).unwrap_err();
    /// assert_eq!(error.to_string(), "shard 2 of 2 is missing from the run of a.json");
    /// # Ok::<(), ulpine_c::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If a shard is missing, is given twice, or comes from another run.
    pub fn merge(parts: impl IntoIterator<Item = (impl Display, Report)>) -> Result<Report, Error> {
        let mut parts: Vec<_> =
            parts.into_iter().map(|(name, part)| (name.to_string(), part)).collect();
        for (name, part) in &parts {
            part.validate().map_err(|error| Error::Input(format!("{name}: {error}")))?;
        }
        if matches!(&parts[..], [(_, only)] if only.shard.is_none()) {
            return Ok(parts.remove(0).1);
        }
        check_shards(&parts).map_err(Error::Input)?;
        let mut parts: Vec<_> = parts.into_iter().map(|(_, part)| part).collect();
        parts.sort_by_key(|part| part.shard.as_ref().map(|shard| shard.number));

        let (assumptions, tests) = (join_assumptions(&parts), join_tests(&parts));
        let mut whole = Report { assumptions, tests, shard: None, ..parts.remove(0) };
        let (mut goals, mut warnings) = (Vec::new(), Vec::new());
        for part in parts {
            goals.extend(part.goals);
            warnings.extend(part.warnings);
            whole.failures.extend(part.failures);
            whole.interrupted |= part.interrupted;
            whole.timed_out |= part.timed_out;
        }
        whole.add(goals, warnings);
        Ok(whole)
    }
}

/// Whether these are the shards of one run, each once.
fn check_shards(parts: &[(String, Report)]) -> Result<(), String> {
    let mut shards = Vec::new();
    for (name, part) in parts {
        let whole = || format!("{name} is a whole report and no shard, so it must be given alone");
        shards.push((name, part.shard.as_ref().ok_or_else(whole)?, part.command));
    }
    let &(first, run, command) = shards.first().ok_or("there is no report to merge")?;
    let (mut names, of) = (BTreeMap::new(), run.of);
    for &(name, shard, its_command) in &shards {
        let number = shard.number;
        if shard.of != of {
            return Err(format!(
                "{name} is one of {} shards, but {first} is one of {of}",
                shard.of
            ));
        }
        if shard.run != run.run || its_command != command {
            let was_cut_short = |part: &Report| part.interrupted && !part.failures.is_empty();
            if let Some((name, _)) = parts.iter().find(|(_, part)| was_cut_short(part)) {
                return Err(format!(
                    "{name} was interrupted before it had read its files; run that shard again"
                ));
            }
            if let Some((name, _)) = parts.iter().find(|(_, part)| !part.unread.is_empty()) {
                return Err(format!(
                    "{name} had no time to read its files; give the shards more --total-timeout"
                ));
            }
            return Err(format!(
                "{name} and {first} are from different runs: their sources or options differ"
            ));
        }
        if let Some(earlier) = names.insert(number, name) {
            return Err(format!("shard {number} of {of} is given twice: in {earlier} and {name}"));
        }
    }
    let missing = (1..=of).filter(|number| !names.contains_key(number));
    let listed: Vec<_> = missing.take(MAX_LISTED).map(|number| number.to_string()).collect();
    let missing = match (listed.join(", "), of as usize - names.len()) {
        (_, 0) => return Ok(()),
        (list, 1) => format!("shard {list} of {of} is"),
        (list, 2..=MAX_LISTED) => format!("shards {list} of {of} are"),
        (list, count) => format!("shards {list} and {} more of {of} are", count - MAX_LISTED),
    };
    Err(format!("{missing} missing from the run of {first}"))
}

/// Every shard opens with the assumptions of the whole run. Its own follow, sorted.
fn join_assumptions(parts: &[Report]) -> Vec<String> {
    let is_common = |(at, assumption): &(usize, &String)| {
        parts.iter().all(|part| part.assumptions.get(*at) == Some(assumption))
    };
    let common = parts[0].assumptions.iter().enumerate().take_while(is_common).count();
    let own: BTreeSet<_> = parts.iter().flat_map(|part| &part.assumptions[common..]).collect();
    parts[0].assumptions[..common].iter().chain(own).cloned().collect()
}

/// Each shard writes a file of its own.
fn join_tests(parts: &[Report]) -> Option<Tests> {
    parts.iter().filter_map(|part| part.tests.clone()).reduce(|all, next| Tests {
        file: format!("{}, {}", all.file, next.file),
        count: all.count.saturating_add(next.count),
    })
}
