//! Decisions: conditions joined by `&&`, `||` and `!`.

use ulpine_ir::event::{Decision, Event, Logic};
use ulpine_ir::{DecisionId, Emit, Exit};

use super::Lowering;
use crate::lower::code::Label;
use crate::lower::memory::length::has_variable_length;
use crate::tree::Node;

/// A part of a decision that has no logical operator at its top.
struct Condition<'a> {
    node: &'a Node,
    /// The `!`s that it is under.
    negations: Vec<&'a Node>,
}

fn logic<'a>(node: &'a Node, negations: &[&'a Node], found: &mut Vec<Condition<'a>>) -> Logic {
    let node = node.bare();
    let mut side = |index, negations| Box::new(logic(node.child(index), negations, found));
    match node.opcode.as_str() {
        "&&" | "||" => Logic::Unless(node.opcode == "||", side(0, negations), side(1, negations)),
        "!" => Logic::Not(side(0, &[negations, &[node]].concat())),
        _ => {
            found.push(Condition { node, negations: negations.to_vec() });
            Logic::Condition(found.len() - 1)
        }
    }
}

/// Whether the compiler works the expression out.
pub(super) fn is_constant(node: &Node) -> bool {
    let node = node.bare();
    let is_about_operand =
        |name: &str| matches!(name, "__builtin_constant_p" | "__builtin_classify_type");
    match &node.referenced_decl {
        Some(named) => named.kind == "EnumConstantDecl",
        None if node.kind == "TypeTraitExpr" => true,
        None if node.kind == "UnaryExprOrTypeTraitExpr" => {
            !has_variable_length(node.arg_type.as_ref().unwrap_or(&node.child(0).ty).plain())
        }
        None if node.callee().is_some_and(|callee| is_about_operand(&callee.name)) => true,
        None => node.inner.iter().chain(&node.array_filler).all(is_constant),
    }
}

impl<'a> Lowering<'_, 'a> {
    /// The decision of an `if` or a `?:`. To a test, that of an `assert` is not the user's.
    pub(super) fn choice(&mut self, node: &'a Node, yes: Label, no: Label) {
        let is_assert = node.begins_in_macro_definition()
            && node.inner.iter().skip(1).any(|arm| {
                self.file.is_failure(if arm.kind == "CompoundStmt" { arm.child(0) } else { arm })
            });
        self.quietly(is_assert && self.file.testing, |this| this.decision(node.child(0), yes, no));
    }

    pub(super) fn decision(&mut self, node: &'a Node, yes: Label, no: Label) {
        let (id, mut found) = (DecisionId(self.code.new_number()), Vec::new());
        let logic = logic(node, &[], &mut found);
        let text = |it: &Condition| (!is_constant(it.node)).then(|| self.file.span(it.node));
        let decision =
            Decision { id, logic: logic.clone(), conditions: found.iter().map(text).collect() };
        self.code.flow_event(Event::Decision(decision), self.file.span(node));
        self.branch(id, &logic, &found, [yes, no]);
    }

    fn branch(
        &mut self,
        id: DecisionId,
        logic: &Logic,
        all: &[Condition<'a>],
        [yes, no]: [Label; 2],
    ) {
        match logic {
            Logic::Not(inner) => self.branch(id, inner, all, [no, yes]),
            Logic::Unless(deciding, left, right) => {
                let next = self.code.label();
                self.branch(id, left, all, if *deciding { [yes, next] } else { [next, no] });
                self.code.place(next);
                self.branch(id, right, all, [yes, no]);
            }
            Logic::Condition(number) => {
                let Condition { node, negations } = &all[*number];
                let span = self.file.span(node);
                self.code.pass_line(span);
                let value = self.value(node);
                self.code.at = span;
                let (holds, part_of) = (self.operators().truth(&value), Some((id, *number)));
                self.code.flow_event(
                    Event::Condition { holds, is_constant: is_constant(node), part_of },
                    span,
                );
                // A macro's call is all the text that there is, and it takes in the macro's `!`s.
                if negations.iter().filter(|not| self.file.span(not) == span).count() % 2 == 1 {
                    let fails = self.code.not(holds);
                    return self.code.exit(Exit::Branch(fails, no, yes));
                }
                self.code.exit(Exit::Branch(holds, yes, no));
            }
        }
    }
}
