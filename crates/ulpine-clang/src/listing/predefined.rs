//! The macros that the build's compiler defines unasked, where ours defines others. The C library's
//! headers make `int32_t` and its kin from them.

use ulpine_ir::libm::Library;

use crate::compilation::flags::last_value;
use crate::compilation::macros::Macros;
use crate::compilation::{Compilation, Family};
use crate::words::is_among;

/// The version that a gcc is read as, where nothing tells its own.
const USUAL_GCC: [u32; 3] = [12, 2, 0];

/// Clang's alone, on every target.
const CLANGS: &str = "__clang* __llvm__ __BITINT_MAXWIDTH__ __FLOAT128__ __NO_MATH_INLINES \
    __CONSTANT_CFSTRINGS__ __OBJC_BOOL_IS_BOOL __POINTER_WIDTH__ __LITTLE_ENDIAN__ \
    __ARM_FEATURE_DIRECTED_ROUNDING __ARM_FEATURE_DIV __riscv_v_intrinsic";

/// Clang's alone, on 32-bit ARM and RISC-V.
const CLANGS_ON_CHIPS: &str = "_ILP32 __ILP32__ __arm __ARM_VFPV* __ARM_FPV5__";

/// `-U` and `-D` flags.
struct Changes<'m> {
    clangs: &'m Macros,
    flags: Vec<String>,
}

/// The flags that turn clang's macros into those of the build's compiler.
pub(super) fn changes(file: &Compilation, clangs: &Macros) -> Vec<String> {
    let mut changes = Changes { clangs, flags: Vec::new() };
    match file.compiler.dialect {
        Family::Gcc => {
            changes.identity(file);
            changes.integers(file);
            changes.floats(file);
            if clangs.has("__arm__") {
                changes.arm(file);
            }
        }
        Family::Clang => {
            let names = ["__clang_major__", "__clang_minor__", "__clang_patchlevel__"];
            names.iter().zip(&file.compiler.version).for_each(|(name, it)| changes.set(name, it));
        }
        Family::Unnamed => {}
    }
    if file.has_feature("single-precision-constant") {
        changes.double_limits();
    }
    changes.flags
}

