//! The scalars inside an object.

use std::fmt::Write;
use std::ops::Range;

use smallvec::{SmallVec, smallvec};

use super::{Bits, Field, Form, Record, Type, Types};

/// A scalar inside an object.
pub struct Leaf {
    pub offset: u64,
    /// That of a bit-field is as narrow as the field.
    pub ty: Type,
    /// The way to it, such as `.gain[1]`.
    pub designator: String,
    pub bit_field: Option<Bits>,
}

impl Bits {
    /// The bits that a field at `offset` has of the byte at `byte`.
    pub fn in_byte(self, offset: u64, byte: u64) -> Range<u32> {
        let (before, end) = (8 * (byte - offset) as u32, self.shift + self.width);
        self.shift.saturating_sub(before)..(end - before).min(8)
    }
}

impl Types {
    /// What the byte at this offset belongs to: one scalar, some bit-fields in order, or nothing.
    pub fn leaves_at(&self, ty: &Type, offset: u64) -> SmallVec<[Leaf; 1]> {
        let (mut ty, mut start, mut designator) = (ty, 0, String::new());
        let mut constant = false;
        loop {
            constant |= ty.constant;
            if let Form::Array(element, _) = &ty.form {
                let Some(size @ 1..) = self.size(element) else { return SmallVec::new() };
                let index = (offset - start) / size;
                let _ = write!(designator, "[{index}]");
                (ty, start) = (element, start + index * size);
            } else if let Some(record) = self.record(ty) {
                let mut fields = self.fields_at(record, offset - start).peekable();
                let Some(field) = fields.next_if(|field| field.bit_field.is_none()) else {
                    let leaf = |field: &Field| {
                        let narrow = field.bit_field?.narrowed(&field.ty);
                        Some(Leaf {
                            offset: start + field.offset,
                            ty: Type { constant: constant || field.ty.constant, ..narrow },
                            designator: format!("{designator}.{}", field.name),
                            bit_field: field.bit_field,
                        })
                    };
                    return fields.filter_map(leaf).collect();
                };
                if !field.name.is_empty() {
                    let _ = write!(designator, ".{}", field.name);
                }
                (ty, start) = (&field.ty, start + field.offset);
            } else if ty.shape().is_some_and(|shape| offset - start < shape.size(&self.target)) {
                let ty = Type { constant, ..ty.clone() };
                return smallvec![Leaf { offset: start, ty, designator, bit_field: None }];
            } else {
                return SmallVec::new();
            }
        }
    }

    /// A union counts as the first of the members that use the most bits.
    fn fields_at<'r>(&'r self, record: &'r Record, offset: u64) -> impl Iterator<Item = &'r Field> {
        let fields = match record.union {
            true => {
                let fullest = record.fields.iter().rev().max_by_key(|field| self.bits_used(field));
                fullest.map_or(&[][..], std::slice::from_ref)
            }
            false => &record.fields,
        };
        fields.iter().filter(move |field| {
            let size = field.bit_field.map(Bits::bytes).or_else(|| self.size(&field.ty));
            (field.offset..field.offset + size.unwrap_or(0)).contains(&offset)
        })
    }

    /// The size in bits, less what a struct of bit-fields leaves out.
    fn bits_used(&self, field: &Field) -> u64 {
        let has_bit_fields = |record: &&Record| {
            !record.union && record.fields.iter().any(|field| field.bit_field.is_some())
        };
        match (field.bit_field, self.record(&field.ty).filter(has_bit_fields)) {
            (Some(bits), _) => bits.width.into(),
            (_, Some(record)) => record.fields.iter().map(|field| self.bits_used(field)).sum(),
            _ => 8 * self.size(&field.ty).unwrap_or(0) - 7 * self.bools_in(&field.ty),
        }
    }

    /// A `_Bool` uses one bit of its byte. A union within is taken to have a member that uses more.
    fn bools_in(&self, ty: &Type) -> u64 {
        match (&ty.form, self.record(ty)) {
            (Form::Array(element, count), _) => self.bools_in(element) * count.unwrap_or(0),
            (_, Some(record)) if !record.union => {
                let whole = record.fields.iter().filter(|field| field.bit_field.is_none());
                whole.map(|field| self.bools_in(&field.ty)).sum()
            }
            (form, _) => matches!(form, Form::Bool).into(),
        }
    }
}
