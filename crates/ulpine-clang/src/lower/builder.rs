//! Builds one function: its blocks, registers and locals.

use std::collections::BTreeSet;
use std::mem;

use rustc_hash::FxHashMap;
use ulpine_ir::gap::Gap;
use ulpine_ir::source::Span;
use ulpine_ir::types::Type;
use ulpine_ir::*;

use super::image::{Image, fold};
use super::{Data, Lowering, Value};
use crate::arithmetic::Arithmetic;
use crate::tree::{Id, Node};

/// A block that may not have its place yet. Exits hold labels until the function is finished.
pub(super) type Label = BlockId;

/// The function under construction.
pub(super) struct Body<'a> {
    pub function: FunctionId,
    /// The source of the instructions that are being emitted.
    pub at: Span,
    /// The code is not the user's.
    pub quiet: bool,
    /// This is the initialiser of a static object.
    pub is_static: bool,
    pub epilogue: Label,
    pub break_to: Option<Label>,
    pub continue_to: Option<Label>,
    /// The labels of `goto` and `case`, by clang's id.
    pub named: FxHashMap<Id, Label>,
    /// The id of the statement that each label names, and where a `break` and a `continue` of each
    /// loop or `switch` go, by its id.
    pub labelled: FxHashMap<Id, Id>,
    pub exits: FxHashMap<Id, (Label, Option<Label>)>,
    /// The macro call in which the last statement begins, and that statement.
    pub last_macro_call: Option<(Span, StatementId)>,
    /// No run comes here without having begun that statement.
    pub is_in_macro_call: bool,
    /// The declarations of the variables in scope, from the outermost in.
    pub visible: Vec<&'a Node>,
    pub arithmetic: Arithmetic,
    pub unrounded: super::float::Unrounded,
    /// The first block of each statement expression that we are inside.
    pub expression_starts: Vec<usize>,
    /// The constant data of the static object that is being initialised.
    pub image: Option<Image>,
    pub numbered: usize,
    pub blocks: Vec<Block>,
    pub positions: Vec<Option<usize>>,
    open: Vec<(Instruction, Span)>,
}

impl Body<'_> {
    /// Whether the compiler works this code out, so that nothing is left to go wrong.
    pub(super) fn is_constant(&self) -> bool {
        self.is_static && self.quiet
    }

    pub(super) fn new(function: FunctionId) -> Self {
        Body {
            function,
            at: Span::default(),
            quiet: false,
            is_static: false,
            epilogue: BlockId(0),
            break_to: None,
            continue_to: None,
            named: FxHashMap::default(),
            labelled: FxHashMap::default(),
            exits: FxHashMap::default(),
            last_macro_call: None,
            is_in_macro_call: false,
            visible: Vec::new(),
            arithmetic: Arithmetic::default(),
            unrounded: Default::default(),
            expression_starts: Vec::new(),
            image: None,
            numbered: 0,
            blocks: Vec::new(),
            positions: vec![None],
            open: Vec::new(),
        }
    }
}

impl Emit for Lowering<'_> {
    fn compute(&mut self, computation: Computation) -> Operand {
        if self.body.is_constant()
            && let Some(constant) = fold(&computation)
        {
            return constant.into();
        }
        let register = self.function().new_register();
        self.emit(Instruction::Set(register, computation));
        Operand::Register(register)
    }
}

impl<'a> Lowering<'a> {
    pub(super) fn in_function(&mut self, id: FunctionId, build: impl FnOnce(&mut Self)) {
        let outer = mem::replace(&mut self.body, Body::new(id));
        self.body.at = self.function().span;
        self.body.arithmetic = self.unit.arithmetic.clone();
        build(self);
        let end = self.label();
        // A label inside a construct that has no model has been passed over with it.
        let named = self.body.named.values().copied();
        for label in named.filter(|label| !self.is_placed(*label)).collect::<BTreeSet<_>>() {
            self.exit(Exit::Jump(end));
            self.place(label);
            self.exit(Exit::Lost(self.gap("a jump into a construct of the function")));
        }
        self.place(end);
        let Body { mut blocks, positions, .. } = mem::replace(&mut self.body, outer);
        let end = blocks.len();
        let resolve = |label: &mut Label| *label = BlockId(positions[label.0].unwrap_or(end));
        for block in &mut blocks {
            match &mut block.exit {
                Exit::Jump(to) => resolve(to),
                Exit::Branch(_, yes, no) => [yes, no].into_iter().for_each(resolve),
                Exit::Halt | Exit::Lost(_) => {}
            }
        }
        let function = &mut self.functions[id.0];
        (function.loops, function.blocks) = (Loop::find_all(&blocks), blocks);
    }

