//! Makes a cycle of passes millions of times, in a run with given inputs.
//!
//! The cycle runs once with a variable for each number that it changes, and the formulas that this
//! gives become flat code. That code must first agree with the interpreter on one cycle. It then
//! runs for as long as each cycle comes back to the head with nothing undefined or unknown on the
//! way, and the interpreter makes the last ones. So each probe is reached by the interpreter.

use std::mem;
use std::sync::atomic::Ordering;
use std::time::Instant;

use ulpine::Op;
use ulpine_ir::gap::Cause;
use ulpine_ir::libm::Libm;
use ulpine_term::expr::Expr;

use super::Interpreter;
use super::loops::Nest;
use crate::formula::Graph;
use crate::machine::changes::Changes;
use crate::machine::flat::{Flat, constant};
use crate::machine::frame::{Frame, State};
use crate::machine::history::{Cycle, Echo, Heard, Repetition};
use crate::machine::recorder::Pass;
use crate::machine::tuning::{FLAT_BATCH, FLAT_PER_STEP, LAST_CYCLES, LAST_STEPS};

/// A cycle that is being made.
struct Making<'m, 'a> {
    frame: &'m mut Frame<'a>,
    nest: Nest<'a>,
    /// What each of its passes drew.
    heard: Vec<Heard>,
    asked: Repetition<'a>,
    done: u64,
}

/// A cycle as flat code. Its roots are the new values of its variables, and then whether it counts.
struct Compiled {
    flat: Flat,
    changes: Changes,
    /// For each number that changes, whether it is known, and so a variable.
    is_variable: Vec<bool>,
}

impl<'a> Interpreter<'a> {
    /// The state at the head has just made the cycle for the first time.
    pub(super) fn repeat(
        &mut self,
        frame: &mut Frame<'a>,
        nest: Nest<'a>,
        heard: Vec<Heard>,
        asked: Repetition<'a>,
    ) {
        let (head, mut making) =
            (nest.0.blocks.start, Making { frame, nest, heard, asked, done: 1 });
        self.note_cycle(1);
        let mut state = making.frame.pending.remove(head);
        if asked.cycle.count > LAST_CYCLES + 2 {
            state = state.and_then(|state| self.hasten(&mut making, state));
        }
        let is_search = !asked.watched.is_empty();
        let count = if is_search { making.done + LAST_CYCLES } else { asked.cycle.count };
        while making.done < count {
            let Some(before) = state.filter(|it| it.guard.expr == Expr::TRUE) else {
                self.recorder.trace.history.cycle = Some(Cycle { count, ..asked.cycle });
                return self.run.stop(Cause::TooLong);
            };
            state = self.cycle(&mut making, before, Pass::Real);
        }
        self.recorder.trace.history.cycle = Some(Cycle { count, ..asked.cycle });
        match state {
            Some(state) if !nest.0.endless => making.frame.pending.insert(head, state),
            _ => self.run.stop(Cause::TooLong),
        }
    }

    fn note_cycle(&mut self, count: u64) {
        let trace = &mut self.recorder.trace;
        for (probe, _) in trace.reached.iter().filter(|(_, reach)| reach.first.is_some()) {
            trace.history.cycles_until.entry(*probe).or_insert(count);
        }
    }

    /// Each pass has the buffers that it had the first time, filled as they were then.
    fn cycle(&mut self, making: &mut Making<'_, 'a>, state: State, pass: Pass) -> Option<State> {
        let mut state = Some(state);
        for (number, heard) in (making.heard.len()..).zip(&making.heard) {
            let Some(mut before) = state else { break };
            self.refill(&mut before.memory, number);
            self.recorder.echo = Echo::Giving(heard.clone());
            state = self.pass(making.frame, making.nest, before, pass);
            self.recorder.echo = Echo::Off;
            if let Some(after) = state.as_ref().filter(|_| pass == Pass::Real) {
                self.note_results(making.frame, after, number);
            }
        }
        if pass == Pass::Real {
            making.done += 1;
            self.note_cycle(making.done);
        }
        state
    }

    /// Makes all but the last cycles by flat code, if that can be had.
    fn hasten(&mut self, making: &mut Making<'_, 'a>, mut state: State) -> Option<State> {
        let Some(Compiled { mut flat, changes, is_variable }) = self.compile(making, &state) else {
            return Some(state);
        };
        let variables = |this: &mut Self, state: &State| -> Vec<Expr> {
            let all = changes.numbers(&mut this.run, &mut this.cells, &state.memory).into_iter();
            all.zip(&is_variable).filter(|it| *it.1).map(|it| it.0).collect()
        };
        let values = variables(self, &state);
        for (register, value) in flat.registers.iter_mut().zip(&values) {
            *register = value.constant().unwrap_or_default();
        }
        let held = |flat: &Flat| -> Vec<Expr> {
            values.iter().zip(&flat.registers).map(|(it, bits)| constant(it.sort, *bits)).collect()
        };
        let tried = self.run_flat(&mut flat, 1, making.asked);
        state = self.cycle(making, state, Pass::Real)?;
        if tried == 0 || state.guard.expr != Expr::TRUE || variables(self, &state) != held(&flat) {
            return Some(state);
        }
        let most = making.asked.cycle.count - LAST_CYCLES - making.done;
        making.done += self.run_flat(&mut flat, most, making.asked);
        let (run, mut held) = (&mut self.run, held(&flat).into_iter());
        let gap = run.gap(Cause::TooLong);
        let values = is_variable.iter().map(|is| if *is { held.next() } else { None });
        changes.forget(run, &mut self.cells, &mut state.memory, &gap);
        changes.assign(run, &mut state.memory, values);
        Some(state)
    }

