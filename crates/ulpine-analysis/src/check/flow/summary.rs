//! The traits of each function, with all that it calls.

use ulpine_ir::*;

use super::body::Body;
use super::counter::Counter;
use super::function::Flow;
use super::traits::Traits;

pub(in crate::check) struct Summaries(pub Vec<Traits>);

impl Summaries {
    pub(in crate::check) fn new(program: &Program) -> Summaries {
        let mut callers = vec![Vec::new(); program.functions.len()];
        let mut all = Vec::new();
        for (number, function) in program.functions.iter().enumerate() {
            let flow = Flow::new(program, function);
            let live = || (0..function.blocks.len()).filter(|block| flow.is_live[*block]);
            let mut own = Traits::LEAKS.when(function.footprint.lends_pointers);
            for (_, instruction) in flow.instructions(live()) {
                own = own | Traits::of(&flow, instruction);
                if let Instruction::Call { function: FunctionId(callee), .. } = instruction {
                    callers[*callee].push(number);
                }
            }
            for block in live() {
                own = own
                    | match function.blocks[block].exit {
                        Exit::Halt => Traits::HALTS,
                        Exit::Lost(_) => Traits::OUTSIDE | Traits::LEAKS,
                        _ => Traits::default(),
                    };
            }
            all.push(own | Traits::OPEN_LOOP.when(flow.open_loops().next().is_some()));
        }
        let mut pending = Vec::from_iter(0..all.len());
        while let Some(callee) = pending.pop() {
            for &caller in &callers[callee] {
                let joined = all[caller] | all[callee];
                pending.extend(
                    (std::mem::replace(&mut all[caller], joined) != joined).then_some(caller),
                );
            }
        }
        Summaries(all)
    }
}

impl<'p> Flow<'p> {
    /// The loops that do not count from one constant to another.
    pub(in crate::check) fn open_loops(&self) -> impl Iterator<Item = &'p Loop> {
        let is_fixed = |this: &Loop| {
            let Some(body) = Body::new(self, this, &[]) else { return false };
            let mut counters = body.tests.iter().filter_map(|test| Counter::compared(&body, test));
            counters
                .any(|(counter, side)| side.has_fixed_limit(self) && counter.has_fixed_start(&body))
        };
        self.loops.iter().copied().filter(move |this| !is_fixed(this))
    }
}
