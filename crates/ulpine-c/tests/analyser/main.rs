//! Tests of the analyser through its public interface. They need clang, gcc and gcov.

mod awkward_sources;
mod configuration;
mod differential;
mod generated_tests;
mod project;
mod reports;
mod semantics;
