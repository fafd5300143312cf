//! Calls of the math functions that are not exact.

use smallvec::SmallVec;
use ulpine_ir::libm::Libm;
use ulpine_ir::types::Shape;
use ulpine_term::expr::{Expr, Sort};

use super::Floats;
use crate::machine::run::Run;
use crate::machine::scalar::Scalar;
use crate::machine::tuning::LIBM_STEPS;
use crate::machine::value;

impl Floats {
    /// The host's result in a run with given inputs. A proof must hold for the target's.
    ///
    /// After the arguments comes whether the compiler may fold or rewrite the call.
    pub(in crate::machine) fn call(
        &mut self,
        run: &mut Run,
        function: Libm,
        operands: &[Scalar],
    ) -> Scalar {
        let (args, may_fold) = operands.split_at(function.arity());
        let may_fold = may_fold[0].expr() == Expr::TRUE;
        // The bits of a NaN are unknown only if it was computed, and then it is a quiet one.
        let encoding = |arg: &Scalar| {
            let plain = arg.expr().constant().filter(|_| run.is_concrete)?;
            Some(value::bytes_of(run, arg).constant().unwrap_or(plain))
        };
        if let Some(encodings) = args.iter().map(encoding).collect::<Option<SmallVec<[_; 2]>>>() {
            return self.call_host(run, function, &encodings, may_fold);
        }
        let mut values: SmallVec<[_; 3]> = args.iter().map(Scalar::expr).collect();
        // What the compiler knows of the arguments differs from call to call, so none is shared.
        run.incidental += u64::from(may_fold);
        values.extend(may_fold.then(|| Expr::bits(64, run.graph.len() as u128)));
        let result = run.graph.call(function, &values);
        value::computed(run, result)
    }

    fn call_host(
        &mut self,
        run: &mut Run,
        function: Libm,
        args: &[u128],
        may_fold: bool,
    ) -> Scalar {
        self.libm.insert(function.of_host());
        (run.used.libm, run.steps) = (self.libm.len(), run.steps + LIBM_STEPS);
        match function.result(args, may_fold, self.policy.libm, &mut self.choices.libm) {
            Some(result) => value::computed(run, Expr::float(&result)),
            None => {
                let what = format!("the error of `{function}` in {}", function.library().name());
                value::unmodelled(run, Shape::Number(Sort::Float(function.format())), &what)
            }
        }
    }
}
