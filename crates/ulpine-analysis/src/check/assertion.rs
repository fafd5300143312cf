//! An assertion fails.

use ulpine_ir::event::Event;

use super::Planter;

pub(super) fn plant(event: &Event, code: &mut Planter) {
    if let Event::Assertion { fails } = *event {
        code.fault(&[fails], &[]);
    }
}
