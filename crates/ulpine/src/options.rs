//! Everything that can be set on a solver.

use std::time::Duration;

/// Which engines a check may use.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// All three, in turns. Given time, this decides every query.
    #[default]
    Auto,
    /// Interval propagation with splitting and learning.
    Propagate,
    /// Numeric search. It proves `unsat` only where it can try every input.
    Search,
    /// Translation to SAT.
    Blast,
}

/// Start from [`Options::default`] and set the fields that matter.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The time for each check. Default: no limit.
    pub timeout: Option<Duration>,
    /// The work for each check, in units of roughly a nanosecond. Default: no limit.
    ///
    /// Work is counted from the solver's own steps, so the same calls give the same answers on any
    /// machine and under any load. To keep that so, a check with this limit uses one thread.
    pub work: Option<u64>,
    /// A check gives up once the process holds this many MiB. Default: no limit.
    pub memory_mib: Option<u64>,
    /// Default: 1. With one thread, one seed always gives the same answer and model.
    pub threads: usize,
    /// Seeds every random choice. Default: 0.
    pub seed: u64,
    /// Default: [`Engine::Auto`].
    pub engine: Engine,
    /// Whether to filter by maximum ULP beside the classical projections. Default: yes.
    pub max_ulp: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            timeout: None,
            work: None,
            memory_mib: None,
            threads: 1,
            seed: 0,
            engine: Engine::Auto,
            max_ulp: true,
        }
    }
}
