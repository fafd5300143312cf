//! Literals and indexed identifiers.

use dashu_int::ops::BitTest;

use super::Lexer;
use crate::smtlib::error::{Refusal, Result, invalid, unsupported};
use crate::smtlib::names::Names;
use crate::smtlib::operand::Operand;
use crate::smtlib::symbol::Symbol;
use crate::smtlib::theory::{Arithmetic, Builtin, Theory, WordOp};
use crate::{BitVec, Float, Op, Sort, UBig, Value};

/// Enough for the widest bit-vector, in any base.
const MAX_DIGITS: usize = Sort::MAX_BIT_VEC_WIDTH as usize;

pub(super) enum Indexed {
    Constant(Value),
    Operator(Builtin, Symbol),
}

/// Reads what follows `(_`.
pub(super) fn read_indexed(lexer: &mut Lexer, names: &mut Names) -> Result<Indexed> {
    let (name, place) = (lexer.next_symbol(names)?, lexer.place);
    let operator = |builtin| Indexed::Operator(builtin, name);
    let plain = |op| operator(Builtin::Plain(op));
    let word = |op| operator(Builtin::Word(op));
    let float = |float: Float| Indexed::Constant(float.into());
    let indexed = match names.spelling(name) {
        b"to_fp" => operator(Builtin::ToFloat(lexer.next_format()?)),
        b"to_fp_unsigned" => plain(Op::FpFromUnsigned(lexer.next_format()?)),
        b"fp.to_sbv" => plain(Op::FpToSigned(lexer.next_numeral()?)),
        b"fp.to_ubv" => plain(Op::FpToUnsigned(lexer.next_numeral()?)),
        b"extract" => {
            plain(Op::Extract { high: lexer.next_numeral()?, low: lexer.next_numeral()? })
        }
        b"zero_extend" => plain(Op::ZeroExtend(lexer.next_numeral()?)),
        b"sign_extend" => plain(Op::SignExtend(lexer.next_numeral()?)),
        b"repeat" => word(WordOp::Repeat(lexer.next_numeral()?)),
        b"rotate_left" => word(WordOp::RotateLeft(lexer.next_numeral()?)),
        b"rotate_right" => word(WordOp::RotateRight(lexer.next_numeral()?)),
        b"int2bv" | b"int_to_bv" => {
            operator(Builtin::Arithmetic(Arithmetic::ToBitVec(lexer.next_numeral()?)))
        }
        b"+zero" => float(Float::zero(lexer.next_format()?, false)),
        b"-zero" => float(Float::zero(lexer.next_format()?, true)),
        b"+oo" => float(Float::infinity(lexer.next_format()?, false)),
        b"-oo" => float(Float::infinity(lexer.next_format()?, true)),
        b"NaN" => float(Float::nan(lexer.next_format()?)),
        [b'b', b'v', digits @ ..] if digits.first().is_some_and(u8::is_ascii_digit) => {
            let value = natural(digits, 10).map_err(|cause| cause.at(place))?;
            let word = BitVec::new(lexer.next_numeral()?, value).map_err(|e| lexer.error(e))?;
            Indexed::Constant(word.into())
        }
        _ => return Err(lexer.error(format!("unknown indexed symbol {}", lexer.excerpt()))),
    };
    lexer.close()?;
    Ok(indexed)
}

/// The value of a numeral, a decimal, or a `#b` or `#x` word.
pub(super) fn literal(text: &[u8], theory: &mut Theory) -> Result<Operand, Refusal> {
    let (digits, bits_each) = match text {
        [b'#', b'b', digits @ ..] => (digits, 1),
        [b'#', b'x', digits @ ..] => (digits, 4),
        _ => return number(text, false, theory),
    };
    let width = Sort::bit_vec(digits.len() as u64 * bits_each)?.width();
    let word = BitVec::wrapping(width, natural(digits, 1 << bits_each)?);
    Ok(Operand::Term(theory.solver.constant(word)))
}

/// The value of a numeral or a decimal, or of its negation.
pub(super) fn number(text: &[u8], negative: bool, theory: &mut Theory) -> Result<Operand, Refusal> {
    let (digits, decimals) = match text.iter().position(|&byte| byte == b'.') {
        Some(point) => {
            let (whole, fraction) = (&text[..point], &text[point + 1..]);
            (natural(&[whole, fraction].concat(), 10)?, Some(fraction.len()))
        }
        None => (natural(text, 10)?, None),
    };
    if negative && digits.bit_len() == 0 {
        return Err(invalid("a real zero has no sign: write 0.0, or (_ -zero 8 24) for a float"));
    }
    theory.decimal(negative, digits, decimals)
}

fn natural(digits: &[u8], radix: u32) -> Result<UBig, Refusal> {
    let value = |&digit: &u8| char::from(digit).to_digit(radix);
    if digits.is_empty() || !digits.iter().all(|digit| value(digit).is_some()) {
        return Err(invalid("malformed number: write it as 15, 0.15, (/ 3 20), #b1111 or #x0f"));
    }
    if digits.len() > MAX_DIGITS {
        return Err(unsupported(format!("a number of over {MAX_DIGITS} digits")));
    }
    let append = |sum: u64, digit| sum.checked_mul(radix.into())?.checked_add(value(digit)?.into());
    match digits.iter().try_fold(0, append) {
        Some(small) => Ok(small.into()),
        None => UBig::from_str_radix(&String::from_utf8_lossy(digits), radix).map_err(invalid),
    }
}
