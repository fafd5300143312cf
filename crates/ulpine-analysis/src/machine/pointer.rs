//! Pointers, as the list of the addresses that they may hold.
//!
//! An index that depends on the inputs becomes one case for each element. The solver then sees
//! only tests such as `i == 3` and choices between plain values, never an array of bytes.

use std::rc::Rc;

use indexmap::IndexMap;
use ulpine::Op;
use ulpine_ir::gap::{Cause, Gap};
use ulpine_ir::*;
use ulpine_term::expr::Expr;

use super::control::Frame;
use super::memory::Object;
use super::{Machine, State};

/// The most cases that one pointer is split into.
pub(super) const MAX_CASES: usize = 4096;

/// Cases of which exactly one holds.
#[derive(Clone, PartialEq)]
pub(super) struct Pointer(pub Rc<[(Expr, Target)]>);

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
    Within(Object),
    /// Made from a pointer to the object, but outside it.
    Outside(Object),
    Unknown(Gap),
}

impl Target {
    pub(super) fn is_null(&self) -> bool {
        matches!(self, Target::Null | Target::Absent | Target::Exhausted)
    }
}

impl Pointer {
    pub(super) fn to(target: Target) -> Pointer {
        Pointer(Rc::new([(Expr::TRUE, target)]))
    }
}

impl Machine<'_> {
    /// The pointer with these cases, less those that cannot hold and with equal ones joined.
    pub(super) fn pointer(&mut self, cases: impl IntoIterator<Item = (Expr, Target)>) -> Pointer {
        let mut joined = IndexMap::new();
        for (when, target) in cases.into_iter().filter(|(when, _)| *when != Expr::FALSE) {
            let any = joined.entry(target).or_insert(Expr::FALSE);
            *any = self.trace.graph.or(*any, when);
        }
        self.trace.steps += joined.len() as u64;
        match joined.pop() {
            Some((only, _)) if joined.is_empty() => Pointer::to(only),
            Some(last) => Pointer(
                joined.into_iter().chain([last]).map(|(target, when)| (when, target)).collect(),
            ),
            None => Pointer::to(Target::Absent),
        }
    }

    pub(super) fn choose_pointer(
        &mut self,
        condition: Expr,
        yes: &Pointer,
        no: &Pointer,
    ) -> Pointer {
        if yes == no {
            return yes.clone();
        }
        let mut cases = Vec::new();
        for (side, pointer) in [(condition, yes), (self.trace.graph.not(condition), no)] {
            let on_side =
                pointer.0.iter().map(|(when, to)| (self.trace.graph.and(side, *when), to.clone()));
            cases.extend(on_side);
        }
        self.pointer(cases)
    }

    /// Where a place is.
    pub(super) fn resolve(&mut self, frame: &Frame, place: &Place) -> Pointer {
        let mut pointer = match place.base {
            Base::Variable(variable) => Pointer::to(Target::At(frame.object(variable), 0)),
            Base::Pointer(pointer) => self.operand(frame, pointer).pointer().clone(),
        };
        for index in &place.indices {
            let value = self.operand(frame, index.value).expr();
            pointer = self.indexed(&pointer, value, index);
        }
        if place.offset == 0 {
            return pointer;
        }
        let moved = |(when, target): &(Expr, Target)| match *target {
            Target::At(object, at) => {
                (*when, Target::At(object, at.saturating_add_unsigned(place.offset)))
            }
            Target::Device(address) => (
                *when,
                Target::Device(address.and_then(|address| address.checked_add(place.offset))),
            ),
            _ => (*when, target.clone()),
        };
        Pointer(pointer.0.iter().map(moved).collect())
    }

    /// A place as a value. Moving a null pointer is undefined, and gives one that is not null.
    pub(super) fn address(&mut self, frame: &Frame, place: &Place, state: &State) -> Pointer {
        let pointer = self.resolve(frame, place);
        if place.offset == 0 && place.indices.is_empty() {
            return pointer;
        }
        let mut cases = pointer.0.to_vec();
        for (when, target) in &mut cases {
            match target {
                Target::Null => {
                    *target = Target::Unknown(self.unmodelled("arithmetic on a null pointer"))
                }
                Target::Outside(_) if place.offset != 0 => *target = self.far_pointer(),
                Target::Absent | Target::Exhausted => {
                    let when = self.trace.graph.and(state.guard.expr, *when);
                    self.undefined(when, Cause::NullInput);
                }
                _ => {}
            }
        }
        self.pointer(cases)
    }

    fn far_pointer(&self) -> Target {
        Target::Unknown(self.unmodelled("a pointer that far from its object"))
    }

    pub(super) fn indexed(&mut self, pointer: &Pointer, value: Expr, index: &Index) -> Pointer {
        let room = (MAX_CASES / pointer.0.len()) as i128;
        let mut cases = Vec::new();
        for (when, target) in pointer.0.iter() {
            let (object, start) = match *target {
                Target::At(object, start) => (object, i128::from(start)),
                Target::Within(_) | Target::Outside(_)
                    if index.length.is_none() && value.constant() != Some(0) =>
                {
                    cases.push((*when, self.far_pointer()));
                    continue;
                }
                Target::Device(address) => {
                    let moved = address.zip(value.signed_constant()).and_then(|(address, n)| {
                        u64::try_from(i128::from(address) + n * i128::from(index.stride)).ok()
                    });
                    cases.push((*when, Target::Device(moved)));
                    continue;
                }
                Target::Function(_) => {
                    cases.push((*when, self.far_pointer()));
                    continue;
                }
                _ => {
                    cases.push((*when, target.clone()));
                    continue;
                }
            };
            let (stride, size) = (i128::from(index.stride), i128::from(self.object_size(object)));
            let element = |n: i128| {
                i64::try_from(start + n * stride)
                    .map_or(Target::Outside(object), |at| Target::At(object, at))
            };
            if let Some(n) = value.signed_constant() {
                cases.push((*when, element(n)));
                continue;
            }
            let (first, last) = match index.length {
                Some(length) => (0, i128::from(length) - 1),
                None => (-start.div_euclid(stride), (size - start).div_euclid(stride)),
            };
            let graph = &mut self.trace.graph;
            let below = graph.apply(Op::BvSlt, &[value, Expr::signed(64, first)]);
            let above = graph.apply(Op::BvSlt, &[Expr::signed(64, last), value]);
            let outside = graph.or(below, above);
            cases.push((graph.and(*when, outside), Target::Outside(object)));
            if last - first <= room {
                for n in first..=last {
                    let is_n = graph.apply(Op::Equal, &[value, Expr::signed(64, n)]);
                    cases.push((graph.and(*when, is_n), element(n)));
                }
            } else {
                let fits = start + first * stride >= 0 && start + (last + 1) * stride <= size;
                let inside = graph.and_not(*when, outside);
                let unknown = Target::Unknown(self.unmodelled("an index into so long an array"));
                cases.push((inside, if fits { Target::Within(object) } else { unknown }));
            }
        }
        self.pointer(cases)
    }
}
