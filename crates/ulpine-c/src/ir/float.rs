//! The steps at which a build's arithmetic may depart from IEEE 754.

use ulpine::Op;

pub(crate) enum FloatStep {
    Apply(Op),
}

/// What any part of a program does to the floating-point unit's control register.
#[derive(Default)]
pub(crate) struct Control {}
