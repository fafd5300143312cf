//! Operands that a compiler may evaluate in another order than we do.
//!
//! If no operand writes what another reads or writes, every order gives the same result
//! (Bernstein's conditions). A read that conflicts gives any value, and bytes that two operands
//! write end up unknown. Some conflicts are found too late, so the run starts again with them known.

mod accesses;

use std::mem;

pub(super) use accesses::OperandId;
use accesses::{Accesses, Read, Set};
use rustc_hash::FxHashSet;
use ulpine_ir::Role;
use ulpine_ir::gap::{Cause, Gap};
use ulpine_term::expr::Expr;

use super::extent::{Extent, overlap};
use super::object::Object;
use super::objects::Objects;
use super::run::Run;
use super::tuning::ORDER_STEPS;

#[derive(Default)]
pub(super) struct Order {
    pub learnt: Learnt,
    /// The expressions whose operands are being evaluated, the outermost first.
    open: Vec<Expression>,
}

/// What one try at a run hands on to the next.
#[derive(Default)]
pub(super) struct Learnt {
    /// The reads that a later operand conflicts with.
    racing: FxHashSet<Read>,
    /// The operands in which a run with given inputs ends, while others are still to come.
    pub stopping: FxHashSet<OperandId>,
    /// The operands that come before one in which such a run exits.
    pub before_exit: FxHashSet<OperandId>,
    /// The operands that use a block which a later one frees.
    dangling: FxHashSet<OperandId>,
}

#[derive(Clone)]
pub(super) struct Expression {
    pub gap: Gap,
    operand: OperandId,
    /// The locals of later calls than this belong to one operand.
    calls: u32,
    earlier: Accesses,
    current: Accesses,
    /// What two operands write.
    pub contested: Set<(Object, Extent)>,
}

pub(super) const UNSPECIFIED: Cause = Cause::Unspecified("the order of the operands");

impl Learnt {
    pub(super) fn count(&self) -> usize {
        self.racing.len() + self.stopping.len() + self.before_exit.len() + self.dangling.len()
    }
}

impl Expression {
    fn can_share(&self, object: Object) -> bool {
        !matches!(object, Object::Local(local) if local.call > self.calls)
    }
}

impl Order {
    pub(super) fn new(learnt: Learnt) -> Order {
        Order { learnt, open: Vec::new() }
    }

    pub(super) fn is_open(&self) -> bool {
        !self.open.is_empty()
    }

    /// Begins an expression, after this many calls.
    pub(super) fn open(&mut self, run: &mut Run, operand: OperandId, calls: u32) {
        let (gap, (earlier, current, contested)) = (run.gap(UNSPECIFIED), Default::default());
        self.open.push(Expression { gap, operand, calls, earlier, current, contested });
        run.steps += ORDER_STEPS;
    }

    pub(super) fn close(&mut self) -> Option<Expression> {
        self.open.pop()
    }

    pub(super) fn begin_operand(&mut self, run: &mut Run, operand: OperandId) {
        if let Some(expression) = self.open.last_mut() {
            run.steps += expression.current.count() as u64;
            expression.earlier.absorb(mem::take(&mut expression.current));
            expression.operand = operand;
        }
    }

    /// A copy of the innermost expression, for [`Order::rewind`].
    pub(super) fn innermost(&self, run: &mut Run) -> Option<Expression> {
        let expression = self.open.last()?;
        run.steps += (expression.earlier.count() + expression.current.count()) as u64;
        Some(expression.clone())
    }

    pub(super) fn rewind(&mut self, innermost: Expression) {
        self.open.pop();
        self.open.push(innermost);
    }

    /// Whether an access of the object must be noted. If so, counts the work.
    fn watches(&self, run: &mut Run, objects: &Objects, object: Object) -> bool {
        // Each line reads and writes a path's progress, and a witness passes them in our order.
        let is_progress = || run.is_concrete && objects.has_role(object, Role::Ghost);
        let is_watched = self.is_open()
            && !objects.is_temporary(object)
            && !objects.has_role(object, Role::Constant)
            && !is_progress();
        if is_watched {
            let sharing = self.open.iter().rev().take_while(|it| it.can_share(object));
            run.steps += ORDER_STEPS * sharing.count() as u64;
        }
        is_watched
    }

