//! The machine's bounds. Past one, a value becomes unknown or a run ends; no verdict turns wrong.

// The size of a run.

/// The most nodes in a run's graph. The solver does not finish on more.
pub(super) const MAX_NODES: usize = 400_000;
/// A run that starts again may take this many times its limit on steps in all.
pub(super) const MAX_TRIES: u64 = 4;
/// The stop flag is read after this many steps, which is well under a millisecond.
pub(super) const POLL_STEPS: u64 = 1024;
/// Comparing or copying this many cells or objects costs about as much as an instruction.
pub(super) const ITEMS_PER_STEP: u64 = 8;
/// What it costs to note an access for one expression whose order of operands is open.
pub(super) const ORDER_STEPS: u64 = 2;
/// What it costs to start a run, a call or an input.
pub(super) const SETUP_STEPS: u64 = 4;
/// What it costs to call the host's math library.
pub(super) const LIBM_STEPS: u64 = 8;

// Inputs.

/// How much of the array behind an input pointer is modelled: elements, and bytes if fewer fit.
pub const WINDOW: (u64, u64) = (128, 4096);
/// How many input pointers may lead to an input. A list would otherwise have no end.
pub(super) const MAX_INDIRECTIONS: usize = 8;
/// A witness that polls for ever must not fill the memory with its inputs.
pub(super) const MAX_DRAWS: usize = 1 << 16;
/// A given whole number up to this size is round. Outside its range, it goes to the nearer end.
pub(super) const ROUND_INPUT: f64 = 1000.0;
/// Other values go to one of this many equal steps of the range, which have few digits.
pub(super) const SPREAD_PARTS: u32 = 1000;
/// A test that checks more outputs than this of one object is too long to read.
pub(super) const MAX_OUTPUTS_PER_OBJECT: usize = 64;

// Memory.

/// The most cases that one pointer is split into. Each is a term in every access through it.
pub(super) const MAX_CASES: usize = 4096;
/// The most bytes that one copy or fill moves exactly.
pub(super) const MAX_BLOCK: u64 = 1 << 16;
/// With more bytes in a row that may have changed, the whole object becomes unknown.
pub(super) const MAX_BYTEWISE: u64 = 256;
/// Merged backgrounds are read by recursion.
pub(super) const MAX_BACKGROUND_DEPTH: u32 = 256;
/// The largest allocation. A witness counts on getting it, and on the stack gets less.
pub(super) const MAX_HEAP_BYTES: u64 = 1 << 20;
pub(super) const MAX_STACK_BYTES: u64 = 1 << 16;
/// How much is modelled of an allocation whose size depends on the inputs.
pub(super) const ALLOCATION_WINDOW: u64 = 1024;
/// How far back to look for the test or the access that rules a null pointer out.
pub(super) const MAX_LOOK_BACK: usize = 64;
/// How many choices between values are looked through, to see that a byte is 0 or 1.
pub(super) const MAX_CHOICES: usize = 64;

// Loops.

/// For each pass that the bound allows, a loop gets this many that no run leaves it in.
pub(super) const FREE_PASSES: u32 = 64;
/// A run that is seen to be endless goes on for this many steps, as other goals may come soon after.
pub(super) const ENDLESS_STEPS: u64 = 20_000;
/// After this many comparisons that found more changes, an object with more is unknown as a whole.
pub(super) const WIDENING_DELAY: u32 = 6;
/// A pointer that a loop moves among more objects than this becomes unknown, as each one that is
/// found costs another pass.
pub(super) const MAX_BASES: usize = 4;

// Repeated passes.

/// This many operations of flat code cost about as much as an instruction.
pub(super) const FLAT_PER_STEP: u64 = 40;
/// What an operation costs there if the evaluator does it, and a call of the host's library.
pub(super) const FLAT_EVALUATION: u64 = 12;
pub(super) const FLAT_LIBM: u64 = 100;
/// The clock and the stop flag are read after this many cycles.
pub(super) const FLAT_BATCH: u64 = 4096;
/// The interpreter makes this many cycles at the end, so that it sees what follows from a fault.
pub(super) const LAST_CYCLES: u64 = 3;
/// The steps that flat code leaves for those.
pub(super) const LAST_STEPS: u64 = 50_000;

// Calls.

/// The deepest call. Calls are followed by recursion.
pub(super) const MAX_DEPTH: usize = 200;
/// For each level that the bound allows, the deepest level of a recursion may have this many calls.
pub(super) const RECURSION_WIDTH: u64 = 4;
/// And one recursion may make this many in all, with those that no input can prevent.
pub(super) const RECURSION_CALLS: u64 = 64;
/// A formula this large leaves the rest of its room to the code after the recursion.
pub(super) const RECURSION_NODES: usize = 100_000;
/// How many calls one in a loop counts for.
pub(super) const CALLS_IN_A_LOOP: u64 = 4;
/// A pure function is looked up by its arguments if its call tree has this many instructions. A
/// smaller one is about as quick to run again.
pub(super) const MEMOISED_TREE: u64 = 200;
/// A call tree is *outsized* if it has more instructions than this, and this many times as many as
/// all the code that the entry may run.
pub(super) const OUTSIZED_TREE: u64 = 2_000;
pub(super) const OUTSIZED_RATIO: u64 = 16;
/// For each pass that the bound allows, a run with free inputs follows such calls for this many steps.
pub(super) const OUTSIZED_STEPS: u64 = 25_000;
