//! Tests of the solver through its public API, in one binary so that it is linked once.

mod generate;
mod oracle;
mod random;
mod regressions;
mod script;

use ulpine::Engine;

const ENGINES: [Engine; 4] = [Engine::Propagate, Engine::Search, Engine::Blast, Engine::Auto];
