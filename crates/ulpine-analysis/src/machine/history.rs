//! The passes of the loop that a run with given inputs lives in, and those that it repeats.

use std::collections::{BTreeMap, VecDeque};
use std::time::Instant;

use ulpine_ir::ProbeId;
use ulpine_ir::gap::Cause;
use ulpine_ir::types::Shape;
use ulpine_term::expr::Expr;

use super::input::Input;
use super::limits::LoopId;
use super::output::Output;
use super::run::Run;
use super::scalar::Scalar;
use super::value;

/// After `period` passes of a loop, the next `period` are made `count` times, on the same inputs.
#[derive(Clone, Copy)]
pub struct Cycle {
    pub at: LoopId,
    pub period: usize,
    pub count: u64,
}

/// A cycle to make, and what cuts it short.
#[derive(Clone, Copy)]
pub struct Repetition<'a> {
    pub cycle: Cycle,
    /// It ends soon after one of these is reached, or once the state has come round.
    pub watched: &'a [ProbeId],
    pub deadline: Option<Instant>,
}

/// It is kept for the loop of `--step`, and for a loop that is to be repeated.
#[derive(Default)]
pub struct History {
    /// A repeated one is listed once.
    pub passes: Vec<Passage>,
    /// With the count that gives the same run when nothing is watched.
    pub cycle: Option<Cycle>,
    /// How often the cycle had been begun when each probe was first reached, unless that was after it.
    pub cycles_until: BTreeMap<ProbeId, u64>,
    /// More steps or more time would have let it go on.
    pub is_unfinished: bool,
    /// Some pointer to a step's argument outlived the call.
    pub keeps_arguments: bool,
}

/// One pass.
pub struct Passage {
    /// How many inputs were in use before it.
    pub first_input: usize,
    /// What the step returned.
    pub results: Vec<Output>,
}

/// Gives a repeated pass the values that were drawn when it was first made.
#[derive(Default)]
pub(super) enum Echo {
    #[default]
    Off,
    Hearing(Heard),
    Giving(Heard),
}

/// By the entry of the draws.
pub(super) type Heard = BTreeMap<usize, VecDeque<Scalar>>;

impl Echo {
    pub(super) fn hear(&mut self, source: usize, value: Scalar) -> Scalar {
        if let Echo::Hearing(heard) = self {
            heard.entry(source).or_default().push_back(value.clone());
        }
        value
    }

    /// A run that takes more than the first pass did goes no further.
    pub(super) fn give(&mut self, run: &mut Run, source: usize, taken: Expr) -> Option<Scalar> {
        let Echo::Giving(heard) = self else { return None };
        let left = heard.entry(source).or_default();
        let Some(value) = left.pop_front() else {
            run.undefined(taken, Cause::TooLong);
            let shape = run.program.draws[source].1.shape().unwrap_or(Shape::Pointer);
            return Some(value::unknown(run, shape, run.gap(Cause::TooLong)));
        };
        // If this one may not have been taken, only the same value is sure to come next.
        if taken != Expr::TRUE {
            left.truncate(left.iter().take_while(|next| **next == value).count());
        }
        Some(value)
    }
}

impl Input {
    /// The name less the number of its draw: `in[1]` for `in#7[1]`.
    pub fn stem(&self) -> String {
        stem(&self.name)
    }
}

pub(crate) fn stem(name: &str) -> String {
    match name.rsplit_once('#') {
        Some((source, rest)) => source.to_owned() + rest.trim_start_matches(char::is_numeric),
        None => name.to_owned(),
    }
}
