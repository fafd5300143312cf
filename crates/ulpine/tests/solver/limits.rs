//! Deep terms, and checks that must stop.

use std::time::Duration;

use ulpine::{Answer, BitVec, Engine, Op, Options, Reason, Rounding, Solver, Sort, Term, Value};

use crate::ENGINES;

const DEPTH: usize = 100_000;

fn solver(engine: Engine, timeout: Option<Duration>) -> Solver {
    let mut options = Options::default();
    (options.engine, options.timeout) = (engine, timeout);
    Solver::new(options)
}

fn assert(solver: &mut Solver, op: Op, args: &[Term]) {
    let claim = solver.apply(op, args).unwrap();
    solver.assert(claim).unwrap();
}

/// Asserts that a deep term takes a value that it can take, in a thread with a small stack.
fn solve_deep(start: Value, target: Value, step: fn(&mut Solver, Term, Term) -> Term) {
    let job = move || {
        for engine in ENGINES {
            let mut solver = solver(engine, None);
            let [x, y] = [(); 2].map(|()| solver.variable(start.sort()).unwrap());
            let deep = (0..DEPTH).fold(x, |term, _| step(&mut solver, term, y));
            let target = solver.constant(target.clone());
            assert(&mut solver, Op::Equal, &[deep, target]);
            assert_eq!(solver.check(), Answer::Sat, "{engine:?}");
        }
    };
    std::thread::Builder::new().stack_size(512 << 10).spawn(job).unwrap().join().unwrap();
}

#[test]
fn deep_boolean_terms() {
    solve_deep(false.into(), true.into(), |solver, term, y| {
        solver.apply(Op::Implies, &[term, y]).unwrap()
    });
}

#[test]
fn deep_words() {
    let word = |value| BitVec::new(2, value).unwrap().into();
    solve_deep(word(0), word(3), |solver, term, y| solver.apply(Op::BvAdd, &[term, y]).unwrap());
}

/// Asserts that a prime is the product of two 64-bit numbers, which no engine refutes.
fn assert_hard(solver: &mut Solver) {
    let one = solver.constant(BitVec::new(64, 1).unwrap());
    let factors = [(); 2].map(|()| {
        let factor = solver.variable(Sort::BitVec(64)).unwrap();
        assert(solver, Op::BvUlt, &[one, factor]);
        solver.apply(Op::ZeroExtend(64), &[factor]).unwrap()
    });
    let product = solver.apply(Op::BvMul, &factors).unwrap();
    let prime = solver.constant(BitVec::new(128, (1u128 << 107) - 1).unwrap());
    assert(solver, Op::Equal, &[product, prime]);
}

#[test]
fn the_work_limit_ends_a_check_at_the_same_point_each_time() {
    const LIMIT: u64 = 20_000_000;
    for engine in ENGINES {
        let spent = [1, 1, 4].map(|threads| {
            let mut solver = solver(engine, None);
            (solver.options_mut().work, solver.options_mut().threads) = (Some(LIMIT), threads);
            assert_hard(&mut solver);
            [(); 2].map(|()| {
                let before = solver.work();
                assert_eq!(solver.check(), Answer::Unknown(Reason::Work), "{engine:?}");
                solver.work() - before
            })
        });
        assert_eq!(spent, [spent[0]; 3], "{engine:?}");
        let allowed = LIMIT..LIMIT + LIMIT / 10;
        assert!(spent[0].iter().all(|work| allowed.contains(work)), "{engine:?}: {spent:?}");
    }
}

#[test]
fn the_work_limit_covers_the_steps_before_the_engines_and_can_be_raised() {
    let mut solver = solver(Engine::Auto, None);
    let [x, y] = [(); 2].map(|()| solver.variable(Sort::BitVec(2)).unwrap());
    let deep = (0..10_000).fold(x, |term, _| solver.apply(Op::BvAdd, &[term, y]).unwrap());
    assert(&mut solver, Op::BvUlt, &[y, deep]);
    solver.options_mut().work = Some(100_000);
    assert_eq!(solver.check(), Answer::Unknown(Reason::Work));
    assert!((100_000..101_000).contains(&solver.work()), "{}", solver.work());
    assert_eq!(solver.statistics().count(), 0);
    solver.options_mut().work = Some(10_000_000_000);
    assert_eq!(solver.check(), Answer::Sat);
}

