//! The ranges of inputs. They are no part of any formula: each question takes them as given.

use ulpine::Op;

use super::{Expr, Graph};

#[derive(Clone, Copy)]
pub(super) struct Range {
    ends: [Expr; 2],
    holds: Expr,
}

impl Graph {
    /// Holds an input between two constants, by the order `at_most`.
    pub fn confine(&mut self, input: Expr, at_most: Op, ends: [Expr; 2]) {
        let sides = [[ends[0], input], [input, ends[1]]].map(|pair| self.apply(at_most, &pair));
        let holds = self.and(sides[0], sides[1]);
        self.ranges.insert(input, Range { ends, holds });
    }

    /// The least and the greatest value of an input that has a range.
    pub fn range(&self, input: Expr) -> Option<[Expr; 2]> {
        self.ranges.get(&input).map(|range| range.ends)
    }

    /// That each input among these nodes is in its range.
    pub(super) fn ranges_in(&self, cone: &[Expr]) -> Vec<Expr> {
        let nodes = if self.ranges.is_empty() { &[] } else { cone };
        nodes.iter().filter_map(|node| Some(self.ranges.get(node)?.holds)).collect()
    }
}
