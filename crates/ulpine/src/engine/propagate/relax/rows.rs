//! What the comparisons in a box say about the enclosures' symbols.

use super::super::trail::Trail;
use super::enclose::{Enclosures, HUGE, finite_range, is_tested};
use super::relation::ulp;
use crate::Op;
use crate::graph::{Domain, Graph, NodeId, Space};
use crate::limits::Work;
use crate::linear::Form;

#[derive(Default)]
pub(super) struct Rows {
    /// Each is at most zero in every model within the box.
    pub(super) forms: Vec<Form>,
    /// For each form, the comparison or the bounded node that it comes from.
    pub(super) sources: Vec<NodeId>,
    /// Open comparisons that the enclosures settle.
    pub(super) decided: Vec<(NodeId, Domain)>,
}

struct Builder<'a> {
    graph: &'a Graph,
    trail: &'a Trail,
    enclosures: &'a Enclosures,
    budget: Work,
    rows: Rows,
}

impl Rows {
    pub(super) fn new(
        graph: &Graph,
        trail: &Trail,
        enclosures: &Enclosures,
        spent: &mut Work,
    ) -> Rows {
        let budget = 400 * graph.len() as Work;
        let mut builder = Builder { graph, trail, enclosures, budget, rows: Rows::default() };
        // The last comparisons of a program are most often the ones in question.
        for node in (0..graph.len()).rev() {
            builder.bound(node);
            builder.compare(node);
            builder.rows.sources.resize(builder.rows.forms.len(), node);
        }
        let sizes = builder.rows.forms.iter().map(|row| 100 + 15 * row.terms.len() as Work);
        *spent += 200 + sizes.sum::<Work>() + budget - builder.budget;
        builder.rows
    }
}

impl Builder<'_> {
    /// Notes that `sign * form + shift <= 0`, unless that goes without saying.
    fn add(&mut self, form: &Form, sign: f64, shift: f64) {
        let row = Form::combine(sign, form, 0.0, Form::ZERO).shifted(shift, 0.0);
        if row.range().1 > 0.0 && row.radius() < HUGE {
            self.rows.forms.push(row);
        }
    }

    /// A node that is compared with a constant keeps its form within its domain.
    fn bound(&mut self, node: NodeId) -> Option<()> {
        let enclosure = self.enclosures.nodes[node]
            .as_ref()
            .filter(|enclosure| enclosure.relation.is_some())?;
        let (lo, hi) = finite_range(self.graph[node].space, &self.trail.domain(node))
            .unwrap_or(enclosure.range);
        let (least, most) = enclosure.form.range();
        if (least < lo || most > hi) && is_tested(self.graph, node) {
            let form = self.enclosures.sum([(node, 1.0), (node, 0.0)], &mut self.budget);
            self.add(&form, 1.0, -hi);
            self.add(&form, -1.0, lo);
        }
        Some(())
    }

    /// The difference of two operands decides their comparison, or is restricted by it.
    fn compare(&mut self, node: NodeId) -> Option<()> {
        let graph = self.graph;
        let (Space::Bool, &[x, y]) = (graph[node].space, &graph[node].operands[..]) else {
            return None;
        };
        let range = |operand: NodeId| {
            Some(
                self.enclosures.nodes[operand]
                    .as_ref()
                    .filter(|_| !graph[operand].is_constant())?
                    .range,
            )
        };
        let ((lo, hi), _) = (range(x)?, range(y)?);
        // Distinct floats are a gap apart; the gap below a power of two is the smaller.
        let gap = ulp(graph[x].space.format(), 0f64.max(lo).max(-hi) / 2.0);
        let rows: &[(f64, f64)] = match (graph[node].op()?, self.trail.truth(node)) {
            (Op::FpLt, Some(true)) => &[(1.0, gap)],
            (Op::FpLt, Some(false)) => &[(-1.0, 0.0)],
            (Op::FpLeq, Some(true)) => &[(1.0, 0.0)],
            (Op::FpLeq, Some(false)) => &[(-1.0, gap)],
            (_, Some(true)) => &[(1.0, 0.0), (-1.0, 0.0)],
            (_, Some(false)) => return None,
            (_, None) => &[],
        };
        let difference = self.enclosures.sum([(x, 1.0), (y, -1.0)], &mut self.budget);
        rows.iter().for_each(|&(sign, shift)| self.add(&difference, sign, shift));
        let (least, most) = difference.range();
        if rows.is_empty() && (least > 0.0 || most < 0.0) {
            let holds = most < 0.0 && matches!(graph[node].op()?, Op::FpLt | Op::FpLeq);
            self.rows.decided.push((node, Space::only(holds.into())));
        }
        Some(())
    }
}
