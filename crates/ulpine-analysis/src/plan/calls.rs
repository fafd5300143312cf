//! Which function may run which.

use std::collections::VecDeque;

use ulpine_ir::{Effects, FunctionId};

use crate::check::Program;

pub struct CallGraph {
    callees: Vec<Vec<FunctionId>>,
    callers: Vec<Vec<FunctionId>>,
    heights: Vec<u32>,
}

impl CallGraph {
    pub fn new(program: &Program) -> CallGraph {
        let count = program.functions.len();
        let mut graph = CallGraph {
            callees: Vec::new(),
            callers: vec![Vec::new(); count],
            heights: Vec::new(),
        };
        for function in (0..count).map(FunctionId) {
            let mut callees = Effects::callees(program, function);
            if program.entries.contains(&function) {
                callees.extend(program.precondition_functions(function));
                callees.extend(program.handlers_left_to(function, &program.entries));
            }
            callees.iter().for_each(|callee| graph.callers[callee.0].push(function));
            graph.callees.push(callees.into_iter().collect());
        }
        graph.heights = heights(&graph.callees);
        graph
    }

    /// It is greater than that of each callee, except round a recursion.
    pub fn height(&self, function: FunctionId) -> u32 {
        self.heights[function.0]
    }

    pub fn callers(&self, function: FunctionId) -> &[FunctionId] {
        &self.callers[function.0]
    }

    /// For each function, the entry that is the fewest calls away, if any runs it.
    pub(super) fn nearest_entries(&self, program: &Program) -> Vec<Option<FunctionId>> {
        let mut nearest = vec![None; self.callees.len()];
        program.entries.iter().for_each(|entry| nearest[entry.0] = Some(*entry));
        let mut queue: VecDeque<_> = program.entries.iter().copied().collect();
        while let Some(function) = queue.pop_front() {
            for &callee in &self.callees[function.0] {
                if nearest[callee.0].is_none() {
                    nearest[callee.0] = nearest[function.0];
                    queue.push_back(callee);
                }
            }
        }
        nearest
    }

    /// For each function, the first entry that calls within its unit connect it to, either way.
    pub(super) fn families(&self, program: &Program) -> Vec<Option<FunctionId>> {
        let unit = |function: &FunctionId| program.functions[function.0].unit;
        let mut family = vec![None; self.callees.len()];
        for &first in &program.entries {
            let mut pending = vec![first];
            while let Some(function) = pending.pop() {
                if family[function.0].is_none() {
                    family[function.0] = Some(first);
                    // Two callers of one function with no goals have nothing to do with each other.
                    let is_entry = program.entries.contains(&function);
                    let callers = self.callers(function).iter().filter(|_| is_entry);
                    let near = self.callees[function.0].iter().chain(callers);
                    pending.extend(near.filter(|other| unit(other) == unit(&first)));
                }
            }
        }
        family
    }
}

/// By a depth-first search, which gives each function its height as it leaves it.
fn heights(callees: &[Vec<FunctionId>]) -> Vec<u32> {
    let (mut heights, mut is_seen) = (vec![0; callees.len()], vec![false; callees.len()]);
    let mut stack: Vec<_> = (0..callees.len()).map(|function| (function, false)).collect();
    while let Some((function, is_leaving)) = stack.pop() {
        let below = callees[function].iter().map(|callee| callee.0);
        if is_leaving {
            heights[function] = below.map(|callee| heights[callee] + 1).max().unwrap_or(0);
        } else if !std::mem::replace(&mut is_seen[function], true) {
            stack.push((function, true));
            stack.extend(below.map(|callee| (callee, false)));
        }
    }
    heights
}
