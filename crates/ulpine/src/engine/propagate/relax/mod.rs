//! The linear relaxation of a box: affine enclosures, and the rows that comparisons make of them.
//!
//! It narrows nodes to their enclosures, narrows inputs by single rows, and refutes the box by
//! a weighted sum of rows. The simplex method only proposes the weights: the sum is then
//! formed with outward rounding, so its errors cannot make an answer wrong.

mod enclose;

use enclose::{Enclosure, enclose, finite_range, ulp};

use super::literal::Literal;
use super::trail::Trail;
use crate::engine::Work;
use crate::graph::{Graph, Key, NAN, NodeId, Space, from_real};
use crate::linear::{Form, Solution, deepest_point, inflate};
use crate::{Op, Rounding};

/// A bound is passed on only if it cuts this part off the range.
const WORTHWHILE: f64 = 0.15;

#[derive(Default)]
pub(super) struct Relaxation {
    hint: Option<Vec<Key>>,
}

impl Relaxation {
    /// The point deepest within the rows of the last box.
    pub(super) fn hint(&self) -> Option<&[Key]> {
        self.hint.as_deref()
    }

    /// The work done, and new literals or `None` if the box holds no model.
    pub(super) fn consequences(
        &mut self,
        graph: &Graph,
        trail: &Trail,
    ) -> (Work, Option<Vec<Literal>>) {
        let mut spent = 200;
        let enclosures = enclose(graph, trail, &mut spent);
        let mut linear = Linear {
            graph,
            trail,
            enclosures: &enclosures,
            rows: Vec::new(),
            findings: Vec::new(),
        };
        for node in 0..graph.len() {
            linear.bound(node);
            linear.compare(node);
        }
        let rows = std::mem::take(&mut linear.rows);
        spent += rows.iter().map(|row| 100 + 15 * row.terms.len() as Work).sum::<Work>();
        if rows.iter().any(|row| row.range().0 > 0.0) {
            return (spent, None);
        }
        rows.iter().for_each(|row| linear.contract(row));

        self.hint = None;
        match deepest_point(&rows, |symbol| graph[symbol].is_input(), &mut spent) {
            Some(Solution { weights: Some(weights), .. }) => {
                let add = |sum: Form, (row, weight): (&Form, f64)| {
                    if weight > 0.0 { Form::combine(1.0, &sum, weight, row) } else { sum }
                };
                if rows.iter().zip(weights).fold(Form::default(), add).range().0 > 0.0 {
                    return (spent, None);
                }
            }
            Some(Solution { point, .. }) => self.hint = Some(linear.point(&point)),
            None => {}
        }
        (spent, Some(linear.findings))
    }
}

struct Linear<'a> {
    graph: &'a Graph,
    trail: &'a Trail,
    enclosures: &'a [Option<Enclosure>],
    /// Forms that are at most zero in every model within the box.
    rows: Vec<Form>,
    findings: Vec<Literal>,
}

