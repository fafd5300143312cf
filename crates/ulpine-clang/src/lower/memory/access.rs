//! The reads and writes of objects.

use std::mem;

use ulpine_ir::event::Event;
use ulpine_ir::source::Span;
use ulpine_ir::types::{Bits, Form, Type};
use ulpine_ir::{
    Base, Computation, Emit, Index, Operand, Place, Premise, Reading, Role, Undefined, Variable,
};

use super::{Lvalue, Memory, Storage};
use crate::lower::code::value::Value;

impl Memory<'_> {
    /// Begins an access of this object, which may be out of bounds.
    pub(in crate::lower) fn checked(&mut self, mut lvalue: Lvalue) -> Lvalue {
        let outer = mem::replace(&mut self.code.at, lvalue.span);
        let subscripts = mem::take(&mut lvalue.subscripts);
        let access = (!subscripts.is_empty()).then(|| self.code.access(subscripts));
        if let Storage::At(place) | Storage::Bits(place, _) = &mut lvalue.storage
            && (matches!(place.base, Base::Pointer(_))
                || place.indices.iter().any(|i| i.length.is_none()))
        {
            place.access = access.or_else(|| Some(self.code.access(Vec::new())));
            self.access_unmodelled(place, &lvalue.ty);
        }
        self.code.at = outer;
        lvalue
    }

    /// Nothing is loaded or stored for a value with no model, but its place must still be there.
    /// No test can see to that behind a pointer.
    fn access_unmodelled(&mut self, place: &Place, ty: &Type) {
        if !matches!(place.base, Base::Pointer(_)) || self.file.types().size(ty).is_some() {
            return;
        }
        // This makes it the caller's fault if the pointer is a null input.
        self.code.compute(Computation::Address(Place { access: None, ..place.moved(1) }));
        let condition = self.code.unknown_truth(self.file.type_gap(self.code.at, ty));
        let undefined = Undefined::OutOfBounds;
        self.code.event(Event::Hazard { undefined, condition, access: place.access });
        if self.file.testing {
            self.code.undefined_if(condition, undefined);
        }
    }

    pub(in crate::lower) fn read(&mut self, lvalue: &Lvalue) -> Value {
        let ty = Type { volatile: false, ..lvalue.ty.clone() };
        let is_volatile = self.file.types().has_volatile(&lvalue.ty);
        if let Storage::At(place) = &lvalue.storage {
            self.note_read(place, &ty);
        }
        let value = match &lvalue.storage {
            Storage::At(place) if !is_volatile && matches!(ty.form, Form::Bool) => {
                let byte = self.code.load(self.file.types(), place.clone(), &ty).operand();
                let truth = self.code.compute(Computation::Truth(byte));
                self.code.scalar_value(ty, truth)
            }
            Storage::At(place) if !is_volatile => {
                self.code.load(self.file.types(), place.clone(), &ty)
            }
            Storage::At(place) => match ty.shape() {
                Some(shape) => {
                    let value = self.load_volatile(place, Reading::Whole(shape), &ty, lvalue.span);
                    self.code.scalar_value(ty, value)
                }
                None => {
                    self.code.load(self.file.types(), place.clone(), &ty);
                    self.code.unknown(
                        self.file.types(),
                        ty,
                        self.code.gap("the read of a whole volatile struct"),
                    )
                }
            },
            &Storage::Bits(ref place, bits) => {
                let field = match is_volatile {
                    true => self.load_volatile(
                        place,
                        Reading::Bits(bits),
                        &bits.narrowed(&ty),
                        lvalue.span,
                    ),
                    false => self.code.compute(Computation::LoadBits(place.clone(), bits)),
                };
                self.operators().widened(field, bits, &ty)
            }
            Storage::Opaque(gap) => self.code.unknown(self.file.types(), ty, gap.clone()),
        };
        if let Storage::At(place) = &lvalue.storage
            && place.global().is_some_and(|id| self.program.globals[id.0].system)
        {
            self.code.from_system.extend(value.register());
        }
        Value { span: lvalue.span, ..value }
    }

    /// The inputs that it gives are named after the text that reads them.
    fn load_volatile(&mut self, place: &Place, reading: Reading, ty: &Type, text: Span) -> Operand {
        let name =
            Some(self.file.unit.sources.text(text)).filter(|name| (1..=60).contains(&name.len()));
        let is_input = !self.file.testing && ty.pointee().is_none();
        let draw = is_input.then(|| self.program.draw(name.as_deref().unwrap_or("volatile"), ty));
        self.program.environment.premises.insert(Premise::Volatile);
        if let Base::Variable(Variable::Local(_)) = place.base {
            let assumption = "a volatile local whose address is not taken changes on its own only if a loop waits on it, or if it is an integer that is never assigned";
            self.program.environment.assumptions.insert(assumption.to_owned());
        }
        self.code.compute(Computation::LoadVolatile { place: place.clone(), reading, draw })
    }

    /// Assigns a value, and gives that of the assignment.
    pub(in crate::lower) fn write(&mut self, lvalue: &Lvalue, value: Value) -> Value {
        let held = match lvalue.storage {
            Storage::Bits(_, bits) => bits.narrowed(&lvalue.ty),
            _ => lvalue.ty.clone(),
        };
        self.code
            .conversion_event(&value, held.int().filter(|_| !matches!(lvalue.ty.form, Form::Bool)));
        let value = self.operators().convert(value, &lvalue.ty);
        let (place, bit_field) = match &lvalue.storage {
            Storage::At(place) => (place.clone(), None),
            Storage::Bits(place, bits) => (place.clone(), Some(*bits)),
            // It may be a bit-field too, which would cut the value short.
            Storage::Opaque(gap) => {
                return self.code.unknown(self.file.types(), value.ty, gap.clone());
            }
        };
        self.note_write(
            &place,
            &lvalue.ty,
            bit_field.map(Bits::bytes).or(self.file.types().size(&lvalue.ty)),
        );
        if let Some(bits) = bit_field {
            return self.store_bits(place, bits, &value);
        }
        self.operators().store(place, &lvalue.ty, value.clone());
        value
    }

    /// For the function's [`Footprint`]. Any read of a volatile object allows for a write anyway.
    fn note_write(&mut self, place: &Place, ty: &Type, bytes: Option<u64>) {
        match place.base {
            Base::Variable(Variable::Global(global)) => {
                let further = |end: u64, index: &Index| {
                    end.checked_add((index.length? - 1).checked_mul(index.stride)?)
                };
                let end = bytes
                    .and_then(|bytes| place.indices.iter().try_fold(place.offset + bytes, further));
                self.program.globals[global.0].written = true;
                self.code
                    .function
                    .footprint
                    .named
                    .push((global, place.offset..end.unwrap_or(u64::MAX)));
            }
            Base::Pointer(_) if ty.volatile => {
                self.code.function.footprint.writes_as_volatile = true
            }
            Base::Pointer(_) => self.code.function.footprint.writes_indirectly = true,
            Base::Variable(Variable::Local(_)) => {}
        }
    }

    fn note_read(&mut self, place: &Place, ty: &Type) {
        let is_left_by_others = match place.base {
            Base::Variable(Variable::Local(_)) => false,
            Base::Variable(Variable::Global(id)) => {
                self.program.globals[id.0].role != Role::Constant
            }
            Base::Pointer(_) => true,
        };
        if is_left_by_others && self.file.can_write_through(ty) {
            self.code.function.footprint.finds_pointers = true;
        }
        if is_left_by_others && ty.pointee().is_some_and(|target| target.volatile) {
            self.code.function.footprint.finds_volatile_pointers = true;
        }
    }
}
