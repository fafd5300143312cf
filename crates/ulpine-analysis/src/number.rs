//! The value of a scalar, for people, JSON and C to read.

use std::fmt;

use ulpine::{Class, Float};
use ulpine_ir::types::{Form, Type};
use ulpine_term::expr::{decode, sign_extend};

use crate::machine::Input;

/// It displays in decimal.
pub enum Number {
    Int { negative: bool, magnitude: u128 },
    Float { value: Float, bits: u128 },
    Pointer { null: bool },
}

/// The parts of a NaN that a program can see.
pub struct Nan {
    pub negative: bool,
    pub quiet: bool,
    pub payload: u128,
}

impl Input {
    /// The value, in a run with given inputs.
    pub fn number(&self) -> Number {
        Number::new(&self.part.ty, self.given())
    }
}

impl Number {
    pub fn new(ty: &Type, bits: u128) -> Number {
        match (&ty.form, ty.int()) {
            (Form::Float(format), _) => Number::Float { value: decode(*format, bits), bits },
            (_, Some(int)) if int.signed => {
                let value = sign_extend(bits, int.bits);
                Number::Int { negative: value < 0, magnitude: value.unsigned_abs() }
            }
            (_, Some(_)) => Number::Int { negative: false, magnitude: bits },
            _ => Number::Pointer { null: bits == 1 },
        }
    }

    pub fn nan(&self) -> Option<Nan> {
        let Number::Float { value, bits } = self else { return None };
        let quiet_bit = 1 << (value.format().precision() - 2);
        value.is(Class::Nan).then(|| Nan {
            negative: bits >> (value.format().width() - 1) == 1,
            quiet: bits & quiet_bit != 0,
            payload: bits & (quiet_bit - 1),
        })
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = |negative: bool| if negative { "-" } else { "" };
        match (self, self.nan()) {
            (_, Some(Nan { negative, quiet: true, payload: 0 })) => {
                write!(f, "{}nan", sign(negative))
            }
            (_, Some(Nan { negative, quiet, payload })) => {
                write!(f, "{}{}({payload:#x})", sign(negative), if quiet { "nan" } else { "snan" })
            }
            (Number::Float { value, .. }, _) => write!(f, "{value}"),
            (Number::Int { negative, magnitude }, _) => write!(f, "{}{magnitude}", sign(*negative)),
            (Number::Pointer { null }, _) => f.write_str(if *null { "NULL" } else { "set" }),
        }
    }
}
