//! Plants goals in a program. Each kind of goal has a file here, and a row in [`CHECKS`].
//!
//! A front end marks what its source does with [`Event`]s. Each check sees every event, and emits
//! in its place the condition under which a goal is reached. Two kinds are about no one event:
//! those go by a function's flow.

mod absorption;
mod assertion;
mod branch;
mod cancellation;
mod endless_loop;
mod float_div_by_zero;
mod float_nan;
mod float_overflow;
mod float_to_int;
mod float_underflow;
mod flow;
mod goal;
mod int_div_by_zero;
mod int_narrowing;
mod int_overflow;
mod kind;
mod mcdc;
mod nan_comparison;
mod out_of_bounds;
mod path;
mod planter;
mod shift;
mod statement;
mod uninitialised;
mod unsigned_wrap;

use flow::{Flow, Summaries};
pub use goal::{Probe, Program, Site, Wanted};
pub use kind::Kind;
use planter::Planter;
use ulpine_ir::event::{Author, Event};
use ulpine_ir::{FunctionId, Instruction};

/// In the order in which the goals of one event are planted.
const CHECKS: [(Kind, NewCheck); 19] = [
    (Kind::Statement, || Box::<statement::Statements>::default()),
    (Kind::Branch, || Box::new(branch::plant)),
    (Kind::Mcdc, || Box::<mcdc::Decisions>::default()),
    (Kind::Path, || Box::<path::Path>::default()),
    (Kind::Assertion, || Box::new(assertion::plant)),
    (Kind::FloatOverflow, || Box::new(float_overflow::plant)),
    (Kind::FloatDivByZero, || Box::new(float_div_by_zero::plant)),
    (Kind::FloatNan, || Box::new(float_nan::plant)),
    (Kind::FloatUnderflow, || Box::new(float_underflow::plant)),
    (Kind::Absorption, || Box::new(absorption::plant)),
    (Kind::Cancellation, || Box::new(cancellation::plant)),
    (Kind::FloatToInt, || Box::new(float_to_int::plant)),
    (Kind::IntDivByZero, || Box::new(int_div_by_zero::plant)),
    (Kind::IntOverflow, || Box::new(int_overflow::plant)),
    (Kind::Shift, || Box::new(shift::plant)),
    (Kind::OutOfBounds, || Box::new(out_of_bounds::plant)),
    (Kind::IntNarrowing, || Box::new(int_narrowing::plant)),
    (Kind::UnsignedWrap, || Box::new(unsigned_wrap::plant)),
    (Kind::NanComparison, || Box::new(nan_comparison::plant)),
];

type NewCheck = fn() -> Box<dyn Check>;

/// One that keeps nothing between events is a plain function.
trait Check {
    fn plant(&mut self, event: &Event, code: &mut Planter);

    /// This comes after the program's last event.
    fn finish(&mut self, _code: &mut Planter) {}
}

impl<F: Fn(&Event, &mut Planter)> Check for F {
    fn plant(&mut self, event: &Event, code: &mut Planter) {
        self(event, code);
    }
}

/// Replaces each event with its checks.
pub fn plant(program: ulpine_ir::Program, wanted: &Wanted) -> Program {
    // Undefined behaviour ends a witness whether or not it is a goal.
    let is_needed = |kind: Kind| wanted.kinds.contains(&kind) || kind.is_undefined();
    let needed = CHECKS.into_iter().filter(|(kind, _)| is_needed(*kind));
    let mut checks: Vec<_> = needed.map(|(kind, new)| (kind, new())).collect();
    let functions = (0..program.functions.len()).map(FunctionId);
    let by_flow =
        [Kind::EndlessLoop, Kind::Uninitialised].iter().any(|it| wanted.kinds.contains(it));
    let summaries = by_flow.then(|| Summaries::new(&program));
    let mut code = Planter::new(program, wanted);
    for function in functions {
        summaries.iter().for_each(|summaries| plant_by_flow(function, summaries, &mut code));
        code.rewrite(function, |instruction, code| match instruction {
            Instruction::Event(event, author) => {
                for (kind, check) in &mut checks {
                    let is_goal = author == Author::User && wanted.kinds.contains(kind);
                    if is_goal || kind.is_undefined() {
                        code.begin(*kind, is_goal);
                        check.plant(&event, code);
                    }
                }
            }
            other => code.keep(other),
        });
    }
    for (kind, check) in &mut checks {
        code.begin(*kind, true);
        check.finish(&mut code);
    }
    code.program
}

fn plant_by_flow(function: FunctionId, summaries: &Summaries, code: &mut Planter) {
    let flow = Flow::new(&code.program, &code.program.functions[function.0]);
    let is_wanted = |kind| flow.is_users && code.wanted.kinds.contains(&kind);
    let loops = is_wanted(Kind::EndlessLoop).then(|| endless_loop::plans(&flow, summaries));
    let reads = is_wanted(Kind::Uninitialised).then(|| uninitialised::Plan::new(&flow, summaries));
    code.function = function;
    code.begin(Kind::Uninitialised, true);
    reads.unwrap_or_default().plant(code);
    code.begin(Kind::EndlessLoop, true);
    loops.into_iter().flatten().for_each(|plan| plan.plant(code));
}
