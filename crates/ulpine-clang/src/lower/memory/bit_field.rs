//! Bit-fields, and the bits and bytes that no member uses.

use std::mem;
use std::ops::Range;

use ulpine_ir::types::{Bits, Leaf, Type};
use ulpine_ir::{Computation, Emit, Instruction, Place, Shape, Variable};
use ulpine_term::expr::Sort;

use super::Memory;
use crate::lower::code::value::Value;

/// The runs of bits that these leaves leave of the byte that they share.
fn unused_bits(leaves: &[Leaf], byte: u64) -> impl Iterator<Item = Range<u32>> {
    let used = leaves
        .iter()
        .map(move |leaf| leaf.bit_field.map_or(0..8, |bits| bits.in_byte(leaf.offset, byte)));
    let before = |free: &mut u32, used: Range<u32>| Some(mem::replace(free, used.end)..used.start);
    used.chain(std::iter::once(8..8)).scan(0, before).filter(|unused| !unused.is_empty())
}

impl Memory<'_> {
    /// Stores a value of the field's declared type, and gives what the field then holds.
    pub(in crate::lower) fn store_bits(
        &mut self,
        place: Place,
        bits: Bits,
        value: &Value,
    ) -> Value {
        let field = self.operators().convert(value.clone(), &bits.narrowed(&value.ty)).operand();
        self.code.emit(Instruction::StoreBits(place, bits, field));
        self.operators().widened(field, bits, &value.ty)
    }

    /// Compilers leave the padding of an initialised local as they find it.
    pub(in crate::lower) fn spoil_padding(&mut self, local: Variable, ty: &Type) {
        let element = ty.innermost();
        let (Some(record), Some(size)) =
            (self.file.types().record(element), self.file.types().size(ty))
        else {
            return;
        };
        let (stride, gap) = (record.size.max(1), self.code.unspecified("the padding"));
        let (mut bytes, mut bits) = (Vec::new(), Vec::new());
        for at in 0..record.size.min(size) {
            match &self.file.types().leaves_at(element, at)[..] {
                [] => bytes.push(at),
                leaves => bits.extend(unused_bits(leaves, at).map(|unused| (at, unused))),
            }
        }
        for start in (0..size / stride).map(|index| Place::from(local).moved(index * stride)) {
            for hole in bytes.chunk_by(|a, b| a + 1 == *b) {
                self.code.spoil(start.moved(hole[0]), hole.len() as u64, gap.clone());
            }
            for (at, unused) in &bits {
                let hole = Bits { shift: unused.start, width: unused.end - unused.start };
                let shape = Shape::Number(Sort::Bits(hole.width));
                let noise = self.code.compute(Computation::Unknown(shape, gap.clone()));
                self.code.emit(Instruction::StoreBits(start.moved(*at), hole, noise));
            }
        }
    }
}
