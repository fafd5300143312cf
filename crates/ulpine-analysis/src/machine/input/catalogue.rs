//! The names and types of an entry's inputs, worked out once for all its runs.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, PoisonError, RwLock};

use rustc_hash::FxHashMap;
use ulpine_ir::types::{Leaf, Type};
use ulpine_ir::*;

use super::{Part, Root, window};

pub(in crate::machine) struct Catalogue<'a> {
    program: &'a Program,
    pub function: &'a Function,
    /// By root and offset. Runs number their inputs differently, so a pointee goes by the
    /// [`Description::id`] of its pointer.
    known: RwLock<FxHashMap<(Root, u64), Descriptions>>,
    next_id: AtomicUsize,
}

pub(super) type Descriptions = Arc<[Arc<Description>]>;

pub(super) struct Description {
    id: usize,
    pub name: String,
    pub part: Part,
    /// For a pointer: the type, size and number of the elements behind it.
    pub window: Option<(Type, u64, u64)>,
}

impl<'a> Catalogue<'a> {
    pub(in crate::machine) fn new(program: &'a Program, function: FunctionId) -> Self {
        let (function, (known, next_id)) = (&program.functions[function.0], Default::default());
        Catalogue { program, function, known, next_id }
    }

    /// A description that is not kept, and that has an id of its own.
    pub(super) fn unique(&self, name: String, part: Part) -> Arc<Description> {
        let id = self.next_id.fetch_add(1, Ordering::Relaxed);
        Arc::new(Description { id, name, window: window(&self.program.types, &part.ty), part })
    }

    /// The scalar or the bit-fields that hold a byte of a root. Padding has none.
    ///
    /// A pointee comes with its pointer. The parts have the root of the run that first asked.
    pub(super) fn describe(
        &self,
        root: Root,
        pointer: Option<&Description>,
        offset: u64,
    ) -> Descriptions {
        let key = (pointer.map_or(root, |pointer| Root::Pointee(pointer.id)), offset);
        if let Some(known) = self.known.read().unwrap_or_else(PoisonError::into_inner).get(&key) {
            return known.clone();
        }
        let mut known = self.known.write().unwrap_or_else(PoisonError::into_inner);
        let describe = |part: Part| self.unique(self.name(&part, pointer), part);
        let new = || self.parts_at(root, pointer, offset).into_iter().map(describe).collect();
        known.entry(key).or_insert_with(new).clone()
    }

    fn parts_at(&self, root: Root, pointer: Option<&Description>, offset: u64) -> Vec<Part> {
        let locals = &self.function.locals;
        let (ty, element, start) = match root {
            Root::Parameter(position) => (&locals[LocalId::parameter(position).0].ty, 0, 0),
            Root::Global(id) => (&self.program.globals[id.0].ty, 0, 0),
            Root::Draw(draw) => (&self.program.draws[draw].1, 0, 0),
            Root::Result => (&locals[LocalId::RESULT.0].ty, 0, 0),
            Root::Pointee(_) => match pointer.and_then(|pointer| pointer.window.as_ref()) {
                Some((ty, size, _)) => (ty, offset / size, offset / size * size),
                None => return Vec::new(),
            },
        };
        let part = |Leaf { offset, ty, designator, bit_field }| Part {
            root,
            element,
            offset: start + offset,
            designator,
            ty,
            bit_field,
        };
        self.program.types.leaves_at(ty, offset - start).into_iter().map(part).collect()
    }

    /// As C would write it. What is not in memory has no name.
    fn name(&self, part: &Part, pointer: Option<&Description>) -> String {
        let (parameters, designator) =
            (&self.function.locals[1..=self.function.parameters], &part.designator);
        match (part.root, pointer) {
            (Root::Parameter(position), _) if parameters[position].is_temporary() => {
                format!("parameter{}{designator}", position + 1)
            }
            (Root::Parameter(position), _) => format!("{}{designator}", parameters[position].name),
            (Root::Global(id), _) => {
                let global @ Global { name, .. } = &self.program.globals[id.0];
                if let Some(name) = self.program.qualified_name(global, self.function) {
                    return format!("{name}{designator}");
                }
                let is_hidden = parameters.iter().any(|parameter| parameter.name == *name);
                format!("{}{name}{designator}", if is_hidden { "::" } else { "" })
            }
            (_, Some(Description { name, .. })) => match designator.strip_prefix('.') {
                Some(member) if part.element == 0 => format!("{name}->{member}"),
                _ => format!("{name}[{}]{designator}", part.element),
            },
            _ => String::new(),
        }
    }
}
