//! The ranges of floats, by the solver's propagation.

use rustc_hash::FxHashMap;
use ulpine::{Bounds, Error, Range};

use super::calls::Calls;
use super::translate::Translation;
use super::{Expr, Graph, Question};

/// The least and greatest value of each float that is sure to be finite.
pub(crate) type Enclosures = FxHashMap<Expr, [f64; 2]>;

impl Graph {
    /// Of the floats that the question wants, where its goal holds; `None` if it never does.
    /// Binary64 must hold their formats.
    pub(crate) fn enclose(&self, question: &Question) -> Option<Enclosures> {
        let &Question { goal, wanted, libm, meter, work, progress, .. } = question;
        let mut to = Translation::default();
        let interrupter = to.solver.interrupter();
        let propagate = || -> Result<_, Error> {
            let roots = [wanted, &[goal]].concat();
            to.begin(self, &self.cone(&roots), goal, meter)?;
            Calls::new(self, &roots, libm, &mut to)?;
            let terms: Vec<_> = wanted.iter().map(|float| to.term(*float)).collect();
            to.metered(meter, work, |solver| solver.bounds(&terms))
        };
        let finite = |(float, range): (&Expr, Range)| {
            let ends = [range.min?, range.max?].map(|end| end.value.to_f64());
            (range.nan.is_none() && ends.iter().all(|end| end.is_finite()))
                .then_some((*float, ends))
        };
        match progress.interruptible(interrupter, propagate) {
            Ok(Bounds::Consistent(all)) => {
                Some(wanted.iter().zip(all).filter_map(finite).collect())
            }
            Ok(Bounds::Unsat) => None,
            _ => Some(Enclosures::default()),
        }
    }
}
