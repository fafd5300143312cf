//! A first-order enclosure of each float in terms of the inputs, with each rounding as an
//! explicit bounded error. Unlike intervals, it knows that `x - x` is small.

use super::super::trail::Trail;
use super::polynomial::Polynomials;
use super::relation::{Range, Relation, magnitude};
use crate::engine::propagate::{relevance, tuning};
use crate::graph::{Domain, Graph, NodeId, Space, from_real, to_real};
use crate::limits::Work;
use crate::linear::{Form, ball, inflate, two_product, two_sum};
use crate::narrow::Constraint;
use crate::rewrite::holds;
use crate::{Format, Op, Rounding};

/// Magnitudes stay below this, so that no sum of them overflows.
pub(super) const HUGE: f64 = 1e300;

pub(super) struct Enclosure {
    pub(super) form: Form,
    /// The node's domain, cut to the range of its form.
    pub(super) range: Range,
    /// `None` for a leaf, whose form is just its own symbol, scaled to its domain.
    pub(super) relation: Option<Relation>,
    /// Whether the form, or one that it came from, has lost terms.
    is_condensed: bool,
}

pub(super) struct Enclosures {
    /// One for each float that is known to be finite and that binary64 holds.
    pub(super) nodes: Vec<Option<Enclosure>>,
    /// The domains that are markedly narrower than the trail's.
    pub(super) narrowed: Vec<Option<Domain>>,
    longest_form: usize,
}

pub(super) fn finite_range(space: Space, domain: &Domain) -> Option<Range> {
    let Space::Float(format) = space else { return None };
    let (lo, hi) = domain.range.filter(|_| !domain.nan && holds(Format::BINARY64, format))?;
    let (lo, hi) = (to_real(format, lo), to_real(format, hi));
    (lo > -HUGE && hi < HUGE).then_some((lo, hi))
}

/// The part of a finite domain within `range`, if that is markedly less.
pub(super) fn cut(space: Space, domain: &Domain, (least, most): Range) -> Option<Domain> {
    let ((lo, hi), (mut first, mut last)) = (finite_range(space, domain)?, domain.range?);
    let enough = tuning::WORTHWHILE_CUT * (hi - lo);
    // A bound of zero admits both zeros.
    if least > lo + enough {
        first = Some(from_real(space.format(), least, Rounding::Up))
            .filter(|&key| key != 0)
            .unwrap_or(-1);
    }
    if most < hi - enough {
        last = Some(from_real(space.format(), most, Rounding::Down))
            .filter(|&key| key != -1)
            .unwrap_or(0);
    }
    Some(crate::narrow::range(first, last).intersect(domain)).filter(|narrower| narrower != domain)
}

impl Enclosures {
    /// If the box holds no model, gives the node that is left with no value.
    pub(super) fn new(
        graph: &Graph,
        trail: &Trail,
        polynomials: &Polynomials,
        longest_form: usize,
        spent: &mut Work,
    ) -> Result<Enclosures, NodeId> {
        let mut all = Enclosures {
            nodes: Vec::with_capacity(graph.len()),
            narrowed: vec![None; graph.len()],
            longest_form,
        };
        let mut errors = polynomials.errors();
        // The root's bounds are published, so there every node counts.
        let mut relevant = vec![true; graph.len()];
        if trail.level() > 0 {
            relevance::mark(graph, trail, &mut relevant);
        }
        for (node, is_relevant) in relevant.into_iter().enumerate() {
            if !is_relevant {
                *spent += 5;
                all.nodes.push(None);
                continue;
            }
            let space = graph[node].space;
            all.carry_forward(graph, trail, node);
            let domain =
                Some(all.domain(trail, node)).filter(|domain| !domain.is_empty()).ok_or(node)?;
            let enclosure =
                finite_range(space, &domain).map(|range| all.enclose(graph, trail, node, range));
            *spent += enclosure
                .as_ref()
                .map_or(10, |enclosure| 110 + 6 * enclosure.form.terms.len() as Work);
            all.nodes.push(enclosure);

            let range_of = |node: NodeId| Some(all.nodes[node].as_ref()?.range);
            let exact = polynomials.bound(graph, node, range_of, &mut errors, spent);
            if let Some(Enclosure { form, range, .. }) = &mut all.nodes[node] {
                for (least, most) in [form.range()].into_iter().chain(exact) {
                    *range = (range.0.max(least), range.1.min(most));
                }
                let is_empty = range.0 > range.1;
                all.narrowed[node] = cut(space, &domain, *range).or(all.narrowed[node]);
                if is_empty || all.domain(trail, node).is_empty() {
                    return Err(node);
                }
            }
            all.drop_spent_forms(graph, node);
        }
        Ok(all)
    }

