//! The constants that trade eager encodings against rounds of lemmas. No answer depends on them.

/// What a step of a read costs when it leaves an `ite` for the engines, against 1 when it leaves none.
pub(super) const ITE_COST: usize = 100;
/// Many reads through many stores are quadratic, so past this cost they are left to lemmas.
pub(super) const READ_BUDGET: usize = 20_000 * ITE_COST;

/// The congruence lemmas that may be stated before any model has broken one.
pub(super) const EAGER_PAIRS: usize = 1000;
/// Conversions seldom overflow at the same float, so their pairs count this many times.
pub(super) const OVERFLOW_WEIGHT: usize = 100;

/// The pairs of a `distinct` are quadratic, so past this many arguments they are left to lemmas.
pub(super) const MOST_PAIRED: usize = 128;

/// With fewer broken lemmas than this, a round costs less than scattering the model does.
pub(super) const LEAST_TO_SCATTER: usize = 4;
/// How often scattering undoes the changes that broke the goal. Each time evaluates all of it.
pub(super) const SCATTER_REPAIRS: usize = 4;
