//! The linear relaxation of a box: affine enclosures, and the rows that comparisons make of them.
//!
//! It narrows nodes to their enclosures, narrows inputs by single rows, and refutes the box by
//! a weighted sum of rows. The simplex method only proposes the weights: the sum is then
//! formed with outward rounding, so its errors cannot make an answer wrong.

mod enclose;
mod polynomial;
mod relation;
mod rows;

use enclose::{Enclosure, Enclosures, cut};
use polynomial::Polynomials;
use rows::Rows;

use super::history::{Filter, Ground};
use super::trail::Trail;
use crate::Rounding;
use crate::engine::propagate::tuning;
use crate::graph::{Domain, Graph, Key, NAN, NodeId, from_real};
use crate::limits::Work;
use crate::linear::{Form, Solution, deepest_point, inflate};

pub(super) struct Relaxation {
    hint: Option<Vec<Key>>,
    polynomials: Polynomials,
    passes: u64,
    longest_form: usize,
}

impl Relaxation {
    /// A form with more terms than `longest_form` is condensed.
    pub(super) fn new(longest_form: usize) -> Relaxation {
        Relaxation { hint: None, polynomials: Polynomials::default(), passes: 0, longest_form }
    }

    /// The point deepest within the rows of the last box.
    pub(super) fn hint(&self) -> Option<&[Key]> {
        self.hint.as_deref()
    }

    /// Narrower domains for some nodes, or why the box holds no model.
    pub(super) fn consequences(
        &mut self,
        graph: &Graph,
        trail: &Trail,
        spent: &mut Work,
    ) -> Result<Vec<(NodeId, Domain, Ground)>, Ground> {
        self.passes += 1;
        if self.passes == tuning::PASSES_BEFORE_POLYNOMIALS {
            self.polynomials = Polynomials::new(graph, spent);
        }
        let affine = |node| Ground::new(Filter::Affine, node);
        let enclosures = Enclosures::new(graph, trail, &self.polynomials, self.longest_form, spent)
            .map_err(affine)?;
        let Rows { forms: rows, sources, decided } = Rows::new(graph, trail, &enclosures, spent);
        if let Some(row) = rows.iter().position(|row| row.range().0 > 0.0) {
            return Err(affine(sources[row]));
        }
        let narrowed = enclosures.narrowed.iter().enumerate();
        let narrowed = narrowed.filter_map(|(node, domain)| Some((node, (*domain)?)));
        let mut findings: Vec<_> = decided
            .into_iter()
            .chain(narrowed)
            .map(|(node, domain)| (node, domain, affine(node)))
            .collect();
        for (row, &source) in rows.iter().zip(&sources) {
            let cuts = contract(graph, trail, &enclosures, row);
            findings.extend(cuts.map(|(node, domain)| (node, domain, affine(source))));
        }

        self.hint = None;
        match deepest_point(&rows, |symbol| graph[symbol].is_input(), spent) {
            Some(Solution { weights: Some(weights), .. }) => {
                let used = || (0..weights.len()).filter(|&row| weights[row] > 0.0);
                let add =
                    |sum: Form, row: usize| Form::combine(1.0, &sum, weights[row], &rows[row]);
                if used().fold(Form::default(), add).range().0 > 0.0 {
                    let constraints = used().map(|row| sources[row]).collect();
                    return Err(Ground { filter: Filter::Linear, constraints });
                }
            }
            Some(Solution { point, .. }) => {
                self.hint = Some(inputs_at(graph, trail, &enclosures, &point))
            }
            None => {}
        }
        Ok(findings)
    }
}

/// With all other symbols at their best, a row has only so much room for each leaf.
fn contract(
    graph: &Graph,
    trail: &Trail,
    enclosures: &Enclosures,
    row: &Form,
) -> impl Iterator<Item = (NodeId, Domain)> {
    let room = -row.range().0;
    row.terms.iter().filter(move |term| room < 2.0 * term.1.abs()).filter_map(
        move |&(symbol, coefficient)| {
            let Enclosure { form, relation: None, .. } = enclosures.nodes[symbol].as_ref()? else {
                return None;
            };
            let radius = form.terms[0].1;
            let reach = inflate(radius * inflate(room / coefficient.abs()));
            let allowed = if coefficient > 0.0 {
                (f64::MIN, ((form.centre - radius).next_up() + reach).next_up())
            } else {
                (((form.centre + radius).next_down() - reach).next_down(), f64::MAX)
            };
            Some((symbol, cut(graph[symbol].space, &enclosures.domain(trail, symbol), allowed)?))
        },
    )
}

/// The inputs where these symbols have these values, and all others are zero.
fn inputs_at(
    graph: &Graph,
    trail: &Trail,
    enclosures: &Enclosures,
    symbols: &[(NodeId, f64)],
) -> Vec<Key> {
    let key = |&input: &NodeId| {
        let Some((lo, hi)) = trail.domain(input).range else { return NAN };
        let Some(Enclosure { form, .. }) = &enclosures.nodes[input] else { return lo.midpoint(hi) };
        let place = symbols.binary_search_by_key(&input, |symbol| symbol.0);
        let offset = place
            .ok()
            .zip(form.terms.first())
            .map_or(0.0, |(place, term)| symbols[place].1 * term.1);
        from_real(graph[input].space.format(), form.centre + offset, Rounding::NearestEven)
            .clamp(lo, hi)
    };
    graph.inputs.iter().map(key).collect()
}
