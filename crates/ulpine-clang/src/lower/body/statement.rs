//! Statements, and the declarations inside functions.

use ulpine_ir::event::Event;
use ulpine_ir::gap::{Cause, Gap};
use ulpine_ir::types::Form;
use ulpine_ir::{Exit, Instruction, Role, StatementId, Variable};

use super::Lowering;
use crate::lower::float::assembly::{Access, is_barrier, is_idle};
use crate::tree::Node;

fn is_label(node: &Node) -> bool {
    matches!(&*node.kind, "LabelStmt" | "CaseStmt" | "DefaultStmt")
}

/// The statement after all the labels and attributes that begin this one.
fn unlabelled(mut node: &Node) -> &Node {
    while is_label(node) || node.kind == "AttributedStmt" {
        node = node.last_child();
    }
    node
}

impl<'a> Lowering<'_, 'a> {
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
            let label = self.jumps.named_label(self.code, id);
            self.code.place(label);
            self.is_in_macro_call = false;
            self.jumps.labelled.insert(id, unlabelled(node).id);
        }
        let begun = self.begin_statement(node);
        match node.kind.as_str() {
            "NullStmt" => {}
            "LabelStmt" | "CaseStmt" | "DefaultStmt" | "AttributedStmt" => {
                self.statement(node.last_child());
            }
            "CompoundStmt" => self.in_scope(|this| this.block(node)),
            "DeclStmt" => node.inner.iter().for_each(|child| self.declaration(child)),
            "IfStmt" => self.if_statement(node),
            "WhileStmt" => self.repeat(node, Some(node.child(0)), node.child(1), None, begun),
            "DoStmt" => self.repeat(node, None, node.child(0), Some(node.child(1)), begun),
            "ForStmt" => self.in_scope(|this| {
                this.statement(node.child(0));
                this.repeat(node, Some(node.child(2)), node.child(4), Some(node.child(3)), begun);
            }),
            "SwitchStmt" => self.switch(node),
            "BreakStmt" => self.jumps.jump(self.code, self.jumps.ways_out(node).0),
            "ContinueStmt" => self.jumps.jump(self.code, self.jumps.ways_out(node).1),
            "GotoStmt" => {
                let label = self.jumps.named_label(self.code, node.target_label_decl_id);
                if self.code.is_placed(label) {
                    self.code.leave_line();
                }
                self.jumps.jump(self.code, Some(label));
            }
            "ReturnStmt" => {
                if let Some(result) = node.inner.first() {
                    let value = self.value(result);
                    self.set_result(value);
                }
                self.code.exit(Exit::Jump(self.jumps.epilogue));
            }
            "GCCAsmStmt" => self.assembly(node),
            _ if node.is_expression() => self.discard(node),
            _ => drop(self.unmodelled(node)),
        }
        self.is_in_macro_call &= begun.is_none();
    }

    /// What follows a call of one of the `--fails` is there for when that returns. It is no dead code.
    fn block(&mut self, node: &'a Node) {
        let mut has_failed = false;
        for child in &node.inner {
            has_failed = has_failed && !child.descendants().any(is_label);
            self.quietly(has_failed, |this| this.statement(child));
            let callee = unlabelled(child).bare().callee();
            has_failed |= callee.is_some_and(|callee| self.file.is_users_failure(&callee.name));
        }
    }

    /// Says that the statement runs, unless that follows from the last one. A macro's call counts as one
    /// statement, which runs if any that it holds does.
    pub(super) fn begin_statement(&mut self, node: &Node) -> Option<StatementId> {
        let span = self.file.span(node);
        self.code.at = span;
        self.code.pass_line(span);
        let does_something = match node.kind.as_str() {
            "NullStmt" | "CompoundStmt" | "AttributedStmt" => false,
            "LabelStmt" | "CaseStmt" | "DefaultStmt" => false,
            "DeclStmt" => {
                node.inner.iter().any(|v| v.initialiser().is_some() && v.storage_class != "static")
            }
            // That it never runs is what its author hopes, and the assertion's event says so.
            _ => !self.file.is_failure(node),
        };
        if !does_something || !self.code.is_covered() {
            return None;
        }
        let call = node.macro_call();
        let id = match self.last_macro_call.filter(|(last, _)| Some(*last) == call) {
            Some(_) if self.is_in_macro_call => return None,
            Some((_, id)) => id,
            None => StatementId(self.code.new_number()),
        };
        self.code.event(Event::Statement(id));
        self.last_macro_call = call.map(|call| (call, id));
        self.is_in_macro_call = call.is_some();
        Some(id)
    }

    fn declaration(&mut self, node: &'a Node) {
        self.code.at = node.name_span();
        self.memory().check_array_sizes(node);
        if node.kind != "VarDecl" {
            return self.file.scopes.declare(node, self.file.unit);
        }
        self.make_visible(node);
        if node.storage_class == "extern" {
            self.linker().declare_global(node);
            return;
        }
        if node.storage_class == "static" {
            let ty = self.file.static_type(node);
            let global =
                self.program.new_global(self.file, &node.name, ty, node.name_span(), Role::Hidden);
            self.file.variables.insert(node.id, Variable::Global(global));
            self.program.note_alignment(None, Variable::Global(global), node);
            return self.definer().define_variable(global, node);
        }
        if node.has("CleanupAttr") {
            self.code.exit(Exit::Lost(self.code.gap("the cleanup attribute")));
        }
        let ty = self.file.scopes.written(&node.ty);
        let local = Variable::Local(self.code.local(&node.name, ty.clone()));
        self.file.variables.insert(node.id, local);
        self.program.note_alignment(Some(self.code.id), local, node);
        let is_aggregate = matches!(ty.form, Form::Array(..) | Form::Record(_));
        self.code.emit(match node.initialiser() {
            Some(_) if is_aggregate => Instruction::Clear(local),
            _ => Instruction::Forget(local, Gap { cause: Cause::Uninitialised, at: self.code.at }),
        });
        if let Some(initialiser) = node.initialiser() {
            self.initialise(local.into(), &ty, initialiser);
            self.memory().spoil_padding(local, &ty);
        } else if self.code.function.is_harness && !self.file.testing {
            self.library().draw_unset(&node.name, local, &ty);
        }
    }

    fn assembly(&mut self, statement: &'a Node) {
        let (access, operand) =
            (Access::of(statement, &self.file.unit.sources), statement.child(0));
        if access == Some(Access::Write) {
            let value = self.value(operand);
            return self.floats().write_control(&value);
        }
        if access == Some(Access::Read)
            && let Some(value) = self.floats().read_control()
        {
            let lvalue = self.lvalue(operand);
            let lvalue = self.memory().checked(lvalue);
            self.memory().write(&lvalue, value);
            return;
        }
        if access.is_none() && is_barrier(statement, &self.file.unit.sources) {
            if !is_idle(statement, &self.file.unit.sources) {
                self.code.emit(Instruction::Barrier(self.code.gap("inline assembly")));
            }
            return;
        }
        self.unmodelled(statement);
        if access == Some(Access::Unmodelled) {
            self.floats().lose_control();
        }
    }
}
