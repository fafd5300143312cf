//! Tests of the solver through its public API, in one binary so that it is linked once.

mod bounds;
mod encodings;
mod explanations;
mod generate;
mod limits;
mod oracle;
mod proofs;
mod random;
mod regressions;
mod reports;
mod script;
mod theories;

use ulpine::Engine;

const ENGINES: [Engine; 4] = [Engine::Propagate, Engine::Search, Engine::Blast, Engine::Auto];
