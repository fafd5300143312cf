//! The functions of math.h whose results IEEE 754 or C fixes exactly.

use ulpine_filter::{Class, Float, Format, IBig, Rounding};
use ulpine_ir::event::FloatOp;
use ulpine_ir::types::{Form, Int, Type};
use ulpine_ir::*;
use ulpine_term::Op;
use ulpine_term::expr::Expr;

use super::{Lowering, Value};

/// Functions that are not exact. Those with no model at least read and write nothing but floats.
const INEXACT: [&str; 29] = [
    "acos",
    "acosh",
    "asin",
    "asinh",
    "atan",
    "atan2",
    "atanh",
    "cbrt",
    "cos",
    "cosh",
    "erf",
    "erfc",
    "exp",
    "exp10",
    "exp2",
    "expm1",
    "hypot",
    "log",
    "log10",
    "log1p",
    "log2",
    "logb",
    "pow",
    "sin",
    "sinh",
    "tan",
    "tanh",
    "tgamma",
    "nexttoward",
];

/// An exponent field wide enough to scale any `long double` exactly.
const WIDE_EXPONENT_BITS: u32 = 19;

fn number(format: Format, value: i32) -> Operand {
    Expr::float(&Float::from_integer(format, &IBig::from(value), Rounding::NearestEven)).into()
}

