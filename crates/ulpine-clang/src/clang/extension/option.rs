//! The options that `optimize` and `target` give to a function, as attributes or as pragmas.

use ulpine_ir::Contract;

use super::Reader;
use super::token::Token;
use crate::compilation::Family;
use crate::tree::{Effect, Mark};
use crate::words::is_among;

/// With `no-` or without, these leave each defined result as it is.
const OPTIMISATIONS: &str = "aggressive-loop-optimizations branch-count-reg builtin caller-saves code-hoisting \
     conserve-stack crossjumping cx-limited-range dce defer-pop delete-null-pointer-checks dse \
     early-inlining exceptions expensive-optimizations forward-propagate \
     function-cse guess-branch-probability jump-tables lto math-errno modulo-sched \
     move-loop-invariants omit-frame-pointer optimize-sibling-calls optimize-strlen \
     partial-inlining peel-loops peephole peephole2 predictive-commoning prefetch-loop-arrays \
     rename-registers rounding-math section-anchors shrink-wrap signaling-nans split-loops \
     split-paths store-merging strict-aliasing thread-jumps toplevel-reorder tracer trapping-math \
     unswitch-loops var-tracking var-tracking-assignments vect-cost-model web";
const OPTIMISATION_FAMILIES: [&str; 13] = [
    "align-",
    "gcse",
    "graphite",
    "if-conversion",
    "inline",
    "ipa-",
    "ira-",
    "loop-",
    "reorder-",
    "sched",
    "stack-protector",
    "tree-",
    "unroll-",
];

/// Each frees the compiler from IEEE 754. Its opposite is harmless.
const LOOSE: &str = "Ofast associative-math fast-math finite-math-only no-signed-zeros reciprocal-math \
     unsafe-math-optimizations";

/// Instruction sets that bring no fused multiply-add, and other choices that no result shows.
const PLAIN_TARGETS: &str = "abm adx aes arm avx avx2 bmi bmi2 branch-protection clflushopt crc crc32 cx16 default f16c \
     fsgsbase fxsr general-regs-only gfni lzcnt mmx movbe pclmul popcnt prefer-vector-width prfchw \
     rdrnd rdseed sha sse sse2 sse3 sse4 sse4.1 sse4.2 sse4a ssse3 strict-align thumb tune vaes \
     vpclmulqdq xsave";
const FUSING_TARGETS: [&str; 8] = ["+", "arch=", "avx10", "avx512", "cpu=", "fma", "fpu=", "xop"];

/// These take floats to the x87, or to approximate division.
const LOOSE_TARGETS: &str = "fpmath no-sse no-sse2 recip";

impl Reader<'_, '_> {
    pub(super) fn optimize(&mut self, what: &str, options: &[String], at: Token) -> Vec<Mark> {
        if self.compilation.family == Family::Clang {
            return Vec::new();
        }
        let names =
            options.iter().map(|it| it.strip_prefix("-f").unwrap_or(it.trim_start_matches('-')));
        let ends_fusing =
            matches!(names.clone().next_back(), Some("O0" | "O1" | "Og" | "fp-contract=off"));
        let mark = |name: &str| match optimisation(name) {
            Effect::Contracts(_) if ends_fusing => None,
            effect => self.mark(effect, &format!("`{name}` in {what}"), name, at),
        };
        names.filter_map(mark).collect()
    }

    pub(super) fn target(&mut self, what: &str, options: &[String], at: Token) -> Vec<Mark> {
        let is_fast =
            self.compilation.family != Family::Clang || self.has_flag("-ffp-contract=fast");
        let mark = |option: &String| {
            let stem = option.split('=').next().unwrap_or_default();
            let effect = if is_among(stem, LOOSE_TARGETS) && option != "fpmath=sse" {
                Effect::Loose
            } else if FUSING_TARGETS.iter().any(|start| option.starts_with(start)) {
                Effect::Fuses(if is_fast { Contract::Fast } else { Contract::On })
            } else if is_among(stem, PLAIN_TARGETS) || option.starts_with("no-") || stem == "fpmath"
            {
                return None;
            } else {
                Effect::Unknown
            };
            self.mark(effect, &format!("`{option}` in {what}"), option, at)
        };
        options.iter().filter_map(mark).collect()
    }
}

fn optimisation(option: &str) -> Effect {
    let stem = option.split('=').next().unwrap_or_default();
    let positive = stem.strip_prefix("no-").unwrap_or(stem);
    let level = stem.strip_prefix('O').unwrap_or(stem);
    if is_among(stem, LOOSE) || stem == "fast" {
        Effect::Loose
    } else if matches!(level, "s" | "g" | "z")
        || level.bytes().all(|digit| digit.is_ascii_digit())
        || matches!(stem, "fp-contract" | "signed-zeros")
        || is_among(positive, OPTIMISATIONS)
        || is_among(positive, LOOSE)
        || OPTIMISATION_FAMILIES.iter().any(|family| positive.starts_with(family))
    {
        // Any of these may turn on the pass that fuses, and before version 12, GCC forgets the
        // command's `-ffp-contract` when it reads one.
        Effect::Contracts(Contract::Fast)
    } else {
        Effect::Unknown
    }
}
