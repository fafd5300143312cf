//! From the user's terms to the core terms that the engines read, and models back again.

use rustc_hash::FxHashMap;

use crate::limits::{Limits, Reason};
use crate::rewrite::Rewriter;
use crate::term::{Args, Kind, TermId, Terms};
use crate::{Model, Op, Sort};

/// What became of a model of the core terms.
pub(crate) enum Lifted {
    Model(Model),
    /// It broke these facts, which hold in every real model.
    Lemmas(Vec<TermId>),
}

/// Kept between checks, so that each term is lowered once.
#[derive(Default)]
pub(crate) struct Lowering {
    lowered: FxHashMap<TermId, TermId>,
    variables: Vec<TermId>,
}

impl Lowering {
    /// The core term for each root, in order, and after them any facts that those rely on.
    pub(crate) fn lower(
        &mut self,
        source: &Terms,
        core: &mut Rewriter,
        roots: &[TermId],
        limits: &Limits,
    ) -> Result<Vec<TermId>, Reason> {
        let unsupported = || Reason::Incomplete("unsupported operation".into());
        for term in source.cone_until(roots, |term| self.lowered.contains_key(&term)) {
            limits.check()?;
            let node = &source[term];
            let args: Args = node.args.iter().map(|arg| self.lowered[arg]).collect();
            let lowered = match &node.kind {
                _ if matches!(node.sort, Sort::Array(_) | Sort::Declared(_)) => Err(unsupported())?,
                Kind::Constant(value) => core.constant(value.clone()),
                Kind::Variable(_) => {
                    self.variables.push(term);
                    core.variable(node.sort.clone())
                }
                Kind::Apply(
                    Op::FpMin | Op::FpMax | Op::FpToSigned(_) | Op::FpToUnsigned(_) | Op::FpToBits,
                )
                | Kind::Call(_)
                | Kind::Fill => Err(unsupported())?,
                Kind::Apply(op) => core.make(*op, &args),
            };
            self.lowered.insert(term, lowered);
        }
        Ok(roots.iter().map(|root| self.lowered[root]).collect())
    }

    /// Carries over a model of what the last call of [`Self::lower`] gave.
    pub(crate) fn lift(
        &mut self,
        _source: &Terms,
        _core: &mut Rewriter,
        found: &Model,
        _limits: &Limits,
    ) -> Result<Lifted, Reason> {
        let value =
            |term: &TermId| Some((*term, found.variables.get(&self.lowered[term])?.clone()));
        let variables = self.variables.iter().filter_map(value).collect();
        Ok(Lifted::Model(Model { variables, ..Model::default() }))
    }
}
