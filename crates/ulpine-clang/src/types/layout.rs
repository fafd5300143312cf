//! Where the members of a struct or union lie.

use ulpine_ir::types::{Bits, Field, Form, Record, Type, Types};

use crate::tree::{Effect, Mark, Node};

/// Offsets in bits must fit an `i64`.
const MAX_RECORD_BYTES: u64 = 1 << 48;

/// The System V layout, or `None` where something that we cannot see may change it.
pub(super) fn lay_out(types: &Types, node: &Node, members: &[(&Node, Type)]) -> Option<Record> {
    // Clang heeds these on a declaration that comes before the definition, and GCC does not.
    let is_disputed = |attribute: &Node| {
        attribute.inherited && matches!(&*attribute.kind, "PackedAttr" | "AlignedAttr")
    };
    let limit = match node.marks[..] {
        _ if !node.has("MaxFieldAlignmentAttr") => types.target.member_align,
        // Under the pragma, bit-fields follow other rules.
        _ if members.iter().any(|(member, _)| member.is_bitfield) => return None,
        [Mark { effect: Effect::Packs(limit), .. }] => limit,
        _ => return None,
    };
    if node.has("MSStructAttr") || node.inner.iter().any(is_disputed) {
        return None;
    }
    let union = node.tag_used == "union";
    let volatile = members.iter().any(|(_, ty)| types.has_volatile(ty));
    let mut record =
        Record { size: 0, align: requested_align(node)?, union, volatile, fields: Vec::new() };
    let mut next_bit: u64 = 0;
    for (member, ty) in members {
        let size = match ty.form {
            Form::Array(_, None) => 0,
            _ => types.size(ty).filter(|size| *size < MAX_RECORD_BYTES)?,
        };
        let width = if member.is_bitfield { field_width(types, member)? } else { 8 * size };
        // A bit-field of no width is there to align the next, even in a packed struct.
        let is_break = member.is_bitfield && width == 0;
        let packed = (node.has("PackedAttr") || member.has("PackedAttr")) && !is_break;
        let natural = types.align(ty)?;
        let align = requested_align(member)?.max(if packed { 1 } else { natural });
        let align = align.min(limit);
        let mut start = if union { 0 } else { next_bit };
        let straddles = !packed && start % (8 * align) + width > 8 * size;
        if !member.is_bitfield || is_break || straddles {
            start = start.next_multiple_of(8 * align);
        }
        next_bit = start + width;
        record.size = record.size.max(next_bit.div_ceil(8));
        if !member.is_unnamed_bit_field() || types.target.unnamed_bit_fields_align {
            record.align = record.align.max(align);
        }
        let bit_field =
            member.is_bitfield.then_some(Bits { shift: (start % 8) as u32, width: width as u32 });
        if !member.is_unnamed_bit_field() {
            let (name, ty) = (member.name.to_string(), ty.clone());
            record.fields.push(Field { name, ty, offset: start / 8, bit_field });
        }
    }
    record.size = record.size.next_multiple_of(record.align);
    Some(record)
}

/// The width of a bit-field that we can place, and whose bytes fit a register.
fn field_width(types: &Types, member: &Node) -> Option<u64> {
    let is_plain = types.target.plain_bit_fields && !member.has("AlignedAttr");
    member.child(0).integer().filter(|width| is_plain && *width <= 120).map(|width| width as u64)
}

/// The alignment that attributes ask for: 1 with none, and `None` if clang does not print it.
pub(crate) fn requested_align(node: &Node) -> Option<u64> {
    node.children_of_kind("AlignedAttr")
        .try_fold(1, |align, attribute| Some(align.max(attribute.child(0).integer()? as u64)))
}
