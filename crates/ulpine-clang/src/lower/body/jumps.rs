//! Where `break`, `continue`, `goto` and `return` lead.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;
use ulpine_ir::Exit;

use crate::lower::code::{Builder, Label};
use crate::tree::{Id, Node};

pub(super) struct Jumps {
    pub epilogue: Label,
    pub break_to: Option<Label>,
    pub continue_to: Option<Label>,
    /// The statement that each label names.
    pub labelled: FxHashMap<Id, Id>,
    /// Where a `break` and a `continue` of each loop or `switch` go.
    pub exits: FxHashMap<Id, (Label, Option<Label>)>,
    /// The first block of each statement expression that we are inside.
    pub expression_starts: Vec<usize>,
    /// The labels of `goto` and `case`.
    named: FxHashMap<Id, Label>,
}

impl Jumps {
    pub(super) fn new(code: &mut Builder) -> Jumps {
        let (break_to, continue_to, labelled, exits, expression_starts, named) = Default::default();
        Jumps {
            epilogue: code.label(),
            break_to,
            continue_to,
            labelled,
            exits,
            expression_starts,
            named,
        }
    }

    pub(super) fn named_label(&mut self, code: &mut Builder, id: Id) -> Label {
        *self.named.entry(id).or_insert_with(|| code.label())
    }

    /// Where a `break` and a `continue` go from here, or from the loop or `switch` that this names.
    pub(super) fn ways_out(&self, jump: &Node) -> (Option<Label>, Option<Label>) {
        if jump.target_label_decl_id == Id::default() {
            return (self.break_to, self.continue_to);
        }
        let named = self.labelled.get(&jump.target_label_decl_id);
        let exits = named.and_then(|id| self.exits.get(id));
        exits.map_or((None, None), |(end, next)| (Some(*end), *next))
    }

    pub(super) fn jump(&mut self, code: &mut Builder, label: Option<Label>) {
        // Registers are not merged, so a loop must not close in the middle of an expression.
        let start = self.expression_starts.last();
        let leaves_expression = |label: &Label| {
            code.positions[label.0].zip(start).is_some_and(|(at, start)| at <= *start)
        };
        match label.filter(|label| !leaves_expression(label)) {
            Some(label) => code.exit(Exit::Jump(label)),
            None => code.exit(Exit::Lost(code.gap("a jump out of an expression"))),
        }
    }

    /// Ends the function. A label inside a construct that has no model has been passed over with it.
    pub(super) fn close(self, code: &mut Builder) {
        let end = code.label();
        let lost = self.named.into_values().filter(|label| !code.is_placed(*label));
        for label in lost.collect::<BTreeSet<_>>() {
            code.exit(Exit::Jump(end));
            code.place(label);
            code.exit(Exit::Lost(code.gap("a jump into a construct of the function")));
        }
        code.place(end);
    }
}
