//! Constructs and types that we know, but have no model of.

use ulpine_ir::event::Event;
use ulpine_ir::types::{Form, Type};
use ulpine_ir::*;

use super::{Lowering, Value};
use crate::tree::Node;

impl<'a> Lowering<'a> {
    /// A construct that may do anything with its operands, and with all that they lead to.
    pub(super) fn unmodelled(&mut self, node: &'a Node) -> Value {
        let gap = self.gap(match node.kind.as_str() {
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
                self.address(lvalue);
                has_effects = true;
            } else {
                self.discard(operand);
            }
        }
        if has_effects {
            self.emit(Instruction::Clobber { gap: gap.clone(), calls: false });
        }
        let holds_statements = node.inner.iter().any(|child| child.kind.ends_with("Stmt"));
        if node.kind == "IndirectGotoStmt" || node.has("AddrLabelExpr") || holds_statements {
            self.exit(Exit::Lost(gap.clone()));
        }
        self.unknown(self.scopes.inferred(&node.ty), gap)
    }

    /// An integer operation on a type with no model, such as `_BitInt`, may have its faults too.
    pub(super) fn operate(&mut self, op: &str, left: Value, mut right: Value, ty: Type) -> Value {
        let is_shift = matches!(op, "<<" | ">>");
        let is_float = ["float", "_Float", "double", "__fp16", "__bf16"]
            .iter()
            .any(|it| ty.spelling.contains(it));
        if matches!(ty.form, Form::Opaque) && !is_float && !ty.spelling.contains('[') {
            let kinds = [
                (Undefined::Shift, is_shift),
                (Undefined::IntDivByZero, matches!(op, "/" | "%")),
                (Undefined::IntOverflow, "+-*/%".contains(op) && !ty.spelling.contains("unsigned")),
            ];
            for (kind, _) in kinds.into_iter().filter(|(_, applies)| *applies) {
                self.hazard(kind, self.type_gap(&ty));
            }
        } else if is_shift && right.ty.int().is_none() {
            right = self.convert(right, &self.types().int());
        }
        self.arithmetic(op, left, right, ty)
    }

    /// Nothing is loaded or stored for a value with no model, but its place must still be there.
    /// No test can see to that behind a pointer.
    pub(super) fn access_unmodelled(&mut self, place: &Place, ty: &Type) {
        if !matches!(place.base, Base::Pointer(_)) || self.types().size(ty).is_some() {
            return;
        }
        // This makes it the caller's fault if the pointer is a null input.
        self.compute(Computation::Address(Place { access: None, ..place.moved(1) }));
        let condition = self.unknown_truth(self.type_gap(ty));
        let undefined = Undefined::OutOfBounds;
        self.event(Event::Hazard { undefined, condition, access: place.access });
        if self.testing {
            self.undefined_if(condition, undefined);
        }
    }
}
