//! Constructs that we know, but have no model of.

use ulpine_ir::{Exit, Instruction};

use super::Lowering;
use crate::lower::code::value::Value;
use crate::tree::Node;

impl<'a> Lowering<'_, 'a> {
    /// A construct that may do anything with its operands, and with all that they lead to.
    pub(in crate::lower) fn unmodelled(&mut self, node: &'a Node) -> Value {
        let gap = self.code.gap(match node.kind.as_str() {
            "GCCAsmStmt" | "MSAsmStmt" => "inline assembly".to_owned(),
            "IndirectGotoStmt" => "a computed `goto`".to_owned(),
            "VAArgExpr" => "`va_arg`".to_owned(),
            "EmbedExpr" => "`#embed`".to_owned(),
            "AtomicExpr" => "an atomic operation".to_owned(),
            kind => format!("the construct that clang calls {kind}"),
        });
        let mut has_effects = !matches!(
            node.kind.as_str(),
            "ImaginaryLiteral"
                | "TypeTraitExpr"
                | "AddrLabelExpr"
                | "EmbedExpr"
                | "FixedPointLiteral"
                | "SourceLocExpr"
                | "InitListExpr"
                | "ImplicitValueInitExpr"
        );
        for operand in node.inner.iter().filter(|child| child.is_expression()) {
            if operand.value_category == "lvalue" {
                let lvalue = self.lvalue(operand);
                self.memory().address(lvalue);
                has_effects = true;
            } else {
                self.discard(operand);
            }
        }
        if has_effects {
            self.code.emit(Instruction::Clobber { gap: gap.clone(), calls: false });
        }
        let holds_statements = node.inner.iter().any(|child| child.kind.ends_with("Stmt"));
        if node.kind == "IndirectGotoStmt" || node.has("AddrLabelExpr") || holds_statements {
            self.code.exit(Exit::Lost(gap.clone()));
        }
        self.code.unknown(self.file.types(), self.file.scopes.inferred(&node.ty), gap)
    }
}
