//! Each engine alone against brute force, on seeded random queries.
//!
//! `ULPINE_QUERIES` sets how many each family runs, and `ULPINE_SEED` the first seed. A run of
//! one query prints it.

use std::collections::HashSet;
use std::ops::Range;
use std::time::{Duration, Instant};

use ulpine::{Answer, Engine, Options};

use crate::generate::{self, Family};
use crate::oracle::Kind;

pub(crate) fn seeds(default_count: u64) -> Range<u64> {
    let number = |name| std::env::var(name).ok().map(|text| text.parse().expect("a whole number"));
    let first = number("ULPINE_SEED").unwrap_or(0);
    first..first + number("ULPINE_QUERIES").unwrap_or(default_count)
}

#[derive(Debug, Default)]
struct Tally {
    sat: u32,
    unsat: u32,
    /// The seeds of the checks that were not decided.
    unknown: Vec<u64>,
    time: Duration,
}

fn options(family: Family, engine: Engine, seed: u64) -> Options {
    let mut options = Options::default();
    options.engine = engine;
    options.seed = seed;
    options.max_ulp = !seed.is_multiple_of(3);
    options.threads = if seed.is_multiple_of(4) { 2 } else { 1 };
    // Search never ends on a large box with no model, and real formats make large circuits.
    // Such checks say little for their time.
    let hasty = engine == Engine::Search || family.has_real_formats() && engine == Engine::Blast;
    let work = if hasty { 60_000_000 } else { 1_000_000_000 };
    // A limit on work would keep the check to one thread.
    match options.threads {
        1 => options.work = Some(work),
        _ => options.timeout = Some(Duration::from_nanos(work)),
    }
    options
}

/// Fails on any wrong answer, and unless each engine decides its percentage of the checks.
fn run(family: Family, default_count: u64, percentages: [u32; 4]) {
    let mut tallies = crate::ENGINES.map(|_| Tally::default());
    let mut faults = Vec::new();
    for seed in seeds(default_count) {
        let mut query = generate::query(family, seed);
        if seeds(default_count).count() == 1 {
            println!("{query}");
        }
        let mut earlier: Vec<Vec<Answer>> = Vec::new();
        for (engine, tally) in crate::ENGINES.into_iter().zip(&mut tallies) {
            if engine == Engine::Blast && family.has_real_formats() && !seed.is_multiple_of(5) {
                continue;
            }
            let (options, start) = (options(family, engine, seed), Instant::now());
            let Ok(answers) = query.replay(&options).inspect_err(|fault| println!("; {fault}"))
            else {
                query.shrink(&options);
                println!(
                    "; {family:?}, seed {seed}, {options:?}\n; {:?}\n{query}",
                    query.replay(&options)
                );
                faults.push(seed);
                break;
            };
            tally.time += start.elapsed();
            for (check, answer) in answers.iter().enumerate() {
                match answer {
                    // It must be right, but whether it comes in time depends on the machine.
                    _ if options.timeout.is_some() => {}
                    Answer::Sat => tally.sat += 1,
                    Answer::Unsat => tally.unsat += 1,
                    Answer::Unknown(_) => tally.unknown.push(seed),
                }
                // A sample cannot refute every wrong answer, but another engine may.
                let clash = |other: &Vec<_>| {
                    matches!(
                        [answer, &other[check]],
                        [Answer::Sat, Answer::Unsat] | [Answer::Unsat, Answer::Sat]
                    )
                };
                assert!(!earlier.iter().any(clash), "engines disagree on seed {seed}:\n{query}");
            }
            earlier.push(answers);
        }
        assert!(faults.len() < 5, "{family:?} failed on seeds {faults:?}");
    }
    assert!(faults.is_empty(), "{family:?} failed on seeds {faults:?}");

    for (engine, Tally { sat, unsat, unknown, time }) in crate::ENGINES.iter().zip(&tallies) {
        let (count, first) = (unknown.len(), &unknown[..unknown.len().min(8)]);
        println!(
            "{family:?}, {engine:?}: {sat} sat, {unsat} unsat, {count} unknown {first:?}, {time:.1?}"
        );
    }
    for ((engine, tally), percentage) in crate::ENGINES.iter().zip(&tallies).zip(percentages) {
        let decided = tally.sat + tally.unsat;
        let checks = decided + tally.unknown.len() as u32;
        assert!(100 * decided >= percentage * checks, "{engine:?} decided {decided} of {checks}");
    }
}

#[test]
fn tiny_formats() {
    run(Family::Tiny, 300, [99, 90, 99, 99]);
}

#[test]
fn bit_vectors() {
    run(Family::Words, 150, [85, 85, 95, 95]);
}

#[test]
fn conversions_and_open_results() {
    run(Family::Mixed, 300, [99, 90, 99, 99]);
}

#[test]
fn arrays_and_functions() {
    run(Family::Theories, 300, [97, 85, 99, 98]);
}

#[test]
fn windows_of_real_formats() {
    run(Family::Windows, 150, [95, 85, 25, 95]);
}

#[test]
fn planted_models_in_wide_boxes() {
    run(Family::Planted, 150, [90, 90, 25, 95]);
}

/// The runs above are only as good as the queries.
#[test]
fn the_queries_are_balanced_and_use_every_operation() {
    let mut operations = HashSet::new();
    for family in [Family::Tiny, Family::Words, Family::Mixed, Family::Theories, Family::Windows] {
        let (mut sat, mut count) = (0, 0);
        for query in (0..200).map(|seed| generate::query(family, seed)) {
            operations.extend(query.terms().into_iter().filter_map(|term| {
                match query.table.nodes[term].kind {
                    Kind::Apply(op) => Some(std::mem::discriminant(&op)),
                    _ => None,
                }
            }));
            if let Some(asserted) = query.asserted() {
                sat += usize::from(query.table.models(&asserted).next().is_some());
                count += 1;
            }
        }
        assert!((30..=70).contains(&(100 * sat / count)), "{family:?}: {sat} of {count} are sat");
    }
    assert_eq!(operations.len(), 57, "every variant of `Op`");
}
