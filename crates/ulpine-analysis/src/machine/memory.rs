//! Memory: objects made of typed cells, which turn into bytes only where the program puns them.

use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use ulpine_ir::gap::{Cause, Gap};
use ulpine_ir::*;
use ulpine_term::expr::{Expr, Sort};

use super::Machine;
use super::input::Root;
use super::scalar::Scalar;

/// Backgrounds are read by recursion.
const MAX_BACKGROUND_DEPTH: u32 = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Object {
    Global(GlobalId),
    /// The array behind the input pointer of this number.
    Pointee(usize),
    /// What the allocation of this number gave.
    Allocated(usize),
    /// A byte for each object that can be freed, which is zero until it is.
    Freed,
    /// Stands for the owner of contents that are on their way into or out of a call.
    Result,
    Local {
        call: u32,
        function: FunctionId,
        local: LocalId,
    },
}

/// The cells that have been written, by offset, and what the other bytes hold.
#[derive(Clone)]
pub(super) struct Contents {
    pub cells: Rc<BTreeMap<u64, Scalar>>,
    pub background: BackgroundId,
}

#[derive(Clone, Default)]
pub(super) struct Memory {
    pub objects: BTreeMap<Object, Contents>,
    /// The background of each object that is not listed.
    pub rest: BackgroundId,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct BackgroundId(usize);

#[derive(Clone)]
pub(super) enum Background {
    /// What the object holds when the run starts.
    Initial,
    Zero,
    /// The argument of the entry function at this position.
    Parameter(usize),
    Unknown(Gap),
    Either {
        condition: Expr,
        yes: BackgroundId,
        no: BackgroundId,
        depth: u32,
    },
}

pub(super) struct Backgrounds {
    all: Vec<Background>,
    /// So that reading the same unknown bytes twice gives the same value.
    seen: FxHashMap<(BackgroundId, Object, u64, Shape), Scalar>,
}

impl Default for Backgrounds {
    fn default() -> Self {
        Backgrounds { all: vec![Background::Initial, Background::Zero], seen: FxHashMap::default() }
    }
}

impl Backgrounds {
    pub(super) fn add(&mut self, background: Background) -> BackgroundId {
        self.all.push(background);
        BackgroundId(self.all.len() - 1)
    }
}

impl Contents {
    pub(super) fn blank(background: BackgroundId) -> Contents {
        Contents { cells: Rc::default(), background }
    }

    pub(super) fn zero() -> Contents {
        Contents::blank(BackgroundId(1))
    }
}

impl Memory {
    /// Whether the run has set the object.
    pub(super) fn lists(&self, object: Object) -> bool {
        self.objects.contains_key(&object)
    }

    pub(super) fn get(&self, object: Object) -> Contents {
        self.objects.get(&object).cloned().unwrap_or_else(|| Contents::blank(self.rest))
    }

    pub(super) fn take(&mut self, object: Object) -> Contents {
        self.objects.remove(&object).unwrap_or_else(|| Contents::blank(self.rest))
    }

    pub(super) fn set(&mut self, object: Object, contents: Contents) {
        self.objects.insert(object, contents);
    }

    /// Drops the locals of the latest call.
    pub(super) fn release(&mut self, call: u32) {
        self.objects.split_off(&Object::Local { call, function: FunctionId(0), local: LocalId(0) });
    }
}

/// The shape of a run of raw bytes, no longer than a register.
pub(super) fn raw(bytes: u64) -> Shape {
    Shape::Number(Sort::Bits(8 * bytes.min(16) as u32))
}

impl Machine<'_> {
    pub(super) fn unknown_contents(&mut self, gap: Gap) -> Contents {
        Contents::blank(self.backgrounds.add(Background::Unknown(gap)))
    }

    pub(super) fn load_at(
        &mut self,
        memory: &Memory,
        object: Object,
        offset: u64,
        shape: Shape,
    ) -> Scalar {
        self.read(&memory.get(object), object, offset, shape)
    }

