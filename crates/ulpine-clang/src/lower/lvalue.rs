//! Expressions that name objects, and the reads and writes of those objects.

use ulpine_ir::event::Subscript;
use ulpine_ir::gap::{Cause, Gap};
use ulpine_ir::source::Span;
use ulpine_ir::types::{Bits, Form, Type};
use ulpine_ir::*;
use ulpine_term::Op;
use ulpine_term::expr::Expr;

use super::{Data, Lowering, Value};
use crate::tree::Node;

pub(super) struct Lvalue {
    ty: Type,
    storage: Storage,
    span: Span,
    /// Only an access makes it a fault that one is outside its array.
    subscripts: Vec<Subscript>,
    /// It ends what a pointer points to, so there may be more memory after it.
    is_last: bool,
}

enum Storage {
    At(Place),
    Bits(Place, Bits),
    /// Part of a variable that has no model, and so overlaps nothing that has one.
    Opaque(Gap),
}

impl<'a> Lowering<'a> {
    pub(super) fn variable(&self, reference: &Node) -> Option<Variable> {
        self.variables.get(&reference.referenced_decl.as_ref()?.id).copied()
    }

    pub(super) fn variable_type(&self, variable: Variable) -> &Type {
        match variable {
            Variable::Local(local) => &self.functions[self.body.function.0].locals[local.0].ty,
            Variable::Global(global) => &self.globals[global.0].ty,
        }
    }

    pub(super) fn lvalue(&mut self, node: &'a Node) -> Lvalue {
        let node = node.bare();
        let span = self.span(node);
        let outer = std::mem::replace(&mut self.body.at, span);
        let lvalue = match (node.kind.as_str(), node.opcode.as_str()) {
            ("DeclRefExpr", _) => match self.variable(node) {
                Some(variable) => self.whole(variable),
                None => self.function_or_alias(node),
            },
            ("MemberExpr", _) => self.member(node),
            ("ArraySubscriptExpr", _) => self.subscript(node),
            ("UnaryOperator", "*") => {
                let pointer = self.value(node.child(0));
                self.behind(&pointer, node)
            }
            ("UnaryOperator", "__real" | "__imag") => {
                let whole = self.lvalue(node.child(0));
                self.unmodelled_part(whole, node)
            }
            ("StringLiteral" | "CompoundLiteralExpr", _) => {
                let variable = self.literal_object(node);
                self.whole(variable)
            }
            _ if node.value_category == "lvalue" => {
                self.unmodelled(node);
                self.anywhere(node, self.gap("this kind of lvalue"))
            }
            _ => {
                let value = self.value(node);
                let temporary = self.temporary(value);
                self.whole(Variable::Local(temporary))
            }
        };
        self.body.at = outer;
        Lvalue { span, ..lvalue }
    }

    fn located(&self, ty: Type, storage: Storage) -> Lvalue {
        Lvalue { ty, storage, span: self.body.at, subscripts: Vec::new(), is_last: false }
    }

    fn whole(&self, variable: Variable) -> Lvalue {
        let ty = self.variable_type(variable).clone();
        let storage = match self.types().size(&ty) {
            Some(_) => Storage::At(variable.into()),
            None => Storage::Opaque(self.type_gap(&ty)),
        };
        self.located(ty, storage)
    }

    pub(super) fn type_gap(&self, ty: &Type) -> Gap {
        if let Some(gap) = self.types().doubt(ty) {
            return gap;
        }
        match (&*ty.spelling, &ty.form) {
            (_, Form::Array(_, None)) => self.gap("an array that is declared with no size"),
            ("", _) => self.gap("the type of the value"),
            (name, Form::Record(_)) => self.gap(format!("the layout of `{name}`")),
            (name, _) => self.gap(format!("the type `{name}`")),
        }
    }

    /// An object that may be any that unknown code can reach.
    fn anywhere(&mut self, node: &Node, gap: Gap) -> Lvalue {
        let pointer = self.compute(Computation::Unknown(Shape::Pointer, gap));
        self.located(self.scopes.inferred(&node.ty), Storage::At(Place::behind(pointer)))
    }

