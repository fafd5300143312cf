//! Statements, and the declarations inside functions.

use ulpine_ir::event::Event;
use ulpine_ir::gap::{Cause, Gap};
use ulpine_ir::types::Form;
use ulpine_ir::*;

use super::{Lowering, Value};
use crate::tree::Node;

impl<'a> Lowering<'a> {
    pub(super) fn statement(&mut self, node: &'a Node) {
        if node.is_absent() {
            return;
        }
        let label = match node.kind.as_str() {
            "LabelStmt" => Some(node.decl_id),
            "CaseStmt" | "DefaultStmt" => Some(node.id),
            _ => None,
        };
        if let Some(id) = label {
            let label = self.named_label(id);
            self.place(label);
            self.body.is_in_macro_call = false;
            self.body.labelled.insert(id, unlabelled(node).id);
        }
        let begun = self.begin_statement(node);
        match node.kind.as_str() {
            "NullStmt" => {}
            "LabelStmt" | "CaseStmt" | "DefaultStmt" | "AttributedStmt" => {
                self.statement(node.last_child());
            }
            "CompoundStmt" => {
                self.in_scope(|this| node.inner.iter().for_each(|child| this.statement(child)));
            }
            "DeclStmt" => node.inner.iter().for_each(|child| self.declaration(child)),
            "IfStmt" => self.if_statement(node),
            "WhileStmt" => self.repeat(node, Some(node.child(0)), node.child(1), None, begun),
            "DoStmt" => self.repeat(node, None, node.child(0), Some(node.child(1)), begun),
            "ForStmt" => self.in_scope(|this| {
                this.statement(node.child(0));
                this.repeat(node, Some(node.child(2)), node.child(4), Some(node.child(3)), begun);
            }),
            "SwitchStmt" => self.switch(node),
            "BreakStmt" => self.jump(self.ways_out(node).0),
            "ContinueStmt" => self.jump(self.ways_out(node).1),
            "GotoStmt" => {
                let label = self.named_label(node.target_label_decl_id);
                if self.is_placed(label) {
                    self.leave_line();
                }
                self.jump(Some(label));
            }
            "ReturnStmt" => {
                if let Some(result) = node.inner.first() {
                    let value = self.value(result);
                    self.set_result(value);
                }
                self.exit(Exit::Jump(self.body.epilogue));
            }
            "GCCAsmStmt" => self.assembly(node),
            _ if node.is_expression() => self.discard(node),
            _ => drop(self.unmodelled(node)),
        }
        self.body.is_in_macro_call &= begun.is_none();
    }

    pub(super) fn in_scope<T>(&mut self, lower: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.body.visible.len();
        self.scopes.enter();
        let result = lower(self);
        self.scopes.leave();
        self.body.visible.truncate(outer);
        result
    }

    pub(super) fn make_visible(&mut self, variable: &'a Node) {
        self.scopes.note_variable(variable);
        self.body.visible.push(variable);
    }

    /// Says that the statement runs, unless that follows from the last one. A macro's call counts as one
    /// statement, which runs if any that it holds does.
    pub(super) fn begin_statement(&mut self, node: &Node) -> Option<StatementId> {
        let span = self.span(node);
        self.body.at = span;
        self.pass_line(span);
        let does_something = match node.kind.as_str() {
            "NullStmt" | "CompoundStmt" | "AttributedStmt" => false,
            "LabelStmt" | "CaseStmt" | "DefaultStmt" => false,
            "DeclStmt" => {
                node.inner.iter().any(|v| v.initialiser().is_some() && v.storage_class != "static")
            }
            // That it never runs is what its author hopes, and the assertion's event says so.
            _ => !self.is_failure(node),
        };
        if !does_something || !self.is_covered() {
            return None;
        }
        let call = node.macro_call();
        let id = match self.body.last_macro_call.filter(|(last, _)| Some(*last) == call) {
            Some(_) if self.body.is_in_macro_call => return None,
            Some((_, id)) => id,
            None => StatementId(self.new_number()),
        };
        self.event(Event::Statement(id));
        self.body.last_macro_call = call.map(|call| (call, id));
        self.body.is_in_macro_call = call.is_some();
        Some(id)
    }

    pub(super) fn set_result(&mut self, value: Value) {
        let ty = self.function().locals[LocalId::RESULT.0].ty.clone();
        self.store(LocalId::RESULT.into(), &ty, value);
    }

    fn declaration(&mut self, node: &'a Node) {
        self.body.at = node.name_span();
        self.check_array_sizes(node);
        if node.kind != "VarDecl" {
            return self.scopes.declare(node, self.unit);
        }
        self.make_visible(node);
        if node.storage_class == "extern" {
            self.declare_global(node);
            return;
        }
        if node.storage_class == "static" {
            let ty = self.static_type(node);
            let global = self.new_global(&node.name, ty, node.name_span(), Role::Hidden);
            self.variables.insert(node.id, Variable::Global(global));
            return self.define_variable(global, node);
        }
        if node.has("CleanupAttr") {
            self.exit(Exit::Lost(self.gap("the cleanup attribute")));
        }
        let ty = self.scopes.written(&node.ty);
        let local = Variable::Local(self.local(&node.name, ty.clone()));
        self.variables.insert(node.id, local);
        let is_aggregate = matches!(ty.form, Form::Array(..) | Form::Record(_));
        self.emit(match node.initialiser() {
            Some(_) if is_aggregate => Instruction::Clear(local),
            _ => Instruction::Forget(local, Gap { cause: Cause::Uninitialised, at: self.body.at }),
        });
        if let Some(initialiser) = node.initialiser() {
            self.initialise(local.into(), &ty, initialiser);
            self.spoil_padding(local, &ty);
        } else if self.function().is_harness && !self.testing {
            self.draw_unset(&node.name, local, &ty);
        }
    }
}

/// The statement after all the labels and attributes that begin this one.
fn unlabelled(mut node: &Node) -> &Node {
    while matches!(&*node.kind, "LabelStmt" | "CaseStmt" | "DefaultStmt" | "AttributedStmt") {
        node = node.last_child();
    }
    node
}
