//! Takes a read through the stores and choices that its array is made of.

use super::build::Builder;
use super::graph::{Application, ArrayId, Head, Lowered, Shape};
use crate::limits::{Reason, cost};
use crate::term::TermId;

/// What a step costs when it leaves an `ite` for the engines, against 1 when it leaves none.
const ITE_COST: usize = 100;

/// Many reads through many stores are quadratic, so past this they are left to lemmas.
pub(super) const BUDGET: usize = 20_000 * ITE_COST;

enum Visit {
    Enter(ArrayId),
    /// The reads that this one is made of are done.
    Leave(ArrayId),
}

impl Builder<'_> {
    pub(super) fn read(&mut self, array: ArrayId, index: Lowered) -> Result<Lowered, Reason> {
        let constant = self.is_constant(index);
        // Stores at other constants are skipped in bulk, and cost nothing.
        let skip = |this: &Self, array| {
            if constant { this.graph.constant_stores.find(array, Some(index)) } else { array }
        };
        let key = |array| Application { head: Head::Read(array), args: [index][..].into() };
        let done = |this: &Self, array| this.graph.results[&key(skip(this, array))];

        let mut pending = vec![Visit::Enter(array)];
        while let Some(visit) = pending.pop() {
            self.limits.charge(cost::REWRITE)?;
            let array = match visit {
                Visit::Enter(array) => skip(self, array),
                Visit::Leave(array) => array,
            };
            if self.graph.results.contains_key(&key(array)) {
                continue;
            }
            let result = match (self.graph.shape(array), visit) {
                (Shape::Fill(element), _) => element,
                (Shape::Store { index: at, element, .. }, _) if at == index => element,
                (Shape::Store { below, index: at, element }, Visit::Leave(_)) => {
                    let hit = self.equal(at, index)?;
                    self.charged_ite(hit, element, done(self, below))
                }
                (Shape::Ite { condition, then, otherwise }, Visit::Leave(_)) => {
                    self.charged_ite(condition, done(self, then), done(self, otherwise))
                }
                (Shape::Store { below, .. }, _) if self.read_budget > 0 => {
                    pending.extend([Visit::Leave(array), Visit::Enter(below)]);
                    continue;
                }
                (Shape::Ite { then, otherwise, .. }, _) if self.read_budget > 0 => {
                    pending.extend([
                        Visit::Leave(array),
                        Visit::Enter(then),
                        Visit::Enter(otherwise),
                    ]);
                    continue;
                }
                _ => {
                    self.application(Head::Read(array), &[index], self.graph.parts(array).1.clone())
                }
            };
            self.graph.results.insert(key(array), result);
        }
        Ok(done(self, array))
    }

    fn charged_ite(&mut self, condition: TermId, then: Lowered, otherwise: Lowered) -> Lowered {
        let result = self.ite(condition, then, otherwise);
        let cost = if result == then || result == otherwise { 1 } else { ITE_COST };
        self.read_budget = self.read_budget.saturating_sub(cost);
        result
    }
}
