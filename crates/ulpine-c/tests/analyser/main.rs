//! Tests of the analyser through its public interface. They need clang, gcc and gcov.

mod arithmetic;
mod awkward_sources;
mod builds;
mod case;
mod configuration;
mod dialects;
mod differential;
mod everyday;
mod fail_closed;
mod firmware;
mod generated_tests;
mod html;
mod libraries;
mod limits;
mod linking;
mod loops_and_libm;
mod merging;
mod nothing_lost;
mod project;
mod reports;
mod sarif;
mod semantics;
mod settings;
mod stored;
mod vacuity;
mod whole_runs;
