//! Comparisons, classes and the set operations against brute force, on all intervals.

use ulpine_filter::{Class, Comparison, Interval, project};

use crate::brute_force::{Tiny, for_each_tuple};
use crate::operation::{Set, Value, holds, lift, lower};
use crate::sample::{EMPTY, members, with};

fn related(tiny: &Tiny, comparison: Comparison, x: Value, y: Value) -> bool {
    let units = x.zip(y).map(|(x, y)| (tiny.units(x), tiny.units(y)));
    match comparison {
        Comparison::Less => units.is_some_and(|(x, y)| x < y),
        Comparison::LessOrEqual => units.is_some_and(|(x, y)| x <= y),
        Comparison::Equal => units.is_some_and(|(x, y)| x == y),
        Comparison::Identical => x == y,
    }
}

fn in_class(tiny: &Tiny, class: Class, x: Value) -> bool {
    let Some(x) = x else { return class == Class::Nan };
    let (size, least_normal) = (tiny.units(x).abs(), 1 << (tiny.sizes.1 - 1));
    match class {
        Class::Normal => size >= least_normal && !tiny.is_infinite(x),
        Class::Subnormal => 0 < size && size < least_normal,
        Class::Zero => size == 0,
        Class::Infinite => tiny.is_infinite(x),
        Class::Nan => false,
        Class::Negative => x < 0,
        Class::Positive => x >= 0,
    }
}

fn verdict(when_false: Set, when_true: Set) -> Option<bool> {
    if when_true == EMPTY { Some(false) } else { (when_false == EMPTY).then_some(true) }
}

#[test]
fn comparisons_give_the_hull_of_their_solutions() {
    use Comparison::{Equal, Identical, Less, LessOrEqual};
    let tiny = Tiny::new((2, 2));
    let sets = tiny.all_sets();
    for comparison in [Less, LessOrEqual, Equal, Identical] {
        for_each_tuple(&[&sets, &sets], |pair: &[Set]| {
            let (x, y) = (&pair[0], &pair[1]);
            let mut hulls = [(EMPTY, EMPTY); 2];
            for_each_tuple(&[members(*x), members(*y)], |pair| {
                let hull = &mut hulls[usize::from(related(&tiny, comparison, pair[0], pair[1]))];
                *hull = (with(hull.0, pair[0]), with(hull.1, pair[1]));
            });
            let found =
                [false, true].map(|holds| project::compare_operands(comparison, holds, x, y));
            assert_eq!(found, hulls, "{comparison:?} {pair:?}");
            assert_eq!(project::compare(comparison, x, y), verdict(hulls[0].0, hulls[1].0));
        });
    }
}

#[test]
fn classes_give_the_hull_of_their_solutions() {
    use Class::{Infinite, Nan, Negative, Normal, Positive, Subnormal, Zero};
    for tiny in [(2, 2), (2, 4), (3, 3)].map(Tiny::new) {
        let a = tiny.exact();
        for class in [Normal, Subnormal, Zero, Infinite, Nan, Negative, Positive] {
            assert!(tiny.values().all(|x| tiny.float(x).is(class) == in_class(&tiny, class, x)));
            for x in tiny.all_sets() {
                let hulls = [false, true].map(|holds| {
                    let kept =
                        members(x).into_iter().filter(|&x| in_class(&tiny, class, x) == holds);
                    let hull = kept.fold(EMPTY, with);
                    assert_eq!(lower(project::classify_operand(a, class, holds, &lift(x))), hull);
                    hull
                });
                assert_eq!(project::classify(a, class, &lift(x)), verdict(hulls[0], hulls[1]));
            }
        }
    }
}

#[test]
fn intervals_behave_as_sets() {
    let tiny = Tiny::new((2, 2));
    assert_eq!(lower(Interval::full(tiny.exact())), tiny.full());
    let sets = tiny.all_sets();
    for_each_tuple(&[&sets, &sets], |pair: &[Set]| {
        let (x, y) = (pair[0], pair[1]);
        let shared = members(x).into_iter().filter(|&x| holds(y, x));
        assert_eq!(x.intersect(&y), shared.fold(EMPTY, with));
        assert_eq!(x.hull(&y), members(x).into_iter().fold(y, with));
        assert_eq!(x.is_empty(), members(x).is_empty());
        assert!(tiny.values().flatten().all(|v| x.contains(&v) == holds(x, Some(v))));
    });
}
