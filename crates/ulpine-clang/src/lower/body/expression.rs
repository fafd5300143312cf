//! Expressions, by the kind of their node.

use ulpine_ir::event::Event;
use ulpine_ir::types::{Form, Type};
use ulpine_ir::{BlockId, Emit, Exit, Operand};

use super::Lowering;
use super::condition::is_constant;
use crate::lower::code::value::Value;
use crate::tree::Node;

impl<'a> Lowering<'_, 'a> {
    pub(super) fn value(&mut self, node: &'a Node) -> Value {
        let (span, outer) = (self.file.span(node), self.code.at);
        let node = node.bare();
        self.code.at = match node.opcode.is_empty() {
            true => self.file.span(node),
            false => node.operator_span(&self.file.unit.sources),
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
            "CXXNullPtrLiteralExpr" => self.code.void(),
            "UnaryExprOrTypeTraitExpr" => self.size_or_alignment(node),
            "ImplicitCastExpr" | "CStyleCastExpr" => self.cast(node),
            "UnaryOperator" => self.unary(node),
            "BinaryOperator" => self.binary(node),
            "CompoundAssignOperator" => self.compound_assignment(node),
            "ConditionalOperator" => self.conditional(node),
            "BinaryConditionalOperator" => self.or_else(node),
            "CallExpr" => self.call(node),
            "StmtExpr" => self.statement_expression(node.child(0)),
            "OffsetOfExpr" => self.code.unknown(
                self.file.types(),
                self.file.scopes.inferred(&node.ty),
                self.code.gap("`offsetof`"),
            ),
            _ => self.unmodelled(node),
        };
        let value = match node.ty.plain() {
            // The type has one value, so its variables need no model.
            "nullptr_t" => {
                self.code.scalar_value(Type::new(Form::Void, "void").pointer_to(), Operand::Null)
            }
            _ => self.in_gccs_width(node, value),
        };
        self.code.at = outer;
        Value { span, ..value }
    }

    /// Evaluates an expression for its effects alone.
    pub(super) fn discard(&mut self, node: &'a Node) {
        match node.bare() {
            bare if bare.value_category == "lvalue" => drop(self.lvalue(bare)),
            _ => drop(self.value(node)),
        }
    }

    fn unary(&mut self, node: &'a Node) -> Value {
        let operand = node.child(0);
        match node.opcode.as_str() {
            "&" => {
                let lvalue = self.lvalue(operand);
                self.memory().address(lvalue)
            }
            "*" | "__real" | "__imag" => self.read_lvalue(node),
            "++" | "--" => {
                let lvalue = self.lvalue(operand);
                let lvalue = self.memory().checked(lvalue);
                let (old, one) = (self.memory().read(&lvalue), self.code.int_constant(1));
                let wide = self.file.promoted(&old.ty);
                let new = self.operators().update(&node.opcode[1..], &old, &wide, one);
                let new = self.memory().write(&lvalue, new);
                if node.is_postfix { old } else { new }
            }
            "!" => {
                let value = self.value(operand);
                let holds = self.operators().truth(&value);
                let fails = self.code.not(holds);
                self.code.truth_value(fails)
            }
            sign => {
                let value = self.value(operand);
                self.operators().sign_operator(sign, value)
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
            "=" if self.file.is_errno(left) => self.value(right),
            "=" => {
                let (lvalue, value) = self.both_sides(left, right);
                let lvalue = self.memory().checked(lvalue);
                self.memory().write(&lvalue, value)
            }
            "&&" | "||" => self.either(
                self.file.types().int(),
                |this, yes, no| this.decision(node, yes, no),
                |this, holds| this.code.int_constant(i128::from(holds)),
            ),
            op @ ("<" | "<=" | ">" | ">=" | "==" | "!=")
                if self.file.scopes.inferred(&node.ty).int().is_some() =>
            {
                let (left, right) = self.operands(node);
                let are_floats =
                    [&left, &right].iter().all(|it| matches!(it.ty.form, Form::Float(_)));
                if are_floats && !matches!(op, "==" | "!=") {
                    self.code.event(Event::Ordering([left.described(), right.described()]));
                }
                let holds = self.operators().compare(op, &left, &right);
                self.code.truth_value(holds)
            }
            op => {
                let (left, right) = self.operands(node);
                let ty = self.file.scopes.inferred(&node.ty);
                self.operators().operate(op, left, right, ty)
            }
        }
    }

    fn operands(&mut self, node: &'a Node) -> (Value, Value) {
        let (left, right) = self.both_values(node.child(0), node.child(1));
        match self.common_width(node.child(0), node.child(1)) {
            Some(width) if !matches!(&*node.opcode, "<<" | ">>") => (
                self.operators().if_it_fits(left, width),
                self.operators().if_it_fits(right, width),
            ),
            _ => (left, right),
        }
    }

    fn compound_assignment(&mut self, node: &'a Node) -> Value {
        let (lvalue, right) = self.both_sides(node.child(0), node.child(1));
        let lvalue = self.memory().checked(lvalue);
        let old = self.memory().read(&lvalue);
        let wide = self.file.scopes.inferred(&node.compute_lhs_type);
        let new = self.operators().update(node.opcode.trim_end_matches('='), &old, &wide, right);
        self.memory().write(&lvalue, new)
    }

    fn conditional(&mut self, node: &'a Node) -> Value {
        let is_fixed = is_constant(node.child(0));
        let arm = |this: &mut Self, holds| {
            let value = this.value(node.child(if holds { 1 } else { 2 }));
            if is_fixed { this.floats().arm_in_place(value) } else { value }
        };
        let value =
            self.either(self.type_of(node), |this, yes, no| this.choice(node, yes, no), arm);
        if is_fixed {
            self.floats().note_chosen(&value);
        }
        value
    }

    /// GNU's `a ?: b`.
    fn or_else(&mut self, node: &'a Node) -> Value {
        let first = self.value(node.child(0));
        let holds = self.operators().truth(&first);
        self.either(
            self.type_of(node),
            |this, yes, no| {
                let condition = Event::Condition { holds, is_constant: false, part_of: None };
                this.code.flow_event(condition, this.code.at);
                this.code.exit(Exit::Branch(holds, yes, no));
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
        let [yes, no, end] = [(); 3].map(|()| self.code.label());
        let (result, at) = (self.code.local("", ty.clone()), self.code.at);
        decide(self, yes, no);
        for (label, holds) in [(yes, true), (no, false)] {
            self.code.place(label);
            self.code.at = at;
            let value = arm(self, holds);
            self.operators().store(result.into(), &ty, value);
            self.code.exit(Exit::Jump(end));
        }
        self.code.place(end);
        self.code.load(self.file.types(), result.into(), &ty)
    }

    fn statement_expression(&mut self, block: &'a Node) -> Value {
        let Some((last, rest)) = block.inner.split_last() else { return self.code.void() };
        self.jumps.expression_starts.push(self.code.blocks.len());
        let value = self.in_scope(|this| {
            rest.iter().for_each(|statement| this.statement(statement));
            if !last.is_expression() {
                this.statement(last);
                return this.code.void();
            }
            let begun = this.begin_statement(last);
            let value = this.value(last);
            this.is_in_macro_call &= begun.is_none();
            value
        });
        self.jumps.expression_starts.pop();
        value
    }

    /// An expression's type, from declarations where possible: those are never ambiguous.
    pub(super) fn type_of(&self, node: &Node) -> Type {
        let node = node.bare();
        let declared = match node.kind.as_str() {
            "DeclRefExpr" => self
                .file
                .variable(node)
                .map(|variable| self.program.variable_type(self.code, variable).clone()),
            "MemberExpr" => {
                self.file.scopes.fields.get(&node.referenced_member_decl).map(|f| f.ty.clone())
            }
            _ => None,
        };
        declared.unwrap_or_else(|| self.file.scopes.inferred(&node.ty))
    }
}
