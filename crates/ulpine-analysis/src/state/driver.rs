//! Builds the function that makes the calls:
//!
//! ```c
//! void driver(/* the parameters of init */) {
//!     init(/* the same */);
//!     for (unsigned char choice; (choice = draw()) != 0;)
//!         steps[choice % count](/* the state, and a draw for each other scalar */);
//! }
//! ```

use std::mem;

use ulpine::Op;
use ulpine_ir::source::Span;
use ulpine_ir::types::{Int, Leaf, Shape, Type};
use ulpine_ir::*;
use ulpine_term::expr::{Expr, Sort};

use super::sharing::{Struct, is_state, parameters};

/// The largest struct that is drawn at each call, or kept as a result.
const MAX_BYTES: u64 = 4096;
const BYTE: Int = Int { bits: 8, signed: false };
/// No C name is like it, so no pattern of `--range` means it.
const CHOICE: &str = "(step)";

struct Builder<'p> {
    program: &'p mut Program,
    driver: Function,
    /// The instructions of the block that is not yet ended.
    open: Vec<Instruction>,
    /// The state, each with the position of the parameter that points to it.
    shared: Vec<(Struct, usize)>,
    /// The struct that `init` returns or returns a pointer to, and the local that keeps that.
    returned: Option<(Struct, LocalId)>,
}

impl Emit for Builder<'_> {
    fn compute(&mut self, computation: Computation) -> Operand {
        let register = self.driver.new_register();
        self.open.push(Instruction::Set(register, computation));
        Operand::Register(register)
    }
}

/// There is an `init` or a step.
pub(super) fn build(
    program: &mut Program,
    init: Option<FunctionId>,
    steps: &[FunctionId],
) -> Result<Sequence, Error> {
    let namesake = steps.first().copied().or(init).expect("some function is named");
    let Function { ref name, span, unit, .. } = program.functions[namesake.0];
    let mut driver =
        Function { name: name.clone(), span, unit, is_exported: true, ..Function::default() };
    driver.new_local("", Type::new(types::Form::Void, "void"));
    let mut code = Builder { program, driver, open: Vec::new(), shared: vec![], returned: None };
    let arguments = init.map(|init| code.take_parameters_of(init));
    let zeroed = code.driver.parameters;
    code.share_among(init, steps);
    let init = init.zip(arguments).map(|(init, arguments)| code.call_init(init, arguments));
    let choice = code.new_draw(CHOICE.to_owned(), Type::integer(BYTE.bits, BYTE.signed));
    let steps = code.repeat(steps, choice)?;

    let Builder { program, mut driver, shared, .. } = code;
    driver.loops = Loop::find_all(&driver.blocks);
    let id = FunctionId(program.functions.len());
    program.functions.push(driver);
    let particular = &mut program.preconditions.particular;
    let of_init = init.as_ref().and_then(|init| particular.remove(&init.function));
    particular.extend(of_init.map(|preconditions| (id, preconditions)));
    let shared = shared.into_iter().map(|(_, position)| position).collect();
    Ok(Sequence { driver: id, init, steps, choice, shared, zeroed })
}

