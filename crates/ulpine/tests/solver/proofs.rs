//! Goals of real code that the propagate engine must prove by itself, within a bound on its work.

use ulpine::BitVec;
use ulpine::{Answer, Class, Engine, Float, Format, Op, Options, Rounding, Solver, Sort, Term};

struct Goal(Solver);

impl Goal {
    fn new() -> Goal {
        let mut solver = Solver::new(Options::default());
        solver.options_mut().engine = Engine::Propagate;
        solver.options_mut().work = Some(100_000_000);
        Goal(solver)
    }

    fn apply(&mut self, op: Op, args: &[Term]) -> Term {
        self.0.apply(op, args).unwrap()
    }

    fn rounded(&mut self, op: Op, args: &[Term]) -> Term {
        let mode = self.0.constant(Rounding::NearestEven);
        self.apply(op, &[&[mode], args].concat())
    }

    fn float(&mut self, value: f32) -> Term {
        self.0.constant(Float::from(value))
    }

    fn input(&mut self, sort: Sort) -> Term {
        self.0.variable(sort).unwrap()
    }

    fn assume(&mut self, op: Op, args: &[Term]) {
        let condition = self.apply(op, args);
        self.0.assert(condition).unwrap();
    }

    fn is_impossible(&mut self, op: Op, args: &[Term]) -> bool {
        let condition = self.apply(op, args);
        matches!(self.0.check_assuming(&[condition]).unwrap(), Answer::Unsat)
    }
}

#[test]
fn a_normalised_vector_is_bounded() {
    let mut goal = Goal::new();
    let parts = [(); 4].map(|()| goal.input(Sort::Float(Format::BINARY32)));
    let squares = parts.map(|part| goal.rounded(Op::FpMul, &[part, part]));
    let sum =
        squares.into_iter().reduce(|sum, next| goal.rounded(Op::FpAdd, &[sum, next])).unwrap();
    let [zero, one, large] = [0.0, 1.0, 1e20].map(|value| goal.float(value));
    let norm = goal.rounded(Op::FpSqrt, &[sum]);
    let scale = goal.rounded(Op::FpDiv, &[one, norm]);
    let unit = goal.rounded(Op::FpMul, &[parts[2], scale]);
    let scaled = goal.rounded(Op::FpMul, &[unit, large]);
    // The squares of a tiny vector are zero.
    assert!(!goal.is_impossible(Op::FpIs(Class::Infinite), &[scaled]));
    goal.assume(Op::FpLt, &[zero, sum]);
    assert!(goal.is_impossible(Op::FpIs(Class::Infinite), &[scaled]));
}

#[test]
fn a_reduced_angle_is_within_one_turn() {
    let mut goal = Goal::new();
    let angle = goal.input(Sort::Float(Format::BINARY32));
    let [zero, turn, beyond, most] = [0.0, 360.0, 362.0, 1e6].map(|value| goal.float(value));
    goal.assume(Op::FpLeq, &[zero, angle]);
    goal.assume(Op::FpLeq, &[angle, most]);
    let args = [goal.0.constant(Rounding::TowardZero), goal.rounded(Op::FpDiv, &[angle, turn])];
    let count = goal.apply(Op::FpToSigned(32), &args);
    let turns = goal.rounded(Op::FpFromSigned(Format::BINARY32), &[count]);
    let whole = goal.rounded(Op::FpMul, &[turns, turn]);
    let rest = goal.rounded(Op::FpSub, &[angle, whole]);
    assert!(goal.is_impossible(Op::FpLt, &[beyond, rest]));
}

#[test]
fn the_exact_product_of_two_widened_words_fits() {
    let mut goal = Goal::new();
    let factors = [(); 2].map(|()| {
        let factor = goal.input(Sort::BitVec(32));
        goal.apply(Op::SignExtend(96), &[factor])
    });
    let product = goal.apply(Op::BvMul, &factors);
    let [short, enough] =
        [(1u128 << 62) - 1, 1 << 62].map(|bound| goal.0.constant(BitVec::new(128, bound).unwrap()));
    assert!(goal.is_impossible(Op::BvSlt, &[enough, product]));
    assert!(!goal.is_impossible(Op::BvSlt, &[short, product]));
}
