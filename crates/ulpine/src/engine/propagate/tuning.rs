//! The propagate engine's tuning constants. None bears on whether an answer is right.

use crate::limits::Work;

// Decisions and learning.

/// A look at the limits reads the clock, so they are this far apart.
pub(super) const WORK_BETWEEN_POLLS: Work = 500_000;
/// The conflicts before the first restart: few, so that every strategy soon gets a turn.
pub(super) const FIRST_RESTART: u64 = 60;
/// Each conflict weighs this much more than the last, as is usual for VSIDS.
pub(super) const ACTIVITY_GROWTH: f64 = 1.05;
/// Watch lists are scanned at each change of a bound, so few nogoods are kept.
pub(super) const FIRST_NOGOODS: usize = 200;
/// A box is swept if that costs no more than this for each node, which is about what a few more
/// splits would.
pub(super) const SWEEP_WORK_A_NODE: Work = 4000;
/// The most work for one condition. One that needs more is better off with a check of its own.
pub(super) const PROBE: Work = 150_000;

// Projections.

/// A gain of this part of a range is large enough to be worth passing on.
pub(super) const LARGE_GAIN: f64 = 1.0 / 16.0;
/// Between two decisions, a node takes any gain so many times, and then only large ones. `x < y, y
/// < x` would shrink by one float a round for ever; the order graph and splitting settle such cases
/// instead.
pub(super) const ANY_GAINS: u8 = 1;
/// The root takes more, as its bounds are published and serve every branch.
pub(super) const ANY_GAINS_AT_ROOT: u8 = 12;
/// After this many gains it takes only those that halve its values. Shrinking a length by a fixed
/// part can go on for thousands of rounds, since floats crowd toward zero.
pub(super) const LARGE_GAINS: u8 = 24;
/// How many nodes of an `ite`'s condition are looked at: enough for a clamp's test of a magnitude.
pub(super) const GUARD_CONDITION_NODES: usize = 8;
/// The same for its branches. They are projected again at each revision of the `ite`.
pub(super) const GUARD_BRANCH_NODES: usize = 32;
/// The most runs of the order graph and the relaxation in one box, where their gains may creep.
pub(super) const COSTLY_ROUNDS: usize = 6;

// The order graph.

/// How many operations deep two terms are compared, which also bounds the recursion.
pub(super) const ORDER_DEPTH: u32 = 24;
/// How many of the nodes nearest to each end are compared by monotonicity. The cost is its square.
pub(super) const ORDER_NEIGHBOURS: usize = 4;
/// The steps that one question may take, beyond one walk over the whole graph. Failing takes
/// longest.
pub(super) const ORDER_STEPS: u64 = 400;
/// How many like operations on a shared operand a node is compared with, so that the cost stays
/// linear.
pub(super) const ORDER_SIBLINGS: usize = 4;

// The relaxation.

/// A form with more terms than this is condensed, so that a pass takes linear time.
pub(super) const LONGEST_FORM: usize = 96;
/// A bound is used only if it cuts this part off the range, since each one starts another pass.
pub(super) const WORTHWHILE_CUT: f64 = 0.15;
/// The branches of an open `ite` share a form if they differ by less than this part of its range.
pub(super) const NEAR_BRANCHES: f64 = 1e-3;
/// Exact polynomials are costly, and most goals are settled in fewer passes than this.
pub(super) const PASSES_BEFORE_POLYNOMIALS: u64 = 12;
/// A larger polynomial becomes an unknown: a product's cost is the square of this.
pub(super) const MOST_MONOMIALS: usize = 40;
/// So does a deeper one, since the rationals grow with each operation.
pub(super) const POLYNOMIAL_DEPTH: u32 = 64;
/// The products of coefficients that one graph may take, which is a few milliseconds.
pub(super) const POLYNOMIAL_PRODUCTS: usize = 20_000;

// Costly steps.

/// After so many runs in a row with no gain, the order graph, the relaxation and the sampling of
/// points back off. The relaxation often gains only once a box is small.
pub(super) const IDLE_ORDER_RUNS: u32 = 8;
pub(super) const IDLE_RELAXATIONS: u32 = 40;
pub(super) const IDLE_SAMPLINGS: u32 = 2;
/// A step that has backed off waits for this many times its own work.
pub(super) const BACKOFF: Work = 5;

// Constructive disjunction.

/// It starts after this much work, within which most easy goals are settled.
pub(super) const WORK_BEFORE_DISJUNCTIONS: Work = 100_000;
/// Up to this much work it gets as much as the decisions do, and after that a part of it: what
/// it can prove, it mostly proves early.
pub(super) const EARLY_DISJUNCTIONS: Work = 30_000_000;
pub(super) const LATE_DISJUNCTIONS_PART: Work = 3;
/// For each pass over the nodes, how often a range is halved and whether by its length. Sixteen
/// slices of a sign's floats span 16 binades each in binary32, which settles most overflows.
pub(super) const SLICINGS: [(u32, bool); 8] = [
    (4, false),
    (4, true),
    (7, false),
    (9, true),
    (11, false),
    (13, true),
    (15, false),
    (18, true),
];
/// A word whose tests decide this many choices is taken for the index of a table.
pub(super) const TESTS_OF_AN_INDEX: usize = 8;
/// Halving a longer range of floats by its length takes too many steps to reach moderate values.
pub(super) const LONGEST_RANGE_CUT_BY_LENGTH: f64 = 1e12;
