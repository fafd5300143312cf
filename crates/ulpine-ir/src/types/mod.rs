//! C's types, and how the target lays them out.

mod leaf;
mod link;
mod shape;

use std::sync::Arc;

pub use leaf::Leaf;
use rustc_hash::FxHashMap;
pub use shape::Shape;
use ulpine_filter::Format;
use ulpine_term::expr::{Expr, Sort};

use crate::Target;
use crate::gap::Gap;

#[derive(Clone, Debug)]
pub struct Type {
    pub form: Form,
    /// How C writes the type with no qualifier, or nothing if it cannot be named so simply.
    pub spelling: Arc<str>,
    pub constant: bool,
    pub volatile: bool,
    /// A typedef gave it an alignment of its own.
    pub realigned: bool,
    /// Why it is opaque, if that is because of something that is not understood.
    pub doubt: Option<Arc<Gap>>,
}

#[derive(Clone, Debug)]
pub enum Form {
    Void,
    Bool,
    Int(Int),
    Float(Format),
    Pointer(Arc<Type>),
    Array(Arc<Type>, Option<u64>),
    Record(usize),
    /// A function with this result.
    Function(Arc<Type>),
    /// A type with no model, such as a complex number, a vector or an array of variable length.
    Opaque,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Int {
    pub bits: u32,
    pub signed: bool,
}

impl Int {
    /// The number, cut to this width.
    pub fn constant(self, number: i128) -> Expr {
        Expr::signed(self.bits, number)
    }

    pub fn least(self) -> i128 {
        if self.signed { -1 << (self.bits - 1) } else { 0 }
    }

    pub fn greatest(self) -> u128 {
        u128::MAX >> (128 - self.bits + u32::from(self.signed))
    }
}

/// A struct or union that has a known layout.
#[derive(Clone)]
pub struct Record {
    pub size: u64,
    pub align: u64,
    pub union: bool,
    /// Some part of it is volatile.
    pub volatile: bool,
    pub fields: Vec<Field>,
}

#[derive(Clone)]
pub struct Field {
    pub name: String,
    pub ty: Type,
    pub offset: u64,
    pub bit_field: Option<Bits>,
}

/// Where a bit-field lies in the bytes that it touches.
#[derive(Clone, Copy, PartialEq)]
pub struct Bits {
    /// Less than 8.
    pub shift: u32,
    pub width: u32,
}

impl Bits {
    pub fn bytes(self) -> u64 {
        (self.shift + self.width).div_ceil(8).into()
    }

    /// The type that has just the values of a bit-field that is declared with this one.
    pub fn narrowed(self, declared: &Type) -> Type {
        Type::integer(self.width, declared.int().is_some_and(|int| int.signed))
    }
}

/// The target, and the records of a program.
pub struct Types {
    pub target: Target,
    pub records: Vec<Option<Record>>,
    /// What is not understood of the records that have no layout for that reason.
    pub doubts: FxHashMap<usize, Gap>,
}

impl Type {
    pub fn new(form: Form, spelling: &str) -> Type {
        let spelling = spelling.into();
        Type { form, spelling, constant: false, volatile: false, realigned: false, doubt: None }
    }

    /// This type with no model, if something about it is not understood.
    pub fn doubted(self, doubt: Option<Gap>) -> Type {
        match doubt {
            Some(gap) => Type { form: Form::Opaque, doubt: Some(gap.into()), ..self },
            None => self,
        }
    }

    pub fn integer(bits: u32, signed: bool) -> Type {
        Type::new(Form::Int(Int { bits, signed }), "")
    }

    pub fn pointer_to(self) -> Type {
        let spelling = match (&*self.spelling, self.constant) {
            ("", _) => "void *".to_owned(),
            (target, true) => format!("{target} const *"),
            (target, false) => format!("{target} *"),
        };
        Type::new(Form::Pointer(Arc::new(self)), &spelling)
    }

    /// The width and sign of an integer type, `_Bool` included.
    pub fn int(&self) -> Option<Int> {
        match self.form {
            Form::Int(int) => Some(int),
            Form::Bool => Some(Int { bits: 8, signed: false }),
            _ => None,
        }
    }

    pub fn pointee(&self) -> Option<&Type> {
        if let Form::Pointer(target) = &self.form { Some(target) } else { None }
    }

    /// How a register holds the type, if it is a scalar.
    pub fn shape(&self) -> Option<Shape> {
        match self.form {
            Form::Float(format) => Some(Shape::Number(Sort::Float(format))),
            Form::Pointer(_) => Some(Shape::Pointer),
            _ => self.int().map(|int| Shape::Number(Sort::Bits(int.bits))),
        }
    }

    /// The type of the elements of an array of any rank, or else this type.
    pub fn innermost(&self) -> &Type {
        let mut ty = self;
        while let Form::Array(element, _) = &ty.form {
            ty = element;
        }
        ty
    }

    /// Whether the type, or the typedef of an array type, says `const`.
    pub fn is_constant(&self) -> bool {
        self.constant || self.innermost().constant
    }
}

impl Types {
    pub fn new(target: Target) -> Types {
        let (records, doubts) = Default::default();
        Types { target, records, doubts }
    }

    pub fn record(&self, ty: &Type) -> Option<&Record> {
        if let Form::Record(id) = ty.form { self.records[id].as_ref() } else { None }
    }

    /// What is not understood of a type that has no model.
    pub fn doubt(&self, ty: &Type) -> Option<Gap> {
        match ty.innermost() {
            Type { form: Form::Record(id), .. } => self.doubts.get(id).cloned(),
            other => other.doubt.as_deref().cloned(),
        }
    }

    pub fn int(&self) -> Type {
        Type::integer(8 * self.target.int as u32, true)
    }

    /// Whether the type or any part of it is volatile.
    pub fn has_volatile(&self, ty: &Type) -> bool {
        ty.volatile
            || ty.innermost().volatile
            || self.record(ty.innermost()).is_some_and(|record| record.volatile)
    }

    /// The size in bytes, if the type is complete and modelled.
    pub fn size(&self, ty: &Type) -> Option<u64> {
        match &ty.form {
            Form::Bool | Form::Int(_) => ty.int().map(|int| u64::from(int.bits / 8)),
            Form::Float(format) if format.width() > 64 => Some(self.target.long_double),
            Form::Float(format) => Some(u64::from(format.width() / 8)),
            Form::Pointer(_) => Some(self.target.pointer),
            Form::Array(element, count) => self.size(element)?.checked_mul((*count)?),
            Form::Record(_) => self.record(ty).map(|record| record.size),
            Form::Void | Form::Function(_) | Form::Opaque => None,
        }
    }

    pub fn align(&self, ty: &Type) -> Option<u64> {
        match &ty.form {
            _ if ty.realigned => None,
            Form::Int(Int { bits: 64, .. }) => Some(self.target.long_long_align),
            Form::Float(Format::BINARY64) => Some(self.target.double_align),
            Form::Float(format) if format.width() > 64 => Some(self.target.long_double_align),
            Form::Array(element, _) => self.align(element),
            Form::Record(_) => self.record(ty).map(|record| record.align),
            _ => self.size(ty),
        }
    }
}
