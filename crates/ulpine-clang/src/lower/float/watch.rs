//! Finds out whether any code touches the floating-point unit's control register.

use ulpine_ir::source::Span;
use ulpine_ir::{Premise, Role};

use super::assembly::Access;
use crate::clang::Unit;
use crate::lower::file::File;
use crate::lower::tables::Tables;
use crate::tree::Node;
use crate::words::is_among;

/// Functions and builtins, without `__builtin_`, that give the register and that set it.
pub(in crate::lower) const CONTROL_READERS: &str = "_mm_getcsr ia32_stmxcsr arm_get_fpscr aarch64_get_fpcr \
    __get_FPSCR";

pub(in crate::lower) const CONTROL_WRITERS: &str = "_mm_setcsr ia32_ldmxcsr arm_set_fpscr aarch64_set_fpcr \
    __set_FPSCR";

/// The others that may change it.
const UNMODELLED: &str = "fesetenv* fesetmode* feupdateenv* fpsetround* set_flt_rounds* \
    _controlfp* _control87* __control87_2* _fpreset* __ieee_status* __fp_status* ia32_fxrstor* \
    ia32_xrstor* ia32_fldenv* aarch64_set_fpcr64*";

/// `__arm_wsr("fpcr", x)` names the register in a string.
pub(in crate::lower) fn is_unmodelled_writer(name: &str, text: impl FnOnce() -> String) -> bool {
    is_among(name, UNMODELLED)
        || (name.starts_with("arm_wsr") && text().to_lowercase().contains("fp"))
}

/// Cortex-M's FPDSCR, from which each new context takes its switches.
const FPDSCR: i128 = 0xE000_EF3C;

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

/// This must see every unit before any code is lowered.
pub(in crate::lower) fn watch_control_register(units: &[Unit], file: &File, program: &mut Tables) {
    let mut sets_mode = false;
    for unit in units {
        let arithmetic = &unit.arithmetic;
        program.environment.assumptions.extend(arithmetic.assumptions().map(String::from));
        program.warnings.extend(arithmetic.warning.clone());
        program.environment.control.may_flush |= arithmetic.may_flush;
        // CMSIS gives every file a function that writes the register.
        let is_live = |node: &&Node| node.is_used || node.storage_class != "static" || !node.inline;
        for node in unit.root.inner.iter().filter(is_live).flat_map(Node::descendants) {
            let named = node.referenced_decl.as_ref().map_or("", |it| &it.name);
            let name = named.trim_start_matches("__builtin_");
            let callee = node.callee().map_or("", |it| it.name.trim_start_matches("__builtin_"));
            let access = Access::of(node, &unit.sources);
            let writes = is_among(name, CONTROL_WRITERS) || access == Some(Access::Write);
            sets_mode |= writes || name == "fesetround";
            program.environment.control.is_written |= writes;
            program.environment.control.may_flush |= writes
                || access == Some(Access::Unmodelled)
                || is_unmodelled_writer(callee, || unit.sources.text(node.span(&unit.sources)))
                || (node.kind == "MemberExpr" && node.name == "FPDSCR")
                || (node.cast_kind == "IntegralToPointer" && address(node) == Some(FPDSCR))
                || (node.kind == "IntegerLiteral" && node.integer() == Some(FPDSCR));
        }
    }
    if sets_mode && file.types().target.directed_modes.is_some() {
        let ghost = program.new_global(file, "", file.types().int(), Span::default(), Role::Ghost);
        program.environment.rounding = Some(ghost);
        program.environment.premises.insert(Premise::Rounding);
    }
}
