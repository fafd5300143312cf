//! Builds one function: its blocks, registers and locals.

mod events;
pub(super) mod image;
pub(super) mod value;

use std::mem;
use std::sync::Arc;

use image::{Image, fold};
use rustc_hash::FxHashSet;
use ulpine_ir::gap::{Cause, Gap};
use ulpine_ir::source::Span;
use ulpine_ir::types::{Int, Type, Types};
use ulpine_ir::{
    Block, BlockId, Computation, Emit, Exit, FloatStep, Function, FunctionId, Instruction, LocalId,
    Loop, Operand, Register,
};

/// A block that may not have its place yet. Exits hold labels until the function is finished.
pub(super) type Label = BlockId;

/// The function under construction.
pub(super) struct Builder {
    pub id: FunctionId,
    /// It gets its blocks when it is finished.
    pub function: Function,
    /// The source of the instructions that are being emitted.
    pub at: Span,
    /// The code is not the user's.
    pub quiet: bool,
    /// This is the initialiser of a static object.
    pub is_static: bool,
    /// The constant data of that object.
    pub image: Option<Image>,
    /// The target's `int`.
    pub int: Int,
    /// What has been read from a variable of the library's, such as `stderr`.
    pub from_system: FxHashSet<Register>,
    pub blocks: Vec<Block>,
    /// The block of each label that has been placed.
    pub positions: Vec<Option<usize>>,
    open: Vec<(Instruction, Span)>,
    /// How many accesses, statements and decisions there are so far.
    numbered: usize,
}

impl Emit for Builder {
    fn compute(&mut self, computation: Computation) -> Operand {
        if self.is_constant()
            && let Some(constant) = fold(&computation)
        {
            return constant.into();
        }
        let register = self.function.new_register();
        self.emit(Instruction::Set(register, computation));
        Operand::Register(register)
    }
}

impl Builder {
    /// The declared function stays as it is until this is finished, since a call may need it.
    pub(super) fn new(id: FunctionId, declared: &Function, types: &Types) -> Builder {
        let &Function { span, unit, parameters, inline_only, .. } = declared;
        let (name, locals, ends) =
            (declared.name.clone(), declared.locals.clone(), declared.ends.clone());
        Builder {
            id,
            function: Function {
                name,
                span,
                unit,
                locals,
                parameters,
                ends,
                inline_only,
                ..Function::default()
            },
            at: span,
            quiet: false,
            is_static: false,
            image: None,
            int: Int { bits: 8 * types.target.int as u32, signed: true },
            from_system: FxHashSet::default(),
            blocks: Vec::new(),
            positions: Vec::new(),
            open: Vec::new(),
            numbered: 0,
        }
    }

    /// A label with no place is the end of the function.
    pub(super) fn finish(self) -> Function {
        let Builder { function, mut blocks, positions, .. } = self;
        let end = blocks.len();
        let resolve = |label: &mut Label| *label = BlockId(positions[label.0].unwrap_or(end));
        for block in &mut blocks {
            match &mut block.exit {
                Exit::Jump(to) => resolve(to),
                Exit::Branch(_, yes, no) => [yes, no].into_iter().for_each(resolve),
                Exit::Halt | Exit::Lost(_) => {}
            }
        }
        Function { loops: Loop::find_all(&blocks), blocks, ..function }
    }

    /// Whether the compiler works this code out, so that nothing is left to go wrong.
    pub(super) fn is_constant(&self) -> bool {
        self.is_static && self.quiet
    }

    pub(super) fn local(&mut self, name: &str, ty: Type) -> LocalId {
        self.function.new_local(name, ty)
    }

    pub(super) fn label(&mut self) -> Label {
        self.positions.push(None);
        BlockId(self.positions.len() - 1)
    }

    pub(super) fn is_placed(&self, label: Label) -> bool {
        self.positions[label.0].is_some()
    }

    /// Starts the label's block. The code before it falls through.
    pub(super) fn place(&mut self, label: Label) {
        self.exit(Exit::Jump(label));
        self.positions[label.0] = Some(self.blocks.len());
    }

    pub(super) fn exit(&mut self, exit: Exit) {
        let instructions = mem::take(&mut self.open);
        self.blocks.push(Block { instructions, exit, exit_span: self.at });
    }

    pub(super) fn emit(&mut self, instruction: Instruction) {
        if let (Some(image), Instruction::Store(place, value)) = (&mut self.image, &instruction)
            && image.takes(place, *value)
        {
            return;
        }
        self.open.push((instruction, self.at));
    }

    pub(super) fn step(&mut self, step: FloatStep, args: &[Operand]) -> Operand {
        self.compute(Computation::Float(step, args.into()))
    }

    pub(super) fn gap(&self, what: impl Into<Arc<str>>) -> Gap {
        Gap::unmodelled(what, self.at)
    }

    pub(super) fn unspecified(&self, what: &'static str) -> Gap {
        Gap { cause: Cause::Unspecified(what), at: self.at }
    }
}
