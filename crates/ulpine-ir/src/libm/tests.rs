use fastrand::Rng;
use ulpine_filter::{Float, Format, IBig};
use ulpine_term::expr::Expr;

use super::interval::{self, key, number};
use super::{Accuracy, Function, Interval, Libm, Library};

const ACCURACY: Accuracy = Accuracy::Within(super::LIBM_ULPS);

fn all() -> impl Iterator<Item = Libm> {
    let (formats, library) = ([Format::BINARY32, Format::BINARY64], Library::HOST);
    let in_both = move |&function| formats.map(|format| Libm { function, format, library });
    Function::ALL.iter().flat_map(in_both)
}

/// Often near a place where some function turns, overflows or leaves its domain.
fn argument(rng: &mut Rng, format: Format) -> i128 {
    let (least, greatest) = interval::numbers(format).range.unwrap();
    let edges = [
        0.0,
        1.0,
        2.0,
        3.0,
        88.722_839,
        89.415_985,
        103.97,
        128.0,
        709.782_712_893_384,
        710.475_860_073_943_9,
        745.13,
        1024.0,
        16_777_216.0,
        9_007_199_254_740_992.0,
        f64::INFINITY,
    ];
    let near = match rng.u8(..5) {
        0 => return rng.i128(least..=greatest),
        1 => rng.f64() * 8.0,
        2 => f64::from(rng.u8(..)) * std::f64::consts::FRAC_PI_2,
        _ => rng.choice(edges).unwrap(),
    };
    let centre = key(format, if rng.bool() { near } else { -near });
    (centre + rng.i128(-2..=2) * i128::from(rng.bool())).clamp(least, greatest)
}

fn on_host(libm: Libm, point: &[Interval]) -> Interval {
    let float = |set: &Interval| match set.range {
        Some((only, _)) => Float::from_ordinal(libm.format, &IBig::from(only)),
        None => Float::nan(libm.format),
    };
    let bits: Vec<_> = point.iter().filter_map(|set| Expr::float(&float(set)).constant()).collect();
    interval::only(&libm.on_host(&bits))
}

fn point_in(rng: &mut Rng, set: &Interval) -> Interval {
    let Some((least, greatest)) = set.range else { return interval::NAN };
    let inside = rng.i128(least..=greatest);
    let only = rng.choice([least, greatest, inside, inside]).unwrap();
    interval::between(only, only)
}

#[test]
fn the_hosts_results_lie_in_the_enclosures() {
    let rounds = std::env::var("ULPINE_LIBM_BOXES").map_or(1500, |n| n.parse().unwrap());
    let mut rng = Rng::with_seed(1);
    for libm in all() {
        for _ in 0..rounds {
            let mut set = || {
                let (start, (_, end)) = (
                    argument(&mut rng, libm.format),
                    interval::numbers(libm.format).range.unwrap(),
                );
                match rng.u8(..20) {
                    0 => interval::NAN,
                    1..6 => interval::between(start, start),
                    6..12 => interval::between(start, argument(&mut rng, libm.format)),
                    _ => interval::between(
                        start,
                        end.min(start + (1 << rng.u32(..libm.format.precision() + 2))),
                    ),
                }
            };
            let sets: Vec<_> = (0..libm.function.arity()).map(|_| set()).collect();
            let enclosure = libm.enclose(&sets, ACCURACY);
            for _ in 0..6 {
                let point: Vec<_> = sets.iter().map(|set| point_in(&mut rng, set)).collect();
                let result = on_host(libm, &point);
                assert!(
                    interval::overlap(enclosure, result),
                    "{libm}{point:?} is {result:?}; {sets:?} gave {enclosure:?}"
                );
            }
        }
    }
}