impl Lowering<'_> {
    fn integral_mode(&mut self, name: &str) -> Option<Operand> {
        let mode = match name {
            "floor" => Rounding::Down,
            "ceil" => Rounding::Up,
            "trunc" => Rounding::TowardZero,
            "round" => Rounding::NearestAway,
            "roundeven" => Rounding::NearestEven,
            "rint" | "nearbyint" => return Some(self.rounding_mode()),
            _ => return None,
        };
        Some(Expr::rounding(mode).into())
    }

    /// A function that is declared with other types than math.h gives it is not math.h's.
    pub(super) fn math(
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
            let whole = self.apply(Op::FpRoundToIntegral, &[mode, first.operand()]);
            let whole = Value { span: first.span, ..self.scalar_value(first.ty.clone(), whole) };
            let result = self.float_to_int(&whole, format, int);
            let result = self.as_the_library_does(name, arguments, ty, result);
            return Some(self.scalar_value(ty.clone(), result));
        }
        if ty.shape() != first.ty.shape() {
            return None;
        }
        let result = match (name, arguments) {
            ("ldexp" | "scalbn" | "scalbln", [_, _]) => self.scale(name, format, arguments)?,
            ("frexp", [x, exponent]) => {
                let x = self.unless_upset(name, arguments, x.operand());
                self.split_exponent(format, x, exponent)?
            }
            ("modf", [x, whole]) => {
                let fraction = self.split_fraction(format, x, whole)?;
                self.as_the_library_does(name, arguments, ty, fraction)
            }
            _ if arguments.iter().any(|argument| argument.ty.shape() != ty.shape()) => return None,
            _ if INEXACT.contains(&name) => {
                if let Some(result) = self.libm(name, format, arguments) {
                    return Some(self.scalar_value(ty.clone(), result));
                }
                let gap = self.gap(format!("the call of `{full_name}`"));
                self.unmodelled_float(&gap, &arguments.iter().collect::<Vec<_>>());
                return Some(self.unknown(ty.clone(), gap));
            }
            _ => self.on_floats(name, format, arguments)?,
        };
        Some(self.scalar_value(ty.clone(), result))
    }

    fn on_floats(&mut self, name: &str, format: Format, arguments: &[Value]) -> Option<Operand> {
        let all: Vec<_> = arguments.iter().collect();
        let operands: Vec<_> = arguments.iter().map(Value::operand).collect();
        let result = match (name, &operands[..]) {
            ("fabs", &[x]) => self.apply(Op::FpAbs, &[x]),
            ("sqrt", &[x]) => self.rounded(Op::FpSqrt, &[x]),
            ("fma", &[x, y, z]) => self.rounded(Op::FpFma, &[x, y, z]),
            ("copysign", &[x, y]) => self.with_sign_of(y, x),
            ("fmin", &[x, y]) => self.extreme(format, [x, y], [x, y]),
            ("fmax", &[x, y]) => self.extreme(format, [x, y], [y, x]),
            ("remainder", &[x, y]) => self.apply(Op::FpRem, &[x, y]),
            ("fmod", &[x, y]) => self.truncated_remainder(format, x, y),
            ("nextafter", &[x, y]) => self.next_after(format, x, y),
            ("fdim", &[x, y]) => {
                let (at_most, difference) =
                    (self.apply(Op::FpLeq, &[x, y]), self.rounded(Op::FpSub, &[x, y]));
                self.ite(at_most, number(format, 0), difference)
            }
            (_, &[x]) => {
                let mode = self.integral_mode(name)?;
                self.apply(Op::FpRoundToIntegral, &[mode, x])
            }
            _ => return None,
        };
        let result = self.as_the_library_does(name, arguments, &arguments[0].ty, result);
        let (op, saturates) = match name {
            "fma" => (FloatOp::Fma, self.saturates(Op::FpFma, format, &operands)),
            "fdim" => {
                let saturates = self.saturates(Op::FpSub, format, &operands).map(|saturates| {
                    let is_positive = self.apply(Op::FpLt, &[operands[1], operands[0]]);
                    self.all(&[saturates, is_positive])
                });
                (FloatOp::PositiveDifference, saturates)
            }
            "sqrt" => (FloatOp::Sqrt, None),
            "remainder" | "fmod" => (FloatOp::Remainder, None),
            _ => return Some(result),
        };
        self.float_event(op, &all, result, saturates);
        Some(result)
    }

    fn with_sign_of(&mut self, sign: Operand, x: Operand) -> Operand {
        let negative = self.compute(Computation::SignBit(sign));
        let magnitude = self.apply(Op::FpAbs, &[x]);
        let negated = self.apply(Op::FpNeg, &[magnitude]);
        self.ite(negative, negated, magnitude)
    }

    /// As [`Self::with_sign_of`], where the sign of a NaN does not matter and is not kept.
    fn like_sign_of(&mut self, sign: Operand, magnitude: Operand, format: Format) -> Operand {
        let (negative, negated) =
            (self.is(Class::Negative, sign), self.apply(Op::FpNeg, &[magnitude]));
        let (result, is_nan) =
            (self.ite(negative, negated, magnitude), self.is(Class::Nan, magnitude));
        self.ite(is_nan, Expr::float(&Float::nan(format)).into(), result)
    }

    /// `x` if the first of `order` is less than the second, ignoring a NaN.
    fn extreme(&mut self, format: Format, [x, y]: [Operand; 2], order: [Operand; 2]) -> Operand {
        let open = self.unknown_truth(self.unspecified("which zero `fmin` or `fmax` returns"));
        let zeros = [self.is(Class::Zero, x), self.is(Class::Zero, y), open];
        let takes_x = [self.apply(Op::FpLt, &order), self.is(Class::Nan, y), self.all(&zeros)];
        let takes_x = self.any(&takes_x);
        let result = self.ite(takes_x, x, y);
        let is_nan = self.is(Class::Nan, result);
        self.ite(is_nan, Expr::float(&Float::nan(format)).into(), result)
    }

    /// IEEE's remainder of the magnitudes is negative where it took one `y` too many, and adding
    /// that back is exact.
    fn truncated_remainder(&mut self, format: Format, x: Operand, y: Operand) -> Operand {
        let [dividend, divisor] = [x, y].map(|value| self.apply(Op::FpAbs, &[value]));
        let nearest = self.apply(Op::FpRem, &[dividend, divisor]);
        let overshot = self.apply(Op::FpLt, &[nearest, number(format, 0)]);
        let corrected = self.rounded(Op::FpAdd, &[nearest, divisor]);
        let magnitude = self.ite(overshot, corrected, nearest);
        self.like_sign_of(x, magnitude, format)
    }

    fn next_after(&mut self, format: Format, x: Operand, y: Operand) -> Operand {
        // Adding the least subnormal and rounding the same way moves by exactly one float.
        let least = Float::from_ordinal(format, &IBig::ONE);
        let greatest = Float::greatest(format);
        let [up, down] = [(Rounding::Up, false), (Rounding::Down, true)].map(|(mode, negative)| {
            let signed = |value: &Float| {
                Expr::float(&if negative { value.neg() } else { value.clone() }).into()
            };
            let next = self.apply(Op::FpAdd, &[Expr::rounding(mode).into(), x, signed(&least)]);
            let (infinite, vanishes) = (self.is(Class::Infinite, x), self.is(Class::Zero, next));
            let next = self.ite(vanishes, signed(&Float::zero(format, true)), next);
            self.ite(infinite, signed(&greatest.neg()), next)
        });
        [(Op::FpEq, [x, y], y), (Op::FpLt, [x, y], up), (Op::FpLt, [y, x], down)].into_iter().fold(
            Expr::float(&Float::nan(format)).into(),
            |other, (op, sides, result)| {
                let holds = self.apply(op, &sides);
                self.ite(holds, result, other)
            },
        )
    }

    /// The product is exact in a format with a wider exponent, so it is rounded only once.
    fn scale(&mut self, name: &str, format: Format, arguments: &[Value]) -> Option<Operand> {
        let [x, power] = arguments else { return None };
        let (wide, int) =
            (wide(format)?, power.ty.int().filter(|int| int.signed && int.bits >= 32)?);
        let word = |value: i64| Operand::from(Expr::signed(int.bits, value.into()));
        let (mut exponent, limit) = (power.operand(), 4 * format.emax());
        for (sides, bound) in [([exponent, word(-limit)], -limit), ([word(limit), exponent], limit)]
        {
            let beyond = self.apply(Op::BvSlt, &sides);
            exponent = self.ite(beyond, word(bound), exponent);
        }
        let biased = self.apply(Op::BvAdd, &[exponent, word(wide.emax())]);
        let field = self.resize(biased, int, WIDE_EXPONENT_BITS + 1);
        let bits = self.apply(Op::Concat, &[field, Expr::bits(wide.precision() - 1, 0).into()]);
        let factors = [
            self.rounded(Op::FpConvert(wide), &[x.operand()]),
            self.apply(Op::FpFromBits(wide), &[bits]),
        ];
        let exact = self.rounded(Op::FpMul, &factors);
        let result = self.rounded(Op::FpConvert(format), &[exact]);
        let result = self.as_the_library_does(name, arguments, &x.ty, result);
        let saturates = self.saturates(Op::FpConvert(format), format, &[exact]);
        self.float_event(FloatOp::Scale, &[x], result, saturates);
        Some(result)
    }

    /// In a format with a wider exponent no value is subnormal, so the field can be read off.
    fn split_exponent(&mut self, format: Format, x: Operand, out: &Value) -> Option<Operand> {
        let (wide, int) = (wide(format)?, out.ty.pointee()?.int().filter(|int| int.bits >= 32)?);
        let (low, half) = (wide.precision() - 1, i128::from(wide.emax() - 1));
        let widened = self.rounded(Op::FpConvert(wide), &[x]);
        let bits = self.apply(Op::FpToBits, &[widened]);
        let field = self.apply(Op::Extract { high: low + WIDE_EXPONENT_BITS - 1, low }, &[bits]);
        let field = self.resize(field, Int { bits: WIDE_EXPONENT_BITS, signed: false }, int.bits);
        let exponent = self.apply(Op::BvSub, &[field, Expr::signed(int.bits, half).into()]);
        let (is_zero, finite) = (self.is(Class::Zero, x), self.is_none_of(NOT_FINITE, &[x]));
        let exponent = self.ite(is_zero, Expr::bits(int.bits, 0).into(), exponent);
        let open = self.unspecified("the exponent that `frexp` gives an infinity or a NaN");
        let open = self.unknown(Type::integer(int.bits, true), open).operand();
        let exponent = self.ite(finite, exponent, open);
        self.store_through(out, exponent);
        let fraction = self.apply(Op::Extract { high: low - 1, low: 0 }, &[bits]);
        let bits =
            self.apply(Op::Concat, &[Expr::signed(WIDE_EXPONENT_BITS + 1, half).into(), fraction]);
        let magnitude = self.apply(Op::FpFromBits(wide), &[bits]);
        let magnitude = self.rounded(Op::FpConvert(format), &[magnitude]);
        let ordinary = self.is_none_of(&[Class::Nan, Class::Infinite, Class::Zero], &[x]);
        let same = self.apply(Op::FpAbs, &[x]);
        let magnitude = self.ite(ordinary, magnitude, same);
        Some(self.like_sign_of(x, magnitude, format))
    }

    fn split_fraction(&mut self, format: Format, value: &Value, out: &Value) -> Option<Operand> {
        let x = out
            .ty
            .pointee()
            .filter(|ty| ty.shape() == value.ty.shape())
            .map(|_| value.operand())?;
        let whole =
            self.apply(Op::FpRoundToIntegral, &[Expr::rounding(Rounding::TowardZero).into(), x]);
        self.store_through(out, whole);
        let (rest, infinite) = (self.rounded(Op::FpSub, &[x, whole]), self.is(Class::Infinite, x));
        let magnitude = self.apply(Op::FpAbs, &[rest]);
        let magnitude = self.ite(infinite, number(format, 0), magnitude);
        Some(self.like_sign_of(x, magnitude, format))
    }

    fn store_through(&mut self, pointer: &Value, value: Operand) {
        let place = self.access_behind(pointer);
        self.emit(Instruction::Store(place, value));
    }
}

pub(super) fn wide(format: Format) -> Option<Format> {
    Format::new(WIDE_EXPONENT_BITS, format.precision()).ok().filter(|wide| wide.width() <= 128)
}
