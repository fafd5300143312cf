//! What each instruction takes, reads and writes.

use smallvec::{SmallVec, smallvec};

use super::instruction::{Allocation, Computation, Instruction};
use super::place::{Base, Operand, Place};

type Operands = SmallVec<[Operand; 4]>;

impl Place {
    /// Those that its address is made of.
    pub fn operands(&self) -> impl Iterator<Item = Operand> {
        let base = if let Base::Pointer(pointer) = self.base { Some(pointer) } else { None };
        base.into_iter().chain(self.indices.iter().map(|index| index.value))
    }
}

impl Computation {
    /// The place that it reads, or takes the address of.
    pub fn place(&self) -> Option<&Place> {
        match self {
            Computation::Load(place, _)
            | Computation::LoadBits(place, _)
            | Computation::LoadVolatile { place, .. }
            | Computation::IsUnset { place, .. }
            | Computation::Address(place) => Some(place),
            _ => None,
        }
    }

    /// Its operands, but for those of its place.
    pub fn values(&self) -> Operands {
        match *self {
            Computation::Apply(_, ref all)
            | Computation::Float(_, ref all)
            | Computation::Libm(_, ref all) => all.iter().copied().collect(),
            Computation::Truth(one)
            | Computation::Device(one)
            | Computation::SignBit(one)
            | Computation::Integer(one, ..) => smallvec![one],
            Computation::SamePointer(a, b) | Computation::Distance(a, b) => smallvec![a, b],
            Computation::Load(..)
            | Computation::LoadBits(..)
            | Computation::LoadVolatile { .. }
            | Computation::IsUnset { .. }
            | Computation::Address(_)
            | Computation::Function(_)
            | Computation::Unknown(..)
            | Computation::Draw(_)
            | Computation::CompilerChoice(_) => Operands::new(),
        }
    }

    pub fn operands(&self) -> impl Iterator<Item = Operand> {
        self.values().into_iter().chain(self.place().into_iter().flat_map(Place::operands))
    }
}

impl Instruction {
    /// Its operands, but for those of the places that it loads, stores, copies or fills.
    pub fn values(&self) -> Operands {
        match *self {
            Instruction::Set(_, ref computation) => computation.values(),
            Instruction::Store(_, one)
            | Instruction::StoreBits(_, _, one)
            | Instruction::Copy { size: one, .. }
            | Instruction::Overwrite(one, _)
            | Instruction::Doubt(one, _)
            | Instruction::Aligned(one, _)
            | Instruction::Check { condition: one, .. }
            | Instruction::ShiftWraps(one)
            | Instruction::Assume(one) => smallvec![one],
            Instruction::Fill { byte, size, .. } => smallvec![byte, size],
            Instruction::Disjoint([a, b], size) => smallvec![a, b, size],
            Instruction::Buffer { ref place, size, .. }
            | Instruction::Allocate { manner: Allocation::Resized(ref place), size, .. } => {
                place.operands().chain([size]).collect()
            }
            Instruction::Allocate { size, .. } => smallvec![size],
            Instruction::CallThrough { callee: ref place, .. } | Instruction::Free(ref place) => {
                place.operands().collect()
            }
            Instruction::Clear(_)
            | Instruction::Forget(..)
            | Instruction::Clobber { .. }
            | Instruction::Call { .. }
            | Instruction::CallStub(_)
            | Instruction::Barrier(_)
            | Instruction::Print(_)
            | Instruction::Unordered(_)
            | Instruction::Event(..) => Operands::new(),
        }
    }

    pub fn operands(&self) -> Operands {
        let places = match self {
            Instruction::Set(_, computation) => [computation.place(), None],
            Instruction::Copy { to, from, .. } => [Some(to), Some(from)],
            Instruction::Store(to, _)
            | Instruction::StoreBits(to, ..)
            | Instruction::Fill { to, .. } => [Some(to), None],
            _ => [None, None],
        };
        self.values()
            .into_iter()
            .chain(places.into_iter().flatten().flat_map(Place::operands))
            .collect()
    }

    /// What the place that it writes to is based on. What a callee or unknown code writes is left out.
    pub fn written(&self) -> Option<Base> {
        match *self {
            Instruction::Store(ref to, _)
            | Instruction::StoreBits(ref to, ..)
            | Instruction::Copy { ref to, .. }
            | Instruction::Fill { ref to, .. } => Some(to.base),
            Instruction::Clear(variable) | Instruction::Forget(variable, _) => {
                Some(Base::Variable(variable))
            }
            Instruction::Call { result, .. }
            | Instruction::CallThrough { result, .. }
            | Instruction::Allocate { result, .. } => Some(Place::from(result).base),
            _ => None,
        }
    }
}
