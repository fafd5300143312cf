//! Printing in hexadecimal, which is exact.

use std::fmt;

use dashu_int::ops::BitTest;

use super::{Dyadic, Float, Value};

/// C99's `%a`, with subnormals normalised: `0x1.fffffep+24`, `-0x0p+0`, `inf`, `nan`.
impl fmt::LowerHex for Float {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.print(f, |x| {
            let Some(zeros) = x.significand.trailing_zeros() else { return "0x0p+0".into() };
            let odd = &x.significand >> zeros;
            let fraction_bits = odd.bit_len() - 1;
            let digits =
                format!("{:x}", odd << (fraction_bits.next_multiple_of(4) - fraction_bits));
            let point = if fraction_bits == 0 { "" } else { "." };
            format!("0x1{point}{}p{:+}", &digits[1..], x.top())
        })
    }
}

impl fmt::Debug for Float {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Float<{}, {}>({self:x})", self.format.exponent_bits(), self.format.precision())
    }
}

impl Float {
    /// Writes the sign, the special values and the padding, which all notations share.
    pub(super) fn print(
        &self,
        f: &mut fmt::Formatter<'_>,
        magnitude: impl FnOnce(Dyadic) -> String,
    ) -> fmt::Result {
        let text = match self.value() {
            Value::Nan => "nan".into(),
            Value::Infinite { .. } => "inf".into(),
            Value::Finite(x) => magnitude(x),
        };
        f.pad_integral(!self.negative, "", &text)
    }
}
