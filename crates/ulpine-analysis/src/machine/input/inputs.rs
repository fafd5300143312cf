//! Makes each input when the run first reads it.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use ulpine::Op;
use ulpine_ir::range::{Bounds, Name};
use ulpine_ir::types::{Form, Shape, Type};
use ulpine_ir::*;
use ulpine_term::expr::{Expr, Sort};

use super::catalogue::{Catalogue, Description, Descriptions};
use super::{Input, Part, Root, Supply, fit};
use crate::machine::memory::raw;
use crate::machine::object::Object;
use crate::machine::pointer::{Pointer, Target};
use crate::machine::run::Run;
use crate::machine::scalar::Scalar;
use crate::machine::tuning::{MAX_DRAWS, MAX_INDIRECTIONS, SETUP_STEPS, WINDOW};
use crate::machine::value::{self, bits};

pub(in crate::machine) struct Inputs<'a> {
    catalogue: &'a Catalogue<'a>,
    supply: Supply<'a>,
    list: Vec<Input>,
    /// One for each input.
    details: Vec<Detail>,
    /// The number of each input, by its root and its position there.
    numbers: FxHashMap<(Root, u64), usize>,
    /// How many values have been drawn, while that is known.
    drawn: Option<usize>,
}

struct Detail {
    description: Arc<Description>,
    /// For a pointer, how many bytes are used behind it.
    extent: Option<u64>,
}

impl<'a> Inputs<'a> {
    pub(in crate::machine) fn new(catalogue: &'a Catalogue<'a>, supply: Supply<'a>) -> Self {
        let (list, details, numbers) = Default::default();
        Inputs { catalogue, supply, list, details, numbers, drawn: Some(0) }
    }

    /// The inputs, and how many bytes are used behind each pointer.
    pub(in crate::machine) fn finish(self) -> (Vec<Input>, BTreeMap<usize, u64>) {
        let details = self.details.iter().enumerate();
        (self.list, details.filter_map(|(number, it)| Some((number, it.extent?))).collect())
    }

    /// The type, size and number of the elements that are modelled behind an input pointer.
    pub(in crate::machine) fn window(&self, pointer: usize) -> Option<&(Type, u64, u64)> {
        self.details[pointer].description.window.as_ref()
    }

    pub(in crate::machine) fn note_extent(&mut self, pointer: usize, bytes: u64) {
        let extent = &mut self.details[pointer].extent;
        *extent = Some(bytes).max(*extent);
    }

    /// A root, then the root that holds the pointer to it, and so on.
    pub(in crate::machine) fn ancestry(&self, root: Root) -> impl Iterator<Item = Root> {
        std::iter::successors(Some(root), |root| match root {
            Root::Pointee(pointer) => Some(self.list[*pointer].part.root),
            _ => None,
        })
    }

    /// The scalar or the bit-fields that hold a byte of a root. Padding has none.
    pub(in crate::machine) fn parts_at(
        &self,
        root: Root,
        at: u64,
    ) -> impl Iterator<Item = Part> + use<> {
        let all = self.describe(root, at);
        (0..all.len()).map(move |number| Part { root, ..all[number].part.clone() })
    }

    /// The input bytes at this offset, up to the size of `shape`.
    pub(in crate::machine) fn read(
        &mut self,
        run: &mut Run,
        root: Root,
        offset: u64,
        shape: Shape,
    ) -> Scalar {
        let all = self.describe(root, offset);
        if let [only] = &all[..]
            && only.part.bit_field.is_none()
        {
            let whole = self.part_value(run, root, only, shape);
            return value::slice(run, &whole, offset - only.part.offset, run.size(shape));
        }
        let padding = value::unmodelled(run, raw(1), "padding").expr();
        Scalar::Word(all.iter().fold(padding, |byte, description| {
            let Part { bit_field: Some(field), offset: start, .. } = description.part else {
                return byte;
            };
            let taken = field.in_byte(start, offset);
            let skip = 8 * (offset - start) as u32 + taken.start - field.shift;
            let whole = self.part_value(run, root, description, shape).expr();
            let piece = run.graph.extract(whole, skip, taken.end - taken.start);
            bits::insert(&mut run.graph, byte, taken.start, piece)
        }))
    }

    /// Whether a run with given inputs has drawn as many as a witness may list.
    pub(in crate::machine) fn has_drawn_too_many(&self, run: &Run) -> bool {
        run.is_concrete && self.drawn == Some(MAX_DRAWS)
    }

