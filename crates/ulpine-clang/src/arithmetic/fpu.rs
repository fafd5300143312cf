//! What clang says about the target's floating-point unit.

use ulpine_filter::Format;

use crate::tree::{Node, PREFIX};

/// Comes before the user's file. In each set of formats, 2 is half, 4 single and 8 double.
pub(crate) const QUERY: &str = "
enum __ulpine_fpu {
#if defined __i386__ || defined __x86_64__
  __ulpine_fpu_x86 = 1,
  __ulpine_fpu_hardware = 12,
#ifdef __i386__
  __ulpine_fpu_i386 = 1,
#endif
#ifndef __SSE2_MATH__
  __ulpine_fpu_x87 = 1,
#endif
#if defined __FMA__ || defined __FMA4__ || defined __AVX512F__
  __ulpine_fpu_fused = 12,
#endif
#elif defined __arm__ || defined __aarch64__
  __ulpine_fpu_arm = 1,
#ifdef __ARM_FP
  __ulpine_fpu_hardware = __ARM_FP & 12,
#if defined __ARM_FEATURE_FMA || __ARM_ARCH >= 8
  __ulpine_fpu_fused = __ARM_FP & 12,
#endif
#endif
#elif defined __riscv
#if __riscv_flen >= 64 || defined __riscv_zdinx
  __ulpine_fpu_hardware = 12, __ulpine_fpu_fused = 12,
#elif __riscv_flen >= 32 || defined __riscv_zfinx
  __ulpine_fpu_hardware = 4, __ulpine_fpu_fused = 4,
#endif
#elif defined __wasm__
  __ulpine_fpu_hardware = 12,
#else
  __ulpine_fpu_hardware = 12, __ulpine_fpu_fused = 12,
#endif
#if defined __ARM_FEATURE_FP16_SCALAR_ARITHMETIC || defined __AVX512FP16__ || defined __riscv_zfh
  __ulpine_fpu_half = 2,
#endif
  __ulpine_fpu_end
};
";

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Architecture {
    X86,
    Arm,
    #[default]
    Other,
}

/// A set of the formats half, single and double.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Formats(i128);

#[derive(Clone, Copy, Default)]
pub(super) struct Fpu {
    pub architecture: Architecture,
    pub is_i386: bool,
    /// Clang computes on the x87 here.
    pub is_x87: bool,
    /// The formats that it computes in. A library does the others.
    pub hardware: Formats,
    /// Those for which it has a fused multiply-add. One that we do not know is taken to have it.
    pub fused: Formats,
}

impl Formats {
    pub(super) const NONE: Formats = Formats(0);
    pub(super) const SINGLE_AND_DOUBLE: Formats = Formats(12);

    pub(super) fn has(self, format: Format) -> bool {
        [Format::BINARY16, Format::BINARY32, Format::BINARY64].contains(&format)
            && self.0 & i128::from(format.width() / 8) != 0
    }

    /// These, or single and double if there are none.
    pub(super) fn or_usual(self) -> Formats {
        if self == Formats::NONE { Formats::SINGLE_AND_DOUBLE } else { self }
    }
}

impl Fpu {
    pub(super) fn read(root: &Node) -> Fpu {
        let answers = root.inner.iter().find(|node| node.name.strip_prefix(PREFIX) == Some("fpu"));
        let get = |name: &str| {
            let name = format!("{PREFIX}fpu_{name}");
            let answer = answers.iter().flat_map(|all| &all.inner).find(|node| node.name == &*name);
            answer.and_then(|answer| answer.child(0).integer()).unwrap_or(0)
        };
        Fpu {
            architecture: match (get("x86"), get("arm")) {
                (1, _) => Architecture::X86,
                (_, 1) => Architecture::Arm,
                _ => Architecture::Other,
            },
            is_i386: get("i386") != 0,
            is_x87: get("x87") != 0,
            hardware: Formats(get("hardware") | get("half")),
            fused: Formats(get("fused") | get("half")),
        }
    }
}
