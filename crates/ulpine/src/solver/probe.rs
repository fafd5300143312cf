//! Refutes many conditions at once, by intervals alone.

use rustc_hash::FxHashMap;

use super::{Solver, Term};
use crate::Error;
use crate::engine::propagate::Propagator;

impl Solver {
    /// Whether propagation shows, of each Boolean term, that it cannot hold beside the assertions.
    /// The analyser calls it; it is no part of the released interface.
    #[doc(hidden)]
    pub fn probe(&mut self, conditions: &[Term]) -> Result<Vec<bool>, Error> {
        let conditions: Vec<_> =
            conditions.iter().map(|&term| self.condition(term)).collect::<Result<_, _>>()?;
        Ok(self.limited(|solver, limits| {
            let Ok(graph) = solver.lay_out(&conditions, limits) else {
                return vec![false; conditions.len()];
            };
            let places: FxHashMap<_, _> = graph.terms.iter().zip(0..).collect();
            let nodes: Vec<_> =
                conditions.iter().map(|&term| places[&solver.lowering.image(term)]).collect();
            Propagator::probe(&graph, &nodes, &solver.options, limits)
        }))
    }
}
