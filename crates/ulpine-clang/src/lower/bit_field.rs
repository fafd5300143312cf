//! Bit-fields, and the bits and bytes that no member uses.

use std::ops::Range;

use ulpine_ir::types::{Bits, Leaf, Type};
use ulpine_ir::*;
use ulpine_term::expr::Sort;

use super::{Lowering, Value};
use crate::tree::Node;

impl<'a> Lowering<'a> {
    /// The value of a bit-field, in the type that it is declared with.
    pub(super) fn widened(&mut self, field: Operand, bits: Bits, ty: &Type) -> Value {
        if u64::from(bits.width) > 8 * self.types().target.int
            && self.types().size(ty).is_some_and(|size| u64::from(bits.width) < 8 * size)
        {
            self.environment.premises.insert(Premise::WideBitFields);
        }
        self.convert(self.scalar_value(bits.narrowed(ty), field), ty)
    }

    /// Stores a value of the field's declared type, and gives what the field then holds.
    pub(super) fn store_bits(&mut self, place: Place, bits: Bits, value: &Value) -> Value {
        let field = self.convert(value.clone(), &bits.narrowed(&value.ty)).operand();
        self.emit(Instruction::StoreBits(place, bits, field));
        self.widened(field, bits, &value.ty)
    }

    pub(super) fn initialise_bits(&mut self, place: Place, bits: Bits, ty: &Type, node: &'a Node) {
        let whole = Variable::Local(self.local("", ty.clone()));
        self.emit(Instruction::Clear(whole));
        self.initialise(whole.into(), ty, node);
        let value = self.load(whole.into(), ty);
        self.store_bits(place, bits, &value);
    }

    /// Compilers leave the padding of an initialised local as they find it.
    pub(super) fn spoil_padding(&mut self, local: Variable, ty: &Type) {
        let element = ty.innermost();
        let (Some(record), Some(size)) = (self.types().record(element), self.types().size(ty))
        else {
            return;
        };
        let (stride, gap) = (record.size.max(1), self.unspecified("the padding"));
        let (mut bytes, mut bits) = (Vec::new(), Vec::new());
        for at in 0..record.size.min(size) {
            match &self.types().leaves_at(element, at)[..] {
                [] => bytes.push(at),
                leaves => bits.extend(unused_bits(leaves, at).map(|unused| (at, unused))),
            }
        }
        for start in (0..size / stride).map(|index| Place::from(local).moved(index * stride)) {
            for hole in bytes.chunk_by(|a, b| a + 1 == *b) {
                self.spoil(start.moved(hole[0]), hole.len() as u64, gap.clone());
            }
            for (at, unused) in &bits {
                let hole = Bits { shift: unused.start, width: unused.end - unused.start };
                let shape = Shape::Number(Sort::Bits(hole.width));
                let noise = self.compute(Computation::Unknown(shape, gap.clone()));
                self.emit(Instruction::StoreBits(start.moved(*at), hole, noise));
            }
        }
    }
}

/// The runs of bits that these leaves leave of the byte that they share.
fn unused_bits(leaves: &[Leaf], byte: u64) -> impl Iterator<Item = Range<u32>> {
    let used = leaves
        .iter()
        .map(move |leaf| leaf.bit_field.map_or(0..8, |bits| bits.in_byte(leaf.offset, byte)));
    let before =
        |free: &mut u32, used: Range<u32>| Some(std::mem::replace(free, used.end)..used.start);
    used.chain(std::iter::once(8..8)).scan(0, before).filter(|unused| !unused.is_empty())
}