    fn function_or_alias(&mut self, node: &'a Node) -> Lvalue {
        let Some(function) = node.referenced_decl.as_ref().filter(|d| d.kind == "FunctionDecl")
        else {
            return self.anywhere(node, self.variable_gap(node));
        };
        let pointer = self.function_pointer(function);
        self.located(self.scopes.inferred(&node.ty), Storage::At(Place::behind(pointer)))
    }

    fn unmodelled_part(&mut self, whole: Lvalue, node: &Node) -> Lvalue {
        if let Storage::Opaque(_) = whole.storage {
            return Lvalue { ty: self.scopes.inferred(&node.ty), ..whole };
        }
        let gap = self.type_gap(&whole.ty);
        self.address(whole);
        self.anywhere(node, gap)
    }

    fn behind(&mut self, pointer: &Value, node: &Node) -> Lvalue {
        let Some(ty) = pointer.ty.pointee() else {
            return self.anywhere(node, self.type_gap(&pointer.ty));
        };
        if let Some(bytes @ 2..) = self.types().align(ty).filter(|_| self.testing) {
            self.emit(Instruction::Aligned(pointer.operand(), bytes));
        }
        let storage = Storage::At(Place::behind(pointer.operand()));
        Lvalue { is_last: self.types().record(ty).is_some(), ..self.located(ty.clone(), storage) }
    }

    fn member(&mut self, node: &'a Node) -> Lvalue {
        if let Some(punned) = self.punned_literal(node) {
            return self.whole(Variable::Local(punned));
        }
        let whole = if node.is_arrow {
            let pointer = self.value(node.child(0));
            self.behind(&pointer, node)
        } else {
            self.lvalue(node.child(0))
        };
        let field = self.scopes.fields.get(&node.referenced_member_decl);
        let (Some(field), Storage::At(place)) = (field, &whole.storage) else {
            return self.unmodelled_part(whole, node);
        };
        let storage = match field.bit_field {
            Some(bits) => Storage::Bits(place.moved(field.offset), bits),
            None => Storage::At(place.moved(field.offset)),
        };
        let ty = Type { volatile: field.ty.volatile || whole.ty.volatile, ..field.ty.clone() };
        let ends_record = self.types().record(&whole.ty).is_some_and(|record| {
            record.union || record.fields.last().is_some_and(|last| last.offset == field.offset)
        });
        Lvalue { ty, storage, is_last: whole.is_last && ends_record, ..whole }
    }

    fn subscript(&mut self, node: &'a Node) -> Lvalue {
        let reversed = self.scopes.inferred(&node.child(0).ty).int().is_some();
        let (base, index) = (node.child(reversed.into()).bare(), node.child((!reversed).into()));
        if base.cast_kind != "ArrayToPointerDecay" {
            let (pointer, index) = self.both_values(base, index);
            let mut element = self.behind(&pointer, node);
            match (&mut element.storage, self.index(&index, &element.ty, None)) {
                (Storage::At(place), Some(index)) => place.indices.push(index),
                _ => return self.unmodelled_part(element, node),
            }
            return element;
        }
        let is_variable = base.child(0).bare().kind == "DeclRefExpr";
        let operands = self.unordered(&[base, index][usize::from(is_variable)..]);
        let (mut array, index) = self.in_any_order(
            operands,
            |this| this.lvalue(base.child(0)),
            |this| this.value(index),
        );
        let (element, length) = match &array.ty.form {
            // An array of length 0 or 1 at the end of a struct stands for one of any length.
            Form::Array(element, length) => {
                (Some(Type::clone(element)), length.filter(|n| *n > u64::from(array.is_last)))
            }
            _ => (None, None),
        };
        let known = match (length, &array.storage) {
            (None, Storage::Opaque(gap)) => Some(Err(gap.clone())),
            _ => length.map(Ok),
        };
        let known = known.filter(|_| index.ty.int().is_some());
        array.subscripts.extend(known.map(|length| Subscript { index: index.described(), length }));
        let step = element.as_ref().and_then(|element| self.index(&index, element, length));
        let (Storage::At(place), Some(step), Some(element)) = (&mut array.storage, step, element)
        else {
            return self.unmodelled_part(array, node);
        };
        place.indices.push(step);
        Lvalue {
            ty: Type { volatile: element.volatile || array.ty.volatile, ..element },
            is_last: false,
            ..array
        }
    }

