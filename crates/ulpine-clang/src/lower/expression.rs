//! Expressions, by the kind of their node.

use ulpine_ir::event::Event;
use ulpine_ir::types::{Form, Type};
use ulpine_ir::*;

use super::condition::is_constant;
use super::{Data, Lowering, Value};
use crate::tree::Node;

impl<'a> Lowering<'a> {
    pub(super) fn value(&mut self, node: &'a Node) -> Value {
        let (span, outer) = (self.span(node), self.body.at);
        let node = node.bare();
        self.body.at = match node.opcode.is_empty() {
            true => self.span(node),
            false => node.operator_span(&self.unit.sources),
        };
        let named = node.callee().or(node.child(0).bare().referenced_decl.as_deref());
        named.into_iter().for_each(|named| self.heed_use(named));
        let value = match node.kind.as_str() {
            _ if node.value_category == "lvalue" => self.read_lvalue(node),
            "MemberExpr" | "ArraySubscriptExpr" => self.read_lvalue(node),
            "IntegerLiteral" | "CharacterLiteral" | "FloatingLiteral" | "DeclRefExpr" => {
                self.literal(node)
            }
            "CXXBoolLiteralExpr" => self.literal(node),
            "CXXNullPtrLiteralExpr" => self.void(),
            "UnaryExprOrTypeTraitExpr" => self.size_or_alignment(node),
            "ImplicitCastExpr" | "CStyleCastExpr" => self.cast(node),
            "UnaryOperator" => self.unary(node),
            "BinaryOperator" => self.binary(node),
            "CompoundAssignOperator" => self.compound_assignment(node),
            "ConditionalOperator" => self.conditional(node),
            "BinaryConditionalOperator" => self.or_else(node),
            "CallExpr" => self.call(node),
            "StmtExpr" => self.statement_expression(node.child(0)),
            "OffsetOfExpr" => self.unknown(self.scopes.inferred(&node.ty), self.gap("`offsetof`")),
            _ => self.unmodelled(node),
        };
        let value = match node.ty.plain() {
            // The type has one value, so its variables need no model.
            "nullptr_t" => {
                self.scalar_value(Type::new(Form::Void, "void").pointer_to(), Operand::Null)
            }
            _ => self.in_gccs_width(node, value),
        };
        self.body.at = outer;
        Value { span, ..value }
    }

    /// Evaluates an expression for its effects alone.
    pub(super) fn discard(&mut self, node: &'a Node) {
        match node.bare() {
            bare if bare.value_category == "lvalue" => drop(self.lvalue(bare)),
            _ => drop(self.value(node)),
        }
    }

    pub(super) fn void(&self) -> Value {
        Value { ty: Type::new(Form::Void, "void"), data: Data::Nothing, span: self.body.at }
    }

    fn unary(&mut self, node: &'a Node) -> Value {
        let operand = node.child(0);
        match node.opcode.as_str() {
            "&" => {
                let lvalue = self.lvalue(operand);
                self.address(lvalue)
            }
            "*" | "__real" | "__imag" => self.read_lvalue(node),
            "++" | "--" => {
                let lvalue = self.lvalue(operand);
                let lvalue = self.checked(lvalue);
                let (old, one) = (self.read(&lvalue), self.int_constant(1));
                let wide = self.promoted(&old.ty);
                let new = self.update(&node.opcode[1..], &old, &wide, one);
                let new = self.write(&lvalue, new);
                if node.is_postfix { old } else { new }
            }
            "!" => {
                let value = self.value(operand);
                let holds = self.truth(&value);
                let fails = self.not(holds);
                self.truth_value(fails)
            }
            sign => {
                let value = self.value(operand);
                self.sign_operator(sign, value)
            }
        }
    }

    fn binary(&mut self, node: &'a Node) -> Value {
        let (left, right) = (node.child(0), node.child(1));
        match node.opcode.as_str() {
            "," => {
                self.discard(left);
                self.value(right)
            }
            // Each read of `errno` is unknown, so a write to it need not be kept.
            "=" if self.is_errno(left) => self.value(right),
            "=" => {
                let (lvalue, value) = self.both_sides(left, right);
                let lvalue = self.checked(lvalue);
                self.write(&lvalue, value)
            }
            "&&" | "||" => self.either(
                self.types().int(),
                |this, yes, no| this.decision(node, yes, no),
                |this, holds| this.int_constant(i128::from(holds)),
            ),
            op @ ("<" | "<=" | ">" | ">=" | "==" | "!=")
                if self.scopes.inferred(&node.ty).int().is_some() =>
            {
                let (left, right) = self.operands(node);
                let holds = self.compare(op, &left, &right);
                self.truth_value(holds)
            }
            op => {
                let (left, right) = self.operands(node);
                self.operate(op, left, right, self.scopes.inferred(&node.ty))
            }
        }
    }