impl Builder<'_> {
    fn end_block(&mut self, exit: Exit) {
        let span = self.driver.span;
        // The source has no text for these.
        let at = Span { end: span.start, ..span };
        let instructions = mem::take(&mut self.open).into_iter().map(|it| (it, at)).collect();
        self.driver.blocks.push(Block { instructions, exit, exit_span: span });
    }

    fn new_draw(&mut self, name: String, ty: Type) -> usize {
        self.program.draws.push((name, ty));
        self.program.draws.len() - 1
    }

    fn position_of(&self, this: Struct) -> Option<usize> {
        self.shared.iter().find(|(other, _)| other.is(this, self.program)).map(|it| it.1)
    }

    fn add_parameter(&mut self, Local { name, ty, .. }: Local) -> usize {
        self.driver.new_local(&name, ty);
        self.driver.parameters += 1;
        self.driver.parameters - 1
    }

    fn take_parameters_of(&mut self, init: FunctionId) -> Vec<Argument> {
        let function = &self.program.functions[init.0];
        let (locals, unit) = (parameters(function).to_vec(), function.unit);
        self.driver.ends.clone_from(&function.ends);
        let take = |local: Local| {
            let state = Struct::behind(self.program, &local.ty, unit);
            let own = self.add_parameter(local);
            let earlier = state.and_then(|state| self.position_of(state));
            self.shared.extend(state.filter(|_| earlier.is_none()).map(|state| (state, own)));
            Argument::Parameter(earlier.unwrap_or(own))
        };
        locals.into_iter().map(take).collect()
    }

    /// Adds a parameter for each struct that is state, though `init` does not set it up.
    fn share_among(&mut self, init: Option<FunctionId>, steps: &[FunctionId]) {
        let returned = init.and_then(|init| self.struct_from(init));
        let set_up: Vec<_> = self.shared.iter().map(|it| it.0).chain(returned).collect();
        for step in steps {
            let function = &self.program.functions[step.0];
            let unit = function.unit;
            for local in parameters(function).to_vec() {
                if let Some(this) = Struct::behind(self.program, &local.ty, unit)
                    && self.position_of(this).is_none()
                    && !returned.is_some_and(|other| other.is(this, self.program))
                    && is_state(self.program, steps, &set_up, this)
                {
                    let position = self.add_parameter(local);
                    self.shared.push((this, position));
                }
            }
        }
    }

    fn struct_from(&self, init: FunctionId) -> Option<Struct> {
        let Function { locals, unit, .. } = &self.program.functions[init.0];
        let ty = &locals[LocalId::RESULT.0].ty;
        Struct::of(self.program, ty.pointee().unwrap_or(ty), *unit)
    }

    fn call_init(&mut self, function: FunctionId, arguments: Vec<Argument>) -> Callee {
        let state = self.struct_from(function);
        let callee = Callee { function, arguments, result: self.keep_result(function) };
        self.call(&callee);
        if let Some((state, local)) = state.zip(callee.result) {
            self.driver.locals[local.0].escapes = true;
            self.returned = Some((state, local));
        }
        callee
    }

    /// A local for the function's last result, which so gets its part in the invariant.
    fn keep_result(&mut self, id: FunctionId) -> Option<LocalId> {
        let Function { name, locals, .. } = &self.program.functions[id.0];
        let ty = locals[LocalId::RESULT.0].ty.clone();
        self.program.types.size(&ty).filter(|size| *size <= MAX_BYTES)?;
        let local = self.driver.new_local(&format!("{name}()"), ty);
        self.open.push(Instruction::Clear(Variable::Local(local)));
        Some(local)
    }

    /// The loop. Each step has a block that tests the choice, and one that makes the call.
    fn repeat(&mut self, steps: &[FunctionId], choice: usize) -> Result<Vec<Callee>, Error> {
        let callees: Vec<_> = steps.iter().map(|id| self.step(*id)).collect::<Result<_, _>>()?;
        let head = self.driver.blocks.len() + 1;
        self.end_block(Exit::Jump(BlockId(head)));
        if steps.is_empty() {
            return Ok(callees);
        }
        let (choice, latch) = (self.compute(Computation::Draw(choice)), head + 2 * steps.len() + 1);
        let ends = self.equals(choice, BYTE, 0);
        self.end_block(Exit::Branch(ends, BlockId(latch + 1), BlockId(head + 1)));
        for (number, callee) in callees.iter().enumerate() {
            let [call, next] = [1, 2].map(|ahead| BlockId(self.driver.blocks.len() + ahead));
            let exit = if number + 1 == steps.len() {
                Exit::Jump(call)
            } else {
                let count = BYTE.constant(steps.len() as i128).into();
                let picked = self.apply(Op::BvUrem, &[choice, count]);
                Exit::Branch(self.equals(picked, BYTE, number as i128), call, next)
            };
            self.end_block(exit);
            self.call(callee);
            self.end_block(Exit::Jump(BlockId(latch)));
        }
        self.end_block(Exit::Jump(BlockId(head)));
        Ok(callees)
    }

    fn step(&mut self, function: FunctionId) -> Result<Callee, Error> {
        let step = &self.program.functions[function.0];
        let (locals, unit, name) = (parameters(step).to_vec(), step.unit, step.name.clone());
        let mut arguments = Vec::new();
        for (position, Local { name: mut own, ty, .. }) in locals.into_iter().enumerate() {
            let state = Struct::behind(self.program, &ty, unit);
            let is_returned = |((a, _), b): ((Struct, _), _)| a.is(b, self.program);
            if let Some(position) = state.and_then(|state| self.position_of(state)) {
                arguments.push(Argument::Parameter(position));
                continue;
            } else if self.returned.zip(state).is_some_and(is_returned) {
                arguments.push(Argument::Returned);
                continue;
            } else if own.is_empty() {
                own = format!("parameter{}", position + 1);
            }
            let leaves = self.leaves(&ty).ok_or_else(|| {
                Error::Input(format!(
                    "--step: `{own}` of `{name}` has a type that is not modelled, or is larger than \
                     {MAX_BYTES} bytes; name a function of your own that calls `{name}`"
                ))
            })?;
            let draw = |Leaf { designator, ty, .. }| {
                let draw = self.new_draw(format!("{own}{designator}"), ty);
                (designator, draw)
            };
            arguments.push(Argument::Drawn(leaves.into_iter().map(draw).collect()));
        }
        Ok(Callee { function, arguments, result: self.keep_result(function) })
    }

    fn leaves(&self, ty: &Type) -> Option<Vec<Leaf>> {
        let types = &self.program.types;
        let size = types.size(ty).filter(|size| *size <= MAX_BYTES)?;
        let starting = |at| types.leaves_at(ty, at).into_iter().filter(move |it| it.offset == at);
        Some((0..size).flat_map(starting).collect())
    }

    fn call(&mut self, callee: &Callee) {
        let function = &self.program.functions[callee.function.0];
        let types = function.locals[..=function.parameters].iter().map(|local| local.ty.clone());
        let types: Vec<_> = types.collect();
        let pass = |(argument, ty)| self.pass(argument, ty);
        let arguments: Vec<_> = callee.arguments.iter().zip(&types[1..]).map(pass).collect();
        if !self.driver.blocks.is_empty() {
            self.assume_of(callee.function, &arguments);
        }
        let result = self.driver.new_local("", types[0].clone());
        self.open.push(Instruction::Call { function: callee.function, arguments, result });
        if let Some(kept) = callee.result {
            self.copy(kept, result);
        }
    }

    /// A local that holds the argument. The call uses it up.
    fn pass(&mut self, argument: &Argument, ty: &Type) -> LocalId {
        let local = self.driver.new_local("", ty.clone());
        match (argument, self.returned) {
            (&Argument::Parameter(position), _) if ty.pointee().is_none() => {
                return LocalId::parameter(position);
            }
            (&Argument::Parameter(position), _) => self.copy(local, LocalId::parameter(position)),
            (Argument::Returned, Some((_, kept))) => {
                let pointer = match self.driver.locals[kept.0].ty.pointee() {
                    Some(_) => Computation::Load(kept.into(), Shape::Pointer),
                    None => Computation::Address(kept.into()),
                };
                let pointer = self.compute(pointer);
                self.open.push(Instruction::Store(local.into(), pointer));
            }
            (Argument::Returned, None) => unreachable!("`init` has returned a struct"),
            (Argument::Drawn(draws), _) => {
                let leaves = self.leaves(ty).unwrap_or_default();
                if leaves.iter().any(|leaf| leaf.bit_field.is_some()) {
                    self.open.push(Instruction::Clear(Variable::Local(local)));
                }
                for (leaf, (_, draw)) in leaves.into_iter().zip(draws) {
                    let value = self.compute(Computation::Draw(*draw));
                    let place = Place::from(local).moved(leaf.offset);
                    self.open.push(match leaf.bit_field {
                        Some(bits) => Instruction::StoreBits(place, bits, value),
                        None => Instruction::Store(place, value),
                    });
                }
            }
        }
        local
    }

    /// What `--assume` says of a step's parameters holds at each call.
    fn assume_of(&mut self, step: FunctionId, arguments: &[LocalId]) {
        let all = self.program.preconditions.particular.get(&step).into_iter().flatten();
        for (function, positions) in
            Vec::from_iter(all.map(|it| (it.function, it.positions.clone())))
        {
            let copy = |position: usize| {
                let from = arguments[position];
                let to = self.driver.new_local("", self.driver.locals[from.0].ty.clone());
                self.copy(to, from);
                to
            };
            let arguments = positions.into_iter().map(copy).collect();
            let result = self.driver.new_local("", Type::integer(BYTE.bits, BYTE.signed));
            self.open.push(Instruction::Call { function, arguments, result });
            let byte = Shape::Number(Sort::Bits(BYTE.bits));
            let truth = self.compute(Computation::Load(result.into(), byte));
            let fails = self.equals(truth, BYTE, 0);
            let holds = self.not(fails);
            self.open.push(Instruction::Assume(holds));
        }
    }

    fn copy(&mut self, to: LocalId, from: LocalId) {
        let size = self.program.types.size(&self.driver.locals[to.0].ty).unwrap_or(0);
        let size = Expr::bits(64, size.into()).into();
        self.open.push(Instruction::Copy { to: to.into(), from: from.into(), size });
    }
}
