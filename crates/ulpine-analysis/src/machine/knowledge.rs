//! When an optimiser may know a float's value, and so work out what is done with it.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use ulpine::{Class, Float, IBig, Op};
use ulpine_term::expr::{Expr, Sort, decode};

use crate::formula::Graph;

#[derive(Default)]
pub(super) struct Knowledge {
    /// The comparisons of each float with constants, by the constant's ordinal: each one's
    /// operator, and whether the constant comes first.
    comparisons: FxHashMap<Expr, BTreeMap<IBig, (Op, bool)>>,
    /// When each float is one that its comparisons may have singled out.
    tests: FxHashMap<Expr, Expr>,
    /// What each flushed float was before. The source does not show the difference.
    aliases: FxHashMap<Expr, Expr>,
    /// The answers since the last test.
    known: FxHashMap<Expr, Expr>,
    /// Some answer took an input to be unknown to the compiler.
    pub depends_on_callers: bool,
}

impl Knowledge {
    pub(super) fn alias(&mut self, flushed: Expr, original: Expr) {
        if flushed != original && flushed.constant().is_none() {
            self.aliases.insert(flushed, original);
        }
    }

    fn original(&self, mut value: Expr) -> Expr {
        while let Some(earlier) = self.aliases.get(&value) {
            value = *earlier;
        }
        value
    }

    fn of(&self, value: Expr) -> Expr {
        self.known.get(&value).copied().unwrap_or(Expr::bool(value.constant().is_some()))
    }

    /// Past `x == 3`, or `x >= 3 && x <= 3`, the compiler puts 3 for `x`. `None` if this
    /// comparison singles out no value.
    pub(super) fn note_comparison(
        &mut self,
        graph: &mut Graph,
        op: Op,
        sides: [Expr; 2],
    ) -> Option<()> {
        if !matches!(op, Op::FpEq | Op::FpLt | Op::FpLeq) {
            return None;
        }
        let (value, bits) = match sides.map(|side| self.original(side)) {
            [a, b] if a.constant().is_none() => (a, b.constant()),
            [a, b] => (b, a.constant().filter(|_| b.constant().is_none())),
        };
        let (Sort::Float(format), Some(bits)) = (value.sort, bits) else { return None };
        // To be equal to zero says nothing of the sign.
        let limit = Some(decode(format, bits)).filter(|limit| !limit.is(Class::Zero));
        let ordinal = limit?.ordinal()?;
        let comparison = (op, self.original(sides[0]) != value);
        let earlier = self.comparisons.entry(value).or_default();
        let near = earlier
            .range(&ordinal - 2..=&ordinal + 2)
            .any(|other| other != (&ordinal, &comparison));
        earlier.insert(ordinal.clone(), comparison);
        let [low, high] = match op {
            Op::FpEq => [ordinal.clone(), ordinal],
            _ if near => [&ordinal - 1, ordinal + 1],
            _ => return None,
        }
        .map(|end| Expr::float(&Float::from_ordinal(format, &end)));
        let (above, below) =
            (graph.apply(Op::FpLeq, &[low, value]), graph.apply(Op::FpLeq, &[value, high]));
        let (holds, mut tested) = (graph.and(above, below), Some(value));
        self.known.clear();
        while let Some(value) = tested {
            let test = self.tests.entry(value).or_default();
            *test = graph.or(*test, holds);
            tested = match graph.application(value) {
                Some((Op::FpConvert(_) | Op::FpNeg, &[.., inner])) => Some(self.original(inner)),
                _ => None,
            };
        }
        Some(())
    }

    /// When all these floats may be known.
    pub(super) fn are_known(
        &mut self,
        graph: &mut Graph,
        steps: &mut u64,
        values: &[Expr],
    ) -> Expr {
        let is_float = |value: Expr| matches!(value.sort, Sort::Float(_));
        for node in
            graph.cone_until(values, |node| !is_float(node) || self.known.contains_key(&node))
        {
            *steps += 1;
            let operands = graph.operands(node).to_vec();
            let follows = match (self.aliases.get(&node), graph.application(node)) {
                (Some(original), _) => self.of(*original),
                (_, Some((Op::Ite, &[condition, yes, no]))) => {
                    graph.ite(condition, self.of(yes), self.of(no))
                }
                // The first passes of a loop may be unrolled.
                _ if operands.is_empty() => {
                    self.depends_on_callers |= graph.gap(node).is_none();
                    Expr::bool(graph.gap(node).is_some_and(|gap| gap.cause.is_bound()))
                }
                // There are too many ways to know an integer, so each is taken to be known.
                _ => {
                    let floats = operands.into_iter().filter(|operand| is_float(*operand));
                    floats.fold(Expr::TRUE, |all, operand| graph.and(all, self.of(operand)))
                }
            };
            let known = graph.or(follows, self.tests.get(&node).copied().unwrap_or_default());
            self.known.insert(node, known);
        }
        values.iter().fold(Expr::TRUE, |all, value| graph.and(all, self.of(*value)))
    }
}
