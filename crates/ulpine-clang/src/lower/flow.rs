//! The statements that choose, repeat and jump.

use ulpine_ir::event::Event;
use ulpine_ir::source::Span;
use ulpine_ir::*;

use super::Lowering;
use super::builder::Label;
use crate::tree::{Id, Node};

impl<'a> Lowering<'a> {
    /// Where a `break` and a `continue` go from here, or from the loop or `switch` that this names.
    pub(super) fn ways_out(&self, jump: &Node) -> (Option<Label>, Option<Label>) {
        if jump.target_label_decl_id == Id::default() {
            return (self.body.break_to, self.body.continue_to);
        }
        let named = self.body.labelled.get(&jump.target_label_decl_id);
        let exits = named.and_then(|id| self.body.exits.get(id));
        exits.map_or((None, None), |(end, next)| (Some(*end), *next))
    }

    pub(super) fn jump(&mut self, label: Option<Label>) {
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

    pub(super) fn if_statement(&mut self, node: &'a Node) {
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
    pub(super) fn repeat(
        &mut self,
        node: &'a Node,
        before: Option<&'a Node>,
        body: &'a Node,
        after: Option<&'a Node>,
        begun: Option<StatementId>,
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
        self.body.exits.insert(node.id, (end, Some(next)));
        self.statement(body);
        self.body.exits.remove(&node.id);
        (self.body.break_to, self.body.continue_to) = (None, None);
        self.place(next);
        // A run that jumps into the body goes on with the loop, though it never came to its start.
        if !labels(body).is_empty() || body.descendants().any(|inner| inner.kind == "LabelStmt") {
            self.body.at = span;
            begun.into_iter().for_each(|id| self.event(Event::Statement(id)));
        }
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

    pub(super) fn switch(&mut self, node: &'a Node) {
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
            self.flow_event(Event::Case { matches }, self.body.at);
            let (target, next) = (self.named_label(case.id), self.label());
            self.exit(Exit::Branch(matches, target, next));
            self.place(next);
        }
        self.body.at = subject.span;
        self.flow_event(Event::NoCase, subject.span);
        let target = default.map_or(end, |default| self.named_label(default.id));
        self.exit(Exit::Jump(target));
        let outer = self.body.break_to.replace(end);
        self.body.exits.insert(node.id, (end, None));
        self.statement(node.child(1));
        self.body.break_to = outer;
        self.place(end);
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
