//! Reads of a constant table that is too long to split into a case for each element.

use rustc_hash::FxHashMap;
use ulpine::Op;
use ulpine_ir::gap::Gap;
use ulpine_ir::types::Shape;
use ulpine_term::expr::{Expr, Sort};

use super::Cells;
use super::background::{Background, word_at};
use crate::machine::memory::{BackgroundId, Contents};
use crate::machine::object::Object;
use crate::machine::pointer::Residue;
use crate::machine::run::Run;
use crate::machine::scalar::Scalar;
use crate::machine::value;

/// The ranges that the run has worked out.
pub(super) type Ranges = FxHashMap<(BackgroundId, Object, Residue, Sort), Option<Range>>;

/// The encodings of the least and the greatest element, by the order `at_most`.
#[derive(Clone, Copy)]
pub(super) struct Range {
    at_most: Op,
    ends: [u128; 2],
}

impl Cells<'_> {
    /// An unknown, which lies between the least and the greatest element if all are known.
    pub(in crate::machine) fn any_element(
        &mut self,
        run: &mut Run,
        contents: &Contents,
        object: Object,
        offsets: Residue,
        shape: Shape,
        gap: &Gap,
    ) -> Scalar {
        let any = value::unknown(run, shape, gap.clone());
        let (Shape::Number(sort), &Background::Image(image), 0) =
            (shape, &self.backgrounds[contents.background.0], contents.cell_count())
        else {
            return any;
        };
        let (size, total) = (run.size(shape), self.objects.size(object));
        let range = self.ranges.entry((contents.background, object, offsets, sort));
        let range = *range.or_insert_with(|| {
            // One element past the image stands for all the zeros there.
            let last =
                total.checked_sub(size)?.min(image.len() as u64 + u64::from(offsets.modulus));
            let starts = (offsets.remainder.into()..=last).step_by(offsets.modulus as usize);
            let words: Vec<_> = starts.map(|at| word_at(image, at, size)).collect();
            run.charge(words.len());
            range_of(&words, sort).filter(|_| u64::from(sort.width()) == 8 * size)
        });
        let Some(Range { at_most, ends }) = range else { return any };
        let [least, greatest] = ends
            .map(|end| value::reinterpret(run, Scalar::Word(Expr::bits(sort.width(), end)), shape));
        let above = run.graph.apply(at_most, &[least.expr(), any.expr()]);
        let below = run.graph.apply(at_most, &[any.expr(), greatest.expr()]);
        let is_between = run.graph.and(above, below);
        value::choose(run, is_between, &any, &least)
    }
}

fn range_of(words: &[u128], sort: Sort) -> Option<Range> {
    let (sign, all) = (1 << (sort.width() - 1), u128::MAX >> (128 - sort.width()));
    // The range by a rank that rises with the value, and its length.
    let by = |at_most: Op, rank: &dyn Fn(u128) -> u128| {
        let ranked = || words.iter().map(|word| (rank(*word), *word));
        let (least, greatest) = (ranked().min()?, ranked().max()?);
        Some((greatest.0 - least.0, Range { at_most, ends: [least.1, greatest.1] }))
    };
    let (_, range) = match sort {
        Sort::Float(format) if words.iter().any(|word| value::encodes_nan(format, *word)) => None,
        Sort::Float(_) => by(Op::FpLeq, &|word| word ^ if word & sign == 0 { sign } else { all }),
        // A word does not say whether it is signed. Either range holds, so take the shorter.
        _ => [by(Op::BvUle, &|word| word), by(Op::BvSle, &|word| word ^ sign)]
            .into_iter()
            .flatten()
            .min_by_key(|(length, _)| *length),
    }?;
    Some(range)
}
