//! Comparisons and differences of pointers.

use indexmap::IndexMap;
use ulpine::Op;
use ulpine_term::expr::{Expr, Sort};

use super::memory::Object;
use super::pointer::{MAX_CASES, Pointer, Target};
use super::{Machine, State};

/// How far back to look for the test or the access that rules a null pointer out.
const MAX_LOOK_BACK: usize = 64;

impl Machine<'_> {
    pub(super) fn same_pointer(&mut self, a: &Pointer, b: &Pointer, state: &State) -> Expr {
        let is_null_test = [a, b].iter().any(|side| matches!(*side.0, [(_, Target::Null)]));
        let [a, b] =
            [a, b].map(|side| if is_null_test { side.clone() } else { self.narrowed(side, state) });
        // Code that compares input pointers expects them to be equal at times.
        let equal_inputs =
            self.coincidence(self.unmodelled("whether these input pointers are equal"));
        if a.0.len() * b.0.len() > MAX_CASES {
            return self.by_offsets(&a, &b, Op::Equal, Sort::Bool);
        }
        let unknown = self.unknown_relation(&a, &b, Sort::Bool);
        let [inside_a, inside_b] = [&a, &b].map(|side| {
            Vec::from_iter(side.0.iter().map(|(_, to)| !is_null_test && self.is_inside(to, state)))
        });
        let mut result = None;
        for ((in_a, a), inside_a) in a.0.iter().zip(inside_a) {
            for ((in_b, b), inside_b) in b.0.iter().zip(&inside_b) {
                let same = self.same_target(a, b, inside_a && *inside_b, equal_inputs);
                let (same, both) = (same.unwrap_or(unknown), self.trace.graph.and(*in_a, *in_b));
                result = Some(result.map_or(same, |other| self.trace.graph.ite(both, same, other)));
            }
        }
        result.unwrap_or(unknown)
    }

    fn same_target(
        &self,
        a: &Target,
        b: &Target,
        inside: bool,
        equal_inputs: Expr,
    ) -> Option<Expr> {
        match (a, b) {
            (Target::Unknown(_), _) | (_, Target::Unknown(_)) => None,
            (null, Target::Outside(_)) | (Target::Outside(_), null) if null.is_null() => None,
            _ if a.is_null() || b.is_null() => Some(Expr::bool(a.is_null() == b.is_null())),
            (Target::Function(_), Target::Function(_))
            | (Target::Device(Some(_)), Target::Device(Some(_))) => Some(Expr::bool(a == b)),
            (&Target::At(a, in_a), &Target::At(b, in_b)) if a == b => {
                Some(Expr::bool(in_a == in_b))
            }
            (&Target::At(a, _), &Target::At(b, _)) => {
                // Equal constants may share bytes.
                let shared = self.is_constant(a) && self.is_constant(b);
                let may_meet = matches!(
                    (a, b),
                    (Object::Pointee(_), Object::Pointee(_) | Object::Global(_))
                        | (Object::Global(_), Object::Pointee(_))
                );
                (inside && !shared).then_some(if may_meet { equal_inputs } else { Expr::FALSE })
            }
            _ => None,
        }
    }

    /// Whether the address is that of no other object. One may begin where another ends, or
    /// where another was.
    fn is_inside(&mut self, target: &Target, state: &State) -> bool {
        let &Target::At(object, at) = target else { return false };
        let size = if self.has_open_size(object) { 0 } else { self.object_size(object) };
        self.is_alive(object)
            && !self.is_linker_symbol(object)
            && (0..size as i64).contains(&at)
            && self.is_freed(&state.memory, object) == Expr::FALSE
    }

    pub(super) fn distance(&mut self, a: &Pointer, b: &Pointer, state: &State) -> Expr {
        let [a, b] = [a, b].map(|side| self.narrowed(side, state));
        self.by_offsets(&a, &b, Op::BvSub, Sort::Bits(64))
    }

    /// An operation on the offsets of two pointers, which is unknown unless they share an object.
    fn by_offsets(&mut self, a: &Pointer, b: &Pointer, op: Op, sort: Sort) -> Expr {
        let mut result = self.unknown_relation(a, b, sort);
        let [a, b] = [a, b].map(|side| self.offsets(side));
        for (object, (in_a, offset_a)) in a {
            if let Some(&(in_b, offset_b)) = b.get(&object) {
                let graph = &mut self.trace.graph;
                let (both, value) = (graph.and(in_a, in_b), graph.apply(op, &[offset_a, offset_b]));
                result = graph.ite(both, value, result);
            }
        }
        result
    }

    /// When the pointer is into each object, and how far. A plain address is into none.
    fn offsets(&mut self, pointer: &Pointer) -> IndexMap<Option<Object>, (Expr, Expr)> {
        let (mut offsets, graph) = (IndexMap::new(), &mut self.trace.graph);
        for (when, target) in pointer.0.iter() {
            let (object, at) = match *target {
                Target::At(object, at) => (Some(object), Expr::signed(64, at.into())),
                Target::Device(Some(address)) => (None, Expr::bits(64, address.into())),
                _ if target.is_null() => (None, Expr::bits(64, 0)),
                _ => continue,
            };
            let (any, offset) = offsets.entry(object).or_insert((Expr::FALSE, at));
            (*any, *offset) = (graph.or(*any, *when), graph.ite(*when, at, *offset));
        }
        offsets
    }

    fn unknown_relation(&mut self, a: &Pointer, b: &Pointer, sort: Sort) -> Expr {
        let blamed = a.0.iter().chain(b.0.iter()).find_map(|(_, target)| match target {
            Target::Unknown(gap) => Some(gap.clone()),
            _ => None,
        });
        let gap = blamed.unwrap_or_else(|| self.unmodelled("the relation between these pointers"));
        self.trace.graph.unknown(sort, gap)
    }

    /// The pointer without the null that a test or an access has plainly ruled out. A walk from
    /// it to a fixed end is then a loop that no input can end.
    fn narrowed(&mut self, pointer: &Pointer, state: &State) -> Pointer {
        if pointer.0.len() == 1 || !pointer.0.iter().any(|(_, target)| target.is_null()) {
            return pointer.clone();
        }
        let (holding, failing) =
            (self.operands(Op::And, state.guard.expr), self.operands(Op::Or, self.crashed));
        let graph = &mut self.trace.graph;
        let mut is_ruled_out = |when: Expr| {
            let is_crash = |crash: &Expr| match graph.application(*crash) {
                Some((Op::And, &[guard, null])) if null == when => holding.contains(&guard),
                _ => *crash == when,
            };
            failing.iter().any(is_crash) || holding.contains(&graph.not(when))
        };
        let cases = pointer.0.iter().filter(|(when, to)| !(to.is_null() && is_ruled_out(*when)));
        let cases: Vec<_> = cases.cloned().collect();
        self.pointer(cases)
    }

    /// The latest operands of a chain such as `(a and b) and c`, and the shorter chains in it.
    fn operands(&self, op: Op, mut chain: Expr) -> Vec<Expr> {
        let mut found = vec![chain];
        while let Some((top, &[rest, last])) = self.trace.graph.application(chain)
            && top == op
            && found.len() < 2 * MAX_LOOK_BACK
        {
            found.extend([last, rest]);
            chain = rest;
        }
        found
    }
}