#[test]
fn enclosures_are_tight() {
    let ends = |name: &str, arguments: &[(f64, f64)]| {
        let format = Format::BINARY64;
        let sets: Vec<_> = arguments
            .iter()
            .map(|(a, b)| interval::between(key(format, *a), key(format, *b)))
            .collect();
        let set =
            Libm::new(name, format, sets.len(), Library::Glibc).unwrap().enclose(&sets, ACCURACY);
        let shown =
            set.range.map(|(a, b)| format!("{:.12} {:.12}", number(format, a), number(format, b)));
        shown.unwrap_or_default() + if set.nan { " nan" } else { "" }
    };
    assert_eq!(ends("sin", &[(1.0, 2.0)]), "0.841470984808 1.000000000000");
    assert_eq!(ends("cos", &[(2.0, 4.0)]), "-1.000000000000 -0.416146836547");
    assert_eq!(ends("acos", &[(-1.0, 1.0)]), "0.000000000000 3.141592653590");
    assert_eq!(ends("acos", &[(1.0, 1.5)]), "0.000000000000 0.000000000000 nan");
    assert_eq!(ends("log", &[(-0.0, 1.0)]), "-inf 0.000000000000");
    assert_eq!(ends("pow", &[(-3.0, 2.0), (2.0, 2.0)]), "0.000000000000 9.000000000000");
    assert_eq!(ends("pow", &[(-3.0, -2.0), (3.0, 3.0)]), "-27.000000000000 -8.000000000000");
    assert_eq!(ends("pow", &[(-3.0, -2.0), (0.2, 0.8)]), " nan");
    assert_eq!(ends("hypot", &[(-3.0, 1.0), (4.0, 4.0)]), "4.000000000000 5.000000000000");
}

#[test]
fn a_box_holds_its_point_and_excludes_the_result() {
    let (mut rng, mut boxes) = (Rng::with_seed(2), 0);
    for libm in all() {
        for _ in 0..10 {
            let mut value =
                || [argument(&mut rng, libm.format)].map(|only| interval::between(only, only))[0];
            let (result, point) =
                (value(), Vec::from_iter((0..libm.function.arity()).map(|_| value())));
            for sets in libm.exclude(&point, &[false; 2], result, ACCURACY) {
                assert!(sets.iter().zip(&point).all(|(set, only)| interval::overlap(*set, *only)));
                assert!(
                    !interval::overlap(libm.enclose(&sets, ACCURACY), result),
                    "{libm}{sets:?}"
                );
                boxes += 1;
            }
        }
    }
    assert!(boxes > 300, "{boxes}");
}

/// The last four are what GCC folds the calls to, and differ from the results of glibc 2.36.
#[test]
fn folding_rounds_correctly() {
    let (mut rng, mut folded) = (Rng::with_seed(3), 0);
    for libm in all() {
        for _ in 0..20 {
            let keys = Vec::from_iter((0..libm.arity()).map(|_| argument(&mut rng, libm.format)));
            let floats = keys.iter().map(|key| Float::from_ordinal(libm.format, &IBig::from(*key)));
            let Some(result) = libm.folded(&Vec::from_iter(floats)) else { continue };
            let point = Vec::from_iter(keys.iter().map(|key| interval::between(*key, *key)));
            let exact =
                Libm { library: Library::Musl, ..libm }.enclose(&point, Accuracy::Within(0));
            assert!(
                interval::overlap(exact, interval::only(&result)),
                "{libm}{point:?} is not {result:?}"
            );
            folded += 1;
        }
    }
    assert!(folded > 400, "{folded}");
    for (name, x, expected) in [
        ("log10", 0.75, -0.12493873660829995),
        ("sinh", 1.75, 2.7904143662776426),
        ("asinh", 0.1, 0.09983407889920756),
        ("expm1", 0.75, 1.1170000166126746),
    ] {
        let libm = Libm::new(name, Format::BINARY64, 1, Library::Glibc).unwrap();
        assert_eq!(libm.folded(&[x.into()]).unwrap().to_f64(), expected, "{name}");
    }
}
