//! The bits that stand for a term.

use super::circuit::{Bit, Circuit};
use super::float::Unpacked;
use super::mode::Mode;
use super::word::{self, Word};
use crate::{BitVec, Sort, Value};

#[derive(Clone, Debug)]
pub(super) enum Wires {
    Bool(Bit),
    Mode(Mode),
    Word(Word),
    Float(Unpacked),
}

impl Wires {
    pub(super) fn constant(value: &Value) -> Wires {
        match value {
            Value::Bool(truth) => Wires::Bool((*truth).into()),
            Value::Rounding(rounding) => Wires::Mode((*rounding).into()),
            Value::BitVec(v) => Wires::Word(word::constant(v.unsigned(), v.width() as usize)),
            Value::Float(float) => Wires::Float(Unpacked::constant(float)),
            _ => unreachable!("{value:?} is not a core value"),
        }
    }

    /// Every bit of a variable is an input.
    pub(super) fn variable(g: &Circuit, sort: &Sort) -> Wires {
        match sort {
            Sort::Bool => Wires::Bool(g.input()),
            Sort::Rounding => Wires::Mode(Mode::variable(g)),
            Sort::BitVec(width) => Wires::Word(g.inputs(*width as usize)),
            Sort::Float(format) => Wires::Float(Unpacked::variable(g, *format)),
            _ => unreachable!("{sort} is not a core sort"),
        }
    }

    pub(super) fn read(&self, value: impl Fn(Bit) -> bool) -> Value {
        match self {
            Wires::Bool(bit) => value(*bit).into(),
            Wires::Mode(mode) => mode.read(value).into(),
            Wires::Word(bits) => {
                BitVec::wrapping(bits.len() as u32, word::read(bits, value)).into()
            }
            Wires::Float(float) => float.read(value).into(),
        }
    }

    pub(super) fn bit(&self) -> Bit {
        match self {
            Wires::Bool(bit) => *bit,
            _ => unreachable!("a well-sorted term gave {self:?}"),
        }
    }
}
