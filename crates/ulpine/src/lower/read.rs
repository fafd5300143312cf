//! Takes a read through the stores and choices that its array is made of.

use super::abstraction::{Application, ArrayTerm, Head};
use super::build::Builder;
use super::lowered::{ArrayId, Lowered};
use super::tuning::ITE_COST;
use crate::limits::{Reason, cost};
use crate::term::TermId;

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
            if constant { this.abstraction.constant_stores.find(array, Some(index)) } else { array }
        };
        let key = |array| Application { head: Head::Read(array), args: [index][..].into() };
        let done = |this: &Self, array| this.abstraction.results[&key(skip(this, array))];

        let mut pending = vec![Visit::Enter(array)];
        while let Some(visit) = pending.pop() {
            self.limits.charge(cost::REWRITE)?;
            let array = match visit {
                Visit::Enter(array) => skip(self, array),
                Visit::Leave(array) => array,
            };
            if self.abstraction.results.contains_key(&key(array)) {
                continue;
            }
            let result = match (self.abstraction.definition(array), visit) {
                (ArrayTerm::Fill(element), _) => element,
                (ArrayTerm::Store { index: at, element, .. }, _) if at == index => element,
                (ArrayTerm::Store { below, index: at, element }, Visit::Leave(_)) => {
                    let hit = self.equal(at, index)?;
                    self.charged_ite(hit, element, done(self, below))
                }
                (ArrayTerm::Ite { condition, then, otherwise }, Visit::Leave(_)) => {
                    self.charged_ite(condition, done(self, then), done(self, otherwise))
                }
                (ArrayTerm::Store { below, .. }, _) if self.read_budget > 0 => {
                    pending.extend([Visit::Leave(array), Visit::Enter(below)]);
                    continue;
                }
                (ArrayTerm::Ite { then, otherwise, .. }, _) if self.read_budget > 0 => {
                    pending.extend([
                        Visit::Leave(array),
                        Visit::Enter(then),
                        Visit::Enter(otherwise),
                    ]);
                    continue;
                }
                _ => self.application(
                    Head::Read(array),
                    &[index],
                    self.abstraction.parts(array).1.clone(),
                ),
            };
            self.abstraction.results.insert(key(array), result);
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