    pub(super) fn function(&mut self) -> &mut Function {
        &mut self.functions[self.body.function.0]
    }

    /// Runs `lower` on code that, if `quiet`, is not the user's.
    pub(super) fn quietly<T>(&mut self, quiet: bool, lower: impl FnOnce(&mut Self) -> T) -> T {
        let before = self.body.quiet;
        self.body.quiet |= quiet;
        let result = lower(self);
        self.body.quiet = before;
        result
    }

    pub(super) fn local(&mut self, name: &str, ty: Type) -> LocalId {
        self.function().new_local(name, ty)
    }

    pub(super) fn label(&mut self) -> Label {
        self.body.positions.push(None);
        BlockId(self.body.positions.len() - 1)
    }

    pub(super) fn named_label(&mut self, id: Id) -> Label {
        let new = self.label();
        *self.body.named.entry(id).or_insert(new)
    }

    pub(super) fn is_placed(&self, label: Label) -> bool {
        self.body.positions[label.0].is_some()
    }

    /// Starts the label's block. The code before it falls through.
    pub(super) fn place(&mut self, label: Label) {
        self.exit(Exit::Jump(label));
        self.body.positions[label.0] = Some(self.body.blocks.len());
    }

    pub(super) fn exit(&mut self, exit: Exit) {
        let instructions = mem::take(&mut self.body.open);
        self.body.blocks.push(Block { instructions, exit, exit_span: self.body.at });
    }

    pub(super) fn emit(&mut self, instruction: Instruction) {
        if let (Some(image), Instruction::Store(place, value)) =
            (&mut self.body.image, &instruction)
            && image.takes(place, *value)
        {
            return;
        }
        self.body.open.push((instruction, self.body.at));
    }

    /// Whether the value has just been read from a variable of the library's, such as `stderr`.
    pub(super) fn was_loaded_from_system(&self, value: &Value) -> bool {
        let Data::Scalar(Operand::Register(register)) = value.data else { return false };
        let earlier = self.body.blocks.iter().flat_map(|block| &block.instructions);
        let source = earlier.chain(&self.body.open).rev().find_map(|(it, _)| match it {
            Instruction::Set(set, computation) if *set == register => Some(computation),
            _ => None,
        });
        matches!(source, Some(Computation::Load(place, _))
            if place.global().is_some_and(|id| self.globals[id.0].system))
    }

    /// The entry of [`Program::draws`] with this name and type.
    pub(super) fn draw(&mut self, name: &str, ty: &Type) -> usize {
        let is_it = |(known, its): &(String, Type)| {
            known == name
                && (its.shape(), its.int()) == (ty.shape(), ty.int())
                && mem::discriminant(&its.form) == mem::discriminant(&ty.form)
        };
        self.draws.iter().position(is_it).unwrap_or_else(|| {
            self.draws.push((name.to_owned(), ty.clone()));
            self.draws.len() - 1
        })
    }

    /// Any value of a type.
    pub(super) fn unknown(&mut self, ty: Type, gap: Gap) -> Value {
        let data = if let Some(shape) = ty.shape() {
            Data::Scalar(self.compute(Computation::Unknown(shape, gap)))
        } else if self.types().record(&ty).is_some() {
            let temporary = self.local("", ty.clone());
            self.emit(Instruction::Forget(Variable::Local(temporary), gap));
            Data::Stored(temporary)
        } else {
            Data::Nothing
        };
        Value { ty, data, span: self.body.at }
    }

    pub(super) fn scalar_value(&self, ty: Type, operand: Operand) -> Value {
        Value { ty, data: Data::Scalar(operand), span: self.body.at }
    }
}

impl Value {
    /// The register or constant of a value whose type is a scalar.
    pub(super) fn operand(&self) -> Operand {
        match self.data {
            Data::Scalar(operand) => operand,
            _ => unreachable!("a value of type {:?} is not a scalar", self.ty),
        }
    }
}