    pub(super) fn domain(&self, trail: &Trail, node: NodeId) -> Domain {
        self.narrowed[node].unwrap_or_else(|| trail.domain(node))
    }

    /// Projects forward from operands that were narrowed. Intervals over a long loop run to
    /// infinity, and this way one pass brings them all back.
    fn carry_forward(&mut self, graph: &Graph, trail: &Trail, node: NodeId) {
        if graph[node].operands.iter().any(|&operand| self.narrowed[operand].is_some())
            && let Some(constraint) = Constraint::of(graph, node, false)
        {
            let domains = constraint.domains(|member| self.domain(trail, member));
            self.narrowed[node] = Some(constraint.project(0, &domains).intersect(&domains[0]))
                .filter(|d| *d != domains[0]);
        }
    }

    fn enclose(&self, graph: &Graph, trail: &Trail, node: NodeId, range: Range) -> Enclosure {
        let known = |operand: NodeId| self.nodes[operand].as_ref();
        let relation = match (graph[node].op(), &graph[node].operands[..]) {
            (Some(Op::Ite), &[condition, a, b]) => {
                match crate::narrow::truth(&self.domain(trail, condition)) {
                    Some(truth) => {
                        let taken = if truth { a } else { b };
                        known(taken).map(|_| Relation::multiple(taken, 1.0))
                    }
                    None => self.between(a, b, range),
                }
            }
            (Some(Op::FpFromSigned(_) | Op::FpFromUnsigned(_)), &[word]) => {
                let integer = self.chosen(graph, trail, word);
                let source = graph[integer].operands.first().and_then(|&float| known(float));
                source.and_then(|source| {
                    Relation::through_integer(graph, [node, integer], [range, source.range])
                })
            }
            _ => Relation::of(graph, node, range, |operand| Some(known(operand)?.range)),
        };
        let (centre, radius) = ball(range);
        let derived = relation.and_then(|relation| {
            let part = |place: usize| {
                relation.weights.get(place).map_or((0.0, Form::ZERO), |&(operand, weight)| {
                    (weight, &self.at(operand).form)
                })
            };
            let ((a, x), (b, y), (c, z)) = (part(0), part(1), part(2));
            let sum = Form::combine(a, x, b, y);
            let form = if c == 0.0 { sum } else { Form::combine(1.0, &sum, c, z) }
                .shifted(relation.shift, relation.slack);
            let is_condensed = relation.weights.iter().any(|weight| self.at(weight.0).is_condensed);
            let is_useful = form.slack < radius && form.radius() < HUGE && form.centre.abs() < HUGE;
            is_useful.then_some(Enclosure { form, range, relation: Some(relation), is_condensed })
        });
        let leaf = || Enclosure {
            form: Form { centre, terms: Vec::new(), slack: radius },
            range,
            relation: None,
            is_condensed: false,
        };
        let mut enclosure = derived.unwrap_or_else(leaf);
        let form = &mut enclosure.form;
        if form.terms.len() > self.longest_form {
            form.condense();
            enclosure.is_condensed = true;
        }
        // Where a value is used twice, its error gets a name so that it can cancel.
        if form.slack > 0.0 && (enclosure.relation.is_none() || graph.users(node).len() > 1) {
            form.terms.push((node, std::mem::take(&mut form.slack)));
        }
        enclosure
    }

