//! Calls of the math functions that are not exact.

use smallvec::SmallVec;

use super::Machine;
use super::scalar::Scalar;
use crate::formula::Expr;
use crate::libm::Libm;

impl Machine<'_> {
    /// The host's result in a run with given inputs. A proof must hold for any library's.
    pub(super) fn libm(&mut self, function: Libm, args: &[Scalar]) -> Scalar {
        let values: SmallVec<[_; 2]> = args.iter().map(Scalar::expr).collect();
        // The bits of a NaN are unknown only if it was computed, and then it is a quiet one.
        let mut encoding = |arg: &Scalar| self.bytes_of(arg).constant().or(arg.expr().constant());
        let known: Option<SmallVec<[_; 2]>> = args.iter().map(&mut encoding).collect();
        let result = match known.filter(|_| self.is_concrete()) {
            Some(encodings) => {
                self.trace.libm.insert(function);
                Expr::float(&function.on_host(&encodings))
            }
            None => self.trace.graph.call(function, &values),
        };
        self.computed(result)
    }
}