impl Linear<'_> {
    fn report(&mut self, literal: Literal) {
        if !self.trail.holds(&literal) {
            self.findings.push(literal);
        }
    }

    fn narrow(&mut self, node: NodeId, (least, most): (f64, f64)) {
        let Some((lo, hi)) = finite_range(self.graph, self.trail, node) else { return };
        let (format, enough) = (self.graph[node].space.format(), WORTHWHILE * (hi - lo));
        // A bound of zero admits both zeros.
        if least > lo + enough {
            let key = from_real(format, least, Rounding::Up);
            self.report(Literal::at_least(node, if key == 0 { -1 } else { key }));
        }
        if most < hi - enough {
            let key = from_real(format, most, Rounding::Down);
            self.report(Literal::at_most(node, if key == -1 { 0 } else { key }));
        }
    }

    /// A node's form narrows its domain. The domain of a node that is compared with a constant
    /// restricts its form in turn.
    fn bound(&mut self, node: NodeId) -> Option<()> {
        let graph = self.graph;
        let form = &self.enclosures[node].as_ref().filter(|enclosure| !enclosure.is_leaf)?.form;
        let ((least, most), (lo, hi)) = (form.range(), finite_range(graph, self.trail, node)?);
        self.narrow(node, (least, most));
        let is_test =
            |user: NodeId| graph[user].space == Space::Bool || graph[user].op() == Some(Op::FpAbs);
        if graph.users(node).any(is_test) {
            let row = |sign: f64, end: f64| {
                Form::combine(sign, form, 0.0, Form::ZERO).shifted(-sign * end, 0.0)
            };
            self.rows.extend((most > hi).then(|| row(1.0, hi)));
            self.rows.extend((least < lo).then(|| row(-1.0, lo)));
        }
        Some(())
    }

    /// The difference of two operands decides their comparison, or is restricted by it.
    fn compare(&mut self, node: NodeId) -> Option<()> {
        let graph = self.graph;
        let op = graph[node]
            .op()
            .filter(|op| matches!(op, Op::FpLt | Op::FpLeq | Op::FpEq | Op::Equal))?;
        let operand = |place: usize| {
            let operand = graph[node].operands[place];
            self.enclosures[operand].as_ref().filter(|_| !graph[operand].is_constant())
        };
        let (x, y) = (operand(0)?, operand(1)?);
        let difference = |sign: f64| Form::combine(sign, &x.form, -sign, &y.form);
        // Distinct floats are a gap apart; the gap below a power of two is the smaller.
        let nearest_zero = 0f64.max(x.range.0).max(-x.range.1);
        let gap = ulp(graph[graph[node].operands[0]].space.format(), nearest_zero / 2.0);
        let rows = match (op, self.trail.truth(node)) {
            (Op::FpLt, Some(true)) => vec![difference(1.0).shifted(gap, 0.0)],
            (Op::FpLt, Some(false)) => vec![difference(-1.0)],
            (Op::FpLeq, Some(true)) => vec![difference(1.0)],
            (Op::FpLeq, Some(false)) => vec![difference(-1.0).shifted(gap, 0.0)],
            (_, Some(true)) => vec![difference(1.0), difference(-1.0)],
            (_, Some(false)) => vec![],
            (_, None) => {
                let (least, most) = difference(1.0).range();
                let holds = most < 0.0 && matches!(op, Op::FpLt | Op::FpLeq);
                (least > 0.0 || most < 0.0).then(|| self.report(Literal::boolean(node, holds)));
                vec![]
            }
        };
        self.rows
            .extend(rows.into_iter().filter(|row| row.range().1 > 0.0 && row.radius() < 1e300));
        Some(())
    }

    /// With all other symbols at their best, a row has only so much room for each.
    fn contract(&mut self, row: &Form) {
        let room = -row.range().0;
        for &(symbol, coefficient) in &row.terms {
            let Some(Enclosure { form, is_leaf: true, .. }) = &self.enclosures[symbol] else {
                continue;
            };
            let (lo, hi) = form.range();
            let reach = inflate(form.radius() * inflate(room / coefficient.abs()));
            // `range` rounds outward, and the reach counts from the exact end.
            let exact_ends = (
                (form.centre - form.terms[0].1).next_up(),
                (form.centre + form.terms[0].1).next_down(),
            );
            let allowed = if coefficient > 0.0 {
                (lo, (exact_ends.0 + reach).next_up())
            } else {
                ((exact_ends.1 - reach).next_down(), hi)
            };
            self.narrow(symbol, allowed);
        }
    }

    /// The inputs where these symbols have these values, and all others are zero.
    fn point(&self, symbols: &[(NodeId, f64)]) -> Vec<Key> {
        let key = |&input: &NodeId| {
            let Some((lo, hi)) = self.trail.domain(input).range else { return NAN };
            let Some(Enclosure { form, .. }) = &self.enclosures[input] else {
                return lo.midpoint(hi);
            };
            let value = symbols
                .binary_search_by_key(&input, |symbol| symbol.0)
                .map_or(0.0, |place| symbols[place].1);
            let real = form.centre + form.terms.first().map_or(0.0, |term| term.1 * value);
            from_real(self.graph[input].space.format(), real, Rounding::NearestEven).clamp(lo, hi)
        };
        self.graph.inputs.iter().map(key).collect()
    }
}
