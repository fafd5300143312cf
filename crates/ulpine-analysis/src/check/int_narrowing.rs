//! An implicit conversion changes an integer's value.

use ulpine::Op;
use ulpine_ir::Emit;
use ulpine_ir::event::Event;
use ulpine_term::expr::sign_extend;

use super::Planter;

pub(super) fn plant(event: &Event, code: &mut Planter) {
    let Event::Narrowing { value, to } = event else { return };
    let Some(from) = value.ty.int() else { return };
    let fits = |bits: u128| match sign_extend(bits, from.bits) {
        negative @ ..0 if from.signed => negative >= to.least(),
        _ => bits <= to.greatest(),
    };
    if value.operand.constant().and_then(|literal| literal.constant()).is_some_and(fits) {
        return;
    }
    let (less, mut outside) = (if from.signed { Op::BvSlt } else { Op::BvUlt }, Vec::new());
    if from.least() < to.least() {
        outside.push(code.apply(less, &[value.operand, from.constant(to.least()).into()]));
    }
    if from.greatest() > to.greatest() {
        outside
            .push(code.apply(less, &[from.constant(to.greatest() as i128).into(), value.operand]));
    }
    let changes = code.any(&outside);
    code.fault(&[changes], std::slice::from_ref(value));
}
