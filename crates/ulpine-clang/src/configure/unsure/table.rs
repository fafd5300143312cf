//! The macros that gcc and clang, or their versions, disagree on, and that no profile settles.

use std::ops::RangeInclusive;

use crate::compilation::{Compilation, Family};
use crate::words::is_among;

/// Macros, each with its value or `None` if it is not defined.
pub(super) type Values = Vec<(String, Option<String>)>;

/// The parts of a version, and what each may be where it is not known.
const GCCS: [(&str, RangeInclusive<u32>); 3] =
    [("__GNUC__", 7..=16), ("__GNUC_MINOR__", 0..=5), ("__GNUC_PATCHLEVEL__", 0..=1)];
const CLANGS: [(&str, RangeInclusive<u32>); 1] = [("__clang_major__", 10..=24)];

/// Those that gcc has by its version, its processor or the way that it was configured.
const UNSETTLED: &str = "__GCC_IEC_559* __GCC_HAVE_SYNC_* __GCC_ASM_FLAG_OUTPUTS__ __tune_* \
    __ARM_ACLE __ARM_FEATURE_COPROC __ARM_FEATURE_NUMERIC_MAXMIN __ARM_FEATURE_CRC32 \
    __ARM_ALIGN_MAX_* __ARM_ASM_SYNTAX_UNIFIED__ __THUMB_INTERWORK__ __riscv_z* __riscv_x* \
    __riscv_v* __riscv_b* __FLT16_* __FLT32* __FLT64* __FLT128_* __BFLT16_* __DEC32_* __DEC64_* \
    __DEC128_* __FLT_EVAL_METHOD_* __FLT_IS_IEC_60559__ __DBL_IS_IEC_60559__ __BITINT_MAXWIDTH__ \
    __SIZEOF_FLOAT80__ __MMX_WITH_SSE__ __ARM_ARCH_8A __FRACT_* __ACCUM_* __haswell* __skylake* __znver* __core* __atom* \
    __sandybridge* __nehalem* _FORTIFY_SOURCE";

/// Those that a flag settles, and the flags.
const BY_FLAG: [(&str, &str); 2] = [
    (
        "__PIC__ __pic__ __PIE__ __pie__",
        "-fpic -fPIC -fpie -fPIE -fno-pic -fno-PIC -fno-pie -fno-PIE",
    ),
    ("__SSP*", "-fstack-protector* -fno-stack-protector"),
];

pub(super) const QUERIES: &str = "__has_builtin __has_attribute __has_feature __has_extension";

/// What both compilers answer alike, for every target.
const AGREED: &str = "alias aligned alloc_align alloc_size always_inline artificial cleanup cold \
    const constructor deprecated destructor fallthrough flatten format format_arg gnu_inline hot \
    malloc may_alias mode no_instrument_function noinline nonnull noreturn nothrow packed pure \
    returns_nonnull returns_twice section sentinel unused used vector_size visibility \
    warn_unused_result weak modules builtin_abs* builtin_add_overflow builtin_sub_overflow \
    builtin_mul_overflow builtin_alloca builtin_assume_aligned builtin_bswap16 builtin_bswap32 \
    builtin_bswap64 builtin_choose_expr builtin_clz builtin_clzl* builtin_constant_p builtin_ctz \
    builtin_ctzl* builtin_expect builtin_fabs* builtin_ffs* builtin_isinf builtin_isnan \
    builtin_memcpy builtin_memset builtin_object_size builtin_offsetof builtin_popcount \
    builtin_popcountl* builtin_prefetch builtin_sqrt* builtin_trap builtin_types_compatible_p \
    builtin_unreachable builtin_arm_get_fpscr builtin_arm_set_fpscr";

