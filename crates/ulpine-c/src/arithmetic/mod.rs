//! How a build computes with floats, where that is not IEEE 754 one operation at a time.

use std::sync::Arc;

use ulpine::Format;

use crate::clang::Node;
use crate::compilation::Compilation;
use crate::{Contract, Options};

/// Comes before the user's file, and asks clang about the floating-point unit.
pub(crate) const QUERY: &str = "";

/// The arithmetic of a file, or of a function as its pragmas and attributes change that.
#[derive(Clone, Default)]
pub(crate) struct Arithmetic {
    contract: Option<Contract>,
    loose: Option<Arc<str>>,
}

impl Arithmetic {
    pub(crate) fn new(options: &Options, _compilation: &Compilation, _root: &Node) -> Arithmetic {
        Arithmetic { contract: options.contract, loose: None }
    }

    /// Whether all that this flag does is accounted for here.
    pub(crate) fn reads(flag: &str) -> bool {
        flag.starts_with("-ffp-contract=") || flag == "-ffast-math"
    }

    /// Whether the processor has a fused multiply-add for this format.
    pub(crate) fn has_fma(&self, _format: Format) -> bool {
        false
    }

    /// A pragma or an attribute lets the compiler fuse, or gives it a processor that can.
    pub(crate) fn allow_contraction(&mut self, contract: Contract) {
        self.contract = self.contract.max(Some(contract));
    }

    /// This, a noun phrase, frees the compiler from IEEE 754. No proof may then rest on a float.
    pub(crate) fn loosen(&mut self, cause: &str) {
        self.loose.get_or_insert(cause.into());
    }
}
