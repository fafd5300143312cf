//! The compiler's builtins: those that we model, those that touch nothing, and all the others.

use ulpine_ir::gap::{Cause, Gap};
use ulpine_ir::types::Type;
use ulpine_ir::{Instruction, Undefined};
use ulpine_term::expr::Expr;

use super::{Library, is_disruptive};
use crate::lower::code::value::Value;
use crate::lower::file::callee::is_standard;
use crate::tree::Node;
use crate::words::is_among;

/// These order accesses or wait, so what a handler or a device has written shows after them.
const BARRIERS: &str = "arm_dmb arm_dsb arm_isb arm_wfi arm_wfe arm_yield __dmb __dsb __isb __wfi __wfe \
    __sync_synchronize __atomic_thread_fence __atomic_signal_fence __c11_atomic_thread_fence \
    __c11_atomic_signal_fence ia32_mfence ia32_lfence ia32_sfence ia32_pause _mm_mfence _mm_lfence \
    _mm_sfence _mm_pause riscv_pause";

/// These change no variable. What they give is unknown.
const HARMLESS: &str = "prefetch arm_prefetch arm_nop arm_sev arm_sevl arm_dbg arm_clrex va_end debugtrap \
    return_address frame_address extract_return_addr readcyclecounter ia32_rdtsc cpu_init cpu_is \
    cpu_supports __clear_cache __atomic_always_lock_free __atomic_is_lock_free __c11_atomic_is_lock_free \
    flt_rounds complex powi powif powil nans nansf nansl issignaling issubnormal iszero isfpclass \
    canonicalize canonicalizef is_aligned align_up align_down LINE FILE FUNCTION \
    arm_rsr arm_rsr64 arm_rsrp arm_ldrex arm_ldaex arm_get_fpscr ia32_stmxcsr arm_cls arm_cls64 arm_sel \
    arm_qadd arm_qsub arm_qdbl arm_qadd8 arm_qadd16 arm_qsub8 arm_qsub16 arm_qasx arm_qsax \
    arm_sadd8 arm_sadd16 arm_ssub8 arm_ssub16 arm_sasx arm_ssax arm_shadd8 arm_shadd16 arm_shsub8 \
    arm_shsub16 arm_shasx arm_shsax arm_uadd8 arm_uadd16 arm_usub8 arm_usub16 arm_uasx arm_usax \
    arm_uqadd8 arm_uqadd16 arm_uqsub8 arm_uqsub16 arm_uqasx arm_uqsax arm_uhadd8 arm_uhadd16 \
    arm_uhsub8 arm_uhsub16 arm_uhasx arm_uhsax arm_usad8 arm_usada8 arm_ssat16 arm_usat16 \
    arm_sxtb16 arm_sxtab16 arm_uxtb16 arm_uxtab16 arm_smuad arm_smuadx arm_smusd arm_smusdx \
    arm_smlad arm_smladx arm_smlsd arm_smlsdx arm_smlald arm_smlaldx arm_smlsld arm_smlsldx \
    arm_smulbb arm_smulbt arm_smultb arm_smultt arm_smulwb arm_smulwt arm_smlabb arm_smlabt \
    arm_smlatb arm_smlatt arm_smlawb arm_smlawt arm_crc32b arm_crc32h arm_crc32w arm_crc32d \
    arm_crc32cb arm_crc32ch arm_crc32cw arm_crc32cd";

/// These are known, and are unknown code to us: they write through their arguments, or jump.
const WRITERS: &str = "va_start va_copy c23_va_start trap arm_strex arm_stlex";

impl Library<'_> {
    /// `None` if this is no builtin, or is one that stands for a function of the library.
    pub(super) fn builtin(
        &mut self,
        callee: &Node,
        arguments: &[Value],
        ty: &Type,
    ) -> Option<Value> {
        let name = callee.name.strip_prefix("__builtin_").unwrap_or(&callee.name);
        let is_intrinsic = |(declaration, _): &(&Node, _)| {
            declaration.is_implicit && declaration.has("BuiltinAttr") && name.starts_with('_')
        };
        let is_builtin =
            callee.name != name || self.file.declared.get(name).is_some_and(is_intrinsic);
        if !is_builtin || is_standard(name) || is_among(name, WRITERS) || is_disruptive(name) {
            return None;
        }
        let gap = self.code.gap(format!("the call of `{}`", callee.name));
        if name == "assume_aligned" && self.file.testing {
            self.require_promised_alignment(arguments);
        }
        match (name, arguments) {
            (
                "expect"
                | "expect_with_probability"
                | "unpredictable"
                | "assume_aligned"
                | "speculation_safe_value",
                [first, ..],
            ) => {
                return Some(first.clone());
            }
            _ if is_among(name, BARRIERS) => self.code.emit(Instruction::Barrier(gap.clone())),
            _ if is_among(name, HARMLESS)
                || self.file.unit.compilation.ignore.contains(&callee.name.to_string()) => {}
            _ if name.starts_with("__sync_") || self.never_returns(callee, ty) => return None,
            _ => {
                let modelled = self
                    .bit_builtin(name, arguments, ty)
                    .or_else(|| self.checked_arithmetic(name, arguments));
                return Some(
                    modelled.unwrap_or_else(|| self.unfamiliar_builtin(callee, arguments, ty)),
                );
            }
        }
        self.float_faults(arguments, ty, &gap);
        Some(self.code.unknown(self.file.types(), ty.clone(), gap))
    }

    /// A test's own arrays and `malloc`'s blocks have no more than the alignment of any type.
    fn require_promised_alignment(&mut self, arguments: &[Value]) {
        let plain = |value: &Value| self.file.unit.sources.text(value.span).parse::<u64>().ok();
        let instruction = match (arguments, arguments.get(1).and_then(plain)) {
            ([pointer, _], Some(bytes @ 1..=8)) if pointer.ty.pointee().is_some() => {
                Instruction::Aligned(pointer.operand(), bytes)
            }
            _ => {
                let cause = Cause::Improper("promise an alignment that may not hold");
                Instruction::Doubt(Expr::TRUE.into(), Gap { cause, at: self.code.at })
            }
        };
        self.code.emit(instruction);
    }

    /// Clang's `const` is no guide: it says that of barriers, too.
    fn unfamiliar_builtin(&mut self, callee: &Node, arguments: &[Value], ty: &Type) -> Value {
        let (what, name) =
            (format!("the builtin `{}`", callee.name).into(), callee.name.as_str().into());
        let gap = Gap { cause: Cause::Unfamiliar { what, name }, at: self.code.at };
        if arguments.iter().any(|argument| argument.ty.pointee().is_some()) {
            self.code.hazard(Undefined::OutOfBounds, gap.clone());
        }
        self.float_faults(arguments, ty, &gap);
        self.code.emit(Instruction::Clobber { gap: gap.clone(), calls: true });
        self.code.unknown(self.file.types(), ty.clone(), gap)
    }
}
