//! The values of formulas, given those of the inputs, the unknowns and the calls.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use ulpine::Error;
use ulpine_term::eval::packed;

use super::translate::Translation;
use super::{Expr, Graph};

/// Each value is a constant.
pub struct Model(FxHashMap<Expr, Expr>);

impl Model {
    /// One pass gives all the values, where the solver would make a pass for each. A result that
    /// the solver leaves open may differ from its choice.
    pub(super) fn read(graph: &Graph, cone: &[Expr], from: &Translation) -> Result<Model, Error> {
        Model::evaluate(graph, cone, |node, _| from.value(node))
    }

    /// `open` gives the value of each leaf, and of each call from those of its operands.
    pub(super) fn evaluate<E>(
        graph: &Graph,
        cone: &[Expr],
        open: impl Fn(Expr, &[Expr]) -> Result<Expr, E>,
    ) -> Result<Model, E> {
        let mut model = Model(FxHashMap::default());
        for &node in cone {
            let args: SmallVec<[_; 4]> =
                graph.operands(node).iter().map(|arg| model.constant(*arg)).collect();
            let value = match graph.application(node) {
                Some((op, _)) => packed::apply(op, &args),
                None => open(node, &args)?,
            };
            model.0.insert(node, value);
        }
        Ok(model)
    }

    pub fn constant(&self, expr: Expr) -> Expr {
        if expr.is_node() { self.0[&expr] } else { expr }
    }

    pub fn bits(&self, expr: Expr) -> u128 {
        self.constant(expr).constant().expect("a model holds constants")
    }
}
