//! What the user says of how hard to try.

use crate::budget::Budget;

/// The options that bear on the analysis. Most are as in `ulpine_c::Options`.
pub struct Settings {
    pub unwind: u32,
    /// For each goal.
    pub budget: Budget,
    pub libm_ulps: u32,
    /// A run counts only if it returns, with nothing undefined on the way, as a test must.
    pub must_return: bool,
    /// The last query about each goal is kept, as SMT-LIB.
    pub keeps_queries: bool,
}
