//! A statement runs.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;
use ulpine_ir::event::Event;
use ulpine_ir::{FunctionId, StatementId};
use ulpine_term::expr::Expr;

use super::{Check, Planter};

/// The position of each statement's site.
#[derive(Default)]
pub(super) struct Statements(FxHashMap<(FunctionId, StatementId), usize>);

impl Check for Statements {
    fn plant(&mut self, event: &Event, code: &mut Planter) {
        let Event::Statement(id) = event else { return };
        let probe = code.probe(&[]);
        match self.0.entry((code.function, *id)) {
            Entry::Occupied(site) => code.program.sites[*site.get()].ways.push(vec![probe]),
            Entry::Vacant(slot) => {
                slot.insert(code.program.sites.len());
                code.site(code.at, None, vec![vec![probe]]);
            }
        }
        code.reach(Some(probe), Expr::TRUE.into());
    }
}