    fn operands(&mut self, node: &'a Node) -> (Value, Value) {
        let (left, right) = self.both_values(node.child(0), node.child(1));
        match self.common_width(node.child(0), node.child(1)) {
            Some(width) if !matches!(&*node.opcode, "<<" | ">>") => {
                (self.if_it_fits(left, width), self.if_it_fits(right, width))
            }
            _ => (left, right),
        }
    }

    fn compound_assignment(&mut self, node: &'a Node) -> Value {
        let (lvalue, right) = self.both_sides(node.child(0), node.child(1));
        let lvalue = self.checked(lvalue);
        let old = self.read(&lvalue);
        let wide = self.scopes.inferred(&node.compute_lhs_type);
        let new = self.update(node.opcode.trim_end_matches('='), &old, &wide, right);
        self.write(&lvalue, new)
    }

    /// `old op right`, worked out in the type `wide`.
    fn update(&mut self, op: &str, old: &Value, wide: &Type, right: Value) -> Value {
        let wide = if old.ty.pointee().is_some() { &old.ty } else { wide };
        let left = self.convert(old.clone(), wide);
        self.operate(op, left, right, wide.clone())
    }

    fn conditional(&mut self, node: &'a Node) -> Value {
        let is_fixed = is_constant(node.child(0));
        let arm = |this: &mut Self, holds| {
            let value = this.value(node.child(if holds { 1 } else { 2 }));
            if is_fixed { this.arm_in_place(value) } else { value }
        };
        let value =
            self.either(self.type_of(node), |this, yes, no| this.choice(node, yes, no), arm);
        if is_fixed {
            self.note_chosen(&value);
        }
        value
    }

    /// GNU's `a ?: b`.
    fn or_else(&mut self, node: &'a Node) -> Value {
        let first = self.value(node.child(0));
        let holds = self.truth(&first);
        self.either(
            self.type_of(node),
            |this, yes, no| {
                let condition = Event::Condition { holds, is_constant: false, part_of: None };
                this.flow_event(condition, this.body.at);
                this.exit(Exit::Branch(holds, yes, no));
            },
            |this, holds| if holds { first.clone() } else { this.value(node.last_child()) },
        )
    }

    /// The value of whichever arm `decide` jumps to.
    fn either(
        &mut self,
        ty: Type,
        decide: impl FnOnce(&mut Self, BlockId, BlockId),
        mut arm: impl FnMut(&mut Self, bool) -> Value,
    ) -> Value {
        let [yes, no, end] = [(); 3].map(|()| self.label());
        let (result, at) = (self.local("", ty.clone()), self.body.at);
        decide(self, yes, no);
        for (label, holds) in [(yes, true), (no, false)] {
            self.place(label);
            self.body.at = at;
            let value = arm(self, holds);
            self.store(result.into(), &ty, value);
            self.exit(Exit::Jump(end));
        }
        self.place(end);
        self.load(result.into(), &ty)
    }

    fn statement_expression(&mut self, block: &'a Node) -> Value {
        let Some((last, rest)) = block.inner.split_last() else { return self.void() };
        self.body.expression_starts.push(self.body.blocks.len());
        let value = self.in_scope(|this| {
            rest.iter().for_each(|statement| this.statement(statement));
            if !last.is_expression() {
                this.statement(last);
                return this.void();
            }
            let begun = this.begin_statement(last);
            let value = this.value(last);
            this.body.is_in_macro_call &= begun.is_none();
            value
        });
        self.body.expression_starts.pop();
        value
    }

    /// An expression's type, from declarations where possible: those are never ambiguous.
    pub(super) fn type_of(&self, node: &Node) -> Type {
        let node = node.bare();
        let declared = match node.kind.as_str() {
            "DeclRefExpr" => {
                self.variable(node).map(|variable| self.variable_type(variable).clone())
            }
            "MemberExpr" => {
                self.scopes.fields.get(&node.referenced_member_decl).map(|f| f.ty.clone())
            }
            _ => None,
        };
        declared.unwrap_or_else(|| self.scopes.inferred(&node.ty))
    }
}
