//! The floating-point unit's control register: MXCSR, FPSCR and FPCR.
//!
//! Its switches are kept in the ghost of the rounding mode, above the bits of the `FE_` macros.

use ulpine_ir::types::Type;
use ulpine_ir::{
    Computation, Emit, Exit, FloatStep, Instruction, Operand, Place, Setting, Shape, Side,
};
use ulpine_term::Op;
use ulpine_term::expr::{Expr, Sort};

use super::Floats;
use crate::arithmetic::Architecture;
use crate::lower::code::Builder;
use crate::lower::code::value::Value;

/// The ghost's bit that says that the register has been written. The two switches come above it.
const WRITTEN: u32 = 28;

/// Where the register has the two bits of the rounding mode, and each switch.
struct Layout {
    rounding: u32,
    operands: u32,
    results: u32,
}

fn switch(side: Side) -> u32 {
    WRITTEN + 1 + side as u32
}

impl Floats<'_> {
    fn layout(&self) -> Option<(Layout, Place)> {
        let layout = match self.fpu.arithmetic.architecture() {
            Architecture::X86 => Layout { rounding: 13, operands: 6, results: 15 },
            Architecture::Arm => Layout { rounding: 22, operands: 24, results: 24 },
            Architecture::Other => return None,
        };
        Some((layout, self.rounding_ghost().filter(|_| self.environment.control.is_written)?))
    }

    /// Where the `FE_` macros have their two bits.
    fn macro_bits(&self) -> u32 {
        self.file.types().target.directed_modes.map_or(0, |[.., both]| both.trailing_zeros())
    }

    /// The ghost, less its switches.
    pub(super) fn macro_in(&mut self, ghost: Operand) -> Operand {
        match self.environment.control.is_written {
            true => with_field(self.code, ghost, WRITTEN, 3, Expr::bits(3, 0).into()),
            false => ghost,
        }
    }

    pub(super) fn set_macro(&mut self, ghost: Place, mode: Operand) {
        let mut mode = self.code.step(FloatStep::Sets(Setting::Rounding), &[mode]);
        if self.environment.control.is_written {
            let old = ghost_word(self.code, ghost.clone());
            let switches = field(self.code, old, WRITTEN, 3);
            mode = with_field(self.code, mode, WRITTEN, 3, switches);
        }
        self.code.emit(Instruction::Store(ghost, mode));
    }

    /// Whether this side of an operation here is flushed. `None` if it never is.
    pub(super) fn flushes(&mut self, side: Side) -> Option<Operand> {
        let is_on = self.switch_of(side)?;
        let may_move = self.environment.control.is_written && self.fpu.arithmetic.optimises;
        Some(if may_move {
            self.code.step(FloatStep::Movable(Setting::Flushing), &[is_on])
        } else {
            is_on
        })
    }

    fn switch_of(&mut self, side: Side) -> Option<Operand> {
        let at_first = self.starts_flushing(side);
        let Some((_, ghost)) = self.layout() else { return at_first };
        let word = ghost_word(self.code, ghost);
        let (is_written, is_on) =
            (has_bit(self.code, word, WRITTEN), has_bit(self.code, word, switch(side)));
        Some(self.code.ite(is_written, is_on, at_first.unwrap_or(Expr::FALSE.into())))
    }

    /// `None` if the register has no model here.
    pub(in crate::lower) fn read_control(&mut self) -> Option<Value> {
        let (layout, ghost) = self.layout()?;
        let rest = self.code.unknown(
            self.file.types(),
            Type::integer(32, false),
            self.code.gap("the rest of the FPU's register"),
        );
        let ghost = ghost_word(self.code, ghost);
        let mode = field(self.code, ghost, self.macro_bits(), 2);
        let mut word = with_field(self.code, rest.operand(), layout.rounding, 2, mode);
        for (side, at) in [(Side::Operands, layout.operands), (Side::Results, layout.results)] {
            let is_on = self.switch_of(side)?;
            let bit = self.code.ite(is_on, Expr::bits(1, 1).into(), Expr::bits(1, 0).into());
            word = with_field(self.code, word, at, 1, bit);
        }
        Some(rest.with(word))
    }

    pub(in crate::lower) fn write_control(&mut self, value: &Value) {
        let (Some((layout, ghost)), Some(int)) = (self.layout(), value.ty.int()) else {
            return self.lose_control();
        };
        let word = self.code.resize(value.operand(), int, 32);
        let mode = field(self.code, word, layout.rounding, 2);
        let mode = self.code.step(FloatStep::Sets(Setting::Rounding), &[mode]);
        let mut new =
            with_field(self.code, Expr::bits(32, 1 << WRITTEN).into(), self.macro_bits(), 2, mode);
        for (side, at) in [(Side::Operands, layout.operands), (Side::Results, layout.results)] {
            let bit = field(self.code, word, at, 1);
            let bit = self.code.step(FloatStep::Sets(Setting::Flushing), &[bit]);
            new = with_field(self.code, new, switch(side), 1, bit);
        }
        self.code.emit(Instruction::Store(ghost, new));
    }

    pub(in crate::lower) fn lose_control(&mut self) {
        self.code.exit(Exit::Lost(self.code.gap("the write to the FPU's control register")));
    }
}

fn field(code: &mut Builder, word: Operand, low: u32, width: u32) -> Operand {
    code.apply(Op::Extract { high: low + width - 1, low }, &[word])
}

fn has_bit(code: &mut Builder, word: Operand, bit: u32) -> Operand {
    let field = field(code, word, bit, 1);
    code.apply(Op::Equal, &[field, Expr::bits(1, 1).into()])
}

/// The word with these bits in place of those from `low` up, which are not at either end.
fn with_field(code: &mut Builder, word: Operand, low: u32, width: u32, bits: Operand) -> Operand {
    let (above, below) =
        (field(code, word, low + width, 32 - low - width), field(code, word, 0, low));
    let rest = code.apply(Op::Concat, &[bits, below]);
    code.apply(Op::Concat, &[above, rest])
}

fn ghost_word(code: &mut Builder, ghost: Place) -> Operand {
    code.compute(Computation::Load(ghost, Shape::Number(Sort::Bits(32))))
}
