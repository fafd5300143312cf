//! Finds wide sets of arguments on which a call cannot return some value.

use super::{Accuracy, Interval, Libm, interval};

impl Libm {
    /// Boxes around a point whose enclosures leave out `result`, or none if it is possible there.
    ///
    /// The widest such box has an enclosure that ends right beside the result, so the solver could
    /// answer with the next float. A second box stops half way, which makes the rounds bisect.
    pub fn exclude(
        self,
        point: &[Interval],
        is_fixed: &[bool],
        result: Interval,
        accuracy: Accuracy,
    ) -> Vec<Vec<Interval>> {
        let there = self.enclose(point, accuracy);
        if interval::overlap(there, result) {
            return Vec::new();
        }
        let far_half = there.range.zip(result.range).map(|((least, greatest), (wrong, _))| {
            let half_way =
                if wrong < least { (wrong + least - 1) >> 1 } else { (greatest + wrong + 1) >> 1 };
            interval::between(half_way, wrong)
        });
        let mut boxes = Vec::new();
        for excluded in far_half.into_iter().chain([result]) {
            let mut sets = boxes.last().map_or(point, Vec::as_slice).to_vec();
            let sides =
                (0..point.len()).filter(|at| !is_fixed[*at]).flat_map(|at| [(at, -1), (at, 1)]);
            let sides: Vec<_> = sides.collect();
            let is_allowed =
                |sets: &[Interval]| !interval::overlap(self.enclose(sets, accuracy), excluded);
            // One side could use up all the room, so they first grow together.
            for growing in std::iter::once(&sides[..]).chain(sides.chunks(1)) {
                sets = self.widest(&sets, growing, is_allowed);
            }
            boxes.push(sets);
        }
        boxes.dedup();
        boxes
    }

    /// Moves these sides of the sets outward, each by the same number of floats.
    pub(super) fn widest(
        self,
        sets: &[Interval],
        sides: &[(usize, i128)],
        is_allowed: impl Fn(&[Interval]) -> bool,
    ) -> Vec<Interval> {
        let (least, greatest) = interval::numbers(self.format).range.unwrap_or_default();
        let moved = |by: i128| {
            let mut sets = sets.to_vec();
            for &(at, direction) in sides {
                if let Some((low, high)) = &mut sets[at].range {
                    let end = if direction < 0 { low } else { high };
                    *end = (*end + direction * by).clamp(least, greatest);
                }
            }
            sets
        };
        let (mut allowed, mut refused) = (0, greatest - least + 1);
        while refused - allowed > 1 {
            let middle = (allowed + refused) / 2;
            *(if is_allowed(&moved(middle)) { &mut allowed } else { &mut refused }) = middle;
        }
        moved(allowed)
    }
}