#[test]
fn work_includes_that_of_each_engine() {
    let mut solver = solver(Engine::Auto, None);
    solver.options_mut().work = Some(50_000_000);
    assert_hard(&mut solver);
    solver.check();
    let shares = solver.statistics().filter(|(name, _)| name.ends_with("-work"));
    let shares: Vec<_> = shares.map(|(_, work)| work).collect();
    assert!(shares.len() == 3 && !shares.contains(&0), "{shares:?}");
    assert!(solver.work() >= shares.iter().sum());
}

#[test]
fn another_thread_interrupts_a_check_and_the_solver_goes_on() {
    for (engine, threads) in ENGINES.into_iter().flat_map(|engine| [(engine, 1), (engine, 2)]) {
        let mut solver = solver(engine, None);
        solver.options_mut().threads = threads;
        solver.push();
        assert_hard(&mut solver);
        let interrupter = solver.interrupter();
        let answer = std::thread::scope(|scope| {
            scope.spawn(|| {
                std::thread::sleep(Duration::from_millis(50));
                interrupter.interrupt();
            });
            solver.check()
        });
        assert_eq!(answer, Answer::Unknown(Reason::Interrupted), "{engine:?}");
        solver.pop().unwrap();
        let flag = solver.variable(Sort::Bool).unwrap();
        assert_eq!(solver.check_assuming(&[flag]), Ok(Answer::Sat), "{engine:?}");
    }
}

#[test]
fn a_hard_check_times_out() {
    for engine in ENGINES {
        let mut solver = solver(engine, Some(Duration::from_millis(50)));
        assert_hard(&mut solver);
        assert_eq!(solver.check(), Answer::Unknown(Reason::Timeout), "{engine:?}");
    }
}

#[test]
fn a_huge_distinct_times_out() {
    let mut solver = solver(Engine::Auto, Some(Duration::from_millis(300)));
    // One value too few, which shows only to a solver that counts.
    let bound = solver.constant(BitVec::new(32, 49_999).unwrap());
    let terms: Vec<_> = (0..50_000).map(|_| solver.variable(Sort::BitVec(32)).unwrap()).collect();
    terms.iter().for_each(|&term| assert(&mut solver, Op::BvUlt, &[term, bound]));
    assert(&mut solver, Op::Distinct, &terms);
    assert_eq!(solver.check(), Answer::Unknown(Reason::Timeout));
}

#[test]
fn deep_floats() {
    let format = ulpine::Format::new(2, 2).unwrap();
    let nan = Value::from(ulpine::Float::nan(format));
    solve_deep(nan.clone(), nan, |solver, term, _| {
        let mode = solver.constant(Rounding::Up);
        solver.apply(Op::FpSqrt, &[mode, term]).unwrap()
    });
}

#[test]
fn deep_arrays() {
    let mut solver = solver(Engine::Auto, None);
    let start = solver.variable(Sort::array(Sort::BitVec(8), Sort::Bool)).unwrap();
    let [i, j] = [(); 2].map(|()| solver.variable(Sort::BitVec(8)).unwrap());
    let (element, keep) = (solver.constant(true), solver.variable(Sort::Bool).unwrap());
    let deep = (0..DEPTH / 2).fold(start, |array, _| {
        let stored = solver.apply(Op::Store, &[array, i, element]).unwrap();
        solver.apply(Op::Ite, &[keep, array, stored]).unwrap()
    });
    let read = solver.apply(Op::Select, &[deep, j]).unwrap();
    assert(&mut solver, Op::Not, &[read]);
    assert(&mut solver, Op::Distinct, &[deep, start]);
    assert_eq!(solver.check(), Answer::Sat);
    assert(&mut solver, Op::Equal, &[i, j]);
    assert_eq!(solver.check(), Answer::Unsat);
}
