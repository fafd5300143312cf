//! Faults that the random queries found.

use ulpine::{Bounds, Format, Options, Solver};

use crate::ENGINES;
use crate::script::Script;

/// Analysis stopped at the bound that had crossed, learnt what it knew, and went round for ever.
#[test]
fn a_conflict_on_a_two_valued_bound_teaches_something() {
    let body = "(assert (or (fp.leq (_ +oo 2 6) x) (= x (_ -zero 2 6))))
        (assert (fp.isNaN (fp.add RTZ x (fp.add RTZ x x))))";
    Script::over(Format::new(2, 6).unwrap(), body).expect_of(&ENGINES, "unsat");
}

#[test]
fn there_are_bounds_on_nothing() {
    let bounds = Solver::new(Options::default()).bounds(&[]);
    assert!(matches!(bounds, Ok(Bounds::Consistent(ranges)) if ranges.is_empty()));
}
