//! The definitions of a function's registers, and the blocks that a run may come to.

use rustc_hash::FxHashSet;
use ulpine::{Float, Op};
use ulpine_ir::event::{Author, Event, IntegerOperation};
use ulpine_ir::*;
use ulpine_term::eval::packed;
use ulpine_term::expr::{Expr, Sort};

/// A block, and the place of an instruction in it.
pub(in crate::check) type Point = (usize, usize);

/// It is made before the function's events are replaced.
pub(in crate::check) struct Flow<'p> {
    pub program: &'p Program,
    pub function: &'p Function,
    /// For each register.
    definitions: Vec<Option<(Point, &'p Computation)>>,
    constants: Vec<Option<Expr>>,
    shapes: Vec<Shape>,
    /// The results of the operations that are undefined where they would wrap.
    pub exact: FxHashSet<Register>,
    /// For each block, whether any run may come to it.
    pub is_live: Vec<bool>,
    /// The loops that can go round, as `do … while (0)` cannot.
    pub loops: Vec<&'p Loop>,
    pub is_users: bool,
}

impl<'p> Flow<'p> {
    pub(in crate::check) fn new(program: &'p Program, function: &'p Function) -> Self {
        let mut flow = Flow {
            program,
            function,
            definitions: vec![None; function.registers],
            constants: vec![None; function.registers],
            shapes: vec![Shape::Pointer; function.registers],
            exact: FxHashSet::default(),
            is_live: vec![false; function.blocks.len()],
            loops: Vec::new(),
            is_users: false,
        };
        for (point, instruction) in flow.instructions(0..function.blocks.len()) {
            flow.note(point, instruction);
        }
        let mut pending = vec![0];
        while let Some(block) = pending.pop() {
            if flow.is_live.get_mut(block).is_some_and(|seen| !std::mem::replace(seen, true)) {
                pending.extend(flow.successors(block));
            }
        }
        let goes_round = |this: &&Loop| {
            let mut live = this.blocks.clone().rev().filter(|block| flow.is_live[*block]);
            live.any(|block| flow.successors(block).any(|to| to == this.blocks.start))
        };
        let loops = function.loops.iter().filter(goes_round).collect();
        Flow { loops, ..flow }
    }

    fn note(&mut self, point: Point, instruction: &'p Instruction) {
        match instruction {
            Instruction::Set(register, computation) => {
                self.definitions[register.0] = Some((point, computation));
                self.shapes[register.0] = self.shape_of(computation);
                if let Computation::Apply(op, operands) = computation {
                    let is_word = |it: &Expr| matches!(it.sort, Sort::Bits(_) | Sort::Bool);
                    let known = operands.iter().map(|it| self.constant(*it).filter(is_word));
                    let known: Option<Vec<_>> = known.collect();
                    self.constants[register.0] = known.map(|all| packed::apply(*op, &all));
                }
            }
            Instruction::Event(event, author) => match **event {
                Event::Integer(IntegerOperation {
                    result: Operand::Register(it),
                    wraps: false,
                    ..
                }) => {
                    self.exact.insert(it);
                }
                Event::Line => self.is_users |= *author == Author::User,
                _ => {}
            },
            _ => {}
        }
    }

    fn shape_of(&self, computation: &Computation) -> Shape {
        let word = |bits| Shape::Number(Sort::Bits(bits));
        match *computation {
            Computation::Apply(Op::Ite, ref all)
            | Computation::Float(FloatStep::Flush(_), ref all) => self.shape(all[1]),
            Computation::Apply(op, ref all)
            | Computation::Float(FloatStep::Contracted { op, .. }, ref all) => {
                let any = |operand: &Operand| match self.shape(*operand) {
                    Shape::Number(Sort::Bits(bits)) => Expr::bits(bits, 0),
                    Shape::Number(Sort::Float(format)) => Expr::float(&Float::zero(format, false)),
                    _ => Expr::FALSE,
                };
                Shape::Number(packed::result_sort(op, &Vec::from_iter(all.iter().map(any))))
            }
            Computation::Float(
                FloatStep::Product | FloatStep::Loose(_) | FloatStep::Alias,
                ref all,
            )
            | Computation::Libm(_, ref all) => self.shape(all[0]),
            Computation::Load(_, shape)
            | Computation::Unknown(shape, _)
            | Computation::LoadVolatile { reading: Reading::Whole(shape), .. } => shape,
            Computation::LoadBits(_, field)
            | Computation::LoadVolatile { reading: Reading::Bits(field), .. } => word(field.width),
            Computation::Draw(draw) => self.program.draws[draw].1.shape().unwrap_or(Shape::Pointer),
            Computation::Truth(_) => word(8),
            Computation::Integer(_, bits, _) => word(bits),
            Computation::Distance(..) => word(64),
            Computation::Address(_) | Computation::Function(_) | Computation::Device(_) => {
                Shape::Pointer
            }
            // The settings of the FPU count as truths. No variable of the user's holds one.
            _ => Shape::Number(Sort::Bool),
        }
    }

