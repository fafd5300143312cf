//! The scalars inside an object.

use std::fmt::Write;

use super::{Field, Form, Record, Type, Types};

/// A scalar inside an object.
pub(crate) struct Leaf {
    pub offset: u64,
    pub ty: Type,
    /// The way to it, such as `.gain[1]`.
    pub designator: String,
}

/// What a byte of an object belongs to.
pub(crate) enum Part {
    Leaf(Leaf),
    Padding,
    BitField,
}

impl Types {
    /// What lies at this offset. A union counts as the first of its largest members.
    pub(crate) fn part_at(&self, ty: &Type, offset: u64) -> Part {
        let (mut ty, mut start, mut designator) = (ty, 0, String::new());
        let mut constant = false;
        loop {
            constant |= ty.constant;
            if let Form::Array(element, _) = &ty.form {
                let Some(size @ 1..) = self.size(element) else { return Part::Padding };
                let index = (offset - start) / size;
                let _ = write!(designator, "[{index}]");
                (ty, start) = (element, start + index * size);
            } else if let Some(record) = self.record(ty) {
                let Some(field) = self.field_at(record, offset - start) else {
                    return Part::Padding;
                };
                if field.bit_field.is_some() {
                    return Part::BitField;
                }
                if !field.name.is_empty() {
                    let _ = write!(designator, ".{}", field.name);
                }
                (ty, start) = (&field.ty, start + field.offset);
            } else if ty.shape().is_some_and(|shape| offset - start < shape.size(&self.target)) {
                let ty = Type { constant, ..ty.clone() };
                return Part::Leaf(Leaf { offset: start, ty, designator });
            } else {
                return Part::Padding;
            }
        }
    }

    fn field_at<'r>(&self, record: &'r Record, offset: u64) -> Option<&'r Field> {
        let size = |field: &Field| field.bit_field.or_else(|| self.size(&field.ty)).unwrap_or(0);
        let holds = |field: &&Field| (field.offset..field.offset + size(field)).contains(&offset);
        if record.union {
            record.fields.iter().rev().max_by_key(|field| size(field)).filter(holds)
        } else {
            record.fields.iter().find(holds)
        }
    }
}