    /// The node that this one is equal to, past any `ite` whose condition is decided.
    fn chosen(&self, graph: &Graph, trail: &Trail, mut node: NodeId) -> NodeId {
        while let (Some(Op::Ite), &[condition, a, b]) =
            (graph[node].op(), &graph[node].operands[..])
            && let Some(truth) = crate::narrow::truth(&self.domain(trail, condition))
        {
            node = if truth { a } else { b };
        }
        node
    }

    /// Either of two nodes that nearly agree, as a sum does when fused and when not.
    fn between(&self, a: NodeId, b: NodeId, range: Range) -> Option<Relation> {
        let (x, y) = (self.nodes[a].as_ref()?, self.nodes[b].as_ref()?);
        let gap = magnitude(Form::combine(1.0, &x.form, -1.0, &y.form).range());
        (gap < tuning::NEAR_BRANCHES * (range.1 - range.0))
            .then(|| Relation::mean(a, b, inflate(gap / 2.0)))
    }

    /// Frees the long forms that `node` was the last to need, leaving only their ranges.
    fn drop_spent_forms(&mut self, graph: &Graph, node: NodeId) {
        for &operand in &graph[node].operands {
            if let Some(Enclosure { form, range, is_condensed: true, .. }) =
                &mut self.nodes[operand]
                && graph.users(operand).last() == Some(node)
                && !is_tested(graph, operand)
            {
                let (centre, slack) = ball(*range);
                *form = Form { centre, terms: Vec::new(), slack };
            }
        }
    }

    fn at(&self, node: NodeId) -> &Enclosure {
        self.nodes[node].as_ref().expect("a relation has enclosed operands")
    }

    /// A form for a weighted sum of enclosed nodes. If theirs have lost terms and `budget`
    /// permits, it is worked out afresh.
    pub(super) fn sum(&self, [(x, a), (y, b)]: [(NodeId, f64); 2], budget: &mut Work) -> Form {
        let cost = 25 * x.max(y) as Work;
        if (self.at(x).is_condensed || self.at(y).is_condensed) && *budget >= cost {
            *budget -= cost;
            return self.substitute_back([(x, a), (y, b)]);
        }
        Form::combine(a, &self.at(x).form, b, &self.at(y).form)
    }

    /// Replaces each node by its relation, from the last to the first. That takes one pass and
    /// loses no term, however long the chain.
    fn substitute_back(&self, sum: [(NodeId, f64); 2]) -> Form {
        let mut weights = vec![0.0; sum[0].0.max(sum[1].0) + 1];
        sum.into_iter().for_each(|(node, weight)| weights[node] += weight);
        let (mut centre, mut slack, mut terms) = (0.0, 0.0, Vec::new());
        let add_product = |total: &mut f64, a: f64, b: f64| {
            let (product, product_error) = two_product(a, b);
            let (sum, sum_error) = two_sum(*total, product);
            *total = sum;
            inflate(product_error + sum_error)
        };
        for node in (0..weights.len()).rev() {
            let weight = weights[node];
            if weight == 0.0 {
                continue;
            }
            let Enclosure { form, range, relation, .. } = self.at(node);
            let error = match relation {
                // What has faded this far is not worth following.
                _ if weight.abs() < 1e-60 => weight.abs() * magnitude(*range),
                Some(relation) => {
                    let carry = |&(operand, by): &(NodeId, f64)| {
                        add_product(&mut weights[operand], weight, by)
                            * magnitude(self.at(operand).range)
                    };
                    relation.weights.iter().map(carry).sum::<f64>()
                        + add_product(&mut centre, weight, relation.shift)
                        + weight.abs() * relation.slack
                }
                None => {
                    let (coefficient, error) =
                        two_product(weight, form.terms.first().map_or(0.0, |term| term.1));
                    terms.extend((coefficient != 0.0).then_some((node, coefficient)));
                    error + add_product(&mut centre, weight, form.centre)
                }
            };
            slack = (slack + inflate(error)).next_up();
        }
        terms.reverse();
        Form { centre, terms, slack }
    }
}

/// Whether a comparison looks at the node or at its magnitude.
pub(super) fn is_tested(graph: &Graph, node: NodeId) -> bool {
    graph
        .users(node)
        .any(|user| graph[user].space == Space::Bool || graph[user].op() == Some(Op::FpAbs))
}