    fn compile(&mut self, making: &mut Making<'_, 'a>, state: &State) -> Option<Compiled> {
        if state.guard.expr != Expr::TRUE || self.run.stopped.is_some() {
            return None;
        }
        // What this run finds out is about other states, so it is kept apart.
        let (faults, reached) =
            (mem::take(&mut self.run.faults), mem::take(&mut self.recorder.trace.reached));
        let shifts_wrap = mem::replace(&mut self.limits.shifts_wrap, false);
        let compiled = self.compile_apart(making, state);
        (self.run.faults, self.recorder.trace.reached) = (faults, reached);
        (self.limits.shifts_wrap, self.run.stopped) = (shifts_wrap, None);
        compiled
    }

    fn compile_apart(&mut self, making: &mut Making<'_, 'a>, state: &State) -> Option<Compiled> {
        let (allocations, gap) =
            (self.cells.objects.allocations.len(), self.run.gap(Cause::TooLong));
        let mut changes = Changes::new(allocations, self.run.used.inputs);
        let (variables, after) = loop {
            let (run, cells, mut before) = (&mut self.run, &mut self.cells, state.clone());
            let now = changes.numbers(run, cells, &state.memory).into_iter();
            let variables: Vec<_> =
                now.map(|it| it.constant().map(|_| run.graph.input(it.sort))).collect();
            changes.forget(run, cells, &mut before.memory, &gap);
            changes.assign(run, &mut before.memory, variables.iter().copied());
            (run.faults, self.recorder.trace.reached) = Default::default();
            let after = self.cycle(making, before.clone(), Pass::Hypothesis)?;
            if !changes.note(&mut self.run, &mut self.cells, &before.memory, &after.memory) {
                break (variables, after);
            }
        };
        if self.run.stopped.is_some() || self.cells.objects.allocations.len() != allocations {
            return None;
        }
        let next = changes.numbers(&mut self.run, &mut self.cells, &after.memory).into_iter();
        let mut roots: Vec<_> =
            next.zip(&variables).filter_map(|(new, it)| it.and(Some(new))).collect();
        let graph = &mut self.run.graph;
        let goes_on = graph.and_not(after.guard.expr, self.run.faults.undefined);
        let mut counts = graph.certainly(goes_on);
        for &value in &roots {
            let is_known = is_known(graph, value);
            counts = graph.and(counts, is_known);
        }
        let reached = &self.recorder.trace.reached;
        let (watched, mut is_reached) = (making.asked.watched, Expr::FALSE);
        for reach in watched.iter().filter_map(|probe| reached.get(probe)) {
            let one = graph.certainly(reach.earlier);
            is_reached = graph.or(is_reached, one);
        }
        if is_reached == Expr::FALSE && !watched.is_empty() {
            return None;
        }
        roots.push(graph.and_not(counts, is_reached));
        let flat = Flat::new(graph, &Vec::from_iter(variables.iter().flatten().copied()), &roots);
        self.run.steps += flat.cost;
        Some(Compiled {
            flat,
            changes,
            is_variable: variables.iter().map(Option::is_some).collect(),
        })
    }

    /// Makes at most so many cycles, and says how many counted. The variables have their results.
    fn run_flat(&mut self, flat: &mut Flat, most: u64, asked: Repetition) -> u64 {
        let Interpreter { run, floats, limits, recorder, .. } = self;
        let mut library = |function: Libm, arguments: &[u128], may_fold| {
            floats.libm.insert(function.of_host());
            let met = &mut floats.choices.libm;
            Expr::float(&function.result(arguments, may_fold, limits.policy.libm, met)?).constant()
        };
        let count = flat.roots.len() - 1;
        let (cost, counts) = (flat.cost + count as u64 + 1, flat.roots[count]);
        let steps = limits.steps.saturating_sub(run.steps + LAST_STEPS.min(limits.steps / 4));
        let affordable = steps.saturating_mul(FLAT_PER_STEP) / cost;
        let (mut next, mut mark, mut done) = (vec![0; count], Vec::new(), 0);
        'cycles: while done < most {
            let is_late = asked.deadline.is_some_and(|deadline| Instant::now() > deadline);
            if done >= affordable
                || is_late
                || limits.stop.is_some_and(|it| it.load(Ordering::Relaxed))
            {
                recorder.trace.history.is_unfinished = true;
                break;
            }
            // Brent's search for a state that comes round, among those at the ends of batches.
            if !asked.watched.is_empty() && mark == flat.registers[..count] && done > 0 {
                break;
            } else if done == 0 || (done / FLAT_BATCH).is_power_of_two() {
                mark = flat.registers[..count].to_vec();
            }
            for _ in 0..FLAT_BATCH.min(most.min(affordable) - done) {
                if flat.run(&mut library).is_none() || flat.registers[counts] == 0 {
                    break 'cycles;
                }
                for (value, root) in next.iter_mut().zip(&flat.roots) {
                    *value = flat.registers[*root];
                }
                flat.registers[..count].copy_from_slice(&next);
                done += 1;
            }
        }
        run.steps += done * cost / FLAT_PER_STEP;
        run.used.libm = floats.libm.len();
        done
    }
}

/// When a value is the same for any values of the unknowns.
fn is_known(graph: &mut Graph, value: Expr) -> Expr {
    if graph.gaps(value).next().is_none() {
        return Expr::TRUE;
    }
    let other = graph.input(value.sort);
    let equal = graph.apply(Op::Equal, &[value, other]);
    let [yes, no] = [equal, graph.not(equal)].map(|outcome| graph.certainly(outcome));
    graph.or(yes, no)
}
