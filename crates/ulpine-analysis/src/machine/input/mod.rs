//! The inputs of a run. Each comes into being when it is first read.

mod catalogue;
mod fit;
mod inputs;

pub(super) use catalogue::Catalogue;
pub(super) use inputs::Inputs;
use ulpine::Class;
use ulpine_ir::types::{Bits, Form, Type, Types};
use ulpine_ir::*;
use ulpine_term::expr::{Expr, Sort, decode};

use super::tuning::WINDOW;
use super::value::nan_encoding;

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
    /// The least and the greatest value, if the user has given them.
    pub range: Option<[Expr; 2]>,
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