    pub(in crate::check) fn shape(&self, operand: Operand) -> Shape {
        match operand {
            Operand::Register(register) => self.shapes[register.0],
            Operand::Constant(constant) => Shape::Number(constant.sort),
            Operand::Null => Shape::Pointer,
        }
    }

    pub(in crate::check) fn instructions<B: Iterator<Item = usize>>(
        &self,
        blocks: B,
    ) -> impl Iterator<Item = (Point, &'p Instruction)> + use<'p, B> {
        let function = self.function;
        blocks.flat_map(move |block| {
            let all = function.blocks[block].instructions.iter().enumerate();
            all.map(move |(index, (instruction, _))| ((block, index), instruction))
        })
    }

    /// Where a block may go. That may be the end of the function, which is no block.
    pub(in crate::check) fn successors(&self, block: usize) -> impl Iterator<Item = usize> + use<> {
        let targets = match self.function.blocks[block].exit {
            Exit::Jump(to) => [Some(to), None],
            Exit::Branch(condition, yes, no) => match self.constant(condition) {
                Some(known) => [Some(if known == Expr::TRUE { yes } else { no }), None],
                None => [Some(yes), Some(no)],
            },
            Exit::Halt | Exit::Lost(_) => [None, None],
        };
        targets.into_iter().flatten().map(|BlockId(to)| to)
    }

    pub(in crate::check) fn constant(&self, operand: Operand) -> Option<Expr> {
        match operand {
            Operand::Register(register) => self.constants[register.0],
            _ => operand.constant(),
        }
    }

    pub(in crate::check) fn definition(
        &self,
        operand: Operand,
    ) -> Option<(Point, &'p Computation)> {
        if let Operand::Register(register) = operand { self.definitions[register.0] } else { None }
    }

    /// The operation that the source has for a value, and its operands with no rounding mode.
    pub(in crate::check) fn operation(&self, mut value: Operand) -> Option<(Op, &'p [Operand])> {
        loop {
            value = match self.definition(value)?.1 {
                Computation::Apply(Op::Ite, all) if self.constant(all[0]) == Some(Expr::FALSE) => {
                    all[2]
                }
                Computation::Float(FloatStep::Flush(_), all) => all[1],
                Computation::Float(
                    FloatStep::Product | FloatStep::Loose(_) | FloatStep::Alias,
                    all,
                ) => all[0],
                Computation::Apply(op, all)
                | Computation::Float(FloatStep::Contracted { op, .. }, all) => {
                    let rounds = matches!(
                        op,
                        Op::FpAdd | Op::FpSub | Op::FpMul | Op::FpDiv | Op::FpConvert(_)
                    );
                    return Some((*op, &all[usize::from(rounds)..]));
                }
                _ => return None,
            }
        }
    }

    /// The computations that a value is made of, as far as memory.
    pub(in crate::check) fn cone(&self, value: Operand) -> Vec<(Point, &'p Computation)> {
        let (mut pending, mut seen, mut found) = (vec![value], FxHashSet::default(), Vec::new());
        while let Some(operand) = pending.pop() {
            if let Some(definition) = self.definition(operand).filter(|it| seen.insert(it.0)) {
                pending.extend(definition.1.operands());
                found.push(definition);
            }
        }
        found
    }

    /// Whether only its own name leads to the variable, and only this call writes to it.
    pub(in crate::check) fn is_private(&self, variable: Variable) -> bool {
        matches!(variable, Variable::Local(local) if !self.function.locals[local.0].escapes)
    }

    /// The place of the load that gives a value.
    pub(in crate::check) fn loaded(&self, value: Operand) -> Option<(Point, &'p Place)> {
        match self.definition(value)? {
            (point, Computation::Load(place, _)) => Some((point, place)),
            _ => None,
        }
    }
}
