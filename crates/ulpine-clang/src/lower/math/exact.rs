//! The functions of math.h whose results IEEE 754 or C fixes exactly.

use ulpine_filter::{Class, Float, Format, IBig, Rounding};
use ulpine_ir::event::FloatOp;
use ulpine_ir::types::{Form, Type};
use ulpine_ir::{Computation, Emit, Operand};
use ulpine_term::Op;
use ulpine_term::expr::Expr;

use super::Math;
use crate::lower::code::Builder;
use crate::lower::code::value::Value;
use crate::words::is_among;

/// Functions that are not exact. Those with no model at least read and write nothing but floats.
const INEXACT: &str = "acos acosh asin asinh atan atan2 atanh cbrt cos cosh erf erfc exp exp10 \
    exp2 expm1 hypot log log10 log1p log2 logb pow sin sinh tan tanh tgamma nexttoward";

pub(super) fn number(format: Format, value: i32) -> Operand {
    Expr::float(&Float::from_integer(format, &IBig::from(value), Rounding::NearestEven)).into()
}

impl Math<'_> {
    fn integral_mode(&mut self, name: &str) -> Option<Operand> {
        let mode = match name {
            "floor" => Rounding::Down,
            "ceil" => Rounding::Up,
            "trunc" => Rounding::TowardZero,
            "round" => Rounding::NearestAway,
            "roundeven" => Rounding::NearestEven,
            "rint" | "nearbyint" => return Some(self.floats().rounding_mode()),
            _ => return None,
        };
        Some(Expr::rounding(mode).into())
    }

    /// A function that is declared with other types than math.h gives it is not math.h's.
    pub(super) fn standard_function(
        &mut self,
        full_name: &str,
        arguments: &[Value],
        ty: &Type,
    ) -> Option<Value> {
        let first = arguments.first()?;
        let Form::Float(format) = first.ty.form else { return None };
        let name = match &*first.ty.spelling {
            _ if format == Format::BINARY32 => full_name.strip_suffix('f')?,
            _ if format != Format::BINARY64 => full_name.strip_suffix('l')?,
            "long double" => full_name.strip_suffix('l')?,
            _ => full_name,
        };
        let integral = name.strip_prefix("ll").or(name.strip_prefix('l'));
        let integral = integral.and_then(|name| self.integral_mode(name));
        if let (Some(mode), Some(int), [_]) = (integral, ty.int(), arguments) {
            let whole = self.code.apply(Op::FpRoundToIntegral, &[mode, first.operand()]);
            let whole =
                Value { span: first.span, ..self.code.scalar_value(first.ty.clone(), whole) };
            let result = self.operators().float_to_int(&whole, format, int);
            let result = self.as_the_library_does(name, arguments, ty, result);
            return Some(self.code.scalar_value(ty.clone(), result));
        }
        if ty.shape() != first.ty.shape() {
            return None;
        }
        let result = match (name, arguments) {
            ("ldexp" | "scalbn" | "scalbln", [_, _]) => self.scale(name, format, arguments)?,
            ("frexp", [x, exponent]) => {
                let x = self.floats().unless_upset(name, arguments, x.operand());
                self.split_exponent(format, x, exponent)?
            }
            ("modf", [x, whole]) => {
                let fraction = self.split_fraction(format, x, whole)?;
                self.as_the_library_does(name, arguments, ty, fraction)
            }
            _ if arguments.iter().any(|argument| argument.ty.shape() != ty.shape()) => return None,
            _ if is_among(name, INEXACT) => {
                if let Some(result) = self.libm(name, format, arguments) {
                    return Some(self.code.scalar_value(ty.clone(), result));
                }
                let gap = self.code.gap(format!("the call of `{full_name}`"));
                self.code.unmodelled_float(&gap, &arguments.iter().collect::<Vec<_>>());
                return Some(self.code.unknown(self.file.types(), ty.clone(), gap));
            }
            _ => self.on_floats(name, format, arguments)?,
        };
        Some(self.code.scalar_value(ty.clone(), result))
    }

    fn on_floats(&mut self, name: &str, format: Format, arguments: &[Value]) -> Option<Operand> {
        let all: Vec<_> = arguments.iter().collect();
        let operands: Vec<_> = arguments.iter().map(Value::operand).collect();
        let result = match (name, &operands[..]) {
            ("fabs", &[x]) => self.code.apply(Op::FpAbs, &[x]),
            ("sqrt", &[x]) => self.floats().rounded(Op::FpSqrt, &[x]),
            ("fma", &[x, y, z]) => self.floats().rounded(Op::FpFma, &[x, y, z]),
            ("copysign", &[x, y]) => with_sign_of(self.code, y, x),
            ("fmin", &[x, y]) => extreme(self.code, format, [x, y], [x, y]),
            ("fmax", &[x, y]) => extreme(self.code, format, [x, y], [y, x]),
            ("remainder", &[x, y]) => self.code.apply(Op::FpRem, &[x, y]),
            ("fmod", &[x, y]) => self.truncated_remainder(format, x, y),
            ("nextafter", &[x, y]) => next_after(self.code, format, x, y),
            ("fdim", &[x, y]) => {
                let (at_most, difference) = (
                    self.code.apply(Op::FpLeq, &[x, y]),
                    self.floats().rounded(Op::FpSub, &[x, y]),
                );
                self.code.ite(at_most, number(format, 0), difference)
            }
            (_, &[x]) => {
                let mode = self.integral_mode(name)?;
                self.code.apply(Op::FpRoundToIntegral, &[mode, x])
            }
            _ => return None,
        };
        let result = self.as_the_library_does(name, arguments, &arguments[0].ty, result);
        let (op, saturates) = match name {
            "fma" => (FloatOp::Fma, self.floats().saturates(Op::FpFma, format, &operands)),
            "fdim" => {
                let saturates =
                    self.floats().saturates(Op::FpSub, format, &operands).map(|saturates| {
                        let is_positive = self.code.apply(Op::FpLt, &[operands[1], operands[0]]);
                        self.code.all(&[saturates, is_positive])
                    });
                (FloatOp::PositiveDifference, saturates)
            }
            "sqrt" => (FloatOp::Sqrt, None),
            "remainder" | "fmod" => (FloatOp::Remainder, None),
            _ => return Some(result),
        };
        self.code.float_event(op, &all, result, saturates);
        Some(result)
    }

    /// IEEE's remainder of the magnitudes is negative where it took one `y` too many, and adding
    /// that back is exact.
    fn truncated_remainder(&mut self, format: Format, x: Operand, y: Operand) -> Operand {
        let [dividend, divisor] = [x, y].map(|value| self.code.apply(Op::FpAbs, &[value]));
        let nearest = self.code.apply(Op::FpRem, &[dividend, divisor]);
        let overshot = self.code.apply(Op::FpLt, &[nearest, number(format, 0)]);
        let corrected = self.floats().rounded(Op::FpAdd, &[nearest, divisor]);
        let magnitude = self.code.ite(overshot, corrected, nearest);
        like_sign_of(self.code, x, magnitude, format)
    }
}