impl Changes<'_> {
    fn set(&mut self, name: &str, value: impl std::fmt::Display) {
        let stem = name.split('(').next().unwrap_or(name);
        self.flags.extend([format!("-U{stem}"), format!("-D{name}={value}")]);
    }

    fn unset(&mut self, names: &str) {
        let defined = self.clangs.0.keys().filter(|name| is_among(name, names));
        self.flags.extend(defined.map(|name| format!("-U{name}")));
    }

    fn identity(&mut self, file: &Compilation) {
        let part = |at: usize| *file.compiler.version.get(at).unwrap_or(&USUAL_GCC[at]);
        let [major, minor, patch] = [0, 1, 2].map(part);
        self.unset(CLANGS);
        if self.clangs.has("__arm__ __riscv") {
            self.unset(CLANGS_ON_CHIPS);
        } else if self.clangs.has("__aarch64__") {
            self.unset("__ARM_FEATURE_LDREX __ARM_NEON_FP");
        }
        self.set("__GNUC__", major);
        self.set("__GNUC_MINOR__", minor);
        self.set("__GNUC_PATCHLEVEL__", patch);
        self.set("__VERSION__", format!("\"{major}.{minor}.{patch}\""));
        self.set("__FLOAT_WORD_ORDER__", "__BYTE_ORDER__");
        if last_value(&file.flags, "-std=").is_some_and(|name| name.ends_with("2x")) {
            self.set("__STDC_VERSION__", if major < 15 { "202000L" } else { "202311L" });
        }
    }

    fn integers(&mut self, file: &Compilation) {
        let clangs = self.clangs;
        let has_wide_long = clangs.number("__SIZEOF_LONG__") == 8;
        let (int, long) = (("int", "", 32), ("long int", "L", if has_wide_long { 64 } else { 32 }));
        if clangs.is_bare() {
            for name in ["INT_FAST8", "INT_FAST16", "INT_FAST32"] {
                self.integer(name, int);
            }
            if !has_wide_long {
                self.integer("INT32", long);
                self.integer("INT_LEAST32", long);
            }
        } else if clangs.has("__linux__") {
            let word =
                if has_wide_long && file.library != Some(Library::Musl) { long } else { int };
            self.integer("INT_FAST16", word);
            self.integer("INT_FAST32", word);
        }
        if clangs.is_bare() {
            self.set("__WINT_TYPE__", "unsigned int");
            self.set("__WINT_MAX__", "0xffffffffU");
            self.set("__WINT_UNSIGNED__", 1);
        }
        // Gcc's own stdint.h needs these, and so does newlib's.
        for name in ["INT8", "INT16", "INT32", "INT64", "INTMAX"] {
            for name in [name.to_owned(), format!("U{name}")] {
                let own = clangs.0.get(&format!("__{name}_C_SUFFIX__")).map_or("", String::as_str);
                let is_long = name.ends_with("32") && clangs.is_bare() && !has_wide_long;
                let suffix = format!("{own}{}", if is_long { "L" } else { "" });
                let joint = if suffix.is_empty() { "" } else { "##" };
                self.set(&format!("__{name}_C(c)"), format!("c{joint}{suffix}"));
                self.set(&format!("__{name}_C_SUFFIX__"), suffix);
            }
        }
        for name in ["WCHAR", "WINT", "SIG_ATOMIC"] {
            let is_unsigned =
                clangs.has(&format!("__{name}_UNSIGNED__")) || (name == "WINT" && clangs.is_bare());
            let least = match is_unsigned {
                true => format!("(__{name}_MAX__ * 0)"),
                false => format!("(-__{name}_MAX__ - 1)"),
            };
            self.set(&format!("__{name}_MIN__"), least);
        }
        self.set("__SCHAR_WIDTH__", 8);
        self.set("__LONG_LONG_WIDTH__", 64);
    }

    fn integer(&mut self, name: &str, (spelling, suffix, width): (&str, &str, u32)) {
        let greatest = u64::MAX >> (64 - width);
        self.set(&format!("__{name}_TYPE__"), spelling);
        self.set(&format!("__U{name}_TYPE__"), format!("unsigned {spelling}"));
        self.set(&format!("__{name}_MAX__"), format!("{:#x}{suffix}", greatest / 2));
        self.set(&format!("__U{name}_MAX__"), format!("{greatest:#x}U{suffix}"));
        self.set(&format!("__{name}_WIDTH__"), width);
    }

    fn floats(&mut self, file: &Compilation) {
        let clangs = self.clangs;
        let (arm, riscv) = (clangs.number("__ARM_FP"), clangs.number("__riscv_flen"));
        let unit = last_value(&file.given, "-mfpmath=");
        let is_x87 = clangs.has("__i386__ __x86_64__")
            && unit.map_or(clangs.has("__i386__"), |it| it == "387" || !clangs.has("__SSE__"));
        if is_x87 {
            self.unset("__SSE_MATH__ __SSE2_MATH__");
            self.set("__FLT_EVAL_METHOD__", 2);
        } else if unit.is_some_and(|unit| unit != "sse" || !clangs.has("__SSE2__")) {
            self.set("__FLT_EVAL_METHOD__", -1);
        }
        let is_arm = clangs.has("__ARM_FEATURE_FMA");
        let is_x86 = clangs.has("__FMA__ __FMA4__") && !is_x87;
        for (name, ty) in [("FMAF", "FLOAT"), ("FMA", "DOUBLE"), ("FMAL", "LONG_DOUBLE")] {
            // In `__ARM_FP`, the bit for a format is its size in bytes.
            let size = clangs.number(&format!("__SIZEOF_{ty}__"));
            if (is_arm && arm & size != 0) || riscv >= 8 * size || (is_x86 && size <= 8) {
                self.set(&format!("__FP_FAST_{name}"), 1);
            }
        }
        if clangs.has("__ARM_FEATURE_FP16_SCALAR_ARITHMETIC") && !clangs.has("__STRICT_ANSI__") {
            self.set("__FLT_EVAL_METHOD__", 16);
        }
    }

    /// Of 32-bit ARM.
    fn arm(&mut self, file: &Compilation) {
        let clangs = self.clangs;
        let (is_m, fpu) = (
            clangs.0.get("__ARM_ARCH_PROFILE").is_some_and(|it| it == "'M'"),
            clangs.number("__ARM_FP"),
        );
        let is_baseline = is_m && clangs.number("__ARM_ARCH_ISA_THUMB") == 1;
        if is_baseline {
            self.unset("__ARM_32BIT_STATE __ARM_FEATURE_CLZ __ARM_FEATURE_QBIT __ARM_FEATURE_SAT");
        } else if clangs.number("__ARM_ARCH") >= 6 && !file.has_flag("-mno-unaligned-access") {
            self.set("__ARM_FEATURE_UNALIGNED", 1);
        }
        if is_m && clangs.has("__ARM_FEATURE_LDREX") {
            self.set("__ARM_FEATURE_LDREX", 7);
        }
        for (clangs_name, name) in [
            ("__ARM_ARCH_8_1M_MAIN__", "__ARM_ARCH_8M_MAIN__"),
            ("__ARM_ARCH_7VE__", "__ARM_ARCH_7A__"),
        ] {
            if clangs.has(clangs_name) {
                self.unset(clangs_name);
                self.set(name, 1);
            }
        }
        // It does not count the half precision of an FPU that has no double.
        if fpu == 6 {
            self.set("__ARM_FP", 4);
        }
        let has_format = last_value(&file.given, "-mfp16-format=").is_some();
        if !has_format && !clangs.has("__ARM_FEATURE_FP16_SCALAR_ARITHMETIC") {
            self.unset("__ARM_FP16_FORMAT_IEEE __ARM_FP16_ARGS");
        }
        if clangs.has("__ARM_PCS_VFP") {
            self.unset("__ARM_PCS");
        }
        if clangs.is_bare() {
            self.set("__USES_INITFINI__", 1);
        }
    }

    /// Gcc writes these so that `-fsingle-precision-constant` does not narrow them.
    fn double_limits(&mut self) {
        for name in ["__DBL_MAX__", "__DBL_MIN__", "__DBL_EPSILON__", "__DBL_DENORM_MIN__"] {
            if let Some(digits) = self.clangs.0.get(name) {
                self.set(name, format!("((double){digits}L)"));
            }
        }
    }
}
