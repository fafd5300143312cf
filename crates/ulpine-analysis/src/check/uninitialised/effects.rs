//! What each instruction does to the locals that are declared with no value.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};
use ulpine_ir::gap::{Cause, Gap};
use ulpine_ir::*;

use crate::check::flow::{Flow, Point, Summaries, Traits};

/// A larger local is a buffer, whose reads seldom have an index that a proof can follow.
const MAX_BYTES: u64 = 1024;

pub(super) enum Effect {
    Declare,
    Write(Range<u64>),
    /// From here on it may be written in a way that no run or no proof follows.
    Lose,
    Read(Read),
}

#[derive(Clone)]
pub(super) struct Read {
    pub place: Place,
    /// From the place on.
    pub bits: Range<u64>,
    /// A copy is a use only if nothing in it has been written.
    pub wholly: bool,
    /// The bytes of the local that are read, if its indices are constants.
    pub bytes: Option<Range<u64>>,
}

/// Those of one block, in order.
pub(super) type Effects = Vec<(Point, LocalId, Effect)>;

struct Reader<'f, 'p> {
    flow: &'f Flow<'p>,
    declared: FxHashSet<LocalId>,
    /// The traits of the callee that each temporary is passed to.
    passed: FxHashMap<LocalId, Traits>,
    used: FxHashSet<Register>,
    open_loops: Vec<&'p Loop>,
}

pub(super) fn of_blocks(flow: &Flow, summaries: &Summaries) -> Vec<Effects> {
    let (declared, passed, used) = Default::default();
    let mut reader =
        Reader { flow, declared, passed, used, open_loops: flow.open_loops().collect() };
    let (blocks, types) = (0..flow.function.blocks.len(), &flow.program.types);
    for (_, instruction) in flow.instructions(blocks.clone()) {
        match *instruction {
            Instruction::Forget(Variable::Local(id), Gap { cause: Cause::Uninitialised, .. }) => {
                let ty = &flow.function.locals[id.0].ty;
                let is_followed =
                    matches!(types.size(ty), Some(1..=MAX_BYTES)) && !types.has_volatile(ty);
                reader.declared.extend(is_followed.then_some(id));
            }
            Instruction::Call { function, ref arguments, .. } => {
                reader.passed.extend(arguments.iter().map(|it| (*it, summaries.0[function.0])));
            }
            _ => {}
        }
        let register = |operand| if let Operand::Register(it) = operand { Some(it) } else { None };
        reader.used.extend(instruction.operands().into_iter().filter_map(register));
    }
    let of_block = |block: usize| {
        let mut effects = Effects::new();
        for (point, instruction) in flow.instructions(block..block + 1) {
            reader.read(block, instruction, &mut |local, effect| {
                effects.push((point, local, effect))
            });
        }
        effects
    };
    blocks.map(of_block).collect()
}

impl Reader<'_, '_> {
    /// The local that a place plainly lies in, and its offset if that is a constant.
    fn target(&self, place: &Place) -> Option<(LocalId, Option<u64>)> {
        let (local, start) = match place.base {
            Base::Variable(Variable::Local(id)) => (*self.declared.get(&id)?, Some(0)),
            Base::Variable(_) => return None,
            Base::Pointer(pointer) => self.pointee(pointer)?,
        };
        let moved = |at: u64, index: &Index| {
            let count = self.flow.constant(index.value)?.signed_constant()?;
            u64::try_from(i128::from(at) + count.checked_mul(index.stride.into())?).ok()
        };
        let offset = start
            .and_then(|at| place.indices.iter().try_fold(at.checked_add(place.offset)?, moved));
        Some((local, offset.filter(|at| *at < MAX_BYTES)))
    }

    fn pointee(&self, pointer: Operand) -> Option<(LocalId, Option<u64>)> {
        let (_, Computation::Address(place)) = self.flow.definition(pointer)? else { return None };
        self.target(place)
    }

    fn read(
        &self,
        block: usize,
        instruction: &Instruction,
        note: &mut impl FnMut(LocalId, Effect),
    ) {
        let (flow, target) = (self.flow, &self.flow.program.types.target);
        let count = |size: &Operand| {
            flow.constant(*size)?
                .constant()
                .filter(|it| *it <= MAX_BYTES.into())
                .map(|it| it as u64)
        };
        let mut read = |place: &Place, bits: Range<u64>, wholly| {
            if let Some((local, offset)) = self.target(place) {
                let bytes = offset.map(|at| at..at + bits.end.div_ceil(8));
                let place = Place { access: None, ..place.clone() };
                note(local, Effect::Read(Read { place, bits, wholly, bytes }));
            }
        };
        let written = match instruction {
            Instruction::Set(_, Computation::Load(from, shape)) => {
                return read(from, 0..8 * shape.size(target), false);
            }
            Instruction::Set(_, Computation::LoadBits(from, field)) => {
                return read(from, field.shift.into()..(field.shift + field.width).into(), false);
            }
            // What is passed to code that we lack leaves no instruction.
            Instruction::Set(register, Computation::Address(place)) => {
                let lost = self.target(place).filter(|_| !self.used.contains(register));
                return lost.into_iter().for_each(|(local, _)| note(local, Effect::Lose));
            }
            Instruction::Forget(Variable::Local(local), _) if self.declared.contains(local) => {
                return note(*local, Effect::Declare);
            }
            Instruction::Copy { to, from, size } => {
                count(size)
                    .into_iter()
                    .filter(|bytes| *bytes > 0)
                    .for_each(|bytes| read(from, 0..8 * bytes, true));
                Some((to, count(size)))
            }
            Instruction::Fill { to, size, .. } => Some((to, count(size))),
            Instruction::Store(to, value) => Some((to, Some(flow.shape(*value).size(target)))),
            Instruction::StoreBits(to, ..) => Some((to, Some(0))),
            _ => None,
        };
        for (local, _) in instruction.values().into_iter().filter_map(|it| self.pointee(it)) {
            if !self.is_followed_out(instruction, local) {
                note(local, Effect::Lose);
            }
        }
        match written.and_then(|(to, size)| Some((self.target(to)?, size))) {
            Some(((local, Some(at)), Some(size))) => note(local, Effect::Write(at..at + size)),
            Some(((local, _), size))
                if size.is_none()
                    || self.open_loops.iter().any(|it| it.blocks.contains(&block)) =>
            {
                note(local, Effect::Lose);
            }
            _ => {}
        }
    }

    /// Whether this passes the local's address to a function whose writes a proof can follow.
    fn is_followed_out(&self, instruction: &Instruction, local: LocalId) -> bool {
        let Instruction::Store(Place { base: Base::Variable(Variable::Local(to)), .. }, _) =
            instruction
        else {
            return false;
        };
        let is_scalar = self.flow.function.locals[local.0].ty.shape().is_some();
        self.passed.get(to).is_some_and(|callee| {
            !callee.has(Traits::LEAKS) && (is_scalar || !callee.has(Traits::OPEN_LOOP))
        })
    }
}