fn with_sign_of(code: &mut Builder, sign: Operand, x: Operand) -> Operand {
    let negative = code.compute(Computation::SignBit(sign));
    let magnitude = code.apply(Op::FpAbs, &[x]);
    let negated = code.apply(Op::FpNeg, &[magnitude]);
    code.ite(negative, negated, magnitude)
}

/// As [`with_sign_of`], where the sign of a NaN does not matter and is not kept.
pub(super) fn like_sign_of(
    code: &mut Builder,
    sign: Operand,
    magnitude: Operand,
    format: Format,
) -> Operand {
    let (negative, negated) = (code.is(Class::Negative, sign), code.apply(Op::FpNeg, &[magnitude]));
    let (result, is_nan) = (code.ite(negative, negated, magnitude), code.is(Class::Nan, magnitude));
    code.ite(is_nan, Expr::float(&Float::nan(format)).into(), result)
}

/// `x` if the first of `order` is less than the second, ignoring a NaN.
fn extreme(
    code: &mut Builder,
    format: Format,
    [x, y]: [Operand; 2],
    order: [Operand; 2],
) -> Operand {
    let open = code.unknown_truth(code.unspecified("which zero `fmin` or `fmax` returns"));
    let zeros = [code.is(Class::Zero, x), code.is(Class::Zero, y), open];
    let takes_x = [code.apply(Op::FpLt, &order), code.is(Class::Nan, y), code.all(&zeros)];
    let takes_x = code.any(&takes_x);
    let result = code.ite(takes_x, x, y);
    let is_nan = code.is(Class::Nan, result);
    code.ite(is_nan, Expr::float(&Float::nan(format)).into(), result)
}

fn next_after(code: &mut Builder, format: Format, x: Operand, y: Operand) -> Operand {
    // Adding the least subnormal and rounding the same way moves by exactly one float.
    let least = Float::from_ordinal(format, &IBig::ONE);
    let greatest = Float::greatest(format);
    let [up, down] = [(Rounding::Up, false), (Rounding::Down, true)].map(|(mode, negative)| {
        let signed =
            |value: &Float| Expr::float(&if negative { value.neg() } else { value.clone() }).into();
        let next = code.apply(Op::FpAdd, &[Expr::rounding(mode).into(), x, signed(&least)]);
        let (infinite, vanishes) = (code.is(Class::Infinite, x), code.is(Class::Zero, next));
        let next = code.ite(vanishes, signed(&Float::zero(format, true)), next);
        code.ite(infinite, signed(&greatest.neg()), next)
    });
    [(Op::FpEq, [x, y], y), (Op::FpLt, [x, y], up), (Op::FpLt, [y, x], down)].into_iter().fold(
        Expr::float(&Float::nan(format)).into(),
        |other, (op, sides, result)| {
            let holds = code.apply(op, &sides);
            code.ite(holds, result, other)
        },
    )
}
