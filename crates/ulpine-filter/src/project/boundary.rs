//! Where rounding passes from one result to the next: the source of the searches' guesses.
//!
//! Inverting an operation at the result itself is not enough. Under cancellation or underflow, the
//! half ULP between a result and its boundary is worth a vast number of floats of the operand.

use crate::Rounding::{self, NearestAway, NearestEven};
use crate::arithmetic::{Arithmetic, Encoding};
use crate::ordinal::Ordinal;

/// A real number at which a rounded result changes, held as the mean of two floats.
pub(super) struct Boundary<O>([O; 2]);

impl<O: Ordinal> Boundary<O> {
    /// Where results start to round to `z` or higher.
    #[inline]
    pub(super) fn below<A: Arithmetic<Ordinal = O>>(a: A, rm: Rounding, z: &O) -> Self {
        Self::between(
            rm,
            z.previous_float().max(a.greatest().negated()),
            a.greatest().min(z.clone()),
        )
    }

    /// Where results pass from `lower` to the next possible one, `upper`.
    #[inline]
    pub(super) fn between(rm: Rounding, lower: O, upper: O) -> Self {
        let negative = upper.has_sign_bit();
        Self(match rm {
            NearestEven | NearestAway => [lower, upper],
            _ if rm.truncates(negative) == negative => [lower.clone(), lower],
            _ => [upper.clone(), upper],
        })
    }

    /// About the value here of an affine function that computes in `a`.
    #[inline]
    pub(super) fn affine<A: Arithmetic>(&self, a: A, f: impl Fn(&O) -> A::Ordinal) -> A::Ordinal {
        let half = |x| a.product(NearestEven, &f(x), &a.power_of_two(-1));
        a.sum(NearestEven, &half(&self.0[0]), &half(&self.0[1]))
    }

    /// About the value here of a multiplication by a constant, for a positive boundary.
    #[inline]
    pub(super) fn linear<A: Arithmetic<Ordinal = O>>(&self, a: A, f: impl Fn(&O) -> O) -> O {
        if *self.nearby() < a.least_normal() { self.affine(a, f) } else { f(self.nearby()) }
    }

    /// Twice this number, if it lies among the positive subnormals, where that is exact.
    /// Higher up, [`nearby`](Self::nearby) is as good.
    #[inline]
    pub(super) fn doubled_if_tiny<A: Arithmetic<Ordinal = O>>(&self, a: A) -> Option<O> {
        let [lower, upper] = &self.0;
        (*upper < a.least_normal()).then(|| lower.plus(upper))
    }

    /// A float within half an ULP.
    #[inline]
    pub(super) fn nearby(&self) -> &O {
        &self.0[1]
    }
}
