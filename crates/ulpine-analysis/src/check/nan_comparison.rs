//! An operand of `<`, `<=`, `>` or `>=` is NaN, so a limiter lets it through.

use ulpine::Class;
use ulpine_ir::Emit;
use ulpine_ir::event::Event;

use super::Planter;

pub(super) fn plant(event: &Event, code: &mut Planter) {
    if let Event::Ordering(operands) = event {
        let are_numbers = code.are_none_of(&[Class::Nan], operands);
        let is_unordered = code.not(are_numbers);
        code.fault(&[is_unordered], operands);
    }
}
