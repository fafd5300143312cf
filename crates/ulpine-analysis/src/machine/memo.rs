//! The results of pure calls, by their arguments.
//!
//! A second call with the same arguments, under the same guard, reaches no probe and has no fault
//! that the first did not. So its result is all that is needed of it.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use ulpine_ir::types::Form;
use ulpine_ir::{FunctionId, Local};
use ulpine_term::expr::Expr;

use super::memory::Contents;
use super::recorder::Pass;
use super::run::Run;
use super::scalar::{Origin, Scalar};
use super::tuning::SETUP_STEPS;
use super::value;

#[derive(Default)]
pub(super) struct Memo(FxHashMap<Call, Contents>);

/// All that a pure call depends on, unless [`Run::incidental`] rises during it.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Call {
    function: FunctionId,
    arguments: SmallVec<[(Expr, Option<Box<Origin>>); 2]>,
    guard: Expr,
    crashed: Expr,
    pass: Pass,
}

/// How the run stood when a call began.
pub(super) struct Start {
    call: Call,
    nodes: usize,
    incidental: u64,
}

impl Call {
    /// `None` unless each argument is a number.
    pub(super) fn new(
        run: &Run,
        pass: Pass,
        guard: Expr,
        function: FunctionId,
        arguments: &[Contents],
    ) -> Option<Call> {
        let parameters = &run.program.functions[function.0].locals[1..];
        let number = |(argument, parameter): (&Contents, &Local)| match argument.cell(0)? {
            Scalar::Pointer(_) => None,
            cell => (Some(cell.shape()) == parameter.ty.shape())
                .then(|| (cell.expr(), cell.origin().cloned().map(Box::new))),
        };
        let arguments = arguments.iter().zip(parameters).map(number).collect::<Option<_>>()?;
        Some(Call { function, arguments, guard, crashed: run.faults.crashed, pass })
    }

    pub(super) fn start(self, run: &Run) -> Start {
        Start { call: self, nodes: run.graph.len(), incidental: run.incidental }
    }
}

impl Memo {
    pub(super) fn recall(&self, run: &mut Run, call: &Call) -> Option<Contents> {
        run.steps += SETUP_STEPS;
        let mut result = self.0.get(call)?.clone();
        // Two calls need not give the same NaN.
        if let Some(float @ Scalar::Float { .. }) = result.cell(0) {
            let origin = float.origin().cloned().unwrap_or_default();
            let anew = value::computed(run, float.expr()).with_origin(origin);
            result.insert(0, anew);
        }
        Some(result)
    }

    /// Keeps the result of a call that has returned under this guard, if another must give the same.
    pub(super) fn learn(&mut self, run: &mut Run, start: Start, guard: Expr, result: &Contents) {
        if guard == start.call.guard
            && run.incidental == start.incidental
            && is_determined(run, &start, result)
        {
            self.0.insert(start.call, result.clone());
        }
    }
}

/// Whether the result is nothing, or a number that depends on no unknown of the call's own.
fn is_determined(run: &mut Run, start: &Start, result: &Contents) -> bool {
    let ty = &run.program.functions[start.call.function.0].locals[0].ty;
    let number = match result.cell(0) {
        None => return matches!(ty.form, Form::Void),
        Some(Scalar::Pointer(_)) => return false,
        Some(cell) if Some(cell.shape()) != ty.shape() => return false,
        Some(cell) => cell,
    };
    let Origin { product, narrow } = number.origin().cloned().unwrap_or_default();
    let mut roots = vec![number.expr()];
    roots.extend(product.iter().flat_map(|it| it.factors.into_iter().flatten().chain([it.when])));
    let cone = run.graph.cone_until(&roots, |node| node.index() < Some(start.nodes));
    run.charge(cone.len());
    (narrow.is_none() || (run.is_concrete && cone.is_empty()))
        && cone.iter().all(|node| run.graph.gap(*node).is_none())
}
