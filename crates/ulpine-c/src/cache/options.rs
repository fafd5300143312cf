//! The options that an entry depends on.
//!
//! The structs are taken apart in full, so that a new field does not compile until it has a place.

use ulpine_clang::compilation::Compilation;
use ulpine_clang::configure::Assumption;

use super::digest::{self, Digest, Parts};
use crate::Options;
use crate::question::Question;

/// Of those that may bear on a file's tree, and of all that bear on a verdict.
pub(super) fn digests(options: &Options, question: &Question) -> (Digest, Digest) {
    let Options {
        functions,
        ranges,
        public,
        fails,
        init,
        steps,
        params,
        libm,
        contract,
        subnormals,
        ignore,
        clang,
        target,
        flags,
        function_checks,
        unwind,
        libm_ulps,
        settings,
        // These come in by `all_assumptions` and `budget`.
        assumptions: _,
        timeout: _,
        work: _,
        keep_timeout: _,
        // These come in by the compilations.
        files: _,
        database: _,
        // These change no verdict that is kept.
        baseline: _,
        cache: _,
        show_all: _,
        total_timeout: _,
        dump_queries: _,
        jobs: _,
        output: _,
        progress: _,
        statistics: _,
        keep_going: _,
        shard: _,
        stop: _,
    } = options;
    let mut parts = Parts::default();
    parts.add((functions, ranges, public, fails, init, steps));
    parts.add((libm, contract, subnormals, ignore, clang, target, flags));
    parts.add(Vec::from_iter(params.iter().map(|param| (&param.name, &param.c_type))));
    for Assumption { expression, shown, function, place } in options.all_assumptions() {
        parts.add((expression, shown, function, place.map(|place| place.to_string())));
    }
    parts.add(settings.file.as_ref().map(|file| std::fs::read(file).ok()));
    let (trees, budget) = (parts.digest(), options.budget());
    let Question { command, kinds, lines, folder: _ } = question;
    let asked = (*command as u8, kinds, lines, function_checks);
    (trees, digest::of((trees, asked, unwind, libm_ulps, budget.work, budget.time)))
}

pub(super) fn of_compilation(file: &Compilation) -> Digest {
    let Compilation {
        path,
        target,
        further_target,
        flags,
        listed,
        compiler,
        lacks_library,
        has_glibc,
        family,
        given,
        doubts,
        warnings,
        assumptions,
        library,
        ignore,
        fails,
    } = file;
    digest::of((
        (path, target, further_target, flags, listed, given, ignore, fails),
        (&compiler.name, compiler.dialect as u8, &compiler.version, *family as u8),
        (lacks_library, has_glibc, library, doubts, warnings, assumptions),
    ))
}
