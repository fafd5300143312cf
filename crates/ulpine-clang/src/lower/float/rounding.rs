//! The rounding mode, which `fesetround` changes.
//!
//! A ghost holds the value of the `FE_` macro. A program that never sets the mode has no such
//! ghost, and its mode is a constant.

use ulpine_filter::{Float, Format, Rounding};
use ulpine_ir::{Emit, FloatStep, Operand, Place, Setting, Variable};
use ulpine_term::Op;
use ulpine_term::expr::Expr;

use super::Floats;
use crate::arithmetic::Architecture;
use crate::lower::code::value::Value;

/// An exponent field wide enough to scale any `long double` exactly.
pub(in crate::lower) const WIDE_EXPONENT_BITS: u32 = 19;

pub(in crate::lower) fn wide(format: Format) -> Option<Format> {
    Format::new(WIDE_EXPONENT_BITS, format.precision()).ok().filter(|wide| wide.width() <= 128)
}

/// In the order of [`ulpine_ir::Target::directed_modes`].
const DIRECTED: [Rounding; 3] = [Rounding::Up, Rounding::Down, Rounding::TowardZero];

impl Floats<'_> {
    /// The compiler works out a static initialiser, and rounds to nearest.
    pub(super) fn rounding_ghost(&self) -> Option<Place> {
        let ghost = self.environment.rounding.filter(|_| !self.code.is_static)?;
        Some(Variable::Global(ghost).into())
    }

    /// What `fegetround` gives.
    fn rounding_macro(&mut self) -> Value {
        match self.rounding_ghost() {
            Some(ghost) => {
                let whole = self.code.load(self.file.types(), ghost, &self.file.types().int());
                let mode = self.macro_in(whole.operand());
                self.code.scalar_value(whole.ty, mode)
            }
            None => self.code.int_constant(0),
        }
    }

    /// Whether the value is that of each of the directed modes.
    fn are_directed(&mut self, value: &Value) -> Vec<Operand> {
        let macros = self.file.types().target.directed_modes.into_iter().flatten();
        macros.map(|known| self.code.equals(value.operand(), self.code.int, known.into())).collect()
    }

    /// x86 has a mode for the x87 too, which a write to MXCSR leaves as it was.
    fn has_two_modes(&self) -> bool {
        self.environment.control.is_written
            && self.fpu.arithmetic.architecture() == Architecture::X86
    }

    /// The mode in which a math function here runs.
    pub(in crate::lower) fn rounding_mode(&mut self) -> Operand {
        self.rounding_mode_of(None)
    }

    /// The mode of an operation here, in this format or else in any.
    pub(super) fn rounding_mode_of(&mut self, format: Option<Format>) -> Operand {
        let nearest = Expr::rounding(Rounding::NearestEven).into();
        if self.rounding_ghost().is_none() {
            return nearest;
        }
        let current = self.rounding_macro();
        let modes = self.are_directed(&current).into_iter().zip(DIRECTED);
        let mut mode = modes.fold(nearest, |other, (is_it, mode)| {
            self.code.ite(is_it, Expr::rounding(mode).into(), other)
        });
        let arithmetic = &self.fpu.arithmetic;
        let is_native = arithmetic.is_native(format.unwrap_or(Format::BINARY64));
        if arithmetic.ignores_rounding {
            mode = self.code.step(FloatStep::Movable(Setting::Rounding), &[mode]);
        }
        if self.has_two_modes() && format.is_none_or(|format| format.width() > 64) {
            self.code.step(FloatStep::X87Mode, &[mode])
        } else if is_native {
            mode
        } else {
            let ignores =
                self.code.unknown_truth(self.code.gap("the rounding mode of soft floats"));
            self.code.ite(ignores, nearest, mode)
        }
    }

    /// An operation in the program's rounding mode.
    pub(in crate::lower) fn rounded(&mut self, op: Op, args: &[Operand]) -> Operand {
        let mode = self.rounding_mode();
        self.code.apply(op, &[&[mode], args].concat())
    }

    pub(in crate::lower) fn rounding_function(
        &mut self,
        name: &str,
        arguments: &[Value],
    ) -> Option<Value> {
        self.file.types().target.directed_modes?;
        let wished = match (name, arguments) {
            ("fegetround", []) if !self.has_two_modes() => return Some(self.rounding_macro()),
            ("fesetround", [wished]) if wished.ty.int() == self.file.types().int().int() => wished,
            _ => return None,
        };
        let (ghost, zero) = (self.rounding_ghost()?, self.code.int_constant(0));
        let mut known = self.are_directed(wished);
        known.push(self.code.equals(wished.operand(), self.code.int, 0));
        let (is_valid, old) = (self.code.any(&known), self.rounding_macro());
        let new = self.code.ite(is_valid, wished.operand(), old.operand());
        self.set_macro(ghost, new);
        let refusal = self.code.one_or(-1, "the non-zero value of `fesetround`");
        let result = self.code.ite(is_valid, zero.operand(), refusal);
        Some(self.code.scalar_value(zero.ty, result))
    }

    /// Whether an operation overflows in a directed mode, which may then give the greatest finite
    /// value instead of an infinity. `None` where that cannot happen or the code is not the user's.
    pub(in crate::lower) fn saturates(
        &mut self,
        op: Op,
        format: Format,
        args: &[Operand],
    ) -> Option<Operand> {
        self.rounding_ghost().filter(|_| !self.code.quiet)?;
        let current = self.rounding_macro();
        let is_nearest = self.code.equals(current.operand(), self.code.int, 0);
        let is_directed = self.code.not(is_nearest);
        let toward_zero = Operand::from(Expr::rounding(Rounding::TowardZero));
        let greatest = Float::greatest(format);
        let (size, limit, order, is_sure) = match wide(format) {
            // With room for the exponent, the result shows how large it should have been.
            Some(wide) => {
                let widen = Op::FpConvert(wide);
                let mut widened = vec![toward_zero];
                widened.extend(args.iter().map(|arg| self.code.apply(widen, &[toward_zero, *arg])));
                let size = match op {
                    Op::FpConvert(_) => widened[1],
                    _ => self.code.apply(op, &widened),
                };
                (size, greatest.convert(wide, Rounding::TowardZero), Op::FpLt, Expr::TRUE.into())
            }
            None => {
                let size = self.code.apply(op, &[&[toward_zero], args].concat());
                let is_sure = self.code.unknown_truth(self.code.gap("overflow in a directed mode"));
                (size, greatest, Op::FpLeq, is_sure)
            }
        };
        let size = self.code.apply(Op::FpAbs, &[size]);
        let is_beyond = self.code.apply(order, &[Expr::float(&limit).into(), size]);
        Some(self.code.all(&[is_directed, is_beyond, is_sure]))
    }
}
