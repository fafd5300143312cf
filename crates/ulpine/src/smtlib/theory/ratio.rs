//! Exact fractions, in lowest terms.

use std::cmp::Ordering;
use std::ops::{Add, Div, Mul, Neg, Sub};

use dashu_int::ops::{Abs, DivEuclid, Gcd, UnsignedAbs};

use crate::{IBig, UBig};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct RBig(IBig, UBig);

impl RBig {
    pub(super) const ZERO: RBig = RBig(IBig::ZERO, UBig::ONE);
    pub(super) const ONE: RBig = RBig(IBig::ONE, UBig::ONE);
    pub(super) fn from_parts(n: IBig, d: UBig) -> RBig {
        let common = (&n).unsigned_abs().gcd(&d);
        RBig(n / &common, d / common)
    }
    pub(super) fn into_parts(self) -> (IBig, UBig) {
        (self.0, self.1)
    }
    pub(super) fn numerator(&self) -> &IBig {
        &self.0
    }
    pub(super) fn denominator(&self) -> &UBig {
        &self.1
    }
    pub(super) fn floor(&self) -> IBig {
        (&self.0).div_euclid(IBig::from(self.1.clone()))
    }
    pub(super) fn is_int(&self) -> bool {
        self.1.is_one()
    }
    pub(super) fn is_zero(&self) -> bool {
        self.0.is_zero()
    }
}

impl<T: Into<IBig>> From<T> for RBig {
    fn from(n: T) -> RBig {
        RBig(n.into(), UBig::ONE)
    }
}
impl Abs for RBig {
    type Output = RBig;
    fn abs(self) -> RBig {
        RBig(self.0.abs(), self.1)
    }
}
impl Neg for &RBig {
    type Output = RBig;
    fn neg(self) -> RBig {
        RBig(-&self.0, self.1.clone())
    }
}
impl Add for &RBig {
    type Output = RBig;
    fn add(self, y: Self) -> RBig {
        RBig::from_parts(&self.0 * &y.1 + &y.0 * &self.1, &self.1 * &y.1)
    }
}
impl Sub for &RBig {
    type Output = RBig;
    fn sub(self, y: Self) -> RBig {
        self.add(&-y)
    }
}
impl Mul for &RBig {
    type Output = RBig;
    fn mul(self, y: Self) -> RBig {
        RBig::from_parts(&self.0 * &y.0, &self.1 * &y.1)
    }
}
impl Div for &RBig {
    type Output = RBig;
    fn div(self, y: Self) -> RBig {
        RBig::from_parts(&self.0 * &y.1 * y.0.signum(), &self.1 * (&y.0).unsigned_abs())
    }
}
impl Ord for RBig {
    fn cmp(&self, y: &RBig) -> Ordering {
        (&self.0 * &y.1).cmp(&(&y.0 * &self.1))
    }
}
impl PartialOrd for RBig {
    fn partial_cmp(&self, y: &RBig) -> Option<Ordering> {
        Some(self.cmp(y))
    }
}
