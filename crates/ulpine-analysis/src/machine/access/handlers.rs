//! What handlers write. They may run between any two steps of a proof, and never on a witness.

use std::collections::BTreeSet;

use ulpine_ir::gap::{Cause, Gap};
use ulpine_ir::*;

use crate::machine::entry::Entry;
use crate::machine::extent::{Extent, overlap};
use crate::machine::input::Root;
use crate::machine::object::Object;
use crate::machine::objects::Objects;
use crate::machine::run::{Phase, Run};

/// Whether the handler assigns to these bits by name.
pub(super) fn names(handler: &Handler, object: Object, bits: &Extent) -> bool {
    let Object::Global(id) = object else { return false };
    let mut parts = handler.writes.parts.get(&id).into_iter().flatten();
    parts.any(|bytes| overlap(&(8 * bytes.start..bytes.end.saturating_mul(8)), bits))
}

/// The gap that names a handler or a device that may write to these bits.
pub(super) fn writer_of(
    entry: &Entry,
    run: &Run,
    objects: &Objects,
    object: Object,
    bits: &Extent,
) -> Option<Gap> {
    if run.is_concrete || run.phase != Phase::Running {
        return None;
    }
    let Environment { published, made_volatile, given_to_devices, .. } = &entry.program.environment;
    if let Object::Global(id) = object
        && objects.is_exposed(object)
        && given_to_devices.contains(&Holder::Address(Named::Global(id)))
    {
        return Some(run.unmodelled("what a device may write to the variable that is read"));
    }
    let is_among = |holders| may_point_to(entry, objects, holders, object);
    let mut is_published = None;
    let writes = |handler: &&&Handler| {
        let Writes { follows_pointers, follows_volatile_pointers, .. } = handler.writes;
        names(handler, object, bits)
            || ((follows_pointers || (follows_volatile_pointers && is_among(made_volatile)))
                && *is_published.get_or_insert_with(|| is_among(published)))
    };
    let name = &entry.program.functions[entry.writers.iter().find(writes)?.function.0].name;
    Some(run.gap(Cause::Interrupted(name.as_str().into())))
}

/// Whether one of the holders may be a pointer to the object.
fn may_point_to(
    entry: &Entry,
    objects: &Objects,
    holders: &BTreeSet<Holder>,
    object: Object,
) -> bool {
    let named = |function: FunctionId, local: LocalId| {
        Named::Local(function, entry.program.functions[function.0].locals[local.0].name.clone())
    };
    if holders.is_empty() || !objects.is_exposed(object) {
        return false;
    }
    match object {
        Object::Global(id) => match &entry.program.globals[id.0] {
            Global { role: Role::Hidden, shared, .. } => *shared,
            _ => holders.contains(&Holder::Address(Named::Global(id))),
        },
        Object::Local(local) => {
            holders.contains(&Holder::Address(named(local.function(), local.id())))
        }
        Object::Pointee(pointer) => match objects.inputs.ancestry(Root::Pointee(pointer)).last() {
            Some(Root::Parameter(position)) => {
                let parameter = named(entry.function, LocalId::parameter(position));
                holders.contains(&Holder::Contents(parameter))
            }
            _ => true,
        },
        Object::Allocated(_) => true,
        Object::Freed | Object::Result => false,
    }
}
