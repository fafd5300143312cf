//! Tests of the solver through its public API, in one binary so that it is linked once.

mod generate;
mod oracle;
mod random;

use ulpine::Engine;

const ENGINES: [Engine; 4] = [Engine::Propagate, Engine::Search, Engine::Blast, Engine::Auto];