    /// Gives the gap if another operand writes to these bits.
    pub(super) fn note_read(
        &mut self,
        run: &mut Run,
        objects: &Objects,
        object: Object,
        bits: &Extent,
    ) -> Option<Gap> {
        if !self.watches(run, objects, object) {
            return None;
        }
        let global = if let Object::Global(id) = object { Some(id) } else { None };
        let (is_exposed, mut conflict) = (objects.is_exposed(object), None);
        for expression in self.open.iter_mut().rev().take_while(|it| it.can_share(object)) {
            let Expression { gap, operand, earlier, current, .. } = expression;
            let read = Read { operand: *operand, at: run.at, global };
            current.reads.entry(object).or_default().insert((bits.clone(), read));
            run.charge(earlier.writes.get(&object).map_or(0, Set::len));
            // What unknown code has left is unknown already, unless this operand has replaced it.
            if self.learnt.racing.contains(&read)
                || earlier.writes_to(object, bits)
                || (earlier.clobbers && is_exposed && current.writes_to(object, bits))
            {
                conflict.get_or_insert_with(|| gap.clone());
            }
        }
        conflict
    }

    pub(super) fn note_write(
        &mut self,
        run: &mut Run,
        objects: &Objects,
        object: Object,
        bits: Extent,
    ) {
        if !self.watches(run, objects, object) {
            return;
        }
        let is_exposed = objects.is_exposed(object);
        for expression in self.open.iter_mut().rev().take_while(|it| it.can_share(object)) {
            let Expression { earlier, current, contested, .. } = expression;
            if !current.writes.entry(object).or_default().insert(bits.clone()) {
                continue;
            }
            let (reads, writes) = (earlier.reads.get(&object), earlier.writes.get(&object));
            run.charge(reads.map_or(0, Set::len) + writes.map_or(0, Set::len));
            let racing = reads.into_iter().flatten().filter(|(its, _)| overlap(its, &bits));
            self.learnt.racing.extend(racing.map(|(_, read)| *read));
            if earlier.writes_to(object, &bits) || (earlier.clobbers && is_exposed) {
                contested.insert((object, bits.clone()));
            }
        }
    }

    pub(super) fn note_clobber(&mut self, run: &mut Run, objects: &Objects) {
        run.charge(self.open.len());
        for Expression { earlier, current, .. } in &mut self.open {
            if !mem::replace(&mut current.clobbers, true) {
                run.charge(earlier.count());
                let exposed = earlier.reads.iter().filter(|it| objects.is_exposed(*it.0));
                self.learnt.racing.extend(exposed.flat_map(|it| it.1).map(|(_, read)| *read));
            }
        }
    }

    pub(super) fn note_free(&mut self, run: &mut Run, block: Object) {
        for Expression { earlier, current, .. } in &mut self.open {
            run.steps += ORDER_STEPS;
            current.frees.insert(block);
            let users = earlier.uses.iter().filter(|(used, _)| *used == block);
            self.learnt.dangling.extend(users.map(|(_, operand)| *operand));
        }
    }

    /// When a block that is used may have been freed, given when it has been in our order.
    pub(super) fn note_use(&mut self, run: &mut Run, block: Object, is_freed: Expr) -> Expr {
        let (mut too_early, mut too_late) = (None, None);
        for Expression { gap, operand, earlier, current, .. } in &mut self.open {
            run.steps += ORDER_STEPS;
            current.uses.insert((block, *operand));
            if self.learnt.dangling.contains(operand) {
                too_early = Some(gap.clone());
            } else if earlier.frees.contains(&block) {
                too_late = Some(gap.clone());
            }
        }
        match (too_early, too_late) {
            (Some(gap), _) => run.perhaps(Expr::TRUE, gap),
            (_, Some(gap)) => run.perhaps(is_freed, gap),
            _ => is_freed,
        }
    }
}