    /// The range of a draw that reads one of these places, or that reads none.
    ///
    /// A volatile object has its range by whatever text it is read, as through a pointer.
    pub(in crate::machine) fn range_of_draw(
        &self,
        program: &Program,
        draw: usize,
        places: impl Iterator<Item = Option<(Root, Option<u64>)>>,
    ) -> Option<[Expr; 2]> {
        let (by_text, (text, ty)) = (self.catalogue.bounds_of_draw(draw), &program.draws[draw]);
        let of_place = |place: Option<(Root, Option<u64>)>| -> Option<[Expr; 2]> {
            let Some((root, offset)) = place else { return by_text.ends };
            let parts = self.describe(root, offset.unwrap_or(0));
            let Some(offset) = offset else {
                let is_named = parts.first()?.names.first()?.root == Name::new(text).root;
                return by_text.ends.filter(|_| is_named);
            };
            let mut read =
                parts.iter().filter(|it| it.part.offset == offset && it.part.ty.is_like(ty));
            match (read.next(), read.next()) {
                (Some(only), None) if only.bounds.rank >= by_text.rank => only.bounds.ends,
                (Some(_), Some(_)) if parts.iter().any(|it| it.bounds.rank > by_text.rank) => None,
                _ => by_text.ends,
            }
        };
        let mut each = places.take_while(|_| !program.ranges.is_empty()).map(of_place);
        let first = each.next().unwrap_or(by_text.ends)?;
        each.try_fold(first, |all, one| Some(fit::hull(ty, all, one?)))
    }

    pub(in crate::machine) fn draw(
        &mut self,
        run: &mut Run,
        draw: usize,
        ends: Option<[Expr; 2]>,
        taken: Expr,
    ) -> Scalar {
        let ty = run.program.draws[draw].1.clone();
        if run.is_concrete && taken != Expr::TRUE {
            self.drawn = None;
        }
        // Once a draw may or may not have happened, nobody knows which value comes next.
        let Some(count) = self.drawn.as_mut() else {
            let shape = ty.shape().unwrap_or(Shape::Pointer);
            return value::unmodelled(run, shape, "an input that is taken after an unknown branch");
        };
        *count += 1;
        let name = Input::draw_name(run.program, draw, *count);
        let (root, designator) = (Root::Draw(draw), String::new());
        let part = Part { root, element: 0, offset: 0, designator, ty, bit_field: None };
        let bounds = Bounds { rank: None, ends };
        let names =
            Vec::from_iter(part.ty.pointee().map(|_| Name::new(&run.program.draws[draw].0)));
        let description =
            Arc::new(Description { names, bounds, ..self.catalogue.unique(name, part) });
        let number = self.add(run, root, &description, taken);
        self.value(run, number)
    }

    fn describe(&self, root: Root, offset: u64) -> Descriptions {
        let pointer = match root {
            Root::Pointee(pointer) => Some(&*self.details[pointer].description),
            _ => None,
        };
        self.catalogue.describe(root, pointer, offset)
    }

    fn part_value(
        &mut self,
        run: &mut Run,
        root: Root,
        description: &Arc<Description>,
        shape: Shape,
    ) -> Scalar {
        let Description { name, part, window, .. } = &**description;
        if let Root::Parameter(position) = root
            && let Some(start) = self.catalogue.function.start_of(position)
            && let Some((_, stride, _)) = window
        {
            Scalar::Pointer(self.end_pointer(run, description, Root::Parameter(start), *stride))
        } else if part.ty.pointee().is_some() && self.ancestry(root).count() > MAX_INDIRECTIONS {
            value::unmodelled(run, Shape::Pointer, "so long a chain of input pointers")
        } else if part.ty.constant
            && matches!(root, Root::Global(id) if run.program.globals[id.0].role == Role::Variable)
        {
            // No caller can set it, so it is no input.
            let what = format!("the const member `{name}`");
            value::unmodelled(run, part.ty.shape().unwrap_or(shape), &what)
        } else {
            let number = self.number(run, root, description);
            self.value(run, number)
        }
    }

    fn number(&mut self, run: &mut Run, root: Root, description: &Arc<Description>) -> usize {
        let (key, next) = ((root, description.part.position()), self.list.len());
        let number = *self.numbers.entry(key).or_insert(next);
        if number == next { self.add(run, root, description, Expr::TRUE) } else { number }
    }

