//! The floating-point unit's control register: MXCSR, FPSCR and FPCR.
//!
//! Its switches are kept in the ghost of the rounding mode, above the bits of the `FE_` macros.

use ulpine_ir::source::Span;
use ulpine_ir::types::Type;
use ulpine_ir::*;
use ulpine_term::Op;
use ulpine_term::expr::{Expr, Sort};

use super::assembly::Access;
use crate::arithmetic::Architecture;
use crate::clang::Unit;
use crate::lower::{Lowering, Value};
use crate::tree::Node;

/// The ghost's bit that says that the register has been written. The two switches come above it.
const WRITTEN: u32 = 28;

/// Functions and builtins, without `__builtin_`, that give the register and that set it.
const READERS: [&str; 5] =
    ["_mm_getcsr", "ia32_stmxcsr", "arm_get_fpscr", "aarch64_get_fpcr", "__get_FPSCR"];
const WRITERS: [&str; 5] =
    ["_mm_setcsr", "ia32_ldmxcsr", "arm_set_fpscr", "aarch64_set_fpcr", "__set_FPSCR"];

/// The beginnings of the others that may change it.
const UNMODELLED: [&str; 15] = [
    "fesetenv",
    "fesetmode",
    "feupdateenv",
    "fpsetround",
    "set_flt_rounds",
    "_controlfp",
    "_control87",
    "__control87_2",
    "_fpreset",
    "__ieee_status",
    "__fp_status",
    "ia32_fxrstor",
    "ia32_xrstor",
    "ia32_fldenv",
    "aarch64_set_fpcr64",
];

/// Cortex-M's FPDSCR, from which each new context takes its switches.
const FPDSCR: i128 = 0xE000_EF3C;

/// Where the register has the two bits of the rounding mode, and each switch.
struct Layout {
    rounding: u32,
    operands: u32,
    results: u32,
}

fn switch(side: Side) -> u32 {
    WRITTEN + 1 + side as u32
}

/// The value of a base and offsets, as headers write a register's address.
fn address(node: &Node) -> Option<i128> {
    let node = node.bare();
    match (&*node.opcode, &node.inner[..]) {
        ("+", [a, b]) => address(a)?.checked_add(address(b)?),
        ("|", [a, b]) => Some(address(a)? | address(b)?),
        ("", [inner]) if !node.cast_kind.is_empty() => address(inner),
        _ => node.integer(),
    }
}

/// `__arm_wsr("fpcr", x)` names the register in a string.
fn is_unmodelled_writer(name: &str, text: impl FnOnce() -> String) -> bool {
    UNMODELLED.iter().any(|start| name.starts_with(start))
        || (name.starts_with("arm_wsr") && text().to_lowercase().contains("fp"))
}

