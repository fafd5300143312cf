//! Connectives, `ite`, and equality of anything but floats.

use super::modular::meet;
use super::{Constraint, Domains, EMPTY, decided, range, truth};
use crate::Op;
use crate::graph::{Domain, Space};

pub(super) fn connective(op: Op, place: usize, domains: &Domains) -> Domain {
    let at = |place: usize| truth(&domains[place]);
    decided(match (op, place) {
        (Op::Not, _) => at(1 - place).map(|truth| !truth),
        (_, 0) if at(1) == Some(false) || at(2) == Some(false) => Some(false),
        (_, 0) => at(1).and(at(2)),
        _ if at(0) == Some(true) || at(3 - place) == Some(true) => at(0),
        _ => None,
    })
}

/// The part of the domain at `place` that the one at `other` shares.
fn shared(constraint: &Constraint, domains: &Domains, place: usize, other: usize) -> Domain {
    match (constraint.spaces[place], domains[other].range) {
        (Space::Word { width, .. }, Some(source)) => meet(&domains[place], source, width),
        _ => domains[place].intersect(&domains[other]),
    }
}

pub(super) fn choice(constraint: &Constraint, place: usize, domains: &Domains) -> Domain {
    let taken = truth(&domains[1]).map(|condition| if condition { 2 } else { 3 });
    let through = |branch| shared(constraint, domains, 0, branch);
    let image =
        |branch| if constraint.image_is_whole() { domains[branch] } else { through(branch) };
    match (place, taken) {
        (0, Some(branch)) => image(branch),
        (0, None) => image(2).hull(&image(3)),
        (1, _) => range(through(3).is_empty().into(), (!through(2).is_empty()).into()),
        _ if taken == Some(place) => shared(constraint, domains, place, 0),
        _ => domains[place],
    }
}

pub(super) fn equality(constraint: &Constraint, place: usize, domains: &Domains) -> Domain {
    let is_single = |place: usize| Space::single(&domains[place]).is_some();
    if place == 0 {
        let apart = shared(constraint, domains, 1, 2).is_empty();
        return decided((apart || is_single(1) && is_single(2)).then_some(!apart));
    }
    let Some((lo, hi)) = domains[place].range else { return EMPTY };
    let common = shared(constraint, domains, place, 3 - place);
    match (truth(&domains[0]), Space::single(&common)) {
        (Some(true), _) => common,
        (Some(false), Some(excluded)) if is_single(3 - place) => {
            range(lo + i128::from(lo == excluded), hi - i128::from(hi == excluded))
        }
        _ => domains[place],
    }
}