    /// A witness gives the end of a range as its length. A proof allows for any pointer.
    fn end_pointer(
        &mut self,
        run: &mut Run,
        end: &Description,
        start: Root,
        stride: u64,
    ) -> Pointer {
        let gap = run.unmodelled(&format!("where `{}` may point", end.name));
        let start = self.number(run, start, &self.describe(start, 0)[0]);
        let name = format!("{} - {}", end.name, self.list[start].name);
        let part = Part { ty: Type::integer(WINDOW.0.ilog2(), false), ..end.part.clone() };
        let length = self.number(run, part.root, &self.catalogue.unique(name, part).into());
        let length = self.list[length].value;
        let length = run.graph.apply(Op::ZeroExtend(64 - length.sort.width()), &[length]);
        if let Some(length) = length.constant() {
            self.note_extent(start, length as u64 * stride);
        }
        let (first, index) =
            (self.value(run, start), Index { value: length.into(), stride, length: None });
        let size = self.window(start).map_or(0, |(_, size, count)| size * count);
        let within = value::indexed(run, first.pointer(), length, &index, |_| size);
        let is_elsewhere = run.coincidence(|| gap.cause.clone());
        Pointer::choose(&mut run.graph, is_elsewhere, &Pointer::to(Target::unknown(gap)), &within)
    }

    fn add(&mut self, run: &mut Run, root: Root, about: &Arc<Description>, taken: Expr) -> usize {
        let Description { name, part, window, bounds, .. } = &**about;
        let sort = match (&part.ty.form, part.ty.shape()) {
            (Form::Bool, _) => Sort::Bits(1),
            (_, Some(Shape::Number(sort))) => sort,
            _ => Sort::Bool,
        };
        let graph = &mut run.graph;
        let (value, nan_bits) = match (self.supply, sort) {
            (Supply::Free, Sort::Float(_)) => {
                (graph.input(sort), graph.input(Sort::Bits(sort.width())))
            }
            // A count with one value is a constant, so that the loops and copies that it sets are exact.
            (Supply::Free, _) => {
                let only = bounds.ends.filter(|[least, greatest]| least == greatest);
                [only.map_or_else(|| graph.input(sort), |[only, _]| only); 2].into()
            }
            (Supply::Given(supply), _) => {
                let given = supply(name, &part.ty);
                let fitted = bounds.ends.map_or(given, |ends| fit::fit(&part.ty, ends, given));
                let bits = Expr::bits(sort.width(), fitted);
                match sort {
                    Sort::Float(format) => (graph.apply(Op::FpFromBits(format), &[bits]), bits),
                    Sort::Bool => [Expr::bool(bits.constant() == Some(1)); 2].into(),
                    _ => (bits, bits),
                }
            }
        };
        if let (Supply::Free, Some(ends)) = (self.supply, bounds.ends) {
            graph.confine(value, fit::at_most(&part.ty), ends);
        }
        let part = Part { root, ..part.clone() };
        let range = bounds.ends;
        self.list.push(Input { name: name.clone(), part, value, nan_bits, taken, range });
        self.details.push(Detail { description: about.clone(), extent: None });
        (run.used.inputs, run.steps) = (self.list.len(), run.steps + SETUP_STEPS);
        let has_no_name = |(element, ..): &(Type, _, _)| element.innermost().spelling.is_empty();
        if sort == Sort::Bool && window.as_ref().is_none_or(has_no_name) {
            let is_present = run.graph.not(value);
            run.doubt(is_present, run.unmodelled(&format!("a value for `{name}` to point to")));
        }
        self.list.len() - 1
    }

    fn value(&self, run: &mut Run, number: usize) -> Scalar {
        let Input { value, nan_bits, ref part, .. } = self.list[number];
        match (value.sort, &part.ty.form) {
            (Sort::Float(_), _) => Scalar::float(value, nan_bits),
            (_, Form::Bool) if part.designator.contains('.') => {
                Scalar::Word(bits::loose_byte(run, value))
            }
            (_, Form::Bool) => Scalar::Word(run.graph.apply(Op::ZeroExtend(7), &[value])),
            (Sort::Bool, _) => {
                let present = (run.graph.not(value), Target::At(Object::Pointee(number), 0));
                let own = Pointer::of(&mut run.graph, [(value, Target::Absent), present]);
                Scalar::Pointer(self.or_into_a_global(run, number, own))
            }
            _ => Scalar::Word(value),
        }
    }

    /// A pointer that is kept in a global may have been left pointing at another one.
    fn or_into_a_global(&self, run: &mut Run, input: usize, own: Pointer) -> Pointer {
        let Input { name, part, .. } = &self.list[input];
        if run.is_concrete
            || !matches!(self.ancestry(part.root).last(), Some(Root::Global(_)))
            || part.ty.pointee().is_some_and(|ty| matches!(ty.form, Form::Function(_)))
            || !run.program.shares_globals
        {
            return own;
        }
        let gap = run.unmodelled(&format!("which variable `{name}` may point to"));
        let is_elsewhere = run.coincidence(|| gap.cause.clone());
        Pointer::choose(&mut run.graph, is_elsewhere, &Pointer::to(Target::unknown(gap)), &own)
    }
}
