//! Numbers and strings, as clang prints them.

use ulpine_filter::{Float, Format, IBig, Rounding, UBig};
use ulpine_ir::types::Form;
use ulpine_term::expr::Expr;

use super::Lowering;
use crate::lower::code::value::Value;
use crate::tree::Node;

/// Clang prints enough digits to name the float, as `0.100000001` or `1.0E+12`.
fn float(format: Format, text: &str) -> Option<Expr> {
    if text == "+Inf" {
        return Some(Expr::float(&Float::infinity(format, false)));
    }
    let (mantissa, exponent) = text.split_once('E').unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits: IBig = format!("{whole}{fraction}").parse().ok()?;
    let exponent = exponent.parse::<isize>().ok()? - fraction.len() as isize;
    let power = |exponent: isize| UBig::from(10u8).pow(exponent.max(0) as usize);
    let value = Float::from_ratio(
        format,
        &(digits * power(exponent)),
        &power(-exponent),
        Rounding::NearestEven,
    );
    Some(Expr::float(&value))
}

/// The bytes of a narrow string. Clang writes all but printable ASCII as escapes.
pub(super) fn string_bytes(quoted: &str) -> Option<Vec<u8>> {
    let text = quoted.strip_prefix("u8").unwrap_or(quoted).strip_prefix('"')?.strip_suffix('"')?;
    let (mut rest, mut bytes) = (text.as_bytes(), Vec::new());
    loop {
        let (byte, length) = match *rest {
            [] => return Some(bytes),
            [b'\\', a @ b'0'..=b'3', b @ b'0'..=b'7', c @ b'0'..=b'7', ..] => {
                ((a & 7) << 6 | (b & 7) << 3 | c & 7, 4)
            }
            [b'\\', byte @ (b'\\' | b'"'), ..] => (byte, 2),
            [b'\\', letter, ..] => {
                (7 + b"abtnvfr".iter().position(|known| *known == letter)? as u8, 2)
            }
            [byte, ..] => (byte, 1),
        };
        bytes.push(byte);
        rest = &rest[length..];
    }
}

impl Lowering<'_, '_> {
    /// A number, a character or an enumeration constant.
    pub(super) fn literal(&mut self, node: &Node) -> Value {
        let ty = self.file.scopes.inferred(&node.ty);
        if let Form::Float(format) = ty.form {
            self.floats().note_literal(node, format);
        }
        let constant = match (&ty.form, ty.int(), &node.referenced_decl) {
            (Form::Float(format), ..) => float(*format, &node.value),
            (_, Some(int), Some(name)) => self
                .file
                .scopes
                .enumerators
                .get(&name.id)
                .map(|value| Expr::signed(int.bits, *value)),
            (_, Some(int), None) => node.integer().map(|value| Expr::signed(int.bits, value)),
            _ => None,
        };
        match constant {
            Some(constant) => self.code.scalar_value(ty, constant.into()),
            None => self.code.unknown(self.file.types(), ty, self.code.gap("the constant")),
        }
    }
}
