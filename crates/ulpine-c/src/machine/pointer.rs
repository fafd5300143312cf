//! Pointers, as the list of the addresses that they may hold.
//!
//! An index that depends on the inputs becomes one case for each element. The solver then sees
//! only tests such as `i == 3` and choices between plain values, never an array of bytes.

use std::rc::Rc;

use indexmap::IndexMap;
use ulpine::Op;

use super::control::Frame;
use super::memory::Object;
use super::{Machine, State};
use crate::formula::{Expr, Sort};
use crate::gap::{Cause, Gap};
use crate::ir::*;

/// The most cases that one pointer is split into.
const MAX_CASES: usize = 4096;

/// Cases of which exactly one holds.
#[derive(Clone, PartialEq)]
pub(super) struct Pointer(pub Rc<[(Expr, Target)]>);

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Target {
    Null,
    /// An input that is null. To follow it is the caller's fault, not a finding.
    Absent,
    At(Object, i64),
    /// Some element of an array that is too long to split into cases.
    Within(Object),
    /// Made from a pointer to the object, but outside it.
    Outside(Object),
    Unknown(Gap),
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
                Target::Absent => {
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

    fn indexed(&mut self, pointer: &Pointer, value: Expr, index: &Index) -> Pointer {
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

    pub(super) fn same_pointer(&mut self, a: &Pointer, b: &Pointer) -> Expr {
        // Code that compares input pointers expects them to be equal at times.
        let equal_inputs =
            self.coincidence(self.unmodelled("whether these input pointers are equal"));
        self.by_cases(a, b, Sort::Bool, |this, a, b| match (a, b) {
            (Target::Unknown(_), _) | (_, Target::Unknown(_)) => None,
            (Target::Null | Target::Absent, other) | (other, Target::Null | Target::Absent) => {
                match other {
                    Target::Outside(_) => None,
                    _ => Some(Expr::bool(matches!(other, Target::Null | Target::Absent))),
                }
            }
            (&Target::At(a, in_a), &Target::At(b, in_b)) if a == b => {
                Some(Expr::bool(in_a == in_b))
            }
            (&Target::At(a, in_a), &Target::At(b, in_b)) => {
                // One object may begin where another ends, and equal constants may share bytes.
                let inside = |object, at| {
                    this.is_alive(object) && (0..this.object_size(object) as i64).contains(&at)
                };
                let shared = this.is_constant(a) && this.is_constant(b);
                let may_meet = matches!(
                    (a, b),
                    (Object::Pointee(_), Object::Pointee(_) | Object::Global(_))
                        | (Object::Global(_), Object::Pointee(_))
                );
                (inside(a, in_a) && inside(b, in_b) && !shared).then_some(if may_meet {
                    equal_inputs
                } else {
                    Expr::FALSE
                })
            }
            _ => None,
        })
    }

    pub(super) fn distance(&mut self, a: &Pointer, b: &Pointer) -> Expr {
        self.by_cases(a, b, Sort::Bits(64), |_, a, b| match (a, b) {
            (&Target::At(a, in_a), &Target::At(b, in_b)) if a == b => {
                Some(Expr::signed(64, i128::from(in_a) - i128::from(in_b)))
            }
            (Target::Absent, Target::Absent) => Some(Expr::bits(64, 0)),
            _ => None,
        })
    }

    /// A function of two pointers, which is unknown in the cases where `answer` gives nothing.
    fn by_cases(
        &mut self,
        a: &Pointer,
        b: &Pointer,
        sort: Sort,
        answer: impl Fn(&Self, &Target, &Target) -> Option<Expr>,
    ) -> Expr {
        let blamed = a.0.iter().chain(b.0.iter()).find_map(|(_, target)| match target {
            Target::Unknown(gap) => Some(gap.clone()),
            _ => None,
        });
        let gap = blamed.unwrap_or_else(|| self.unmodelled("the relation between these pointers"));
        let unknown = self.trace.graph.unknown(sort, gap);
        if a.0.len() * b.0.len() > 4 * MAX_CASES {
            return unknown;
        }
        let mut result = None;
        for ((in_a, a), (in_b, b)) in a.0.iter().flat_map(|a| b.0.iter().map(move |b| (a, b))) {
            let value = answer(self, a, b).unwrap_or(unknown);
            let both = self.trace.graph.and(*in_a, *in_b);
            result = Some(result.map_or(value, |other| self.trace.graph.ite(both, value, other)));
        }
        result.unwrap_or(unknown)
    }
}
