//! The inputs of a run. Each comes into being when it is first read.

use smallvec::SmallVec;
use ulpine::{Class, Op};
use ulpine_ir::gap::Cause;
use ulpine_ir::types::{Bits, Form, Leaf, Type, Types};
use ulpine_ir::*;
use ulpine_term::expr::{Expr, Sort, decode};

use super::Machine;
use super::memory::{Object, raw};
use super::pointer::{Pointer, Target};
use super::scalar::{Scalar, nan_encoding};
use crate::check::Program;

/// How much of the array behind an input pointer is modelled: elements, and bytes if fewer fit.
pub const WINDOW: (u64, u64) = (128, 4096);
/// How many input pointers may lead to an input.
const MAX_INDIRECTIONS: usize = 8;
/// A witness that polls for ever must not fill the memory with its inputs.
const MAX_DRAWS: usize = 1 << 16;

#[derive(Clone, Copy)]
pub enum Supply<'a> {
    Free,
    /// Gives the encoding of the input with this name. For a pointer, 1 is null and 0 is not.
    Given(&'a dyn Fn(&str, &Type) -> u128),
}

/// What a scalar is a part of.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Root {
    Parameter(usize),
    Global(GlobalId),
    /// The array behind the input of this number.
    Pointee(usize),
    /// A call of this entry of [`Program::draws`].
    Draw(usize),
    /// The entry function's result, which is only ever an output.
    Result,
}

/// A scalar that a caller can name.
#[derive(Clone)]
pub struct Part {
    pub root: Root,
    /// The index into a pointee.
    pub element: u64,
    /// In bytes, from the start of the root.
    pub offset: u64,
    pub designator: String,
    pub ty: Type,
    pub bit_field: Option<Bits>,
}

impl Part {
    /// In bits, from the start of the root.
    pub fn position(&self) -> u64 {
        8 * self.offset + self.bit_field.map_or(0, |bits| bits.shift.into())
    }
}

#[derive(Clone)]
pub struct Input {
    /// As C would write it, such as `s->gain[1]`. It is the same in every run.
    pub name: String,
    pub part: Part,
    /// The number, or whether the pointer is null.
    pub value: Expr,
    /// For a float, the sign and payload that it has if it is a NaN. Otherwise as `value`.
    pub nan_bits: Expr,
    /// When the run takes this input.
    pub taken: Expr,
}

impl Input {
    /// The input's encoding, given the values of its formulas.
    pub fn encoding(&self, value_of: impl Fn(Expr) -> u128) -> u128 {
        match self.value.sort {
            Sort::Float(format) if decode(format, value_of(self.value)).is(Class::Nan) => {
                nan_encoding(format, value_of(self.nan_bits))
            }
            _ => value_of(self.value),
        }
    }

    /// The encoding, in a run with given inputs.
    pub fn given(&self) -> u128 {
        self.encoding(|expr| expr.constant().unwrap_or_default())
    }

    /// The name of the `count`th value that a run draws.
    pub fn draw_name(program: &Program, draw: usize, count: usize) -> String {
        format!("{}#{count}", program.draws[draw].0)
    }
}

/// The type, size and number of the elements that are modelled behind an input pointer.
pub fn window(types: &Types, pointer: &Type) -> Option<(Type, u64, u64)> {
    let element = match pointer.pointee()? {
        Type { form: Form::Void, .. } => {
            Type { spelling: "unsigned char".into(), ..Type::integer(8, false) }
        }
        element => element.clone(),
    };
    let size = types.size(&element).filter(|size| *size > 0)?;
    Some((element, size, (WINDOW.1 / size).clamp(1, WINDOW.0)))
}

