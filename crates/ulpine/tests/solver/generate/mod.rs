//! Seeded random queries, built beside their truth tables so that they can aim at the edges.

mod claims;
mod constants;
mod numeric;
mod terms;
mod variables;

use fastrand::Rng;
use ulpine::{Format, Op, Sort};

use crate::oracle::{Id, Kind, Query, Step, Table};

const TERMS_A_STORY: usize = 60;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Family {
    /// Arithmetic on tiny formats.
    Tiny,
    /// Bit-vectors alone, narrow and wide.
    Words,
    /// Every scalar operation, with conversions, bit casts and open results.
    Mixed,
    /// Arrays, functions and declared sorts.
    Theories,
    /// Real formats, with each variable among a few neighbouring values.
    Windows,
    /// Real formats in wide boxes, with claims that some sampled point meets.
    Planted,
}

impl Family {
    pub(crate) fn has_real_formats(self) -> bool {
        matches!(self, Family::Windows | Family::Planted)
    }
}

/// A function, or an array that is only read.
struct Callee {
    kind: Kind,
    domain: Vec<Sort>,
    range: Sort,
}

struct Generator {
    rng: Rng,
    family: Family,
    table: Table,
    /// The number of points past which no more dimensions are added, if that can be helped.
    room: usize,
    /// The number of terms past which random ones stop growing.
    most_terms: usize,
    /// The sorts that terms are drawn from. The first is the main one.
    sorts: Vec<Sort>,
    callees: Vec<Callee>,
    inputs: Vec<Id>,
    /// Terms to be used again.
    pool: Vec<Id>,
    /// The rounding mode of most operations.
    mode: Id,
    /// What is asserted at this point of the trace.
    asserted: Vec<Id>,
    steps: Vec<Step>,
}

pub(crate) fn query(family: Family, seed: u64) -> Query {
    let mut generator = Generator::new(family, seed);
    if generator.chance(25) {
        generator.trace()
    } else {
        generator.single_check()
    }
    Query { table: generator.table, steps: generator.steps, exhaustive: family != Family::Planted }
}

fn format(exponent_bits: u32, precision: u32) -> Format {
    Format::new(exponent_bits, precision).unwrap()
}

impl Generator {
    fn new(family: Family, seed: u64) -> Generator {
        let (mut rng, mut table) = (Rng::with_seed(seed), Table::new());
        let mode = table.constant(Sort::Rounding, if rng.bool() { 0 } else { rng.u128(..5) });
        let mut generator = Generator {
            room: if rng.u8(..10) == 0 { 16_000 } else { 2_000 },
            most_terms: TERMS_A_STORY,
            rng,
            family,
            table,
            sorts: Vec::new(),
            callees: Vec::new(),
            inputs: Vec::new(),
            pool: Vec::new(),
            mode,
            asserted: Vec::new(),
            steps: Vec::new(),
        };
        generator.declare();
        generator
    }

    fn chance(&mut self, percent: u8) -> bool {
        self.rng.u8(..100) < percent
    }

    fn pick<T: Clone>(&mut self, among: &[T]) -> T {
        among[self.rng.usize(..among.len())].clone()
    }

    fn apply(&mut self, op: Op, args: &[Id]) -> Id {
        let term = self.table.apply(op, args);
        self.pool.push(term);
        term
    }

    fn assert(&mut self, claim: Id, tracked: bool) {
        self.asserted.push(claim);
        self.steps.push(if tracked { Step::Track(claim) } else { Step::Assert(claim) });
    }

    fn single_check(&mut self) {
        for claim in self.story() {
            self.assert(claim, false);
        }
        self.steps.push(Step::Check(Vec::new()));
    }

    fn trace(&mut self) {
        for _ in 0..self.rng.usize(..3) {
            let premise = self.premise();
            self.assert(premise, false);
        }
        for _ in 0..self.rng.usize(2..5) {
            let (outer, mut assumed) = (self.asserted.len(), Vec::new());
            self.steps.push(Step::Push);
            for claim in self.story() {
                match self.rng.u8(..4) {
                    0 => assumed.push(claim),
                    way => self.assert(claim, way == 1),
                }
            }
            self.steps.push(Step::Check(assumed));
            if self.table.models(&self.asserted).next().is_none() || self.chance(70) {
                self.steps.push(Step::Pop);
                self.asserted.truncate(outer);
            }
            if self.chance(15) {
                self.steps.push(Step::Check(Vec::new()));
            }
        }
    }

    /// Premises that can all hold, and a last claim that is on the edge.
    fn story(&mut self) -> Vec<Id> {
        let outer = self.asserted.len();
        self.most_terms = self.table.nodes.len() + TERMS_A_STORY;
        for _ in 0..self.pick(&[0, 0, 1, 1, 2, 4]) {
            let premise = self.premise();
            self.asserted.push(premise);
        }
        let numeric = matches!(self.sorts[0], Sort::Float(_)) && self.family != Family::Theories;
        let share = if self.family == Family::Mixed { 20 } else { 75 };
        let goal = if numeric && self.chance(share) { self.numeric_goal() } else { self.goal() };
        let goal = if self.family == Family::Planted { self.possible(goal) } else { goal };
        self.asserted.push(goal);
        if self.family == Family::Planted && self.chance(60) {
            self.pin();
        }
        let mut claims = self.asserted.split_off(outer);
        self.rng.shuffle(&mut claims);
        claims
    }
}
