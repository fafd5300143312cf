//! The steps at which a build's arithmetic may depart from IEEE 754.

use ulpine::Op;

pub(crate) enum FloatStep {
    Apply(Op),
}
