//! Operands that a compiler may evaluate in any order.

use std::ops::Range;

use super::*;

impl Function {
    /// Whether a run may enter these blocks and never come out at their end.
    fn may_stop(&self, blocks: Range<usize>, stopping: &[bool]) -> bool {
        let stops = |(instruction, _): &(Instruction, Span)| match instruction {
            Instruction::Call { function, .. } => stopping[function.0],
            other => matches!(other, Instruction::Assume(_) | Instruction::CallThrough { .. }),
        };
        let leaves = |block: &Block| match block.exit {
            Exit::Jump(BlockId(to)) => to > blocks.end,
            Exit::Halt => true,
            Exit::Branch(..) | Exit::Lost(_) => false,
        };
        self.loops.iter().any(|inner| inner.endless && blocks.contains(&inner.blocks.start))
            || self.blocks[blocks.clone()]
                .iter()
                .any(|block| leaves(block) || block.instructions.iter().any(stops))
    }
}

impl Program {
    pub(super) fn find_stopping_operands(&mut self, callers: &[BTreeSet<FunctionId>]) {
        let mut stopping = vec![false; self.functions.len()];
        let mut pending: Vec<_> = (0..self.functions.len()).map(FunctionId).collect();
        while let Some(FunctionId(next)) = pending.pop() {
            let function = &self.functions[next];
            if !stopping[next] && function.may_stop(0..function.blocks.len(), &stopping) {
                stopping[next] = true;
                pending.extend(&callers[next]);
            }
        }
        for function in &mut self.functions {
            for number in 0..function.unordered.len() {
                let unordered = &function.unordered[number];
                let operands = unordered.operands().enumerate().filter(|(_, blocks)| {
                    blocks.end < unordered.end() && function.may_stop(blocks.clone(), &stopping)
                });
                function.unordered[number].may_stop = operands.map(|(at, _)| at).collect();
            }
        }
    }
}
