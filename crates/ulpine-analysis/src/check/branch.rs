//! A condition has one outcome, or a `switch` takes one label.

use ulpine_ir::Emit;
use ulpine_ir::event::Event;
use ulpine_term::expr::Expr;

use super::Planter;

pub(super) fn plant(event: &Event, code: &mut Planter) {
    let outcomes = match *event {
        // `while (1)` and `if (DEBUG)` are no branches to a compiler, nor to a coverage tool.
        Event::Condition { holds, is_constant: false, .. } => {
            vec![("true", holds), ("false", code.not(holds))]
        }
        Event::Case { matches } => vec![("taken", matches)],
        Event::NoCase => vec![("no case matches", Expr::TRUE.into())],
        _ => return,
    };
    for (detail, condition) in outcomes {
        let probe = code.goal(Some(detail), &[]);
        code.reach(probe, condition);
    }
}
