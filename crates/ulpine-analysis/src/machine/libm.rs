//! Calls of the math functions that are not exact.

use smallvec::SmallVec;
use ulpine_ir::libm::Libm;
use ulpine_ir::types::Shape;
use ulpine_term::expr::{Expr, Sort};

use super::Machine;
use super::scalar::Scalar;

impl Machine<'_> {
    /// The host's result in a run with given inputs. A proof must hold for the target's.
    ///
    /// After the arguments comes whether the compiler may fold or rewrite the call.
    pub(super) fn libm(&mut self, function: Libm, operands: &[Scalar]) -> Scalar {
        let (args, may_fold) = operands.split_at(function.arity());
        let may_fold = may_fold[0].expr() == Expr::TRUE;
        let mut values: SmallVec<[_; 3]> = args.iter().map(Scalar::expr).collect();
        // The bits of a NaN are unknown only if it was computed, and then it is a quiet one.
        let mut encoding = |arg: &Scalar| self.bytes_of(arg).constant().or(arg.expr().constant());
        let known: Option<SmallVec<[_; 2]>> = args.iter().map(&mut encoding).collect();
        if let Some(encodings) = known.filter(|_| self.is_concrete()) {
            return self.given_call(function, &encodings, may_fold);
        }
        // What the compiler knows of the arguments differs from call to call, so none is shared.
        values.extend(may_fold.then(|| Expr::bits(64, self.trace.graph.len() as u128)));
        let result = self.trace.graph.call(function, &values);
        self.computed(result)
    }

    fn given_call(&mut self, function: Libm, encodings: &[u128], may_fold: bool) -> Scalar {
        self.trace.libm.insert(function.of_host());
        let (wanted, met) = (self.limits.policy.libm, &mut self.trace.float_choices.libm);
        match function.result(encodings, may_fold, wanted, met) {
            Some(result) => self.computed(Expr::float(&result)),
            None => {
                let what = format!("the error of `{function}` in {}", function.library().name());
                self.unknown(Shape::Number(Sort::Float(function.format())), self.unmodelled(&what))
            }
        }
    }
}