    pub(super) fn index(
        &mut self,
        count: &Value,
        element: &Type,
        length: Option<u64>,
    ) -> Option<Index> {
        let stride = self.stride(element)?;
        // An index as wide as a pointer wraps as one does, whatever its sign.
        let offset = self
            .convert(count.clone(), &Type::integer(8 * self.types().target.pointer as u32, true));
        let count = if length.is_some() { count.clone() } else { offset };
        Some(Index {
            value: self.convert(count, &Type::integer(64, true)).operand(),
            stride,
            length,
        })
    }

    pub(super) fn stride(&self, element: &Type) -> Option<u64> {
        if let Form::Void = element.form {
            Some(1)
        } else {
            self.types().size(element).filter(|n| *n > 0)
        }
    }

    pub(super) fn address(&mut self, lvalue: Lvalue) -> Value {
        let pointer = match lvalue.storage {
            Storage::At(mut place) | Storage::Bits(mut place, _) => {
                match place.base {
                    Base::Variable(Variable::Local(local)) => {
                        self.function().locals[local.0].escapes = true
                    }
                    Base::Variable(Variable::Global(global)) => {
                        let global = &mut self.globals[global.0];
                        (global.written, global.shared) = (true, true);
                    }
                    Base::Pointer(_) => {}
                }
                place.indices.iter_mut().for_each(|index| index.length = None);
                self.compute(Computation::Address(place))
            }
            Storage::Opaque(gap) => self.compute(Computation::Unknown(Shape::Pointer, gap)),
        };
        self.scalar_value(lvalue.ty.pointer_to(), pointer)
    }

    /// `&((struct s *)0)->member`, which is how `offsetof` is written.
    pub(super) fn offset_from_null(&mut self, lvalue: &Lvalue) -> Option<Value> {
        let ty = Type::integer(64, false);
        let Storage::At(place @ Place { base: Base::Pointer(Operand::Null), .. }) = &lvalue.storage
        else {
            return None;
        };
        let start = Expr::bits(64, place.offset.into()).into();
        let offset = place.indices.iter().fold(start, |sum, index| {
            let stride = Expr::bits(64, index.stride.into()).into();
            let bytes = self.apply(Op::BvMul, &[index.value, stride]);
            self.apply(Op::BvAdd, &[sum, bytes])
        });
        Some(self.scalar_value(ty, offset))
    }

    /// Begins an access of this object, which may be out of bounds.
    pub(super) fn checked(&mut self, mut lvalue: Lvalue) -> Lvalue {
        let outer = std::mem::replace(&mut self.body.at, lvalue.span);
        let subscripts = std::mem::take(&mut lvalue.subscripts);
        let access = (!subscripts.is_empty()).then(|| self.access(subscripts));
        if let Storage::At(place) | Storage::Bits(place, _) = &mut lvalue.storage
            && (matches!(place.base, Base::Pointer(_))
                || place.indices.iter().any(|i| i.length.is_none()))
        {
            place.access = access.or_else(|| Some(self.access(Vec::new())));
            self.access_unmodelled(place, &lvalue.ty);
        }
        self.body.at = outer;
        lvalue
    }

    pub(super) fn read_lvalue(&mut self, node: &'a Node) -> Value {
        let lvalue = self.lvalue(node);
        if matches!(lvalue.ty.form, Form::Void | Form::Function(_)) {
            return self.void();
        }
        let lvalue = self.checked(lvalue);
        self.read(&lvalue)
    }

    pub(super) fn read(&mut self, lvalue: &Lvalue) -> Value {
        let ty = Type { volatile: false, ..lvalue.ty.clone() };
        let is_volatile = self.types().has_volatile(&lvalue.ty);
        if let Storage::At(place) = &lvalue.storage {
            self.note_read(place, &ty);
        }
        let value = match &lvalue.storage {
            Storage::At(place) if !is_volatile && matches!(ty.form, Form::Bool) => {
                let byte = self.load(place.clone(), &ty).operand();
                let truth = self.compute(Computation::Truth(byte));
                self.scalar_value(ty, truth)
            }
            Storage::At(place) if !is_volatile => self.load(place.clone(), &ty),
            Storage::At(place) => match ty.shape() {
                Some(shape) => {
                    let value = self.load_volatile(place, Reading::Whole(shape), &ty, lvalue.span);
                    self.scalar_value(ty, value)
                }
                None => {
                    self.load(place.clone(), &ty);
                    self.unknown(ty, self.gap("the read of a whole volatile struct"))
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
                    false => self.compute(Computation::LoadBits(place.clone(), bits)),
                };
                self.widened(field, bits, &ty)
            }
            Storage::Opaque(gap) => self.unknown(ty, gap.clone()),
        };
        Value { span: lvalue.span, ..value }
    }

