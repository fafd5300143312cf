//! One pass of a loop: the blocks that lead round, the tests that lead out, and what it writes.

use std::collections::{BTreeMap, BTreeSet};

use ulpine::Op;
use ulpine_ir::*;
use ulpine_term::expr::Expr;

use super::function::{Flow, Point};
use super::traits::Traits;

pub(in crate::check) struct Body<'f, 'p> {
    pub flow: &'f Flow<'p>,
    pub head: usize,
    /// The block that jumps back.
    pub latch: usize,
    /// The blocks outside that jump to the head.
    pub entries: Vec<usize>,
    /// The blocks from which a run may come round. Each has the first later one that a run can
    /// come to without it.
    blocks: BTreeMap<usize, usize>,
    pub tests: Vec<Test>,
    /// Some run may go on after the loop.
    pub has_way_out: bool,
    pub writes: BTreeMap<Variable, Vec<(Point, &'p Instruction)>>,
    /// The writes through pointers.
    pub indirect: Vec<(Point, &'p Instruction)>,
    pub own: Traits,
    pub of_callees: Traits,
}

/// A branch with one side that leaves the loop.
pub(in crate::check) struct Test {
    pub block: usize,
    /// It has no `!` or `!= 0` around it.
    pub condition: Operand,
    /// The outcome with which a run stays in the loop.
    pub stays: bool,
}

impl<'f, 'p> Body<'f, 'p> {
    /// `None` unless only the head is entered, here and in the loops inside, and only the last block
    /// jumps back. With no `summaries`, callees have no traits.
    pub(in crate::check) fn new(
        flow: &'f Flow<'p>,
        this: &Loop,
        summaries: &[Traits],
    ) -> Option<Self> {
        let (head, latch) = (this.blocks.start, this.blocks.end - 1);
        let inner = flow.loops.iter().filter(|other| this.blocks.contains(&other.blocks.start));
        let (inner, mut entries): (Vec<_>, _) = (inner.collect(), Vec::new());
        for from in (0..flow.is_live.len()).filter(|block| flow.is_live[*block]) {
            for to in flow.successors(from).filter(|to| this.blocks.contains(to)) {
                let enters = |it: &&&Loop| it.blocks.contains(&to) && !it.blocks.contains(&from);
                if inner.iter().any(|it| enters(it) && to != it.blocks.start)
                    || (to == head && (head..latch).contains(&from))
                {
                    return None;
                }
                entries.extend((!this.blocks.contains(&from)).then_some(from));
            }
        }
        let mut staying = BTreeSet::new();
        for block in this.blocks.clone().rev().filter(|block| flow.is_live[*block]) {
            if flow
                .successors(block)
                .any(|to| (head..=block).contains(&to) || staying.contains(&to))
            {
                staying.insert(block);
            }
        }
        let (mut blocks, mut ahead) = (BTreeMap::new(), BTreeSet::new());
        for &block in &staying {
            blocks.insert(block, ahead.range(block + 1..).next().copied().unwrap_or(usize::MAX));
            ahead.extend(flow.successors(block).filter(|to| staying.contains(to)));
        }
        let mut live = this.blocks.clone().filter(|block| flow.is_live[*block]);
        let has_way_out =
            live.any(|block| flow.successors(block).any(|to| !this.blocks.contains(&to)));
        let tests = staying.iter().filter_map(|block| Test::new(flow, *block, &staying)).collect();
        let (writes, indirect, own, of_callees) = Default::default();
        let mut body = Body {
            flow,
            head,
            latch,
            entries,
            blocks,
            tests,
            has_way_out,
            writes,
            indirect,
            own,
            of_callees,
        };
        for (point, instruction) in flow.instructions(staying.iter().copied()) {
            body.own = body.own | Traits::of(flow, instruction);
            if let Instruction::Call { function: FunctionId(callee), .. } = instruction {
                body.of_callees =
                    body.of_callees | summaries.get(*callee).copied().unwrap_or_default();
            }
            match instruction.written() {
                Some(Base::Variable(it)) => {
                    body.writes.entry(it).or_default().push((point, instruction))
                }
                Some(Base::Pointer(_)) => body.indirect.push((point, instruction)),
                None => {}
            }
        }
        let is_lost = |block: usize| {
            flow.is_live[block] && matches!(flow.function.blocks[block].exit, Exit::Lost(_))
        };
        body.own = body.own | Traits::OUTSIDE.when(this.blocks.clone().any(is_lost));
        staying.contains(&latch).then_some(body)
    }

    pub(in crate::check) fn blocks(&self) -> impl Iterator<Item = usize> {
        self.blocks.keys().copied()
    }

    /// Whether each pass that comes to `later` has run `block`.
    pub(in crate::check) fn dominates(&self, block: usize, later: usize) -> bool {
        block <= later && self.blocks.get(&block).is_some_and(|bypass| later < *bypass)
    }

    pub(in crate::check) fn is_in_inner_loop(&self, block: usize) -> bool {
        self.flow.loops.iter().any(|it| it.blocks.start > self.head && it.blocks.contains(&block))
    }

    /// Whether each whole pass runs the block just once.
    pub(in crate::check) fn runs_once(&self, block: usize) -> bool {
        self.dominates(block, self.latch) && !self.is_in_inner_loop(block)
    }

    /// The writes to all that is not private.
    pub(in crate::check) fn shared_writes(&self) -> impl Iterator<Item = (Point, &'p Instruction)> {
        let named = self.writes.iter().filter(|(variable, _)| !self.flow.is_private(**variable));
        named.flat_map(|(_, writes)| writes).chain(&self.indirect).copied()
    }

    /// Whether a pass may change what is at a place with this base.
    pub(in crate::check) fn may_change(&self, base: Base) -> bool {
        let by_callee = self.of_callees.has(Traits::WRITES);
        let is_addressed = |variable: &Variable| match *variable {
            Variable::Global(id) => self.flow.program.globals[id.0].shared,
            local => !self.flow.is_private(local),
        };
        match base {
            Base::Variable(it) if self.writes.contains_key(&it) => true,
            Base::Variable(it) if self.flow.is_private(it) => false,
            Base::Variable(Variable::Global(id))
                if self.flow.program.globals[id.0].role == Role::Constant =>
            {
                false
            }
            Base::Variable(it) => by_callee || (is_addressed(&it) && !self.indirect.is_empty()),
            Base::Pointer(_) => {
                by_callee || !self.indirect.is_empty() || self.writes.keys().any(is_addressed)
            }
        }
    }

    /// Whether a value is the same in each pass.
    pub(in crate::check) fn is_invariant(&self, value: Operand) -> bool {
        self.flow.cone(value).into_iter().all(|(_, computation)| match computation {
            Computation::Load(from, _) | Computation::LoadBits(from, _) => {
                !self.may_change(from.base)
            }
            Computation::Unknown(_, gap) => matches!(gap.cause, gap::Cause::Undefined(_)),
            Computation::Integer(..) | Computation::LoadVolatile { .. } | Computation::Draw(_) => {
                false
            }
            _ => true,
        })
    }
}

impl Test {
    fn new(flow: &Flow, block: usize, staying: &BTreeSet<usize>) -> Option<Test> {
        let Exit::Branch(mut condition, yes, no) = flow.function.blocks[block].exit else {
            return None;
        };
        let mut stays = staying.contains(&yes.0);
        if stays == staying.contains(&no.0) || flow.constant(condition).is_some() {
            return None;
        }
        let is = |operand, number| flow.constant(operand).and_then(Expr::constant) == Some(number);
        loop {
            condition = match flow.operation(condition) {
                Some((Op::Not, &[inner])) => inner,
                Some((Op::Equal, &[number, zero])) if is(zero, 0) => match flow.operation(number) {
                    Some((Op::Ite, &[inner, one, zero])) if is(one, 1) && is(zero, 0) => inner,
                    _ => break,
                },
                _ => break,
            };
            stays = !stays;
        }
        Some(Test { block, condition, stays })
    }
}
