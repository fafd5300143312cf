//! The values that registers and memory cells hold.

use std::rc::Rc;

use smallvec::SmallVec;
use ulpine::{Class, Float, Format, Op};
use ulpine_ir::gap::{Cause, Gap};
use ulpine_ir::types::Shape;
use ulpine_term::expr::{Expr, Sort};

use super::Machine;
use super::float::Origin;
use super::pointer::{Pointer, Target};

/// x87 stores the leading bit of the significand, which all the other formats leave out.
const X87_PRECISION: u32 = 64;

#[derive(Clone, PartialEq)]
pub(super) enum Scalar {
    Word(Expr),
    /// The solver has one NaN, so C's sign and payload are kept beside the value. They reach the
    /// solver only if the program looks at them.
    Float {
        value: Expr,
        nan_bits: Expr,
        origin: Option<Rc<Origin>>,
    },
    Pointer(Pointer),
}

impl Scalar {
    pub(super) fn float(value: Expr, nan_bits: Expr) -> Scalar {
        Scalar::Float { value, nan_bits, origin: None }
    }

    pub(super) fn expr(&self) -> Expr {
        match self {
            Scalar::Word(value) | Scalar::Float { value, .. } => *value,
            Scalar::Pointer(_) => unreachable!("the lowering does no arithmetic on pointers"),
        }
    }

    pub(super) fn pointer(&self) -> &Pointer {
        match self {
            Scalar::Pointer(pointer) => pointer,
            _ => unreachable!("the lowering follows only pointers"),
        }
    }

    pub(super) fn shape(&self) -> Shape {
        if let Scalar::Pointer(_) = self { Shape::Pointer } else { Shape::Number(self.expr().sort) }
    }
}

