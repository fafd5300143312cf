//! Random functions, held to the binaries that real builds make of them.
//!
//! docs/testing.md lists the variables that make the run longer or choose its builds.

mod batch;
mod expression;
mod function;
mod toolchain;

use std::path::{Path, PathBuf};

use ulpine_c::{Contract, Options, Subnormals};

use super::{setting, work};
use batch::{Batch, MOST_FUNCTIONS, Tally};
use toolchain::{BUILDS, Build};

/// The functions for each build in a short round.
const SHORT_ROUND: u64 = 20;

/// A build that is asked for must be installed. By default, the others are left out.
fn builds() -> Vec<Build> {
    let suitable = BUILDS.into_iter().filter(Build::suits_the_processor);
    let Ok(names) = std::env::var("ULPINE_C_BUILDS") else {
        return suitable.filter(Build::is_installed).collect();
    };
    let named = |name| {
        let build = BUILDS.into_iter().find(|build| build.name == name);
        build.unwrap_or_else(|| panic!("there is no build `{name}`"))
    };
    let builds: Vec<_> =
        if names == "all" { suitable.collect() } else { names.split(',').map(named).collect() };
    for build in &builds {
        assert!(build.is_installed(), "{} needs its tools: run scripts/ensure arm", build.name);
    }
    builds
}

#[test]
fn nothing_impossible_happens_in_a_real_build() {
    let (builds, first) = (builds(), setting("ULPINE_C_SEED", 0));
    let count = setting("ULPINE_C_FUNCTIONS", SHORT_ROUND * builds.len() as u64);
    let size = count.div_ceil(builds.len() as u64).min(MOST_FUNCTIONS);
    let kept = std::env::var_os("ULPINE_C_KEEP")
        .map_or(Path::new(env!("CARGO_TARGET_TMPDIR")).join("differential"), PathBuf::from);
    let mut tally = Tally::default();
    for start in (first..first + count).step_by(size as usize) {
        let (build, end) =
            (builds[(start / size) as usize % builds.len()], (start + size).min(first + count));
        let mut batch = Batch::new(build, start..end);
        batch.options.work = Some(work());
        let before = (tally.wrong_proofs.len(), tally.wrong_witnesses.len());
        batch.judge(&mut tally);
        let faults = [&tally.wrong_proofs[before.0..], &tally.wrong_witnesses[before.1..]].concat();
        if !faults.is_empty() {
            batch.keep(&kept.join(format!("{}-{start}", build.name)), &faults);
            println!("{}", faults.join("\n"));
        }
        println!("to seed {end}, {}: {tally}", build.name);
    }
    let is_right = tally.wrong_proofs.is_empty() && tally.wrong_witnesses.is_empty();
    assert!(is_right, "{tally:#?}\nThe sources are in {}", kept.display());
    assert!(tally.held > 0 && tally.impossible > 0 && tally.replayed > 0, "{tally}");
}

/// The test is of use only if it notices an analyser that has the arithmetic wrong.
fn notices(name: &str, mislead: impl Fn(&mut Options)) {
    let build = BUILDS.into_iter().find(|build| build.name == name).unwrap();
    if !(build.suits_the_processor() && build.is_installed()) {
        return;
    }
    let (mut batch, mut tally) = (Batch::new(build, 0..SHORT_ROUND), Tally::default());
    batch.options.work = Some(1_000_000_000);
    mislead(&mut batch.options);
    batch.judge(&mut tally);
    assert!(!tally.wrong_proofs.is_empty(), "{name}: {tally}");
}

#[test]
fn a_model_with_no_contraction_is_found_out() {
    for name in ["gcc-fma", "clang-fma", "arm-O2"] {
        notices(name, |options| options.contract = Some(Contract::Off));
    }
}

#[test]
fn a_model_with_no_flushing_is_found_out() {
    for name in ["gcc-flush", "arm-flush"] {
        notices(name, |options| options.subnormals = Some(Subnormals::Keep));
    }
}
