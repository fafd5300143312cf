//! When an optimiser may know a float's value, and so work out what is done with it.

use rustc_hash::FxHashMap;
use ulpine::Op;

use crate::formula::{Expr, Sort};
use crate::machine::Machine;

#[derive(Default)]
pub(super) struct Knowledge {
    /// When each float has been found equal to a constant.
    tests: FxHashMap<Expr, Expr>,
    /// What each flushed float was before. The source does not show the difference.
    aliases: FxHashMap<Expr, Expr>,
    /// The answers since the last test.
    known: FxHashMap<Expr, Expr>,
}

impl Knowledge {
    pub(super) fn alias(&mut self, flushed: Expr, original: Expr) {
        if flushed != original && flushed.constant().is_none() {
            self.aliases.insert(flushed, original);
        }
    }

    fn of(&self, value: Expr) -> Expr {
        self.known.get(&value).copied().unwrap_or(Expr::bool(value.constant().is_some()))
    }
}

impl Machine<'_> {
    /// Past `x == 3`, the compiler puts 3 for `x`.
    pub(in crate::machine) fn note_equality(&mut self, sides: [Expr; 2], holds: Expr) {
        let knowledge = &mut self.trace.float_choices.knowledge;
        let original = |side| {
            std::iter::successors(Some(side), |it| knowledge.aliases.get(it).copied()).last()
        };
        let (Some(a), Some(b)) = (original(sides[0]), original(sides[1])) else { return };
        let mut tested = match (a.constant(), b.constant()) {
            (None, Some(_)) => Some(a),
            (Some(_), None) => Some(b),
            _ => None,
        };
        while let Some(value) = tested {
            let test = knowledge.tests.entry(value).or_default();
            *test = self.trace.graph.or(*test, holds);
            knowledge.known.clear();
            tested = match self.trace.graph.application(value) {
                Some((Op::FpConvert(_) | Op::FpNeg, &[.., inner])) => {
                    Some(*knowledge.aliases.get(&inner).unwrap_or(&inner))
                }
                _ => None,
            };
        }
    }

    /// When all these floats may be known.
    pub(super) fn are_known(&mut self, values: &[Expr]) -> Expr {
        let (graph, choices) = (&mut self.trace.graph, &mut self.trace.float_choices);
        let knowledge = &mut choices.knowledge;
        let is_float = |value: Expr| matches!(value.sort, Sort::Float(_));
        for node in
            graph.cone_until(values, |node| !is_float(node) || knowledge.known.contains_key(&node))
        {
            let operands = graph.operands(node).to_vec();
            let follows = match (knowledge.aliases.get(&node), graph.application(node)) {
                (Some(original), _) => knowledge.of(*original),
                (_, Some((Op::Ite, &[condition, yes, no]))) => {
                    graph.ite(condition, knowledge.of(yes), knowledge.of(no))
                }
                // The first passes of a loop may be unrolled.
                _ if operands.is_empty() => {
                    choices.depends_on_callers |= graph.gap(node).is_none();
                    Expr::bool(graph.gap(node).is_some_and(|gap| gap.cause.is_bound()))
                }
                // There are too many ways to know an integer, so each is taken to be known.
                _ => {
                    let floats = operands.into_iter().filter(|operand| is_float(*operand));
                    floats.fold(Expr::TRUE, |all, operand| graph.and(all, knowledge.of(operand)))
                }
            };
            let known = graph.or(follows, knowledge.tests.get(&node).copied().unwrap_or_default());
            knowledge.known.insert(node, known);
        }
        values.iter().fold(Expr::TRUE, |all, value| graph.and(all, knowledge.of(*value)))
    }
}
