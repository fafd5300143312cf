//! An integer is divided by zero.

use ulpine::Op;
use ulpine_ir::event::{Event, IntegerOperation};
use ulpine_ir::{Emit, Undefined};

use super::Planter;

pub(super) fn plant(event: &Event, code: &mut Planter) {
    match event {
        Event::Integer(IntegerOperation {
            op: Op::BvSdiv | Op::BvUdiv | Op::BvSrem | Op::BvUrem,
            int,
            operands,
            ..
        }) => {
            let by_zero = code.equals(operands[1].operand, *int, 0);
            code.fault(&[by_zero], operands);
        }
        Event::Hazard { undefined: Undefined::IntDivByZero, condition, .. } => {
            code.hazard(*condition);
        }
        _ => {}
    }
}
