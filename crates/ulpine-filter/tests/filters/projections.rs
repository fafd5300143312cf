//! The arithmetic projections against brute force.
//!
//! Apart from the remainder's enclosure, each result must *equal* what enumeration gives for the
//! documented rule. That shows at once that no solution is lost, that the bounds are tight, and
//! that the projection is monotone.

use fastrand::Rng;
use ulpine_filter::{Rounding, project};

use crate::brute_force::{Table, Tiny, for_each_tuple};
use crate::operation::{Op, Set, Value, holds, lift, lower};
use crate::sample::{EMPTY, TINY, is_subset, members, with};

struct Check<'a> {
    tiny: &'a Tiny,
    op: Op,
    rm: Rounding,
    table: Table,
}

impl Check<'_> {
    fn image(&self, lists: &[impl AsRef<[Value]>]) -> Set {
        let mut image = EMPTY;
        for_each_tuple(lists, |tuple| image = with(image, self.table.get(tuple)));
        image
    }

    fn direct(&self, operands: &[Set]) {
        let Self { tiny, op, rm, .. } = *self;
        let lists: Vec<_> = operands.iter().map(|&set| members(set)).collect();
        let (found, image) = (op.direct(tiny.exact(), rm, operands), self.image(&lists));
        let is_enclosure =
            matches!(op, Op::Rem | Op::Double) && lists.iter().any(|list| list.len() > 1);
        let right = if is_enclosure { is_subset(image, found) } else { found == image };
        assert!(right, "{:?} {op:?} {rm:?} {operands:?}: {found:?} for {image:?}", tiny.sizes);
    }

    /// For each value of one operand, the hulls of its results with each piece of the others.
    fn reach(&self, operands: &[Set], place: usize) -> Vec<(Value, Set)> {
        let lists: Vec<_> = operands.iter().map(|&set| members(set)).collect();
        let pieces = |at: usize| -> Vec<&[Value]> {
            let is_term = matches!(self.op, Op::Add | Op::Sub) || at == 2;
            let kind = |x: &Value| {
                x.map(|x| match self.tiny.is_infinite(x) {
                    false if is_term => 0,
                    false => self.tiny.units(x).signum() as i64 + 2 * (x | 1).signum(),
                    true => 9 * x.signum(),
                })
            };
            lists[at].chunk_by(|x, y| at != place && kind(x) == kind(y)).collect()
        };
        let mut reach = Vec::new();
        let pieces: Vec<_> = (0..operands.len()).map(pieces).collect();
        for_each_tuple(&pieces, |cell: &[&[Value]]| reach.push((cell[place][0], self.image(cell))));
        reach
    }

    fn indirect(&self, results: &[Set], operands: &[Set], place: usize) {
        let Self { tiny, op, rm, .. } = *self;
        let reach = self.reach(operands, place);
        for &z in results {
            let kept = reach.iter().filter(|(_, image)| overlap(*image, z));
            let expected = kept.map(|&(x, _)| x).fold(EMPTY, with);
            let found = op.indirect(tiny.exact(), rm, z, operands, place);
            assert_eq!(
                found, expected,
                "{:?} {op:?} {rm:?} {z:?} {operands:?} {place}",
                tiny.sizes
            );
        }
    }
}

fn overlap(x: Set, y: Set) -> bool {
    (x.nan && y.nan) || x.range.zip(y.range).is_some_and(|(x, y)| x.0 <= y.1 && y.0 <= x.1)
}

fn for_each_check(formats: &[(u32, u32)], ops: &[Op], mut run: impl FnMut(&Check, &mut Rng)) {
    let mut rng = Rng::with_seed(1);
    for tiny in &formats.iter().copied().map(Tiny::new).collect::<Vec<_>>() {
        for (op, rm) in ops.iter().flat_map(|&op| Rounding::ALL.map(|rm| (op, rm))) {
            run(&Check { tiny, op, rm, table: Table::new(tiny, op, rm) }, &mut rng);
        }
    }
}

fn check_samples(formats: &[(u32, u32)], ops: &[Op], samples: usize) {
    for_each_check(formats, ops, |check, rng| {
        for _ in 0..samples {
            let operands: Vec<_> =
                (0..check.op.arity()).map(|_| check.tiny.random_set(rng)).collect();
            let results: Vec<_> = (0..8).map(|_| check.tiny.random_set(rng)).collect();
            check.direct(&operands);
            for place in (0..operands.len()).filter(|_| check.op != Op::Rem) {
                check.indirect(&results, &operands, place);
            }
        }
    });
}

#[test]
fn binary_images_of_all_intervals() {
    for_each_check(&[(2, 2)], &[Op::Add, Op::Sub, Op::Mul, Op::Div, Op::Rem], |check, _| {
        let sets = check.tiny.all_sets();
        for_each_tuple(&[&sets, &sets], |operands| check.direct(operands));
    });
}

#[test]
fn binary_operands_from_all_intervals() {
    for_each_check(&[(2, 2)], &Op::BINARY, |check, _| {
        let (sets, full) = (check.tiny.all_sets(), check.tiny.full());
        for &other in &sets {
            check.indirect(&sets, &[full, other], 0);
            check.indirect(&sets, &[other, full], 1);
        }
    });
}

#[test]
fn unary_operations_on_all_intervals() {
    for_each_check(&[(2, 2)], &Op::UNARY, |check, _| {
        let sets = check.tiny.all_sets();
        for &x in &sets {
            check.direct(&[x]);
            check.indirect(&sets, &[x], 0);
        }
    });
}

#[test]
fn unary_operations_on_samples() {
    check_samples(&TINY, &Op::UNARY, 200);
}

#[test]
fn binary_operations_on_samples() {
    check_samples(&TINY, &[Op::Add, Op::Sub, Op::Mul, Op::Div, Op::Rem], 300);
}

#[test]
fn fused_multiply_add_on_samples() {
    check_samples(&[(2, 2), (2, 3), (3, 2), (3, 3), (4, 2)], &[Op::Fma], 400);
}

#[test]
fn remainder_is_monotone() {
    for_each_check(&[(2, 3), (3, 3)], &[Op::Rem], |&Check { tiny, op, rm, .. }, rng| {
        for _ in 0..5000 {
            let inner = [tiny.random_set(rng), tiny.random_set(rng)];
            let outer = inner.map(|x| if rng.bool() { x } else { x.hull(&tiny.random_set(rng)) });
            let [small, large] = [inner, outer].map(|sets| op.direct(tiny.exact(), rm, &sets));
            assert!(is_subset(small, large), "{inner:?} in {outer:?}");
        }
    });
}

#[test]
fn conversions_on_samples() {
    let mut rng = Rng::with_seed(2);
    for (from, to) in TINY.iter().flat_map(|&from| TINY.map(|to| (Tiny::new(from), Tiny::new(to))))
    {
        for rm in Rounding::ALL.repeat(100) {
            let (x, z) = (from.random_set(&mut rng), to.random_set(&mut rng));
            let (a, b) = (from.exact(), to.exact());
            let image = members(x).into_iter().map(|x| from.convert(&to, rm, x)).fold(EMPTY, with);
            assert_eq!(lower(project::convert(a, b, rm, &lift(x))), image);
            let solutions = members(x).into_iter().filter(|&x| holds(z, from.convert(&to, rm, x)));
            let found = lower(project::convert_operand(a, b, rm, &lift(z), &lift(x)));
            assert_eq!(found, solutions.fold(EMPTY, with), "{a:?} {b:?} {rm:?} {z:?} {x:?}");
        }
    }
}
