//! How a build computes with floats, where that is not IEEE 754 one operation at a time.

mod flags;
mod fpu;

use std::sync::Arc;

use flags::Flags;
pub(crate) use fpu::{Architecture, QUERY};
use fpu::{Formats, Fpu};
use ulpine_filter::Format;
use ulpine_ir::{Contract, Contraction, Fusing, Subnormals};

use crate::Build;
use crate::compilation::{Compilation, Family};
use crate::tree::Node;

/// The arithmetic of a file, or of a function as its pragmas and attributes change that.
#[derive(Clone, Default)]
pub struct Arithmetic {
    fpu: Fpu,
    /// What `--contract` says, which no pragma overrides.
    demanded: Option<Contract>,
    /// How the formats in `fused` are contracted.
    contraction: Option<Contraction>,
    fused: Formats,
    /// Clang contracts every format when it folds constants.
    fuses_constants: bool,
    /// What `--subnormals` says.
    pub subnormals: Option<Subnormals>,
    /// The flags ask for flushing, which then holds for the whole program.
    pub may_flush: bool,
    /// What frees the compiler from IEEE 754, as a noun phrase.
    pub liberty: Option<Arc<str>>,
    /// Results may be kept in a wider format than their type's.
    pub has_excess_precision: bool,
    pub optimises: bool,
    /// The compiler may fold an operation, or move it across a change of the rounding mode.
    pub ignores_rounding: bool,
    /// What the user should know about all this.
    pub warning: Option<String>,
}

impl Arithmetic {
    pub fn new(options: &Build, compilation: &Compilation, root: &Node) -> Arithmetic {
        let (family, fpu) = (compilation.family, Fpu::read(root));
        let heeded = compilation.given.iter().filter(|flag| !compilation.ignore.contains(flag));
        let flags = Flags(heeded.map(String::as_str).collect());
        let contract = options.contract.or(flags.contract()).unwrap_or(match family {
            Family::Gcc if flags.is_iso() => Contract::Off,
            Family::Unnamed if flags.is_iso() => Contract::On,
            Family::Gcc | Family::Unnamed => Contract::Fast,
            Family::Clang => Contract::On,
        });
        let is_likely =
            options.contract.is_some() || family != Family::Gcc || flags.optimises_fully();
        // GCC takes SSE only when told to, even where clang would.
        let uses_x87 = fpu.architecture == Architecture::X86
            && (fpu.is_x87 || !flags.uses_sse().unwrap_or(!fpu.is_i386 || family == Family::Clang));
        let mut arithmetic = Arithmetic {
            fpu,
            demanded: options.contract,
            contraction: contraction(
                contract,
                if is_likely { Fusing::Likely } else { Fusing::Unlikely },
            ),
            fused: if options.contract.is_some() { fpu.fused.or_usual() } else { fpu.fused },
            fuses_constants: family != Family::Gcc
                && flags.optimises()
                && contract != Contract::Off,
            subnormals: options.subnormals,
            may_flush: flags.may_flush(),
            liberty: None,
            has_excess_precision: uses_x87 || flags.evaluates_wider(),
            optimises: flags.optimises(),
            ignores_rounding: match flags.minds_rounding() {
                true => {
                    flags.optimises()
                        && (family != Family::Clang || fpu.architecture != Architecture::X86)
                }
                false => flags.optimises() || family != Family::Unnamed,
            },
            warning: None,
        };
        let lost =
            "so no proof can rest on a float, and a witness is for strict IEEE 754 arithmetic";
        if let Some(flag) = flags.liberties().next() {
            arithmetic.loosen(&format!("arithmetic under `{flag}`"));
            arithmetic.warning = Some(format!(
                "code built with {flag} may not behave as analysed, {lost}; to take it as strict, give --ignore {flag}"
            ));
        } else if uses_x87 {
            arithmetic.loosen("the x87's excess precision");
            arithmetic.warning = Some(format!(
                "this target keeps excess precision in x87 registers, {lost}; build and analyse with -msse2 -mfpmath=sse"
            ));
        } else if arithmetic.has_excess_precision {
            arithmetic.loosen("the excess precision of `-ffp-eval-method`");
        }
        arithmetic
    }

    /// Whether all that this flag does is accounted for here.
    pub fn reads(flag: &str) -> bool {
        flags::is_known(flag)
    }

    pub fn architecture(&self) -> Architecture {
        self.fpu.architecture
    }

    /// Whether the processor has a fused multiply-add for this format.
    pub fn has_fma(&self, format: Format) -> bool {
        self.fpu.fused.has(format)
    }

    /// Whether the processor computes in this format, and no library does.
    pub fn is_native(&self, format: Format) -> bool {
        let is_x87s = self.fpu.architecture == Architecture::X86 && format.precision() == 64;
        self.fpu.hardware.has(format) || is_x87s
    }

    /// Whether flushing applies to this format. A library keeps subnormals beside any FPU, and so
    /// does the x87. With no FPU at all, it is the library that the user must mean.
    pub fn can_flush(&self, format: Format) -> bool {
        self.fpu.hardware.or_usual().has(format)
    }

    pub fn contraction(&self, format: Format) -> Option<Contraction> {
        let by_folding =
            contraction(Contract::On, Fusing::Folding).filter(|_| self.fuses_constants);
        let by_processor = self.contraction.filter(|_| self.fused.has(format));
        by_processor.or(by_folding).filter(|_| self.liberty.is_none())
    }

    /// A pragma or an attribute lets the compiler fuse, or gives it a processor that can.
    pub fn allow_contraction(&mut self, contract: Contract) {
        let crosses = self.contraction.is_some_and(|old| old.crosses_statements);
        let allowed = self.demanded.unwrap_or(if crosses { Contract::Fast } else { contract });
        self.contraction = contraction(allowed, Fusing::Likely).or(self.contraction);
        self.fused = self.fused.or_usual();
    }

    /// A pragma that the compiler heeds forbids it to fuse.
    pub fn forbid_contraction(&mut self) {
        if self.demanded.is_none() {
            (self.contraction, self.fuses_constants) = (None, false);
        }
    }

    /// This, a noun phrase, frees the compiler from IEEE 754. No proof may then rest on a float.
    pub fn loosen(&mut self, cause: &str) {
        self.liberty.get_or_insert(cause.into());
    }

    /// What the report says of contraction and excess precision.
    pub fn assumptions(&self) -> impl Iterator<Item = &'static str> {
        let contraction =
            self.contraction(Format::BINARY32).map(|it| (it.crosses_statements, it.fusing));
        let contraction = match contraction {
            None => "no contraction",
            Some((_, Fusing::Folding)) => {
                "a product is fused with a sum only where clang folds both"
            }
            Some((false, _)) => "a product may be fused with a sum in the same expression",
            Some((true, _)) => "a product may be fused with any sum that it flows to",
        };
        [contraction, "no excess precision"].into_iter().filter(|_| self.liberty.is_none())
    }
}

fn contraction(contract: Contract, fusing: Fusing) -> Option<Contraction> {
    let crosses_statements = contract == Contract::Fast;
    (contract != Contract::Off).then_some(Contraction { crosses_statements, fusing })
}