impl Machine<'_> {
    pub(super) fn window(&self, pointer: usize) -> Option<(Type, u64, u64)> {
        window(&self.program.types, &self.trace.inputs[pointer].part.ty)
    }

    /// The scalar or the bit-fields that hold a byte of a root. Padding has none.
    pub(super) fn parts_at(&self, root: Root, offset: u64) -> SmallVec<[Part; 1]> {
        let locals = &self.entry.function().locals;
        let (ty, element, start) = match root {
            Root::Parameter(position) => (locals[LocalId::parameter(position).0].ty.clone(), 0, 0),
            Root::Global(id) => (self.program.globals[id.0].ty.clone(), 0, 0),
            Root::Draw(draw) => (self.program.draws[draw].1.clone(), 0, 0),
            Root::Result => (locals[LocalId::RESULT.0].ty.clone(), 0, 0),
            Root::Pointee(pointer) => {
                let Some((ty, size, _)) = self.window(pointer) else { return SmallVec::new() };
                (ty, offset / size, offset / size * size)
            }
        };
        let part = |Leaf { offset, ty, designator, bit_field }| Part {
            root,
            element,
            offset: start + offset,
            designator,
            ty,
            bit_field,
        };
        self.program.types.leaves_at(&ty, offset - start).into_iter().map(part).collect()
    }

    /// The input bytes at this offset, up to the size of `shape`.
    pub(super) fn input_at(&mut self, root: Root, offset: u64, shape: Shape) -> Scalar {
        let mut parts = self.parts_at(root, offset);
        if let [Part { offset: start, bit_field: None, .. }] = parts[..] {
            let value = self.input_of(parts.remove(0), shape);
            return self.slice(&value, offset - start, shape.size(&self.program.types.target));
        }
        let padding = self.unknown(raw(1), self.unmodelled("padding")).expr();
        Scalar::Word(parts.into_iter().fold(padding, |byte, part| {
            let (Some(bits), start) = (part.bit_field, part.offset) else { return byte };
            let taken = bits.in_byte(start, offset);
            let skip = 8 * (offset - start) as u32 + taken.start - bits.shift;
            let (field, width) = (self.input_of(part, shape).expr(), taken.end - taken.start);
            let piece = self.cut(field, skip, width);
            self.insert(byte, taken.start, piece)
        }))
    }

    fn input_of(&mut self, part: Part, shape: Shape) -> Scalar {
        let root = part.root;
        if let Root::Parameter(position) = root
            && let Some(start) = self.entry.function().start_of(position)
            && let Some((_, stride, _)) = window(&self.program.types, &part.ty)
        {
            Scalar::Pointer(self.end_pointer(part, Root::Parameter(start), stride))
        } else if part.ty.pointee().is_some() && self.ancestry(root).count() > MAX_INDIRECTIONS {
            self.unknown(Shape::Pointer, self.unmodelled("so long a chain of input pointers"))
        } else if part.ty.constant
            && matches!(root, Root::Global(id) if self.program.globals[id.0].role == Role::Variable)
        {
            // No caller can set it, so it is no input.
            let gap = self.unmodelled(&format!("the const member `{}`", self.name(&part)));
            self.unknown(part.ty.shape().unwrap_or(shape), gap)
        } else {
            let index = self.input_number(part, Self::name);
            self.input_value(index)
        }
    }

    fn input_number(&mut self, part: Part, name: impl FnOnce(&Self, &Part) -> String) -> usize {
        let key = (part.root, part.position());
        let known = self.inputs.get(&key).copied();
        let index = known.unwrap_or_else(|| self.new_input(name(self, &part), part, Expr::TRUE));
        self.inputs.insert(key, index);
        index
    }

    /// A witness gives the end of a range as its length. A proof allows for any pointer.
    fn end_pointer(&mut self, end: Part, start: Root, stride: u64) -> Pointer {
        let gap = self.unmodelled(&format!("where `{}` may point", self.name(&end)));
        let start = self.input_number(self.parts_at(start, 0).remove(0), Self::name);
        let name = format!("{} - {}", self.name(&end), self.trace.inputs[start].name);
        let ty = Type::integer(WINDOW.0.ilog2(), false);
        let length = self.input_number(Part { ty, ..end }, |_, _| name);
        let length = self.trace.inputs[length].value;
        let length = self.trace.graph.apply(Op::ZeroExtend(64 - length.sort.width()), &[length]);
        if let Some(length) = length.constant() {
            let extent = self.trace.extents.entry(start).or_default();
            *extent = (length as u64 * stride).max(*extent);
        }
        let (first, index) =
            (self.input_value(start), Index { value: length.into(), stride, length: None });
        let within = self.indexed(first.pointer(), length, &index);
        let strays = self.coincidence(gap.clone());
        self.choose_pointer(strays, &Pointer::to(Target::Unknown(gap)), &within)
    }

    pub(super) fn draw(&mut self, draw: usize, taken: Expr) -> Scalar {
        let ty = self.program.draws[draw].1.clone();
        if self.is_concrete() && taken != Expr::TRUE {
            self.drawn = None;
        }
        if self.is_concrete() && self.drawn == Some(MAX_DRAWS) {
            self.lose(taken, self.gap(Cause::TooLong), None);
            self.stop(Cause::TooLong);
        }
        // Once a draw may or may not have happened, nobody knows which value comes next.
        let Some(count) = self.drawn.as_mut() else {
            let shape = ty.shape().unwrap_or(Shape::Pointer);
            return self
                .unknown(shape, self.unmodelled("an input that is taken after an unknown branch"));
        };
        *count += 1;
        let name = Input::draw_name(self.program, draw, *count);
        let (root, designator) = (Root::Draw(draw), String::new());
        let part = Part { root, element: 0, offset: 0, designator, ty, bit_field: None };
        let index = self.new_input(name, part, taken);
        self.input_value(index)
    }

    /// A root, then the root that holds the pointer to it, and so on.
    pub(super) fn ancestry(&self, root: Root) -> impl Iterator<Item = Root> {
        std::iter::successors(Some(root), |root| match root {
            Root::Pointee(pointer) => Some(self.trace.inputs[*pointer].part.root),
            _ => None,
        })
    }

    fn name(&self, part: &Part) -> String {
        let function = self.entry.function();
        let (parameters, designator) =
            (&function.locals[1..=function.parameters], &part.designator);
        match part.root {
            Root::Parameter(position) if parameters[position].is_temporary() => {
                format!("parameter{}{designator}", position + 1)
            }
            Root::Parameter(position) => format!("{}{designator}", parameters[position].name),
            Root::Global(id) => {
                let global @ Global { name, .. } = &self.program.globals[id.0];
                if let Some(name) = self.program.qualified_name(global, function) {
                    return format!("{name}{designator}");
                }
                let scope = if parameters.iter().any(|parameter| parameter.name == *name) {
                    "::"
                } else {
                    ""
                };
                format!("{scope}{name}{designator}")
            }
            Root::Pointee(pointer) => {
                match (&self.trace.inputs[pointer].name, designator.strip_prefix('.')) {
                    (pointer, Some(member)) if part.element == 0 => format!("{pointer}->{member}"),
                    (pointer, _) => format!("{pointer}[{}]{designator}", part.element),
                }
            }
            Root::Draw(_) | Root::Result => unreachable!("these are not in memory"),
        }
    }

    fn new_input(&mut self, name: String, part: Part, taken: Expr) -> usize {
        let sort = match (&part.ty.form, part.ty.shape()) {
            (Form::Bool, _) => Sort::Bits(1),
            (_, Some(Shape::Number(sort))) => sort,
            _ => Sort::Bool,
        };
        let graph = &mut self.trace.graph;
        let (value, nan_bits) = match (self.supply, sort) {
            (Supply::Free, Sort::Float(_)) => {
                (graph.input(sort), graph.input(Sort::Bits(sort.width())))
            }
            (Supply::Free, _) => [graph.input(sort); 2].into(),
            (Supply::Given(supply), _) => {
                let bits = Expr::bits(sort.width(), supply(&name, &part.ty));
                match sort {
                    Sort::Float(format) => (graph.apply(Op::FpFromBits(format), &[bits]), bits),
                    Sort::Bool => [Expr::bool(bits.constant() == Some(1)); 2].into(),
                    _ => (bits, bits),
                }
            }
        };
        self.trace.inputs.push(Input { name, part, value, nan_bits, taken });
        let index = self.trace.inputs.len() - 1;
        if sort == Sort::Bool
            && self
                .window(index)
                .is_none_or(|(element, ..)| element.innermost().spelling.is_empty())
        {
            let present = self.trace.graph.not(value);
            let what = format!("a value for `{}` to point to", self.trace.inputs[index].name);
            self.doubt(present, self.unmodelled(&what));
        }
        index
    }

    /// A pointer that is kept in a global may have been left pointing at another one.
    fn or_into_a_global(&mut self, input: usize, own: Pointer) -> Pointer {
        let Input { name, part, .. } = &self.trace.inputs[input];
        if !matches!(self.ancestry(part.root).last(), Some(Root::Global(_)))
            || part.ty.pointee().is_some_and(|ty| matches!(ty.form, Form::Function(_)))
            || !self.program.shares_globals
        {
            return own;
        }
        let gap = self.unmodelled(&format!("which variable `{name}` may point to"));
        let strays = self.coincidence(gap.clone());
        self.choose_pointer(strays, &Pointer::to(Target::Unknown(gap)), &own)
    }

    fn input_value(&mut self, index: usize) -> Scalar {
        let Input { value, nan_bits, .. } = self.trace.inputs[index];
        match value.sort {
            Sort::Float(_) => Scalar::float(value, nan_bits),
            _ if matches!(self.trace.inputs[index].part.ty.form, Form::Bool) => {
                Scalar::Word(match self.trace.inputs[index].part.designator.contains('.') {
                    true => self.loose_byte(value),
                    false => self.trace.graph.apply(Op::ZeroExtend(7), &[value]),
                })
            }
            Sort::Bool => {
                let present = (self.trace.graph.not(value), Target::At(Object::Pointee(index), 0));
                let own = self.pointer([(value, Target::Absent), present]);
                Scalar::Pointer(self.or_into_a_global(index, own))
            }
            _ => Scalar::Word(value),
        }
    }
}