    pub(super) fn read(
        &mut self,
        contents: &Contents,
        object: Object,
        offset: u64,
        shape: Shape,
    ) -> Scalar {
        let size = shape.size(&self.program.types.target);
        let mut value = self.piece(contents, object, offset, shape);
        while let have = self.size_of(&value)
            && have < size
        {
            let next = self.piece(contents, object, offset + have, raw(size - have));
            let (high, low) = (self.bytes_of(&next), self.bytes_of(&value));
            value = Scalar::Word(self.trace.graph.concat(high, low));
        }
        self.reinterpret(value, shape)
    }

    /// The longest value at this offset that is all in one cell and no larger than `shape`.
    pub(super) fn piece(
        &mut self,
        contents: &Contents,
        object: Object,
        offset: u64,
        shape: Shape,
    ) -> Scalar {
        let size = shape.size(&self.program.types.target);
        if let Some((&start, cell)) = contents.cells.range(..=offset).next_back()
            && offset - start < self.size_of(cell)
        {
            return self.slice(cell, offset - start, size);
        }
        let next = contents.cells.range(offset..offset + size).next();
        let shape = next.map_or(shape, |(start, _)| raw(start - offset));
        let key = (contents.background, object, offset, shape);
        if let Some(value) = self.backgrounds.seen.get(&key) {
            return value.clone();
        }
        let value = self.background(contents.background, object, offset, shape);
        self.backgrounds.seen.insert(key, value.clone());
        value
    }

    /// At most `size` bytes of a value, from byte `skip` on.
    pub(super) fn slice(&mut self, value: &Scalar, skip: u64, size: u64) -> Scalar {
        let size = size.min(self.size_of(value) - skip);
        if size == self.size_of(value) {
            return value.clone();
        }
        let bytes = self.bytes_of(value);
        Scalar::Word(self.cut(bytes, 8 * skip as u32, 8 * size as u32))
    }

    fn background(
        &mut self,
        id: BackgroundId,
        object: Object,
        offset: u64,
        shape: Shape,
    ) -> Scalar {
        match self.backgrounds.all[id.0].clone() {
            Background::Zero => {
                let zero = Expr::bits(8 * shape.size(&self.program.types.target) as u32, 0);
                self.reinterpret(Scalar::Word(zero), shape)
            }
            Background::Unknown(gap) => self.unknown(shape, gap),
            Background::Parameter(position) => {
                self.input_at(Root::Parameter(position), offset, shape)
            }
            Background::Either { condition, yes, no, .. } => {
                let yes = self.piece(&Contents::blank(yes), object, offset, shape);
                let no = self.read(&Contents::blank(no), object, offset, yes.shape());
                self.choose(condition, &yes, &no)
            }
            Background::Initial => match object {
                Object::Pointee(pointer) => self.input_at(Root::Pointee(pointer), offset, shape),
                Object::Global(id) => match &self.program.globals[id.0] {
                    Global { role: Role::Param, .. } => {
                        self.input_at(Root::Global(id), offset, shape)
                    }
                    Global { role: Role::Variable, system: false, .. } if !self.entry.is_main() => {
                        self.input_at(Root::Global(id), offset, shape)
                    }
                    Global { name, .. } => self.unknown(
                        shape,
                        self.unmodelled(&format!("the value that another file gives `{name}`")),
                    ),
                },
                Object::Freed => {
                    self.background(Contents::zero().background, object, offset, shape)
                }
                Object::Local { .. } | Object::Allocated(_) | Object::Result => {
                    self.unknown(shape, self.gap(Cause::Uninitialised))
                }
            },
        }
    }

    pub(super) fn write(&mut self, contents: &mut Contents, offset: u64, value: Scalar) {
        let (cells, end) = (Rc::make_mut(&mut contents.cells), offset + self.size_of(&value));
        while let Some((&start, old)) = cells.range(..end).next_back()
            && start + self.size_of(old) > offset
            && let Some(old) = cells.remove(&start)
        {
            if start < offset {
                cells.insert(start, self.slice(&old, 0, offset - start));
            }
            if start + self.size_of(&old) > end {
                cells.insert(end, self.slice(&old, end - start, u64::MAX));
            }
        }
        cells.insert(offset, value);
    }