impl Machine<'_> {
    pub(super) fn size_of(&self, value: &Scalar) -> u64 {
        value.shape().size(&self.program.types.target)
    }

    pub(super) fn unknown(&mut self, shape: Shape, gap: Gap) -> Scalar {
        let graph = &mut self.trace.graph;
        match shape {
            Shape::Pointer => Scalar::Pointer(Pointer::to(Target::Unknown(gap))),
            Shape::Number(sort @ Sort::Float(_)) => {
                let value = graph.unknown(sort, gap.clone());
                let float =
                    Scalar::float(value, graph.unknown(Sort::Bits(sort.width()), gap.clone()));
                if self.may_be_product(&gap) { self.as_any_product(float) } else { float }
            }
            Shape::Number(sort) => Scalar::Word(graph.unknown(sort, gap)),
        }
    }

    /// The gap, if the value is just an unknown.
    pub(super) fn gap_of(&self, value: &Scalar) -> Option<&Gap> {
        if let Scalar::Pointer(_) = value { None } else { self.trace.graph.gap(value.expr()) }
    }

    /// The result of arithmetic. If it is a NaN, its bits vary with the processor and compiler.
    pub(super) fn computed(&mut self, value: Expr) -> Scalar {
        let Sort::Float(format) = value.sort else { return Scalar::Word(value) };
        let nan_bits = match (value.constant(), self.is_nan(value)) {
            (Some(bits), Expr::FALSE) => Expr::bits(format.width(), bits),
            _ => {
                let gap =
                    self.gap(Cause::Unspecified("the sign and payload of the NaN that is made"));
                self.trace.graph.unknown(Sort::Bits(format.width()), gap)
            }
        };
        Scalar::float(value, nan_bits)
    }

    pub(super) fn apply(&mut self, op: Op, args: &[Scalar]) -> Scalar {
        match (op, args) {
            (Op::Ite, [condition, yes, no]) => self.choose(condition.expr(), yes, no),
            (Op::FpFromBits(format), [bits]) => self.float_of(format, bits.expr()),
            (Op::FpToBits, &[Scalar::Float { value, nan_bits, .. }]) => {
                Scalar::Word(self.encoding(value, nan_bits))
            }
            (Op::FpNeg | Op::FpAbs, &[Scalar::Float { value, nan_bits, .. }]) => {
                let (graph, top) = (&mut self.trace.graph, value.sort.width() - 1);
                let (sign, rest) =
                    (graph.extract(nan_bits, top, 1), graph.extract(nan_bits, 0, top));
                let sign = if op == Op::FpNeg {
                    graph.apply(Op::BvNot, &[sign])
                } else {
                    Expr::bits(1, 0)
                };
                let result = Scalar::float(graph.apply(op, &[value]), graph.concat(sign, rest));
                self.signed_origin(op, &args[0], result)
            }
            _ => {
                let args: SmallVec<[_; 4]> = args.iter().map(Scalar::expr).collect();
                let value = self.trace.graph.apply(op, &args);
                if let [a, b] = args[..] {
                    self.note_comparison(op, [a, b]);
                }
                self.computed(value)
            }
        }
    }

    /// One of two values of the same shape.
    pub(super) fn choose(&mut self, condition: Expr, yes: &Scalar, no: &Scalar) -> Scalar {
        let graph = &mut self.trace.graph;
        match (yes, no) {
            (Scalar::Pointer(yes), Scalar::Pointer(no)) => {
                Scalar::Pointer(self.choose_pointer(condition, yes, no))
            }
            (
                Scalar::Float { value: a, nan_bits: in_a, .. },
                Scalar::Float { value: b, nan_bits: in_b, .. },
            ) => {
                let chosen =
                    Scalar::float(graph.ite(condition, *a, *b), graph.ite(condition, *in_a, *in_b));
                self.chosen_origin(condition, [yes, no], chosen)
            }
            _ => Scalar::Word(graph.ite(condition, yes.expr(), no.expr())),
        }
    }

    pub(super) fn sign_bit(&mut self, float: &Scalar) -> Expr {
        let &Scalar::Float { value, nan_bits, .. } = float else {
            unreachable!("only a float has a sign bit")
        };
        let (is_nan, graph) = (self.is_nan(value), &mut self.trace.graph);
        let sign = graph.extract(nan_bits, value.sort.width() - 1, 1);
        let is_set = graph.apply(Op::Equal, &[sign, Expr::bits(1, 1)]);
        let is_negative = graph.apply(Op::FpIs(Class::Negative), &[value]);
        graph.ite(is_nan, is_set, is_negative)
    }

    /// The value that the same bytes have as another shape of the same size.
    pub(super) fn reinterpret(&mut self, value: Scalar, shape: Shape) -> Scalar {
        if value.shape() == shape {
            return value;
        }
        if let Some(gap) = self.gap_of(&value) {
            return self.unknown(shape, gap.clone());
        }
        let bits = self.bytes_of(&value);
        match shape {
            Shape::Pointer if bits.constant() == Some(0) => {
                Scalar::Pointer(Pointer::to(Target::Null))
            }
            Shape::Pointer => self.unknown(shape, self.unmodelled("a pointer made from bytes")),
            Shape::Number(Sort::Float(format)) if format.precision() == X87_PRECISION => {
                self.x87_of(format, bits)
            }
            Shape::Number(Sort::Float(format)) => self.float_of(format, bits),
            Shape::Number(_) => Scalar::Word(bits),
        }
    }

    /// The value's bytes in memory, as one word.
    pub(super) fn bytes_of(&mut self, scalar: &Scalar) -> Expr {
        let width = 8 * self.size_of(scalar) as u32;
        match *scalar {
            Scalar::Word(word) => word,
            Scalar::Float { value, nan_bits, .. } if value.sort.width() == width => {
                let bits = self.encoding(value, nan_bits);
                self.note_encoding(scalar, bits);
                bits
            }
            Scalar::Float { value, nan_bits, .. } => {
                let bits = self.encoding(value, nan_bits);
                let (leading, graph) = (self.x87_leading_bit(bits), &mut self.trace.graph);
                let (head, fraction) = (graph.extract(bits, 63, 16), graph.extract(bits, 0, 63));
                let significand = graph.concat(leading, fraction);
                graph.concat(head, significand)
            }
            Scalar::Pointer(_) => {
                self.trace.graph.unknown(Sort::Bits(width), self.unmodelled("a pointer's bytes"))
            }
        }
    }

    pub(super) fn float_of(&mut self, format: Format, bits: Expr) -> Scalar {
        let float = Scalar::float(self.trace.graph.apply(Op::FpFromBits(format), &[bits]), bits);
        self.decoded_origin(bits, float)
    }

    fn x87_of(&mut self, format: Format, stored: Expr) -> Scalar {
        let graph = &mut self.trace.graph;
        let [head, leading, fraction] =
            [(64, 16), (63, 1), (0, 63)].map(|(low, n)| graph.extract(stored, low, n));
        let bits = graph.concat(head, fraction);
        let expected = self.x87_leading_bit(bits);
        let is_valid = self.trace.graph.apply(Op::Equal, &[leading, expected]);
        let invalid = self.unknown(
            Shape::Number(Sort::Float(format)),
            self.unmodelled("an invalid `long double`"),
        );
        let valid = self.float_of(format, bits);
        self.choose(is_valid, &valid, &invalid)
    }

    fn x87_leading_bit(&mut self, encoding: Expr) -> Expr {
        let exponent = self.trace.graph.extract(encoding, 63, 15);
        let is_tiny = self.trace.graph.is_zero(exponent);
        self.trace.graph.ite(is_tiny, Expr::bits(1, 0), Expr::bits(1, 1))
    }

    fn encoding(&mut self, value: Expr, nan_bits: Expr) -> Expr {
        if let Some((Op::FpFromBits(_), &[bits])) = self.trace.graph.application(value)
            && bits == nan_bits
        {
            return bits;
        }
        let Sort::Float(format) = value.sort else { unreachable!("only a float has an encoding") };
        let (is_nan, graph) = (self.is_nan(value), &mut self.trace.graph);
        // Whatever the bits that we hold, make them a NaN's. [`nan_encoding`] does the same.
        let (low, exponent_bits) = (format.precision() - 1, format.exponent_bits());
        let (sign, payload) =
            (graph.extract(nan_bits, format.width() - 1, 1), graph.extract(nan_bits, 0, low));
        let is_empty = graph.is_zero(payload);
        let payload = graph.ite(is_empty, Expr::bits(low, 1 << (low - 1)), payload);
        let head = graph.concat(sign, Expr::bits(exponent_bits, u128::MAX));
        let (as_nan, as_number) =
            (graph.concat(head, payload), graph.apply(Op::FpToBits, &[value]));
        graph.ite(is_nan, as_nan, as_number)
    }

    fn is_nan(&mut self, value: Expr) -> Expr {
        self.trace.graph.apply(Op::FpIs(Class::Nan), &[value])
    }
}

/// The NaN with the sign and payload of these bits, or the quiet one if they have no payload.
pub(super) fn nan_encoding(format: Format, bits: u128) -> u128 {
    let encode = |float: Float| Expr::float(&float).constant().unwrap_or_default();
    let has_payload = bits << (129 - format.precision()) != 0;
    bits | encode(if has_payload { Float::infinity(format, false) } else { Float::nan(format) })
}
