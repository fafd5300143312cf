//! Inverse moves: carries what an assertion wants down one path to an input, through the same
//! projections that propagation uses, with all else held at the current point.

use smallvec::SmallVec;

use super::Search;
use crate::Op;
use crate::graph::{Domain, NodeId, Space};
use crate::narrow::{Constraint, Domains, truth};

impl Search<'_> {
    /// An input's place, and values for it that should bring `root` nearer to holding. With
    /// `toward`, the path keeps to the nodes which that accepts.
    pub(super) fn invert(
        &mut self,
        root: NodeId,
        toward: impl Fn(NodeId) -> bool,
    ) -> Option<(usize, Domain)> {
        let graph = self.graph;
        let (mut node, mut wanted) = (root, Space::only(1));
        while !graph[node].is_input() {
            let constraint = Constraint::of(graph, node, false)?;
            let mut now = constraint.domains(|member| Space::only(self.tape.key(member, 0)));
            now[0] = wanted;
            let is_idle = |place| {
                graph[node].op() == Some(Op::Ite) && truth(&now[1]) == Some(place == 3) && place > 1
            };
            let is_free = |&place: &usize| {
                let member = constraint.members[place];
                !graph[member].is_constant() && !is_idle(place) && toward(member)
            };
            let mut places: SmallVec<[usize; 3]> =
                (1..constraint.members.len()).filter(is_free).collect();
            self.sampler.rng.shuffle(&mut places);
            self.spent += 150;

            // Best is an operand that can do it alone; next, one that can with the others' help.
            let loose: Domains = std::array::from_fn(|place| match constraint.members.get(place) {
                Some(&member) if place > 0 => self.domains[member],
                _ => wanted,
            });
            let change = |mut domains: Domains, place: usize| {
                domains[place] = loose[place];
                let needed = constraint.project(place, &domains).intersect(&loose[place]);
                (!needed.is_empty() && needed.intersect(&now[place]).is_empty())
                    .then_some((place, needed))
            };
            let alone = places.iter().find_map(|&place| change(now, place));
            let helped = || places.iter().find_map(|&place| change(loose, place));
            let (place, needed) =
                alone.or_else(helped).or(places.first().map(|&place| (place, loose[place])))?;
            (node, wanted) = (constraint.members[place], needed);
        }
        Some((graph.inputs.binary_search(&node).ok()?, wanted))
    }
}
