//! The time of each filter and projection, and its ratio to one dependent hardware division.
//!
//! Calls run over a table of seeded intervals. The maximum-ULP filters are timed as the division
//! is: each input depends on the last result, so the figure is a latency and calls cannot overlap.

use std::hint::black_box;
use std::time::Instant;

use fastrand::Rng;
use ulpine_filter::Rounding::NearestEven;
use ulpine_filter::{Arithmetic, Binary32, Binary64, Interval, max_ulp, project};

const CALLS: usize = 4096;
const ROUNDS: usize = 200;

type Set = Interval<i64>;

/// Nanoseconds a call in the fastest round, which is the one that was disturbed least.
fn time(mut round: impl FnMut()) -> f64 {
    let timed = |_| {
        let start = Instant::now();
        round();
        start.elapsed().as_secs_f64() * 1e9 / CALLS as f64
    };
    (0..ROUNDS).map(timed).fold(f64::INFINITY, f64::min)
}

fn division<F: Copy + std::ops::Div<Output = F>>(dividend: F, divisor: F) -> f64 {
    time(|| {
        let divisor = black_box(divisor);
        black_box((0..CALLS).fold(black_box(dividend), |x, _| x / divisor));
    })
}

struct Bench<A> {
    a: A,
    rng: Rng,
    division: f64,
}

impl<A: Arithmetic<Ordinal = i64>> Bench<A> {
    /// An interval of either sign whose exponents are in this range.
    fn interval(&mut self, least: i64, greatest: i64) -> Set {
        let format = self.a.format();
        let start = |exponent: i64| ((exponent + format.emax()) << (format.precision() - 1)).max(1);
        let [x, y] = [(); 2].map(|()| self.rng.i64(start(least)..start(greatest + 1)));
        let positive = Interval { range: Some((x.min(y), x.max(y))), nan: false };
        if self.rng.bool() { positive } else { project::neg(&positive) }
    }

    fn report(&self, name: &str, nanoseconds: f64) {
        println!("  {name:<34}{nanoseconds:>7.1} ns{:>7.1} divisions", nanoseconds / self.division);
    }

    fn filter(
        &mut self,
        name: &str,
        exponents: (i64, i64),
        run: impl Fn(&Set) -> Option<(Set, Set)>,
    ) {
        let results: Vec<_> = (0..CALLS).map(|_| self.interval(exponents.0, exponents.1)).collect();
        let nanoseconds = time(|| {
            let (zero, mut last) = (black_box(0), 0);
            for z in &results {
                let range = z.range.map(|(lo, hi)| (lo | last & zero, hi | last & zero));
                let (x, y) = run(&Interval { range, ..*z }).expect("the filter applies");
                black_box((x, y));
                last = x.range.zip(y.range).map_or(0, |(x, y)| x.1 | y.1);
            }
            black_box(last);
        });
        self.report(name, nanoseconds);
    }

    fn pairs(&mut self) -> Vec<(Set, Set)> {
        (0..CALLS).map(|_| (self.interval(-4, 4), self.interval(-4, 4))).collect()
    }

    fn direct(&mut self, name: &str, direct: impl Fn(&Set, &Set) -> Set) {
        let pairs = self.pairs();
        self.report(name, time(|| pairs.iter().for_each(|(x, y)| _ = black_box(direct(x, y)))));
    }

    /// Times a projection with `z` as the direct one left it, and with `z` cut down to what the
    /// middles of the operands give.
    fn indirect(
        &mut self,
        name: &str,
        direct: impl Fn(&Set, &Set) -> Set,
        indirect: impl Fn(&Set, &Set, &Set) -> Set,
    ) {
        let pairs = self.pairs();
        let middle = |x: &Set| {
            let range = x.range.map(|(lo, hi)| lo.midpoint(hi)).map(|middle| (middle, middle));
            Interval { range, nan: false }
        };
        let loose: Vec<_> = pairs.iter().map(|(x, y)| (direct(x, y), *x, *y)).collect();
        let tight = pairs.iter().map(|(x, y)| (direct(&middle(x), &middle(y)), *x, *y));
        for (label, cases) in [("at rest", loose), ("narrowing", tight.collect())] {
            let run = || cases.iter().for_each(|(z, x, y)| _ = black_box(indirect(z, x, y)));
            self.report(&format!("{name}, {label}"), time(run));
        }
    }

    fn run(mut self, title: &str) {
        let (a, rm, emin) = (self.a, black_box(NearestEven), self.a.format().emin());
        println!("{title}");
        self.report("dependent division", self.division);

        println!(" maximum ULP");
        let (ordinary, small, subnormal) = ((-20, 20), (-80, -60), (emin - 1, emin - 1));
        let both = |x| (x, x);
        self.filter("add", ordinary, |z| max_ulp::add_operands(a, rm, z).map(both));
        self.filter("sub", ordinary, |z| max_ulp::sub_operands(a, rm, z));
        self.filter("mul", small, |z| max_ulp::mul_operands(a, rm, z).map(both));
        self.filter("mul, subnormal", subnormal, |z| max_ulp::mul_operands(a, rm, z).map(both));
        self.filter("div, dividend", small, |z| max_ulp::div_operands(a, rm, z));
        self.filter("div, subnormal dividend", subnormal, |z| max_ulp::div_operands(a, rm, z));
        self.filter("div, divisor", (1, 40), |z| max_ulp::div_operands(a, rm, z));

        println!(" classical");
        let add = |x: &Set, y: &Set| project::add(a, rm, x, y);
        let mul = |x: &Set, y: &Set| project::mul(a, rm, x, y);
        let div = |x: &Set, y: &Set| project::div(a, rm, x, y);
        self.direct("add", add);
        self.direct("mul", mul);
        self.direct("div", div);
        self.indirect("add_operand", add, |z, x, y| project::add_operand(a, rm, z, x, y));
        self.indirect("mul_operand", mul, |z, x, y| project::mul_operand(a, rm, z, x, y));
        self.indirect("div_dividend", div, |z, x, y| project::div_dividend(a, rm, z, x, y));
        self.indirect("div_divisor", div, |z, x, y| project::div_divisor(a, rm, z, x, y));
    }
}

fn main() {
    let rng = || Rng::with_seed(1);
    Bench { a: Binary32, rng: rng(), division: division(1.7f32, 1.000_1) }.run("binary32");
    Bench { a: Binary64, rng: rng(), division: division(1.7f64, 1.000_1) }.run("binary64");
}
