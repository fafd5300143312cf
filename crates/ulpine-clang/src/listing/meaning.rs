//! What each flag that passes the sieve does to a verdict. One that is not listed is in doubt.
//!
//! The lists leave out `-f` or `-m`, and an entry covers the `no-` form too. One with no `=` covers
//! every value.

use crate::arithmetic::Arithmetic;
use crate::compilation::flags::{is_include, is_macro};
use crate::words::is_among;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Meaning {
    /// It changes types or meanings. Clang must take it, and its tree then shows the change.
    Understood,
    /// Clang gets it if it will take it, for the macros that it defines. Whatever else it does
    /// changes no verdict, or is modelled from the flag itself.
    Advisory,
    /// No defined behaviour depends on it, so clang need not get it.
    Harmless,
    Unknown,
}

const UNDERSTOOD: &str = "-std=* -ansi -nostdinc -nostdlibinc -trigraphs -undef -target-*";

const UNDERSTOOD_F: &str = "wrapv strict-overflow short-enums short-wchar signed-char \
    unsigned-char freestanding hosted builtin builtin-* gnu89-inline ms-extensions asm trigraphs \
    dollars-in-identifiers single-precision-constant pack-struct macro-prefix-map file-prefix-map";

const ADVISORY_F: &str = "pic PIC pie PIE stack-protector* inline exceptions common cf-protection \
    trapv lax-vector-conversions gnuc-version blocks declspec bracket-depth signed-bitfields \
    unsigned-bitfields";

/// The optimiser's passes and their tuning.
const OPTIMISATIONS: &str = "aggressive-loop-optimizations align-* allocation-dce \
    allow-store-data-races auto-inc-dec auto-profile bit-tests branch-* caller-saves code-hoisting \
    combine-stack-adjustments compare-elim conserve-stack cprop-registers crossjumping cse-* dce \
    defer-pop delayed-branch delete-dead-exceptions delete-null-pointer-checks devirtualize* dse \
    early-inlining expensive-optimizations finite-loops force-addr forward-propagate function-cse \
    gcse* graphite* guess-branch-probability hoist-adjacent-loads if-conversion* indirect-inlining \
    inline-* ipa-* ira-* isolate-erroneous-paths-* ivopts jump-tables lifetime-dse \
    limit-function-alignment live-range-shrinkage loop-* lra-remat merge-* min-function-alignment \
    modulo-sched* move-loop-* omit-frame-pointer optimize-* partial-inlining peel-loops peephole* \
    predictive-commoning prefetch-loop-arrays printf-return-value ree regmove rename-registers \
    reorder-* rerun-* reschedule-* sched* section-anchors sel-sched-* selective-scheduling* \
    shrink-wrap* simd-cost-model slp-vectorize split-* ssa-* stdarg-opt store-merging \
    strength-reduce strict-aliasing strict-enums strict-flex-arrays strict-volatile-bitfields \
    thread-jumps toplevel-reorder tracer tree-* unconstrained-commons unit-at-a-time unroll-* \
    unswitch-loops variable-expansion-in-unroller vect-cost-model vectorize \
    version-loops-for-strides vpt web whole-program wrapv-pointer experimental-new-pass-manager";

/// Sections, linking, calling conventions, hardening, debugging and diagnostics.
const CODE_GENERATION: &str = "function-sections data-sections unique-section-names \
    zero-initialized-in-bss keep-* ident addrsig plt semantic-interposition visibility* tls-model \
    emulated-tls direct-access-external-data use-ld use-linker-plugin fat-lto-objects lto* \
    integrated-* use-init-array asynchronous-unwind-tables unwind-tables dwarf* non-call-exceptions \
    fixed-* call-saved-* call-used-* reg-struct-return pcc-struct-return trampolines stack-* \
    sanitize* harden* zero-call-used-regs trivial-auto-var-init zero-init-padding-bits \
    patchable-function-entry var-tracking* eliminate-* emit-* standalone-debug limit-debug-info \
    debug* record-* random-seed verbose-asm callgraph-info cyclomatic-complexity opt-info* \
    analyzer* diagnostics* color-diagnostics caret-diagnostics ansi-escape-codes show-* \
    spell-checking max-errors error-limit macro-backtrace-limit tabstop track-macro-expansion \
    max-include-depth working-directory canonical-* pch-* profile* syntax-only permissive \
    extended-identifiers input-charset=UTF-8 input-charset=utf-8 exec-charset=UTF-8 \
    exec-charset=utf-8 cx-limited-range cx-fortran-rules fp-int-builtin-inexact";

