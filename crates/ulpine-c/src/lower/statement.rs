//! Statements, and the declarations inside functions.

use super::builder::Label;

use super::{Lowering, Value};
use crate::Kind;
use crate::clang::Node;
use crate::formula::Expr;
use crate::gap::{Cause, Gap};
use crate::ir::*;
use crate::source::Span;
use crate::types::Form;

impl<'a> Lowering<'a> {
    pub(super) fn statement(&mut self, node: &'a Node) {
        if node.is_absent() {
            return;
        }
        let label = match node.kind.as_str() {
            "LabelStmt" => Some(&node.decl_id),
            "CaseStmt" | "DefaultStmt" => Some(&node.id),
            _ => None,
        };
        if let Some(id) = label {
            let label = self.named_label(id);
            self.place(label);
        }
        self.begin_statement(node);
        match node.kind.as_str() {
            "NullStmt" => {}
            "LabelStmt" | "CaseStmt" | "DefaultStmt" | "AttributedStmt" => {
                self.statement(node.last_child());
            }
            "CompoundStmt" => {
                self.scopes.enter();
                node.inner.iter().for_each(|child| self.statement(child));
                self.scopes.leave();
            }
            "DeclStmt" => node.inner.iter().for_each(|child| self.declaration(child)),
            "IfStmt" => self.if_statement(node),
            "WhileStmt" => self.repeat(node, Some(node.child(0)), node.child(1), None),
            "DoStmt" => self.repeat(node, None, node.child(0), Some(node.child(1))),
            "ForStmt" => {
                self.scopes.enter();
                self.statement(node.child(0));
                self.repeat(node, Some(node.child(2)), node.child(4), Some(node.child(3)));
                self.scopes.leave();
            }
            "SwitchStmt" => self.switch(node),
            "BreakStmt" => self.jump(self.body.break_to),
            "ContinueStmt" => self.jump(self.body.continue_to),
            "GotoStmt" => {
                let label = self.named_label(&node.target_label_decl_id);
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
    }

    /// Plants the statement's goal. A macro's call counts as one statement, whatever it holds.
    pub(super) fn begin_statement(&mut self, node: &Node) {
        let span = self.span(node);
        self.body.at = span;
        self.pass_line(span);
        let does_something = match node.kind.as_str() {
            "NullStmt" | "CompoundStmt" | "AttributedStmt" => false,
            "LabelStmt" | "CaseStmt" | "DefaultStmt" => false,
            "DeclStmt" => {
                node.inner.iter().any(|v| v.initialiser().is_some() && v.storage_class != "static")
            }
            // That it never runs is what its author hopes, and the assertion's goal says so.
            _ => !self.is_failure(node),
        };
        let call = node.macro_call();
        if does_something && (call.is_none() || call != self.body.last_macro_call) {
            self.body.last_macro_call = call;
            self.check(Kind::Statement, Expr::TRUE.into(), &[]);
        }
    }

    pub(super) fn set_result(&mut self, value: Value) {
        let ty = self.function().locals[LocalId::RESULT.0].ty.clone();
        self.store(LocalId::RESULT.into(), &ty, value);
    }

    fn jump(&mut self, label: Option<Label>) {
        // Registers are not merged, so a loop must not close in the middle of an expression.
        let start = self.body.expression_starts.last();
        let leaves_expression = |label: &Label| {
            self.body.positions[label.0].zip(start).is_some_and(|(at, start)| at <= *start)
        };
        match label.filter(|label| !leaves_expression(label)) {
            Some(label) => self.exit(Exit::Jump(label)),
            None => self.exit(Exit::Lost(self.gap("a jump out of an expression"))),
        }
    }

    fn if_statement(&mut self, node: &'a Node) {
        let [yes, no, end] = [(); 3].map(|()| self.label());
        self.choice(node, yes, no);
        self.place(yes);
        self.statement(node.child(1));
        self.exit(Exit::Jump(end));
        self.place(no);
        self.statement(node.child(2));
        self.place(end);
    }

    /// Any loop. What comes `after` the body is a `for`'s step or a `do`'s condition.
    fn repeat(
        &mut self,
        node: &'a Node,
        before: Option<&'a Node>,
        body: &'a Node,
        after: Option<&'a Node>,
    ) {
        let [head, start, next, again, end] = [(); 5].map(|()| self.label());
        let span = self.span(node);
        // Compilers disagree on what a `break` inside a loop's own header leaves.
        let outer = (self.body.break_to.take(), self.body.continue_to.take());
        self.place(head);
        self.pass_line(span);
        if let Some(condition) = before.filter(|condition| !condition.is_absent()) {
            self.decision(condition, start, end);
        }
        self.place(start);
        (self.body.break_to, self.body.continue_to) = (Some(end), Some(next));
        self.statement(body);
        (self.body.break_to, self.body.continue_to) = (None, None);
        self.place(next);
        match after.filter(|after| !after.is_absent()) {
            Some(condition) if before.is_none() => self.decision(condition, again, end),
            Some(step) => self.discard(step),
            None => {}
        }
        self.place(again);
        self.leave_line();
        self.body.at = span;
        self.exit(Exit::Jump(head));
        self.place(end);
        (self.body.break_to, self.body.continue_to) = outer;
    }

    fn switch(&mut self, node: &'a Node) {
        let subject = self.value(node.child(0));
        let end = self.label();
        let mut default = None;
        for case in labels(node.child(1)) {
            if case.kind == "DefaultStmt" {
                default = Some(case);
                continue;
            }
            let bounds = &case.inner[..case.inner.len().saturating_sub(1)];
            let bounds: Vec<_> =
                self.quietly(true, |this| bounds.iter().map(|bound| this.value(bound)).collect());
            let matches = match &bounds[..] {
                [low, high] => {
                    let inside =
                        [self.compare("<=", low, &subject), self.compare("<=", &subject, high)];
                    self.all(&inside)
                }
                _ => self.compare("==", &subject, &bounds[0]),
            };
            self.body.at = Span { end: bounds[bounds.len() - 1].span.end, ..self.span(case) };
            let probe = self.goal(Kind::Branch, Some("taken".to_owned()), &[]);
            self.reach(probe, matches);
            let (target, next) = (self.named_label(&case.id), self.label());
            self.exit(Exit::Branch(matches, target, next));
            self.place(next);
        }
        self.body.at = subject.span;
        let probe = self.goal(Kind::Branch, Some("no case matches".to_owned()), &[]);
        self.reach(probe, Expr::TRUE.into());
        let target = default.map_or(end, |default| self.named_label(&default.id));
        self.exit(Exit::Jump(target));
        let outer = self.body.break_to.replace(end);
        self.statement(node.child(1));
        self.body.break_to = outer;
        self.place(end);
    }

    fn declaration(&mut self, node: &'a Node) {
        self.body.at = node.name_span();
        self.check_array_sizes(node);
        if node.kind != "VarDecl" {
            return self.scopes.declare(node, self.unit);
        }
        if node.storage_class == "extern" {
            self.declare_global(node);
            return;
        }
        if node.storage_class == "static" {
            let ty = self.static_type(node);
            let global = self.new_global(&node.name, ty, node.name_span(), Role::Hidden);
            self.variables.insert(&node.id, Variable::Global(global));
            return self.define_variable(global, node);
        }
        if node.has("CleanupAttr") {
            self.exit(Exit::Lost(self.gap("the cleanup attribute")));
        }
        let ty = self.scopes.written(&node.ty);
        let local = Variable::Local(self.local(&node.name, ty.clone()));
        self.variables.insert(&node.id, local);
        let is_aggregate = matches!(ty.form, Form::Array(..) | Form::Record(_));
        self.emit(match node.initialiser() {
            Some(_) if is_aggregate => Instruction::Clear(local),
            _ => Instruction::Forget(local, Gap { cause: Cause::Uninitialised, at: self.body.at }),
        });
        if let Some(initialiser) = node.initialiser() {
            self.initialise(local.into(), &ty, initialiser);
            self.spoil_padding(local, &ty);
        }
    }

    /// Clang's tree leaves out the size of a variable-length array, even if it has effects.
    pub(super) fn check_array_sizes(&mut self, node: &Node) {
        let ty = node.arg_type.as_ref().unwrap_or(&node.ty);
        let mut sizes = ty.qual_type.split('[').skip(1).filter_map(|rest| rest.split(']').next());
        let calls = |size: &str| {
            size.match_indices('(').any(|(at, _)| {
                size[..at].ends_with(|c: char| c.is_alphanumeric() || c == '_')
                    && !size[..at].ends_with("sizeof")
            })
        };
        if sizes.any(|size| ["++", "--", "="].iter().any(|op| size.contains(op)) || calls(size)) {
            self.exit(Exit::Lost(self.gap("an array size with side effects")));
        }
    }
}

/// The `case` and `default` labels of a `switch` with this body.
fn labels(body: &Node) -> Vec<&Node> {
    let (mut stack, mut found) = (vec![body], Vec::new());
    while let Some(node) = stack.pop() {
        if matches!(node.kind.as_str(), "CaseStmt" | "DefaultStmt") {
            found.push(node);
        }
        if node.kind != "SwitchStmt" {
            stack.extend(node.inner.iter().rev());
        }
    }
    found
}
