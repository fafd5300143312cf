//! No projection loses a solution, and each is exact on single values.

use fastrand::Rng;

use super::{Constraint, EMPTY};
use crate::graph::{Domain, Graph, Key, Space};
use crate::tape::Sampler;
use crate::testing::{has, keys, shuffle_signs, single_operations};
use crate::{Format, Sort, Value};

/// A domain that holds `key`.
fn around(key: Key, space: Space, sampler: &mut Sampler) -> Domain {
    let mut domain = Space::only(key);
    for _ in 0..sampler.rng.u8(..3) {
        let other = match domain.range {
            Some((lo, _)) if sampler.rng.bool() => {
                lo.saturating_add(sampler.between(-3, 3)).clamp(space.ends().0, space.ends().1)
            }
            _ => sampler.draw_any(space, &space.all()),
        };
        domain = domain.hull(&Space::only(other));
    }
    domain
}

/// `solution` has a key for each node but the last.
fn check(graph: &Graph, mut solution: Vec<Key>, sampler: &mut Sampler) {
    let constraint = Constraint::of(graph, graph.len() - 1, true).unwrap();
    let operands: Vec<_> = constraint.members[1..].iter().map(|&member| solution[member]).collect();
    solution.push(constraint.result_at(&operands));
    let result = solution[graph.len() - 1];

    let mut points = constraint.domains(|node| Space::only(solution[node]));
    points[0] = constraint.spaces[0].all();
    assert_eq!(
        constraint.project(0, &points),
        Space::only(result),
        "{:?} on {points:?}",
        constraint.node
    );

    let boxed: Vec<_> =
        (0..graph.len()).map(|node| around(solution[node], graph[node].space, sampler)).collect();
    let domains = constraint.domains(|node| boxed[node]);
    for (place, &member) in constraint.members.iter().enumerate() {
        let projected = constraint.project(place, &domains);
        assert!(
            has(&projected, solution[member]),
            "{:?} in {:?} loses place {place} of {solution:?} from {domains:?}",
            constraint.node,
            constraint.spaces
        );
    }
}

/// Constants are only modes here, which are not operands.
fn choices(graph: &Graph) -> Vec<Domain> {
    graph.nodes[..graph.len() - 1]
        .iter()
        .map(|node| if node.is_input() { node.space.all() } else { EMPTY })
        .collect()
}

/// A long conjunction is more than one node.
fn is_single(graph: &Graph) -> bool {
    graph.nodes.iter().filter(|node| node.op().is_some()).count() == 1
}

#[test]
fn every_solution_in_tiny_sorts_survives_sampled_boxes() {
    let (tiny, other) = (Format::new(2, 2).unwrap(), Format::new(2, 3).unwrap());
    let sorts = [
        Sort::Bool,
        Sort::Rounding,
        Sort::BitVec(1),
        Sort::BitVec(4),
        Sort::Float(tiny),
        Sort::Float(other),
    ];
    let mut rng = Rng::with_seed(1);
    for mut graph in single_operations(&sorts, tiny, 2).into_iter().filter(is_single) {
        let mut sampler = Sampler::new(&graph, rng.u64(..));
        let points: usize =
            choices(&graph).iter().map(|domain| keys(domain).len().max(1)).product();
        for _ in 0..(3000 / points).max(1) {
            shuffle_signs(&mut graph, &mut rng);
            let keys: Vec<_> = choices(&graph).iter().map(keys).collect();
            for mut point in 0..points {
                let next = |keys: &Vec<Key>| {
                    let key = keys.get(point % keys.len().max(1)).copied().unwrap_or(0);
                    point /= keys.len().max(1);
                    key
                };
                check(&graph, keys.iter().map(next).collect(), &mut sampler);
            }
        }
    }
}

#[test]
fn sampled_solutions_in_wide_sorts_survive() {
    let floats = [Format::BINARY32, Format::BINARY64, Format::BINARY128].map(Sort::Float);
    let sorts = [&floats[..], &[32, 62, 64, 122].map(Sort::BitVec)].concat();
    let mut rng = Rng::with_seed(2);
    let graphs = [(Format::BINARY32, 64), (Format::BINARY64, 124)]
        .map(|(format, width)| single_operations(&sorts, format, width));
    for mut graph in graphs
        .into_iter()
        .flatten()
        .filter(|graph| graph.nodes.iter().all(|node| node.space.is_keyed()))
    {
        let mut sampler = Sampler::new(&graph, rng.u64(..));
        for _ in 0..150 {
            shuffle_signs(&mut graph, &mut rng);
            let nodes = &graph.nodes[..graph.len() - 1];
            let solution =
                nodes.iter().map(|node| sampler.draw_any(node.space, &node.space.all())).collect();
            check(&graph, solution, &mut sampler);
        }
    }
}

/// Words of a few bits are relabelled as wide, so that half of their values saturate.
#[test]
fn every_solution_in_tiny_wide_words_survives_sampled_boxes() {
    let (format, mut rng) = (Format::new(2, 2).unwrap(), Rng::with_seed(3));
    let mut pruned = 0;
    for width in [2, 3, 5] {
        for mut graph in single_operations(&[Sort::BitVec(width)], format, 2) {
            for node in &mut graph.nodes {
                if let Space::Word { width: width @ 4.., .. } = node.space {
                    node.space = Space::WideWord(width);
                }
            }
            shuffle_signs(&mut graph, &mut rng);
            let last = graph.len() - 1;
            let Some(constraint) = Constraint::of(&graph, last, true) else { continue };
            if !constraint.has_wide_words || !is_single(&graph) {
                continue;
            }
            let mut sampler = Sampler::new(&graph, rng.u64(..));
            let points = 1usize << (width as usize * last).min(11);
            for point in (0..points).cycle().take(20_000) {
                // Any input that the count does not reach is a condition, and comes first.
                let bits = |node: usize| (point >> ((last - 1 - node) * width as usize)) as Key;
                let mut values: Vec<Value> =
                    (0..last).map(|node| graph[node].space.value(bits(node))).collect();
                let operands = graph[last].operands.iter().map(|&operand| values[operand].clone());
                values.push(graph[last].evaluate(&operands.collect::<Vec<_>>()));
                let key = |node: usize| graph[node].space.key(&values[node]);
                let boxed: Vec<_> = (0..=last)
                    .map(|node| around(key(node), graph[node].space, &mut sampler))
                    .collect();
                let domains = constraint.domains(|node| boxed[node]);
                for (place, &member) in constraint.members.iter().enumerate() {
                    let projected = constraint.project(place, &domains);
                    let node = constraint.node;
                    assert!(
                        has(&projected, key(member)),
                        "{node:?} loses {values:?} from {domains:?}"
                    );
                    pruned += usize::from(projected.intersect(&domains[place]) != domains[place]);
                }
            }
        }
    }
    assert!(pruned > 10_000, "only {pruned} projections pruned");
}
