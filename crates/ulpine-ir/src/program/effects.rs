//! What a piece of code may touch, with all that it calls.

use std::collections::BTreeSet;

use super::*;

#[derive(Default)]
pub struct Effects {
    /// The functions that may run.
    pub functions: BTreeSet<FunctionId>,
    /// Those of them that unknown code may call through a pointer.
    pub callbacks: BTreeSet<FunctionId>,
    pub globals: BTreeSet<GlobalId>,
    /// The variables that are written by name. The callees' locals are left out.
    pub written: BTreeSet<Variable>,
    pub writes_through_pointers: bool,
    pub frees: bool,
    /// It may run any function whose address it is given.
    calls_through_pointers: bool,
    /// Functions still to be looked at.
    pending: Vec<FunctionId>,
}

impl Effects {
    /// The effects of calls of these functions, and of the initialisers of the globals they use.
    pub fn of_calls(program: &Program, roots: impl IntoIterator<Item = FunctionId>) -> Effects {
        let mut effects = Effects::default();
        roots.into_iter().for_each(|root| effects.call(root));
        loop {
            effects.follow_calls(program);
            effects.call_initialisers(program);
            if effects.pending.is_empty() {
                return effects;
            }
        }
    }

    pub fn of_blocks(program: &Program, blocks: &[Block]) -> Effects {
        let mut effects = Effects::default();
        effects.scan(blocks, true);
        effects.follow_calls(program);
        if effects.calls_through_pointers {
            // No pointer leads to a ghost, so writes through pointers leave those out.
            let ids = (0..program.globals.len()).map(GlobalId);
            let ghosts = ids.filter(|id| program.globals[id.0].role == Role::Ghost);
            effects.written.extend(ghosts.map(Variable::Global));
        }
        effects
    }

    /// The functions that may run because of this one's own code.
    pub fn callees(program: &Program, function: FunctionId) -> BTreeSet<FunctionId> {
        let mut effects = Effects::default();
        effects.visit(program, function);
        effects.call_initialisers(program);
        effects.functions
    }

    /// The globals that the function itself names.
    pub(super) fn own_globals(function: &Function) -> BTreeSet<GlobalId> {
        let mut effects = Effects::default();
        effects.scan(&function.blocks, false);
        effects.globals
    }

    fn call_initialisers(&mut self, program: &Program) {
        let globals = self.globals.iter();
        let initialisers: Vec<_> =
            globals.filter_map(|g| program.globals[g.0].initialiser).collect();
        initialisers.into_iter().for_each(|initialiser| self.call(initialiser));
    }

    fn call(&mut self, function: FunctionId) {
        if self.functions.insert(function) {
            self.pending.push(function);
        }
    }

    fn follow_calls(&mut self, program: &Program) {
        while let Some(next) = self.pending.pop() {
            self.visit(program, next);
        }
    }

    fn visit(&mut self, program: &Program, FunctionId(next): FunctionId) {
        self.scan(&program.functions[next].blocks, false);
        for &callback in &program.functions[next].mentions {
            self.callbacks.insert(callback);
            self.call(callback);
        }
    }

    fn scan(&mut self, blocks: &[Block], own_frame: bool) {
        for (instruction, _) in blocks.iter().flat_map(|block| &block.instructions) {
            match instruction {
                Instruction::Set(
                    _,
                    Computation::Load(place, _)
                    | Computation::LoadBits(place, _)
                    | Computation::LoadVolatile { place, .. }
                    | Computation::Address(place),
                ) => self.mention(place),
                Instruction::Store(to, _)
                | Instruction::StoreBits(to, ..)
                | Instruction::Fill { to, .. } => self.write(to, own_frame),
                Instruction::Copy { to, from, .. } => {
                    self.mention(from);
                    self.write(to, own_frame);
                }
                Instruction::Clear(variable) | Instruction::Forget(variable, _) => {
                    self.write(&Place::from(*variable), own_frame);
                }
                Instruction::Overwrite(..) => self.writes_through_pointers = true,
                Instruction::Clobber { calls, .. } => self.run_unknown_code(*calls),
                Instruction::CallStub(_) => self.run_unknown_code(true),
                Instruction::Barrier(_) => self.run_unknown_code(false),
                Instruction::CallThrough { result, .. } => {
                    self.run_unknown_code(true);
                    self.write(&Place::from(*result), own_frame);
                }
                Instruction::Allocate { manner, result, .. } => {
                    if let Allocation::Resized(old) = manner {
                        self.free(old);
                    }
                    self.write(&Place::from(*result), own_frame);
                }
                Instruction::Free(block) => self.free(block),
                Instruction::Call { function, result, .. } => {
                    self.call(*function);
                    self.write(&Place::from(*result), own_frame);
                }
                Instruction::Set(..)
                | Instruction::Event(..)
                | Instruction::Check { .. }
                | Instruction::Print(_)
                | Instruction::Buffer { .. }
                | Instruction::Unordered(_)
                | Instruction::Doubt(..)
                | Instruction::Aligned(..)
                | Instruction::Disjoint(..)
                | Instruction::ShiftWraps(_)
                | Instruction::Assume(_) => {}
            }
        }
    }

    fn run_unknown_code(&mut self, calls: bool) {
        self.writes_through_pointers = true;
        self.calls_through_pointers |= calls;
    }

    fn free(&mut self, block: &Place) {
        self.frees = true;
        self.write(block, false);
    }

    fn mention(&mut self, place: &Place) {
        if let Base::Variable(Variable::Global(global)) = place.base {
            self.globals.insert(global);
        }
    }

    fn write(&mut self, place: &Place, own_frame: bool) {
        self.mention(place);
        match place.base {
            Base::Pointer(_) => self.writes_through_pointers = true,
            Base::Variable(Variable::Local(_)) if !own_frame => {}
            Base::Variable(variable) => drop(self.written.insert(variable)),
        }
    }
}