    /// The inputs that it gives are named after the text that reads them.
    fn load_volatile(&mut self, place: &Place, reading: Reading, ty: &Type, text: Span) -> Operand {
        let name = Some(self.unit.sources.text(text)).filter(|name| (1..=60).contains(&name.len()));
        let is_input = !self.testing && ty.pointee().is_none();
        let draw = is_input.then(|| self.draw(name.as_deref().unwrap_or("volatile"), ty));
        self.environment.premises.insert(Premise::Volatile);
        if let Base::Variable(Variable::Local(_)) = place.base {
            let assumption = "a volatile local whose address is not taken changes on its own only if a loop waits on it, or if it is an integer that is never assigned";
            self.environment.assumptions.insert(assumption.to_owned());
        }
        self.compute(Computation::LoadVolatile { place: place.clone(), reading, draw })
    }

    /// Assigns a value, and gives that of the assignment.
    pub(super) fn write(&mut self, lvalue: &Lvalue, value: Value) -> Value {
        let value = self.convert(value, &lvalue.ty);
        let (place, bit_field) = match &lvalue.storage {
            Storage::At(place) => (place.clone(), None),
            Storage::Bits(place, bits) => (place.clone(), Some(*bits)),
            // It may be a bit-field too, which would cut the value short.
            Storage::Opaque(gap) => return self.unknown(value.ty, gap.clone()),
        };
        self.note_write(
            &place,
            &lvalue.ty,
            bit_field.map(Bits::bytes).or(self.types().size(&lvalue.ty)),
        );
        if let Some(bits) = bit_field {
            return self.store_bits(place, bits, &value);
        }
        self.store(place, &lvalue.ty, value.clone());
        value
    }

    pub(super) fn load(&mut self, place: Place, ty: &Type) -> Value {
        let data = if let Some(shape) = ty.shape() {
            Data::Scalar(self.compute(Computation::Load(place, shape)))
        } else if let Some(size) = self.types().size(ty) {
            let copy = self.local("", ty.clone());
            self.copy(copy.into(), place, size);
            Data::Stored(copy)
        } else {
            Data::Nothing
        };
        Value { ty: ty.clone(), data, span: self.body.at }
    }

    pub(super) fn store(&mut self, place: Place, ty: &Type, value: Value) {
        match (self.convert(value, ty).data, self.types().size(ty), place.base) {
            (Data::Scalar(operand), ..) => self.emit(Instruction::Store(place, operand)),
            (Data::Stored(from), Some(size), _) => self.copy(place, from.into(), size),
            (_, _, Base::Variable(_)) => {}
            _ => self.emit(Instruction::Clobber { gap: self.type_gap(ty), calls: false }),
        }
    }

    /// A local that holds this value.
    pub(super) fn temporary(&mut self, value: Value) -> LocalId {
        if let Data::Stored(local) = value.data {
            return local;
        }
        let local = self.local("", value.ty.clone());
        self.store(local.into(), &value.ty.clone(), value);
        local
    }

    /// Makes some bytes unknown.
    pub(super) fn spoil(&mut self, place: Place, bytes: u64, gap: Gap) {
        let noise =
            self.local("", Type::new(Form::Array(Type::integer(8, false).into(), Some(bytes)), ""));
        self.emit(Instruction::Forget(Variable::Local(noise), gap));
        self.copy(place, noise.into(), bytes);
    }

    fn copy(&mut self, to: Place, from: Place, bytes: u64) {
        self.emit(Instruction::Copy { to, from, size: Expr::bits(64, bytes.into()).into() });
    }

    pub(super) fn unspecified(&self, what: &'static str) -> Gap {
        Gap { cause: Cause::Unspecified(what), at: self.body.at }
    }
}
