//! Values and declarations as C writes them.

use ulpine::{Class, Format};
use ulpine_analysis::number::{Nan, Number};
use ulpine_ir::types::{Form, Type};

/// An initialiser longer than this gets a line for each part.
const MAX_LINE: usize = 72;

/// An initialiser with these parts.
pub(super) fn braced(parts: &[String]) -> String {
    match parts.join(", ") {
        all if all.is_empty() => "{ 0 }".to_owned(),
        all if all.len() <= MAX_LINE => format!("{{ {all} }}"),
        _ => format!("{{\n        {},\n    }}", parts.join(",\n        ")),
    }
}

/// A constant with exactly this value. The builtins spare us math.h, whose names the source may use.
pub(super) fn literal(ty: &Type, bits: u128) -> String {
    if let Form::Float(format) = ty.form
        && format.width() == 16
    {
        return half(ty, format, bits);
    }
    let number = Number::new(ty, bits);
    let suffix = match ty.form {
        Form::Float(Format::BINARY32) => "f",
        Form::Float(Format::BINARY64) => "",
        _ => "l",
    };
    let sign = |negative: bool| if negative { "-" } else { "" };
    if let Some(Nan { negative, quiet, payload }) = number.nan() {
        let payload = if payload == 0 { String::new() } else { format!("{payload:#x}") };
        return format!(
            "{}__builtin_{}{suffix}(\"{payload}\")",
            sign(negative),
            if quiet { "nan" } else { "nans" }
        );
    }
    match &number {
        Number::Float { value, .. } if value.is(Class::Infinite) => {
            format!("{}__builtin_inf{suffix}()", sign(value.is(Class::Negative)))
        }
        Number::Float { value, .. } => {
            let digits = value.to_string();
            let point = if digits.contains(['.', 'e']) { "" } else { ".0" };
            format!("{digits}{point}{}", suffix.replace('l', "L"))
        }
        &Number::Int { negative, magnitude }
            if magnitude > u128::from(u64::MAX) >> u32::from(negative)
                && ty.int().is_some_and(|int| int.bits > 64) =>
        {
            let signed = if negative { "(__int128)" } else { "" };
            format!("{signed}((unsigned __int128){:#x}u << 64 | {:#x}u)", bits >> 64, bits as u64)
        }
        // C has no negative literals, and the least value's magnitude does not fit its type.
        Number::Int {
            negative: true,
            magnitude: magnitude @ (0x8000_0000 | 0x8000_0000_0000_0000),
        } => {
            format!("(-{} - 1)", magnitude - 1)
        }
        Number::Int { negative: false, magnitude: 0x8000_0000.. }
            if ty.int().is_some_and(|int| !int.signed) || bits > i64::MAX as u128 =>
        {
            format!("{number}u")
        }
        Number::Int { .. } => number.to_string(),
        Number::Pointer { .. } => "0".to_owned(),
    }
}

/// Where a conversion from `float` would change a NaN, or `__bf16` may have none, it is by its bits.
fn half(ty: &Type, format: Format, bits: u128) -> String {
    let number = Number::new(ty, bits);
    let spelling = match &*ty.spelling {
        _ if format != Format::BINARY16 => "__bf16",
        "__fp16" => "__fp16",
        "_Float16" => "_Float16",
        // It is a typedef's name, which may not be in scope.
        _ => return as_float(format, bits),
    };
    if format == Format::BINARY16 && number.nan().is_none() {
        return as_float(format, bits);
    }
    format!(
        "((union {{ unsigned short bits; {spelling} value; }}){{ {bits:#06x} }}).value /* {number} */"
    )
}

/// The `float` with the value of a 16-bit one.
fn as_float(format: Format, bits: u128) -> String {
    let (sign, exponent, fraction) = (bits >> 15, bits >> 10 & 0x1f, bits & 0x3ff);
    let wide = match exponent {
        _ if format != Format::BINARY16 => bits << 16,
        0 => sign << 31 | u128::from((fraction as f32 / (1 << 24) as f32).to_bits()),
        0x1f => sign << 31 | 0xff << 23 | fraction << 13,
        _ => sign << 31 | (exponent + 127 - 15) << 23 | fraction << 13,
    };
    literal(&Type::new(Form::Float(Format::BINARY32), "float"), wide)
}

/// A test that a float has this value. Half floats are compared as `float`s, since few libraries
/// can convert them to `long double`.
pub(super) fn is_same(actual: &str, ty: &Type, format: Format, bits: u128) -> String {
    let widened = match format {
        Format::BINARY16 => format!("(float){actual}"),
        _ if format.width() == 16 => {
            format!("((union {{ __bf16 half[2]; float whole; }}){{ .half[1] = {actual} }}).whole")
        }
        _ => return format!("ulpine_same({actual}, {})", literal(ty, bits)),
    };
    format!("ulpine_same({widened}, {})", as_float(format, bits))
}

/// Defines a `--param` macro in a form that `#if` accepts, where it is `tested` and there is one.
pub(super) fn macro_definition(name: &str, ty: &Type, bits: u128, tested: bool) -> String {
    let (value, spelling) = (literal(ty, bits), &*ty.spelling);
    let whole = value
        .trim_end_matches(['f', 'L'])
        .strip_suffix(".0")
        .filter(|digits| *digits != "-0" && digits.len() < 8);
    let zero = match (whole, spelling) {
        // The preprocessor takes the name for 0, and the compiler for a float.
        (Some(whole), _) if tested => {
            return format!(
                "static const {spelling} ulpine_zero_{name} = 0;\n#define {name} (ulpine_zero_{name} + {whole})\n"
            );
        }
        (_, "unsigned int") => "0u + ",
        (_, "long") => "0l + ",
        (_, "unsigned long") => "0ul + ",
        (_, "long long") => "0ll + ",
        (_, "unsigned long long") => "0ull + ",
        _ => "",
    };
    format!("#define {name} ({zero}{value})\n")
}

/// The declaration of a variable that can be written to.
pub(super) fn declaration(ty: &Type, declarator: &str) -> String {
    match (&*ty.spelling, &ty.form) {
        ("", Form::Array(element, Some(count))) => {
            declaration(element, &format!("{declarator}[{count}]"))
        }
        (pointer, _) if pointer.ends_with('*') => format!("{pointer}{declarator}"),
        (spelling, _) => format!("{spelling} {declarator}"),
    }
}