impl Lowering<'_> {
    /// This must see every unit before any code is lowered.
    pub(in crate::lower) fn watch_control_register(&mut self, units: &[Unit]) {
        let mut sets_mode = false;
        for unit in units {
            let arithmetic = &unit.arithmetic;
            self.environment.assumptions.extend(arithmetic.assumptions().map(String::from));
            self.warnings.extend(arithmetic.warning.clone());
            self.environment.control.may_flush |= arithmetic.may_flush;
            // CMSIS gives every file a function that writes the register.
            let is_live =
                |node: &&Node| node.is_used || node.storage_class != "static" || !node.inline;
            for node in unit.root.inner.iter().filter(is_live).flat_map(Node::descendants) {
                let named = node.referenced_decl.as_ref().map_or("", |it| &it.name);
                let name = named.trim_start_matches("__builtin_");
                let callee =
                    node.callee().map_or("", |it| it.name.trim_start_matches("__builtin_"));
                let access = Access::of(node, &unit.sources);
                let writes = WRITERS.contains(&name) || access == Some(Access::Write);
                sets_mode |= writes || name == "fesetround";
                self.environment.control.is_written |= writes;
                self.environment.control.may_flush |= writes
                    || access == Some(Access::Unmodelled)
                    || is_unmodelled_writer(callee, || unit.sources.text(node.span(&unit.sources)))
                    || (node.kind == "MemberExpr" && node.name == "FPDSCR")
                    || (node.cast_kind == "IntegralToPointer" && address(node) == Some(FPDSCR))
                    || (node.kind == "IntegerLiteral" && node.integer() == Some(FPDSCR));
            }
        }
        if sets_mode && self.types().target.directed_modes.is_some() {
            let ghost = self.new_global("", self.types().int(), Span::default(), Role::Ghost);
            self.environment.rounding = Some(ghost);
            self.environment.premises.insert(Premise::Rounding);
        }
    }

    fn layout(&self) -> Option<(Layout, Place)> {
        let layout = match self.body.arithmetic.architecture() {
            Architecture::X86 => Layout { rounding: 13, operands: 6, results: 15 },
            Architecture::Arm => Layout { rounding: 22, operands: 24, results: 24 },
            Architecture::Other => return None,
        };
        Some((layout, self.rounding_ghost().filter(|_| self.environment.control.is_written)?))
    }

    fn field(&mut self, word: Operand, low: u32, width: u32) -> Operand {
        self.apply(Op::Extract { high: low + width - 1, low }, &[word])
    }

    fn has_bit(&mut self, word: Operand, bit: u32) -> Operand {
        let field = self.field(word, bit, 1);
        self.apply(Op::Equal, &[field, Expr::bits(1, 1).into()])
    }

    /// The word with these bits in place of those from `low` up, which are not at either end.
    fn with_field(&mut self, word: Operand, low: u32, width: u32, bits: Operand) -> Operand {
        let (above, below) =
            (self.field(word, low + width, 32 - low - width), self.field(word, 0, low));
        let rest = self.apply(Op::Concat, &[bits, below]);
        self.apply(Op::Concat, &[above, rest])
    }

    fn ghost_word(&mut self, ghost: Place) -> Operand {
        self.compute(Computation::Load(ghost, Shape::Number(Sort::Bits(32))))
    }

    /// Where the `FE_` macros have their two bits.
    fn macro_bits(&self) -> u32 {
        self.types().target.directed_modes.map_or(0, |[.., both]| both.trailing_zeros())
    }

    /// The ghost, less its switches.
    pub(in crate::lower) fn macro_in(&mut self, ghost: Operand) -> Operand {
        match self.environment.control.is_written {
            true => self.with_field(ghost, WRITTEN, 3, Expr::bits(3, 0).into()),
            false => ghost,
        }
    }

    pub(in crate::lower) fn set_macro(&mut self, ghost: Place, mode: Operand) {
        let mut mode = self.step(FloatStep::Sets(Setting::Rounding), &[mode]);
        if self.environment.control.is_written {
            let old = self.ghost_word(ghost.clone());
            let switches = self.field(old, WRITTEN, 3);
            mode = self.with_field(mode, WRITTEN, 3, switches);
        }
        self.emit(Instruction::Store(ghost, mode));
    }

    /// Whether this side of an operation here is flushed. `None` if it never is.
    pub(super) fn flushes(&mut self, side: Side) -> Option<Operand> {
        let is_on = self.switch_of(side)?;
        let may_move = self.environment.control.is_written && self.body.arithmetic.optimises;
        Some(if may_move {
            self.step(FloatStep::Movable(Setting::Flushing), &[is_on])
        } else {
            is_on
        })
    }

    fn switch_of(&mut self, side: Side) -> Option<Operand> {
        let at_first = self.starts_flushing(side);
        let Some((_, ghost)) = self.layout() else { return at_first };
        let word = self.ghost_word(ghost);
        let (is_written, is_on) = (self.has_bit(word, WRITTEN), self.has_bit(word, switch(side)));
        Some(self.ite(is_written, is_on, at_first.unwrap_or(Expr::FALSE.into())))
    }

    /// `None` if the register has no model here.
    pub(super) fn read_control(&mut self) -> Option<Value> {
        let (layout, ghost) = self.layout()?;
        let rest =
            self.unknown(Type::integer(32, false), self.gap("the rest of the FPU's register"));
        let ghost = self.ghost_word(ghost);
        let mode = self.field(ghost, self.macro_bits(), 2);
        let mut word = self.with_field(rest.operand(), layout.rounding, 2, mode);
        for (side, at) in [(Side::Operands, layout.operands), (Side::Results, layout.results)] {
            let is_on = self.switch_of(side)?;
            let bit = self.ite(is_on, Expr::bits(1, 1).into(), Expr::bits(1, 0).into());
            word = self.with_field(word, at, 1, bit);
        }
        Some(rest.with(word))
    }

    pub(super) fn write_control(&mut self, value: &Value) {
        let Some((layout, ghost)) = self.layout().filter(|_| value.ty.int().is_some()) else {
            return self.lose_control();
        };
        let word = self.convert(value.clone(), &Type::integer(32, false)).operand();
        let mode = self.field(word, layout.rounding, 2);
        let mode = self.step(FloatStep::Sets(Setting::Rounding), &[mode]);
        let mut new =
            self.with_field(Expr::bits(32, 1 << WRITTEN).into(), self.macro_bits(), 2, mode);
        for (side, at) in [(Side::Operands, layout.operands), (Side::Results, layout.results)] {
            let bit = self.field(word, at, 1);
            let bit = self.step(FloatStep::Sets(Setting::Flushing), &[bit]);
            new = self.with_field(new, switch(side), 1, bit);
        }
        self.emit(Instruction::Store(ghost, new));
    }

    pub(super) fn lose_control(&mut self) {
        self.exit(Exit::Lost(self.gap("the write to the FPU's control register")));
    }

    pub(super) fn control_function(
        &mut self,
        name: &str,
        arguments: &[Value],
        ty: &Type,
    ) -> Option<Value> {
        match arguments {
            [] if READERS.contains(&name) => return self.read_control(),
            [value] if WRITERS.contains(&name) => self.write_control(value),
            _ if is_unmodelled_writer(name, || self.unit.sources.text(self.body.at)) => {
                self.lose_control()
            }
            _ => return None,
        }
        Some(self.convert(self.void(), ty))
    }
}
