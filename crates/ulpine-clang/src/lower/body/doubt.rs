//! What is not understood of a build or a declaration, and how that weakens the code.

use ulpine_filter::Format;
use ulpine_ir::gap::Gap;
use ulpine_ir::{Contract, Exit};

use super::Lowering;
use crate::tree::{Effect, Mark, Node, PREFIX};

impl Lowering<'_, '_> {
    /// This comes before a function's body. The assumptions that we add to a file are not touched
    /// by its build or its pragmas.
    pub(super) fn heed_marks(&mut self, function: &Node) {
        if function.name.starts_with(PREFIX) {
            return;
        }
        self.heed_float_marks(function);
        if let Some(gap) = self.file.build_gap(function).or_else(|| function.doubt()) {
            self.code.exit(Exit::Lost(gap));
        }
    }

    fn heed_float_marks(&mut self, declaration: &Node) {
        let arithmetic = &mut self.fpu.arithmetic;
        if let [Mark { effect: Effect::Separates, .. }] = declaration.marks[..] {
            arithmetic.forbid_contraction();
        }
        for mark in &declaration.marks {
            let can_fuse = [Format::BINARY32, Format::BINARY64].map(|it| arithmetic.has_fma(it));
            // An optimiser that the build leaves off may be turned on for this function.
            arithmetic.ignores_rounding |= mark.effect == Effect::Contracts(Contract::Fast);
            match mark.effect {
                Effect::Loose => arithmetic.loosen(&mark.what),
                Effect::Fuses(contract) => arithmetic.allow_contraction(contract),
                Effect::Contracts(contract) if can_fuse.contains(&true) => {
                    arithmetic.allow_contraction(contract);
                }
                _ => {}
            }
        }
    }

    /// A function with no body here has no start at which to heed its marks, so its uses do.
    pub(super) fn heed_use(&mut self, named: &Node) {
        if let Some((declaration, _)) = self.file.declared.get(&*named.name)
            && named.kind == "FunctionDecl"
            && !self.code.is_static
            && let Some(gap) = declaration.doubt().filter(|_| declaration.body().is_none())
        {
            self.code.exit(Exit::Lost(gap));
        }
    }

    /// Why the variable that this names reads and writes as unknown memory.
    pub(super) fn variable_gap(&self, reference: &Node) -> Gap {
        let name = reference.referenced_decl.as_ref().map(|variable| &*variable.name);
        let global = name.and_then(|name| self.program.global_named(self.file, name));
        let doubt = global.and_then(|id| self.file.types().doubt(&self.program.globals[id.0].ty));
        doubt.unwrap_or_else(|| self.code.gap("an alias or a weak variable"))
    }
}
