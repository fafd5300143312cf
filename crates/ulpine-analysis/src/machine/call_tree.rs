//! What each function comes to with all its calls inlined.

use std::collections::hash_map;

use rustc_hash::FxHashMap;
use ulpine_ir::*;

use super::tuning::{MEMOISED_TREE, OUTSIZED_RATIO, OUTSIZED_TREE};

pub(super) struct CallTrees {
    trees: FxHashMap<FunctionId, Tree>,
    /// The size from which a tree is outsized, unless every call must be followed.
    outsized: Option<u64>,
}

#[derive(Clone, Copy, Default)]
struct Tree {
    /// In instructions and blocks. A recursive call counts as none.
    size: u64,
    /// It touches only its own locals and constants, and does not recurse.
    is_pure: bool,
}

impl CallTrees {
    /// For all the functions that code with these effects may run.
    pub(super) fn new(program: &Program, effects: &Effects) -> CallTrees {
        let mut trees = FxHashMap::<_, Tree>::default();
        // Depth first. A function is met once on the way down, and again after its callees.
        let mut stack: Vec<_> = effects.functions.iter().map(|id| (*id, false)).collect();
        while let Some((id, is_return)) = stack.pop() {
            let function = &program.functions[id.0];
            if is_return {
                let is_pure = instructions(function).all(|it| is_pure(program, it));
                let own = Tree { size: own_size(function), is_pure };
                let tree = callees(function).map(|id| trees[&id]).fold(own, |all, one| Tree {
                    size: all.size.saturating_add(one.size),
                    is_pure: all.is_pure && one.is_pure,
                });
                trees.insert(id, tree);
            } else if let hash_map::Entry::Vacant(slot) = trees.entry(id) {
                slot.insert(Tree::default());
                stack.push((id, true));
                stack.extend(callees(function).map(|callee| (callee, false)));
            }
        }
        let functions = || effects.functions.iter().map(|id| &program.functions[id.0]);
        let size = OUTSIZED_TREE.max(OUTSIZED_RATIO * functions().map(own_size).sum::<u64>());
        let can_skip = !effects.frees && functions().all(changes_only_memory);
        CallTrees { trees, outsized: can_skip.then_some(size) }
    }

    /// Whether the result depends on the arguments alone, and is worth looking up.
    pub(super) fn is_memoised(&self, id: FunctionId) -> bool {
        self.trees.get(&id).is_some_and(|tree| tree.is_pure && tree.size >= MEMOISED_TREE)
    }

    /// Whether the tree is far larger than the code, and its effects can stand for a call.
    pub(super) fn is_outsized(&self, id: FunctionId) -> bool {
        self.trees.get(&id).zip(self.outsized).is_some_and(|(tree, limit)| tree.size > limit)
    }
}

fn instructions(function: &Function) -> impl Iterator<Item = &Instruction> {
    function.blocks.iter().flat_map(|block| &block.instructions).map(|(one, _)| one)
}

fn callees(function: &Function) -> impl Iterator<Item = FunctionId> {
    instructions(function).filter_map(|instruction| match instruction {
        Instruction::Call { function, .. } => Some(*function),
        _ => None,
    })
}

fn own_size(function: &Function) -> u64 {
    function.blocks.iter().map(|block| block.instructions.len() as u64 + 1).sum()
}

/// A call counts as pure here. Any instruction that is not listed does not.
fn is_pure(program: &Program, instruction: &Instruction) -> bool {
    let is_local = |place: &Place| matches!(place.base, Base::Variable(Variable::Local(_)));
    let is_fixed = |place: &Place| {
        let role = place.global().map(|id| program.globals[id.0].role);
        is_local(place) || matches!(role, Some(Role::Constant | Role::Param))
    };
    match instruction {
        Instruction::Set(_, Computation::Load(from, _) | Computation::LoadBits(from, _)) => {
            is_fixed(from)
        }
        Instruction::Set(_, Computation::Float(step, _)) => {
            !matches!(step, FloatStep::Sets(_) | FloatStep::Movable(_) | FloatStep::X87Mode)
        }
        Instruction::Store(to, _)
        | Instruction::StoreBits(to, ..)
        | Instruction::Fill { to, .. } => is_local(to),
        Instruction::Copy { to, from, .. } => is_local(to) && is_fixed(from),
        Instruction::Set(
            _,
            Computation::Apply(..)
            | Computation::Libm(..)
            | Computation::Truth(_)
            | Computation::IsUnset { .. }
            | Computation::SignBit(_)
            | Computation::Unknown(..)
            | Computation::CompilerChoice(_),
        )
        | Instruction::Clear(Variable::Local(_))
        | Instruction::Forget(Variable::Local(_), _)
        | Instruction::Call { .. }
        | Instruction::Check { .. }
        | Instruction::Doubt(..)
        | Instruction::ShiftWraps(_)
        | Instruction::Unordered(_) => true,
        _ => false,
    }
}

/// Whether the function neither changes the FPU's mode nor may let any other code run next.
fn changes_only_memory(function: &Function) -> bool {
    let does_more = |instruction: &Instruction| {
        matches!(
            instruction,
            Instruction::Set(_, Computation::Float(FloatStep::Sets(_) | FloatStep::Flush(_), _))
        )
    };
    !instructions(function).any(does_more)
        && !function.blocks.iter().any(|block| matches!(block.exit, Exit::Lost(_)))
}