    /// Makes unknown all that code outside this file could reach.
    pub(super) fn clobber(&mut self, memory: &mut Memory, gap: Gap) {
        self.trace.exposed = true;
        memory.rest = self.backgrounds.add(Background::Unknown(gap));
        memory.objects.retain(|object, _| !self.is_exposed(*object));
    }

    /// Whether code that we lack can write to the object.
    pub(super) fn is_exposed(&self, object: Object) -> bool {
        match object {
            Object::Global(id) => match &self.program.globals[id.0] {
                Global { role: Role::Hidden, written, .. } => *written,
                global => global.role == Role::Variable,
            },
            Object::Local { function, local, .. } => {
                self.program.functions[function.0].locals[local.0].escapes
            }
            Object::Pointee(_) | Object::Allocated(_) | Object::Freed | Object::Result => true,
        }
    }

    pub(super) fn is_temporary(&self, object: Object) -> bool {
        matches!(object, Object::Local { function, local, .. }
            if self.program.functions[function.0].locals[local.0].is_temporary())
    }

    pub(super) fn merge_memory(&mut self, condition: Expr, yes: &Memory, no: &Memory) -> Memory {
        let mut merged =
            Memory { objects: BTreeMap::new(), rest: self.either(condition, yes.rest, no.rest) };
        let only_in_no = no.objects.keys().filter(|object| !yes.objects.contains_key(object));
        for &object in yes.objects.keys().chain(only_in_no) {
            let is_in_both = yes.objects.contains_key(&object) && no.objects.contains_key(&object);
            if is_in_both || !self.is_temporary(object) {
                merged.set(
                    object,
                    self.merge_contents(condition, object, &yes.get(object), &no.get(object)),
                );
            }
        }
        self.trace.steps += merged.objects.len() as u64 / 16;
        merged
    }

    pub(super) fn merge_contents(
        &mut self,
        condition: Expr,
        object: Object,
        yes: &Contents,
        no: &Contents,
    ) -> Contents {
        let background = self.either(condition, yes.background, no.background);
        let mut merged = Contents { cells: yes.cells.clone(), background };
        if Rc::ptr_eq(&yes.cells, &no.cells) {
            return merged;
        }
        self.trace.steps += yes.cells.len() as u64 / 16;
        let mut differing = Vec::new();
        for (one, other) in [(yes, no), (no, yes)] {
            let cells =
                one.cells.iter().filter(|(offset, cell)| other.cells.get(offset) != Some(cell));
            differing.extend(cells.map(|(offset, cell)| (*offset, cell.shape())));
        }
        // Where the two sides disagree on a shape, floats and pointers go last and so are kept.
        differing.sort_by_key(|&(offset, shape)| {
            (!matches!(shape, Shape::Number(Sort::Bits(_))), offset)
        });
        differing.dedup();
        for (offset, shape) in differing {
            let [yes, no] = [yes, no].map(|side| self.read(side, object, offset, shape));
            let value = self.choose(condition, &yes, &no);
            self.write(&mut merged, offset, value);
        }
        merged
    }

    fn either(&mut self, condition: Expr, yes: BackgroundId, no: BackgroundId) -> BackgroundId {
        if yes == no {
            return yes;
        }
        // Each call of a stub merges on the same condition, and those merges need not pile up.
        if let Background::Either { condition: same, no: older, .. } = self.backgrounds.all[no.0]
            && same == condition
        {
            return self.either(condition, yes, older);
        }
        let depth = |id: BackgroundId| match self.backgrounds.all[id.0] {
            Background::Either { depth, .. } => depth,
            _ => 0,
        };
        self.backgrounds.add(match depth(yes).max(depth(no)) + 1 {
            MAX_BACKGROUND_DEPTH.. => Background::Unknown(self.gap(Cause::TooLong)),
            depth => Background::Either { condition, yes, no, depth },
        })
    }
}
