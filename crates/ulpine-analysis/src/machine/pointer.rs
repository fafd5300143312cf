//! Pointers, as the list of the addresses that they may hold.
//!
//! An index that depends on the inputs becomes one case for each element. The solver then sees
//! only tests such as `i == 3` and choices between plain values, never an array of bytes.

use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use ulpine_ir::FunctionId;
use ulpine_ir::gap::Gap;
use ulpine_term::expr::Expr;

use super::object::Object;
use crate::formula::Graph;

/// Cases of which exactly one holds.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Pointer {
    /// As nearly every pointer is in a run with given inputs. It needs no allocation.
    One([Case; 1]),
    Several(Rc<[Case]>),
}

pub(super) type Case = (Expr, Target);

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Target {
    Null,
    /// An input that is null. To follow it is the caller's fault, not a finding.
    Absent,
    /// What a failed allocation gives. To follow it is a fault, and the end of the run.
    Exhausted,
    Function(FunctionId),
    /// A device's register, with its address if that is a constant.
    Device(Option<u64>),
    At(Object, i64),
    /// Some element of an array that is too long to split into cases.
    Within(Object, Residue),
    /// Made from a pointer to the object, but outside it.
    Outside(Object),
    /// Made from a pointer to the object, at an offset that is not known for this reason.
    Derived(Object, Rc<Gap>),
    Unknown(Rc<Gap>),
}

/// The offsets that leave this remainder when divided by the modulus.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Residue {
    pub modulus: u32,
    pub remainder: u32,
}

impl Residue {
    /// Holds the offset, and all that differ from it by a multiple of the stride.
    pub(super) fn of(offset: i128, stride: u64) -> Residue {
        let modulus = u32::try_from(stride).unwrap_or(1).max(1);
        Residue { modulus, remainder: offset.rem_euclid(modulus.into()) as u32 }
    }

    pub(super) fn moved(self, bytes: i128) -> Residue {
        Residue::of(i128::from(self.remainder) + bytes, self.modulus.into())
    }

    /// After a move by any multiple of the stride.
    pub(super) fn moved_by_any(self, stride: u64) -> Residue {
        let (mut divisor, mut rest) = (u64::from(self.modulus), stride);
        while rest != 0 {
            (divisor, rest) = (rest, divisor % rest);
        }
        Residue::of(self.remainder.into(), divisor)
    }
}

impl Target {
    pub(super) fn unknown(gap: Gap) -> Target {
        Target::Unknown(Rc::new(gap))
    }

    /// Why the address is not known.
    pub(super) fn gap(&self) -> Option<&Gap> {
        match self {
            Target::Derived(_, gap) | Target::Unknown(gap) => Some(gap),
            _ => None,
        }
    }

    pub(super) fn is_null(&self) -> bool {
        matches!(self, Target::Null | Target::Absent | Target::Exhausted)
    }
}

impl Pointer {
    pub(super) fn to(target: Target) -> Pointer {
        Pointer::One([(Expr::TRUE, target)])
    }

    /// The pointer with these cases, less those that cannot hold and with equal ones joined.
    pub(super) fn of(graph: &mut Graph, cases: impl IntoIterator<Item = Case>) -> Pointer {
        let mut joined = IndexMap::<_, _, FxBuildHasher>::default();
        for (when, target) in cases.into_iter().filter(|(when, _)| *when != Expr::FALSE) {
            if when == Expr::TRUE {
                return Pointer::to(target);
            }
            let any = joined.entry(target).or_insert(Expr::FALSE);
            *any = graph.or(*any, when);
        }
        match joined.len() {
            0 | 1 => Pointer::to(joined.pop().map_or(Target::Absent, |(only, _)| only)),
            _ => {
                Pointer::Several(joined.into_iter().map(|(target, when)| (when, target)).collect())
            }
        }
    }

    pub(super) fn choose(
        graph: &mut Graph,
        condition: Expr,
        yes: &Pointer,
        no: &Pointer,
    ) -> Pointer {
        if condition == Expr::FALSE {
            return no.clone();
        }
        if condition == Expr::TRUE || yes == no {
            return yes.clone();
        }
        let mut cases = Vec::new();
        for (side, pointer) in [(condition, yes), (graph.not(condition), no)] {
            let on_side = |(when, to): &Case| (graph.and(side, *when), to.clone());
            cases.extend(pointer.cases().iter().map(on_side));
        }
        Pointer::of(graph, cases)
    }

    pub(super) fn cases(&self) -> &[Case] {
        match self {
            Pointer::One(case) => case,
            Pointer::Several(cases) => cases,
        }
    }

    /// The same cases with other targets, which must stay distinct.
    pub(super) fn map(&self, moved: impl Fn(&Target) -> Target) -> Pointer {
        match self {
            Pointer::One([(_, only)]) => Pointer::to(moved(only)),
            Pointer::Several(cases) => {
                Pointer::Several(cases.iter().map(|(when, to)| (*when, moved(to))).collect())
            }
        }
    }
}