/// Builds give these to all their files, and C has no use for them.
const FOR_CPP: &str = "rtti threadsafe-statics use-cxa-atexit check-new enforce-eh-specs \
    sized-deallocation cxx-exceptions implicit-templates elide-constructors";

/// The processor, its ABI and its extensions, which clang's macros then tell of.
const UNDERSTOOD_M: &str = "32 64 x32 arch cpu fpu float-abi soft-float hard-float thumb arm \
    abi=aapcs abi=aapcs-linux abi=ilp32 abi=ilp32e abi=ilp32f abi=ilp32d abi=lp64f abi=lp64d little-endian \
    big-endian cmse ms-bitfields align-double long-double-* mmx sse sse2 sse3 ssse3 sse4* avx* fma \
    fma4 f16c xop 80387 x87";

const ADVISORY_M: &str = "abi=lp64 unaligned-access strict-align cmodel general-regs-only \
    branch-protection 3dnow* abm adx aes bmi bmi2 clflushopt clwb crc crc32 cx16 fsgsbase fxsr gfni \
    lzcnt movbe pclmul popcnt prfchw rdrnd rdseed rtm sahf sha shstk vaes vpclmulqdq xsave* \
    macosx-version-min macos-version-min";

const HARMLESS_M: &str = "tune thumb-interwork long-calls longcalls apcs apcs-frame sched-prolog \
    asm-syntax-unified implicit-it restrict-it slow-flash-data pure-code execute-only \
    word-relocations single-pic-base pic-* poke-function-name tp tls-* fix-* fp16-format=ieee \
    structure-size-boundary=8 vectorize-with-neon-* outline* sign-return-address harden-sls \
    omit-leaf-frame-pointer pc-relative-literal-loads stack-* stackrealign branch-cost relax* \
    save-restore small-data-limit explicit-relocs div fdiv plt isa-spec riscv-attribute align-data \
    shorten-memrefs preferred-stack-boundary incoming-stack-boundary red-zone regparm \
    accumulate-outgoing-args push-args skip-rax-setup indirect-branch* function-return retpoline* \
    record-mcount nop-mcount fentry vzeroupper prefer-* inline-*stringops* cld asm ieee-fp \
    fp-ret-in-387 abi=sysv text-section-literals glibc threads windows console unicode";

/// Spec files that choose a library, start-up code or hardening.
const SPECS: &str = "nano.specs nosys.specs rdimon* rdpmon.specs semihost.specs pid.specs \
    picolibc.specs musl-gcc.specs redhat-hardened-* redhat-annobin-* pie-* no-pie-*";

pub(super) fn of(flag: &str) -> Meaning {
    let is_in = |start: &str, list: &str| {
        flag.strip_prefix(start).is_some_and(|rest| {
            let rest = rest.strip_prefix("no-").unwrap_or(rest);
            is_among(rest, list) || rest.split_once('=').is_some_and(|(it, _)| is_among(it, list))
        })
    };
    let specs = flag.strip_prefix("-specs=").and_then(|path| path.rsplit('/').next());
    if Arithmetic::reads(flag)
        || is_among(flag, "-O* -pthread")
        || is_in("-f", ADVISORY_F)
        || is_in("-m", ADVISORY_M)
    {
        Meaning::Advisory
    } else if is_macro(flag)
        || is_include(flag)
        || is_among(flag, UNDERSTOOD)
        || is_in("-f", UNDERSTOOD_F)
        || is_in("-m", UNDERSTOOD_M)
    {
        Meaning::Understood
    } else if [OPTIMISATIONS, CODE_GENERATION, FOR_CPP].iter().any(|list| is_in("-f", list))
        || is_in("-m", HARMLESS_M)
        || specs.is_some_and(|name| is_among(name, SPECS))
    {
        Meaning::Harmless
    } else {
        Meaning::Unknown
    }
}
