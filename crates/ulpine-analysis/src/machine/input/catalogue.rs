//! The names and types of an entry's inputs, worked out once for all its runs.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock, PoisonError, RwLock};

use rustc_hash::FxHashMap;
use ulpine_ir::range::{Bounds, Name, Step};
use ulpine_ir::types::{Leaf, Type};
use ulpine_ir::*;

use super::{Part, Root, window};

pub(in crate::machine) struct Catalogue<'a> {
    program: &'a Program,
    id: FunctionId,
    pub function: &'a Function,
    /// By root and offset. Runs number their inputs differently, so a pointee goes by the
    /// [`Description::id`] of its pointer.
    known: RwLock<FxHashMap<(Root, u64), Descriptions>>,
    next_id: AtomicUsize,
    /// One for each of the program's draws, if it has any ranges.
    draws: Vec<OnceLock<Bounds>>,
}

pub(super) type Descriptions = Arc<[Arc<Description>]>;

pub(super) struct Description {
    pub id: usize,
    pub name: String,
    pub part: Part,
    /// For a pointer: the type, size and number of the elements behind it.
    pub window: Option<(Type, u64, u64)>,
    /// What patterns are matched against, if there are any.
    pub names: Vec<Name>,
    pub bounds: Bounds,
}

impl<'a> Catalogue<'a> {
    pub(in crate::machine) fn new(program: &'a Program, id: FunctionId) -> Self {
        let (function, (known, next_id)) = (&program.functions[id.0], Default::default());
        let count = if program.ranges.is_empty() { 0 } else { program.draws.len() };
        Catalogue { program, id, function, known, next_id, draws: vec![OnceLock::new(); count] }
    }

    /// A description that is not kept, and that has an id of its own.
    pub(super) fn unique(&self, name: String, part: Part) -> Description {
        let id = self.next_id.fetch_add(1, Ordering::Relaxed);
        let (window, (names, bounds)) = (window(&self.program.types, &part.ty), Default::default());
        Description { id, name, window, part, names, bounds }
    }

    /// The range that this entry of [`Program::draws`] has by its name.
    pub(super) fn bounds_of_draw(&self, draw: usize) -> Bounds {
        let (name, ty) = &self.program.draws[draw];
        let new = || {
            self.program.ranges.bounds(
                self.program.scope_of(self.id, Some(draw)),
                &[Name::new(name)],
                ty,
            )
        };
        self.draws.get(draw).map(|bounds| *bounds.get_or_init(new)).unwrap_or_default()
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
        let describe = |(part, names): (Part, Vec<Name>)| {
            let draw = pointer
                .and_then(|it| if let Root::Draw(draw) = it.part.root { Some(draw) } else { None });
            let bounds =
                self.program.ranges.bounds(self.program.scope_of(self.id, draw), &names, &part.ty);
            Arc::new(Description { names, bounds, ..self.unique(self.name(&part, pointer), part) })
        };
        let new = || self.parts_at(root, pointer, offset).into_iter().map(describe).collect();
        known.entry(key).or_insert_with(new).clone()
    }

    fn parts_at(
        &self,
        root: Root,
        pointer: Option<&Description>,
        offset: u64,
    ) -> Vec<(Part, Vec<Name>)> {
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
        let (types, wholes) = (&self.program.types, self.names_of(root, pointer, element));
        let named = |leaf: Leaf| {
            let names = wholes.iter().flat_map(|whole| types.names_of(whole, ty, &leaf)).collect();
            (part(leaf), names)
        };
        types.leaves_at(ty, offset - start).into_iter().map(named).collect()
    }

    /// What patterns call a root, or an element behind a pointer.
    fn names_of(&self, root: Root, pointer: Option<&Description>, element: u64) -> Vec<Name> {
        match (root, pointer) {
            _ if self.program.ranges.is_empty() => Vec::new(),
            (Root::Parameter(at), _) => vec![Name::of_root(&self.function.parameter_name(at))],
            (Root::Global(id), _) => {
                vec![self.program.name_of(&self.program.globals[id.0], self.function)]
            }
            (_, pointer) => {
                let names = pointer.into_iter().flat_map(|pointer| &pointer.names);
                names.map(|name| name.then([Step::Index(element.to_string())])).collect()
            }
        }
    }

    /// As C would write it. What is not in memory has no name.
    fn name(&self, part: &Part, pointer: Option<&Description>) -> String {
        let (parameters, designator) =
            (&self.function.locals[1..=self.function.parameters], &part.designator);
        match (part.root, pointer) {
            (Root::Parameter(position), _) => self.function.parameter_name(position) + designator,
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
