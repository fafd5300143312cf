//! What the code of each function shows, worked out once for all the runs of an entry.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;
use ulpine_ir::*;

use super::call_tree::CallTrees;
use super::tuning::CALLS_IN_A_LOOP;

pub(super) struct Outlines<'a> {
    program: &'a Program,
    pub trees: CallTrees,
    /// One for each function that the entry may run.
    functions: FxHashMap<FunctionId, Outline>,
}

#[derive(Default)]
struct Outline {
    private: OnceLock<Vec<bool>>,
    effects: OnceLock<Effects>,
    fan_out: OnceLock<u64>,
}

impl<'a> Outlines<'a> {
    pub(super) fn new(program: &'a Program, effects: &Effects) -> Self {
        let functions = effects.functions.iter().map(|id| (*id, Outline::default())).collect();
        Outlines { program, trees: CallTrees::new(program, effects), functions }
    }

    /// For each local, whether only plain accesses by its own call can reach it: no handler, and no
    /// operand that may be evaluated in another order. These need no check but of their bounds.
    pub(super) fn private_locals(&self, id: FunctionId) -> &[bool] {
        self.functions[&id].private.get_or_init(|| private_locals(&self.program.functions[id.0]))
    }

    /// What a call of the function may do.
    pub(super) fn effects(&self, id: FunctionId) -> &Effects {
        let new = || Effects::of_blocks(self.program, &self.program.functions[id.0].blocks);
        self.functions[&id].effects.get_or_init(new)
    }

    /// How many calls one run of a function makes that may lead back to it.
    pub(super) fn fan_out(&self, id: FunctionId) -> u64 {
        let function = &self.program.functions[id.0];
        let leads_back = |instruction: &Instruction| match *instruction {
            Instruction::Call { function, .. } => self.effects(function).functions.contains(&id),
            Instruction::CallThrough { .. } => true,
            _ => false,
        };
        let calls = |(index, block): (usize, &Block)| {
            let repeats = function.loops.iter().any(|around| around.blocks.contains(&index));
            let count = block.instructions.iter().filter(|(one, _)| leads_back(one)).count();
            count as u64 * if repeats { CALLS_IN_A_LOOP } else { 1 }
        };
        let count = || function.blocks.iter().enumerate().map(calls).sum::<u64>().max(1);
        *self.functions[&id].fan_out.get_or_init(count)
    }
}

fn private_locals(function: &Function) -> Vec<bool> {
    let mut private: Vec<_> = function.locals.iter().map(|local| !local.escapes).collect();
    // How many expressions with an open order each block begins, less those that it ends.
    let mut opened = vec![0isize; function.blocks.len() + 1];
    for unordered in &function.unordered {
        opened[unordered.starts[0]] += 1;
        opened[unordered.end()] -= 1;
    }
    let mut open = 0;
    for (block, opened) in function.blocks.iter().zip(opened) {
        open += opened;
        for (instruction, _) in &block.instructions {
            let shared = match instruction {
                Instruction::Set(_, Computation::Address(place)) => place.base,
                _ if open == 0 => continue,
                Instruction::Store(to, _)
                | Instruction::StoreBits(to, ..)
                | Instruction::Copy { to, .. }
                | Instruction::Fill { to, .. } => to.base,
                Instruction::Forget(variable, _) => Base::Variable(*variable),
                _ => continue,
            };
            if let Base::Variable(Variable::Local(LocalId(local))) = shared {
                private[local] &= function.locals[local].is_temporary();
            }
        }
    }
    private
}
