//! The values and operations that exhaustive tests range over.

use fastrand::Rng;
pub(crate) use ulpine_term::testing::operations;

use crate::graph::{Domain, Graph, Key, NAN, Space};
use crate::limits::Limits;
use crate::term::Terms;
use crate::{Format, Op, Rounding, Sort};

pub(crate) fn keys(domain: &Domain) -> Vec<Key> {
    domain.range.into_iter().flat_map(|(lo, hi)| lo..=hi).chain(domain.nan.then_some(NAN)).collect()
}

/// Whether a domain holds a key, which may be NaN's.
pub(crate) fn has(domain: &Domain, key: Key) -> bool {
    if key == NAN { domain.nan } else { domain.contains(&key) }
}

/// For each core operation and way to apply it to these sorts, a graph whose last node does so
/// to the inputs.
pub(crate) fn single_operations(sorts: &[Sort], format: Format, width: u32) -> Vec<Graph> {
    use Op::*;
    let sugar = [Or, Xor, Implies, Distinct, BvNeg, BvSmod, BvUle, BvSle, FpMin, FpMax];
    let mut graphs = Vec::new();
    for sort in sorts {
        let mut terms = Terms::default();
        let condition = terms.variable(Sort::Bool);
        let [x, y, z] = [(); 3].map(|()| terms.variable(sort.clone()));
        let plain = [vec![x], vec![x, x], vec![x, y], vec![x, y, z], vec![condition, x, y]];
        let modes = Rounding::ALL.map(|mode| terms.constant(mode));
        let rounded = modes
            .iter()
            .flat_map(|&mode| plain.iter().map(move |args| [&[mode], &args[..]].concat()));
        for args in rounded.chain(plain.clone()) {
            for &op in operations(format, width).iter().filter(|op| !sugar.contains(op)) {
                if let Ok(term) = terms.apply(op, &args) {
                    graphs.push(Graph::new(&terms, &[], &[term], &Limits::none()).unwrap());
                }
            }
        }
    }
    graphs
}

/// Reads each word as signed or not, by lot.
pub(crate) fn shuffle_signs(graph: &mut Graph, rng: &mut Rng) {
    for node in &mut graph.nodes {
        if let Space::Word { signed, .. } = &mut node.space {
            *signed = rng.bool();
        }
    }
}
