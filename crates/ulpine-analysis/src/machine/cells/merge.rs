//! One memory for two, each under its side of a condition.

use smallvec::SmallVec;
use ulpine_ir::types::Shape;
use ulpine_term::expr::{Expr, Sort};

use super::{Cells, write};
use crate::machine::memory::{Contents, Memory};
use crate::machine::object::Object;
use crate::machine::run::Run;
use crate::machine::value;

impl Cells<'_> {
    pub(in crate::machine) fn merge(
        &mut self,
        run: &mut Run,
        condition: Expr,
        yes: &Memory,
        no: &Memory,
    ) -> Memory {
        let mut merged = yes.clone();
        merged.rest = self.either(run, condition, yes.rest, no.rest);
        let mut compared = yes.page_count();
        for object in yes.unshared(no) {
            compared += 1;
            match (yes.listed(object), no.listed(object)) {
                (Some(a), Some(b)) if a.background == b.background && a.shares_cells(b) => {}
                (Some(_), None) if self.objects.is_temporary(object) => drop(merged.take(object)),
                (None, _) if self.objects.is_temporary(object) => {}
                _ => {
                    let (yes, no) = (yes.get(object), no.get(object));
                    merged.set(object, self.merge_contents(run, condition, object, &yes, &no));
                }
            }
        }
        run.charge(compared);
        merged
    }

    pub(in crate::machine) fn merge_contents(
        &mut self,
        run: &mut Run,
        condition: Expr,
        object: Object,
        yes: &Contents,
        no: &Contents,
    ) -> Contents {
        let mut merged = yes.clone();
        merged.background = self.either(run, condition, yes.background, no.background);
        if yes.shares_cells(no) {
            return merged;
        }
        run.charge(yes.cell_count() + no.cell_count());
        let mut differing: SmallVec<[_; 4]> =
            yes.differences(no).map(|(offset, cell)| (offset, cell.shape())).collect();
        // Where the two sides disagree on a shape, floats and pointers go last and so are kept.
        differing.sort_by_key(|&(offset, shape)| {
            (!matches!(shape, Shape::Number(Sort::Bits(_))), offset)
        });
        differing.dedup();
        run.steps += differing.len() as u64;
        for (offset, shape) in differing {
            let [yes, no] = [yes, no].map(|side| self.read(run, side, object, offset, shape));
            let chosen = value::choose(run, condition, &yes, &no);
            write(run, &mut merged, offset, chosen);
        }
        merged
    }
}