/// The name under which a word is surveyed, if it is.
pub(super) fn subject(word: &str, before: &[u8], after: &[u8]) -> Option<String> {
    if is_among(word, QUERIES) {
        // In a macro's definition, what it is asked about is likely a parameter.
        let line = before.rsplit(|byte| *byte == b'\n').next().unwrap_or_default();
        let directive = line.trim_ascii().strip_prefix(b"#").unwrap_or_default().trim_ascii();
        return match argument(after).filter(|_| !directive.starts_with(b"define")) {
            Some(asked) if is_among(asked.trim_matches('_'), AGREED) => None,
            Some(asked) => Some(format!("{word}({asked})")),
            None => Some(word.to_owned()),
        };
    }
    let known =
        "__GNUC* __clang* __llvm__ __STDC_VERSION__ __SANITIZE_* __thumb* __BIGGEST_ALIGNMENT__";
    let mut lists = [known, UNSETTLED].into_iter().chain(BY_FLAG.map(|(names, _)| names));
    // Device headers are full of `__IO`, and of other short names that are their own.
    (word.len() > 5 && lists.any(|list| is_among(word, list))).then(|| word.to_owned())
}

fn argument(text: &[u8]) -> Option<&str> {
    let inside = text.trim_ascii_start().strip_prefix(b"(")?.split(|byte| *byte == b')').next()?;
    Some(str::from_utf8(inside).ok()?.trim())
}

/// The values that a macro may have in the build's compiler. A query's answer may be the opposite.
pub(super) fn others(file: &Compilation, name: &str) -> Vec<Option<String>> {
    let (is_gcc, version) = (file.compiler.dialect == Family::Gcc, &file.compiler.version);
    let is_given = |flags: &str| file.given.iter().any(|flag| is_among(flag, flags));
    let parts = if is_gcc { &GCCS[..] } else { &CLANGS[..] };
    if let Some((_, range)) = parts.iter().skip(version.len()).find(|(it, _)| *it == name) {
        return range.clone().map(|number| Some(number.to_string())).collect();
    }
    let is_open = |(names, flags): &(&str, &str)| is_among(name, names) && !is_given(flags);
    let is_hosted = file.has_glibc || file.target.is_none();
    let either = vec![None, Some("1".to_owned())];
    match name {
        _ if file.listed.iter().any(|flag| flag.strip_prefix("-D") == Some(name)) => Vec::new(),
        _ if name.starts_with("__SANITIZE_") && is_given("-fsanitize=*") => either,
        _ if name.ends_with("sanitizer)") && !is_given("-fsanitize=*") => Vec::new(),
        _ if name.ends_with("sanitizer)") || (is_gcc && name.contains('(')) => vec![None],
        "__has_feature" | "__has_extension" if is_gcc && version[..] < [14][..] => vec![None],
        "__has_builtin" if is_gcc && version.first().is_some_and(|major| *major < 10) => vec![None],
        "__STDC_VERSION__" if is_gcc && version.is_empty() && !is_given("-std=* -ansi") => {
            vec![Some("201112L".to_owned()), Some("202311L".to_owned())]
        }
        // GCC raises it to the size of the widest vector.
        "__BIGGEST_ALIGNMENT__" if is_gcc && is_hosted && is_given("-march=* -mavx* -mfma") => {
            vec![Some("32".to_owned())]
        }
        _ if is_gcc && is_among(name, UNSETTLED) => either,
        // Distributions choose between the ARM and Thumb instruction sets.
        "__thumb__" | "__thumb2__" if is_gcc && is_hosted && !is_given("-mthumb -marm") => {
            if file.target.as_ref().is_some_and(|it| it.starts_with("arm")) {
                either
            } else {
                Vec::new()
            }
        }
        _ if is_hosted && BY_FLAG.iter().any(is_open) => either,
        _ => Vec::new(),
    }
}

/// How a gcc of today differs from clang in saying what it is.
pub(super) fn as_in_gcc() -> Values {
    let clangs =
        ["__clang__", "__clang_major__", "__clang_minor__", "__llvm__"].map(|it| (it, None));
    let all = clangs.into_iter().chain([("__GNUC__", Some("14"))]);
    all.map(|(name, value)| (name.to_owned(), value.map(str::to_owned))).collect()
}
