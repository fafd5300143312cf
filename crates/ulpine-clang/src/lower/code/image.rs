//! Constant data. A large static object gets its numbers as bytes, which no run has to store.

use std::ops::RangeInclusive;
use std::sync::Arc;

use smallvec::SmallVec;
use ulpine_filter::Class;
use ulpine_ir::{Computation, GlobalId, Operand, Place};
use ulpine_term::expr::{Expr, Sort};
use ulpine_term::{Op, eval};

/// A smaller object takes few stores, and a larger one is mostly zeros.
const SIZES: RangeInclusive<u64> = 64..=1 << 26;

pub(in crate::lower) struct Image {
    global: GlobalId,
    bytes: Vec<u8>,
}

impl Image {
    pub(in crate::lower) fn new(global: GlobalId, size: u64) -> Option<Image> {
        SIZES.contains(&size).then(|| Image { global, bytes: Vec::new() })
    }

    /// Takes in a store, if it is of a plain number to this object.
    pub(super) fn takes(&mut self, place: &Place, value: Operand) -> bool {
        let is_ours = place.global() == Some(self.global) && place.indices.is_empty();
        let Some((width, bits)) = value.constant().and_then(encoding).filter(|_| is_ours) else {
            return false;
        };
        let (start, length) = (place.offset as usize, width as usize / 8);
        self.bytes.resize(self.bytes.len().max(start + length), 0);
        self.bytes[start..start + length].copy_from_slice(&bits.to_le_bytes()[..length]);
        true
    }

    pub(in crate::lower) fn into_bytes(self) -> Arc<[u8]> {
        self.bytes.into()
    }
}

/// The width and the bits that a constant has in memory. Those of a NaN are open, and a
/// `long double` has a layout of its own.
fn encoding(constant: Expr) -> Option<(u32, u128)> {
    let width = constant.sort.width();
    let is_plain = match constant.sort {
        Sort::Bits(_) => true,
        Sort::Float(_) => width <= 64 && !is_nan(&constant.value()?),
        Sort::Bool | Sort::Rounding => false,
    };
    Some((width, constant.constant()?)).filter(|_| is_plain && width.is_multiple_of(8))
}

fn is_nan(value: &ulpine_term::Value) -> bool {
    matches!(value, ulpine_term::Value::Float(float) if float.is(Class::Nan))
}

/// The result of an operation on constants, unless that is open or has a NaN's bits.
pub(super) fn fold(computation: &Computation) -> Option<Expr> {
    let Computation::Apply(op, operands) = computation else { return None };
    if matches!(op, Op::FpToSigned(_) | Op::FpToUnsigned(_) | Op::FpToBits) {
        return None;
    }
    let values = operands.iter().map(|operand| operand.constant()?.value());
    let values: SmallVec<[_; 3]> = values.collect::<Option<_>>()?;
    let result = eval::apply(*op, &values.iter().collect::<SmallVec<[_; 3]>>());
    Expr::from_value(&result).filter(|_| !is_nan(&result))
}
