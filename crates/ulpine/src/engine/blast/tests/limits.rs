//! Slices, limits and reuse.

use std::time::Duration;

use super::clauses::{finish, solve};
use crate::engine::blast::tuning::LEAST_HARD_WORK;
use crate::engine::blast::{Blaster, cost};
use crate::engine::{Bounds, Progress};
use crate::limits::{Interrupter, Limits, Reason, Work};
use crate::term::{TermId, Terms};
use crate::{BitVec, Op, Options, Sort};

/// `x * y != y * (x + 1) - y`, which is false but takes long to refute in all but tiny widths.
fn distributivity(terms: &mut Terms, width: u32) -> TermId {
    let [x, y] = [(); 2].map(|()| terms.variable(Sort::BitVec(width)));
    let one = terms.constant(BitVec::wrapping(width, 1));
    let mut apply = |op, args: &[TermId]| terms.apply(op, args).unwrap();
    let next = apply(Op::BvAdd, &[x, one]);
    let (product, next_product) = (apply(Op::BvMul, &[x, y]), apply(Op::BvMul, &[y, next]));
    let difference = apply(Op::BvSub, &[next_product, y]);
    let equal = apply(Op::Equal, &[product, difference]);
    apply(Op::Not, &[equal])
}

/// `x + y + y + ... < x`, which is large but easy.
fn long_sum(terms: &mut Terms, length: usize) -> TermId {
    let [x, y] = [(); 2].map(|()| terms.variable(Sort::BitVec(64)));
    let sum = (0..length).fold(x, |sum, _| terms.apply(Op::BvAdd, &[sum, y]).unwrap());
    terms.apply(Op::BvUlt, &[sum, x]).unwrap()
}

fn within(timeout: Duration) -> Limits {
    Limits::new(&Options { timeout: Some(timeout), ..Options::default() }, Interrupter::default())
}

#[test]
fn a_time_limit_ends_building_and_searching() {
    for width in [32, 4096, Sort::MAX_BIT_VEC_WIDTH] {
        let (mut terms, mut blaster) = (Terms::default(), Blaster::default());
        let goal = [distributivity(&mut terms, width)];
        blaster.start(&goal, Bounds::default(), 0);
        // Unchecked, each runs for hours.
        let progress = blaster.run(&terms, Work::MAX, &within(Duration::from_millis(200)));
        assert_eq!(progress.unwrap_err(), Reason::Timeout, "{width} bits");
    }
}

#[test]
fn work_resumes_after_a_limit() {
    let mut terms = Terms::default();
    // The sum is large enough to be solved on a thread of its own.
    for (goal, expected) in
        [(distributivity(&mut terms, 7), false), (long_sum(&mut terms, 300), true)]
    {
        let mut blaster = Blaster::default();
        blaster.start(&[goal], Bounds::default(), 0);
        let stopped = (0..40).take_while(|&round| {
            let options = Options { work: Some(5000 * round * round), ..Options::default() };
            blaster.run(&terms, Work::MAX, &Limits::new(&options, Interrupter::default())).is_err()
        });
        assert!(stopped.count() > 1);
        assert_eq!(finish(&mut blaster, &terms, &[goal], Work::MAX).is_some(), expected);
    }
}

#[test]
fn slices_pause_and_repeat() {
    let mut terms = Terms::default();
    let goal = [distributivity(&mut terms, 24)];
    let counts = || {
        let mut blaster = Blaster::default();
        blaster.start(&goal, Bounds::default(), 0);
        for _ in 0..50 {
            assert!(matches!(blaster.run(&terms, 1 << 20, &Limits::none()), Ok(Progress::Paused)));
        }
        assert!(blaster.counts.conflicts > 0 && blaster.counts.work < 100 << 20);
        blaster.statistics().collect::<Vec<_>>()
    };
    assert_eq!(counts(), counts());
}

#[test]
fn related_goals_share_an_instance() {
    let (mut terms, mut blaster) = (Terms::default(), Blaster::default());
    let base = long_sum(&mut terms, 3);
    let [a, b] = [(); 2].map(|()| terms.variable(Sort::Bool));
    let unrelated = long_sum(&mut terms, 3);
    let goals: [(&[_], _); 6] = [
        (&[base, a], 1),
        (&[base, a, b], 1),
        (&[base, b], 2),
        (&[base], 2),
        (&[base, a], 2),
        (&[unrelated], 3),
    ];
    for (goal, instances) in goals {
        assert!(solve(&mut blaster, &terms, goal).is_some());
        assert_eq!(blaster.counts.instances, instances);
    }
}

#[test]
fn a_hard_goal_gets_an_instance_of_its_own() {
    let (mut terms, mut blaster) = (Terms::default(), Blaster::default());
    let hard = distributivity(&mut terms, 24);
    let opposite = terms.apply(Op::Not, &[hard]).unwrap();
    assert!(solve(&mut blaster, &terms, &[opposite]).is_some());
    blaster.start(&[hard], Bounds::default(), 0);
    for instances in [2, 3, 3] {
        let progress = blaster.run(&terms, LEAST_HARD_WORK * 2 / 3, &Limits::none());
        assert!(matches!(progress, Ok(Progress::Paused)));
        assert_eq!(blaster.counts.instances, instances);
    }
}

#[test]
fn a_circuit_too_large_for_any_machine_is_refused() {
    assert!(matches!(cost::check_fit(1 << 31), Err(Reason::Incomplete(_))));
}
