//! A float does not fit the integer type that it is converted to.

use ulpine_ir::event::Event;

use super::Planter;

pub(super) fn plant(event: &Event, code: &mut Planter) {
    if let Event::FloatToInt { value, misfits } = event {
        code.fault(&[*misfits], std::slice::from_ref(value));
    }
}
