//! The statements that choose, repeat and jump.

use ulpine_ir::event::Event;
use ulpine_ir::source::Span;
use ulpine_ir::{Emit, Exit, StatementId};

use super::Lowering;
use crate::tree::Node;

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

impl<'a> Lowering<'_, 'a> {
    pub(super) fn if_statement(&mut self, node: &'a Node) {
        let [yes, no, end] = [(); 3].map(|()| self.code.label());
        self.choice(node, yes, no);
        self.code.place(yes);
        self.statement(node.child(1));
        self.code.exit(Exit::Jump(end));
        self.code.place(no);
        self.statement(node.child(2));
        self.code.place(end);
    }

    /// Any loop. What comes `after` the body is a `for`'s step or a `do`'s condition.
    pub(super) fn repeat(
        &mut self,
        node: &'a Node,
        before: Option<&'a Node>,
        body: &'a Node,
        after: Option<&'a Node>,
        begun: Option<StatementId>,
    ) {
        let [head, start, next, again, end] = [(); 5].map(|()| self.code.label());
        let span = self.file.span(node);
        // Compilers disagree on what a `break` inside a loop's own header leaves.
        let outer = (self.jumps.break_to.take(), self.jumps.continue_to.take());
        self.code.place(head);
        self.code.pass_line(span);
        if let Some(condition) = before.filter(|condition| !condition.is_absent()) {
            self.decision(condition, start, end);
        }
        self.code.place(start);
        (self.jumps.break_to, self.jumps.continue_to) = (Some(end), Some(next));
        self.jumps.exits.insert(node.id, (end, Some(next)));
        self.statement(body);
        self.jumps.exits.remove(&node.id);
        (self.jumps.break_to, self.jumps.continue_to) = (None, None);
        self.code.place(next);
        // A run that jumps into the body goes on with the loop, though it never came to its start.
        if !labels(body).is_empty() || body.descendants().any(|inner| inner.kind == "LabelStmt") {
            self.code.at = span;
            begun.into_iter().for_each(|id| self.code.event(Event::Statement(id)));
        }
        match after.filter(|after| !after.is_absent()) {
            Some(condition) if before.is_none() => self.decision(condition, again, end),
            Some(step) => self.discard(step),
            None => {}
        }
        self.code.place(again);
        self.code.leave_line();
        self.code.at = span;
        self.code.exit(Exit::Jump(head));
        self.code.place(end);
        (self.jumps.break_to, self.jumps.continue_to) = outer;
    }

    pub(super) fn switch(&mut self, node: &'a Node) {
        let subject = self.value(node.child(0));
        let end = self.code.label();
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
                    let inside = [
                        self.operators().compare("<=", low, &subject),
                        self.operators().compare("<=", &subject, high),
                    ];
                    self.code.all(&inside)
                }
                _ => self.operators().compare("==", &subject, &bounds[0]),
            };
            self.code.at = Span { end: bounds[bounds.len() - 1].span.end, ..self.file.span(case) };
            self.code.flow_event(Event::Case { matches }, self.code.at);
            let (target, next) = (self.jumps.named_label(self.code, case.id), self.code.label());
            self.code.exit(Exit::Branch(matches, target, next));
            self.code.place(next);
        }
        self.code.at = subject.span;
        self.code.flow_event(Event::NoCase, subject.span);
        let target = default.map_or(end, |default| self.jumps.named_label(self.code, default.id));
        self.code.exit(Exit::Jump(target));
        let outer = self.jumps.break_to.replace(end);
        self.jumps.exits.insert(node.id, (end, None));
        self.statement(node.child(1));
        self.jumps.break_to = outer;
        self.code.place(end);
    }
}
