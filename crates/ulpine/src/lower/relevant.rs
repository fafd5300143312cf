//! What the goal of one check depends on. That check ignores the rest of the abstraction.

use rustc_hash::FxHashSet;

use super::abstraction::{Application, ArrayTerm, Head, Origin};
use super::build::Builder;
use super::lowered::{ArrayId, Lowered};
use crate::limits::{Reason, cost};
use crate::term::TermId;

#[derive(Default)]
pub(super) struct Relevant {
    seen: FxHashSet<Lowered>,
    pub(super) arrays: Vec<ArrayId>,
    /// Each with the unknown that stands for its result.
    pub(super) applications: Vec<(Application, Lowered)>,
    /// The unknowns that are the user's variables, or choices of open results.
    pub(super) inputs: Vec<Lowered>,
    /// The core terms whose values are needed to validate a model and carry it over.
    pub(super) watched: Vec<TermId>,
}

impl Relevant {
    pub(super) fn len(&self) -> usize {
        self.seen.len()
    }

    pub(super) fn extend(&mut self, builder: &Builder, roots: &[TermId]) -> Result<(), Reason> {
        let mut pending: Vec<_> = roots.iter().map(|&root| Lowered::Scalar(root)).collect();
        while let Some(term) = pending.pop() {
            if !self.seen.insert(term) {
                continue;
            }
            builder.limits.charge(cost::REWRITE)?;
            if let Lowered::Scalar(term) = term {
                pending.extend(builder.core[term].args.iter().map(|&arg| Lowered::Scalar(arg)));
            }
            let watched_from = pending.len();
            if let Lowered::Array(array) = term {
                self.arrays.push(array);
                match builder.abstraction.definition(array) {
                    ArrayTerm::Free(_) => {}
                    ArrayTerm::Fill(element) => pending.push(element),
                    ArrayTerm::Store { below, index, element } => {
                        pending.extend([Lowered::Array(below), index, element]);
                    }
                    ArrayTerm::Ite { condition, then, otherwise } => {
                        pending.push(Lowered::Scalar(condition));
                        pending.extend([then, otherwise].map(Lowered::Array));
                    }
                }
            }
            match builder.abstraction.origins.get(&term) {
                None => {}
                Some(Origin::Variable(_)) => {
                    self.inputs.push(term);
                    pending.push(term);
                }
                Some(Origin::Choice { result, .. }) => {
                    self.inputs.push(term);
                    pending.push(Lowered::Scalar(*result));
                }
                Some(Origin::Application(application)) => {
                    self.applications.push((application.clone(), term));
                    pending.push(term);
                    pending.extend(&application.args);
                    if let Head::Read(array) = application.head {
                        pending.push(Lowered::Array(array));
                    }
                }
            }
            let scalars = pending[watched_from..].iter().filter(|term| term.is_scalar());
            self.watched.extend(scalars.map(|term| term.scalar()));
        }
        Ok(())
    }
}
