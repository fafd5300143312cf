//! The stored form of each part of a tree.

use ulpine_ir::Contract;
use ulpine_ir::source::Span;

use super::codec::{Reader, Stored, Writer, by_fields};
use super::mark::{Effect, Mark};
use super::node::{Details, Id, Node, TypeName};
use super::token::{Location, Token};

by_fields! { Node {
    id, kind, name, ty, inner, value, value_category, opcode, cast_kind, referenced_decl,
    referenced_member_decl, complete_definition, inline, is_arrow, is_bitfield, is_implicit,
    is_postfix, is_used, selected, variadic, implicit, inherited, begin, end, details,
} }
by_fields! { Details {
    mangled_name, array_filler, integers, storage_class, tag_used, init, decl_id,
    target_label_decl_id, field, arg_type, fixed_underlying_type, compute_lhs_type, strange_field,
    marks, owned_tag_decl, decl, is_tag_owned, loc, column, line, has_presumed_line,
} }
by_fields! { TypeName { qual_type, desugared_qual_type } }
by_fields! { Location { outermost, spelling, is_from_macro, is_macro_argument } }
by_fields! { Token { file, offset, length } }
by_fields! { Mark { effect, what, name, at } }
by_fields! { Span { file, start, end, caret } }

impl Stored for Id {
    fn put(&self, to: &mut Writer) -> Option<()> {
        self.0.put(to)
    }

    fn take(from: &mut Reader) -> Option<Id> {
        u64::take(from).map(Id)
    }
}

/// A file with any other, but for [`Effect::Packs`], is parsed anew each time.
const EFFECTS: [Effect; 11] = [
    Effect::Unknown,
    Effect::Layout,
    Effect::Unset,
    Effect::Loose,
    Effect::Separates,
    Effect::Contracts(Contract::Off),
    Effect::Contracts(Contract::On),
    Effect::Contracts(Contract::Fast),
    Effect::Fuses(Contract::Off),
    Effect::Fuses(Contract::On),
    Effect::Fuses(Contract::Fast),
];

impl Stored for Effect {
    fn put(&self, to: &mut Writer) -> Option<()> {
        match *self {
            Effect::Packs(bytes) => (EFFECTS.len(), bytes).put(to),
            _ => EFFECTS.iter().position(|effect| effect == self)?.put(to),
        }
    }

    fn take(from: &mut Reader) -> Option<Effect> {
        let listed = EFFECTS.get(usize::take(from)?).copied();
        listed.or_else(|| u64::take(from).map(Effect::Packs))
    }
}
