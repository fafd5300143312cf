//! What a check plants its goals with.

use std::mem;

use rustc_hash::FxHashMap;
use ulpine::Class;
use ulpine_ir::event::Value;
use ulpine_ir::source::Span;
use ulpine_ir::types::Type;
use ulpine_ir::*;
use ulpine_term::expr::Expr;

use super::flow::Point;
use super::goal::{Probe, Program, Site, Wanted};
use super::kind::Kind;

/// An operand with a longer text is called by its position.
const MAX_NAME_BYTES: usize = 60;

/// Adds instructions in the place of one event, for one check at a time.
pub(super) struct Planter<'w> {
    pub program: Program,
    pub wanted: &'w Wanted,
    pub function: FunctionId,
    /// The event's text.
    pub at: Span,
    /// What an access outside its object reaches, in this function.
    pub accesses: FxHashMap<AccessId, ProbeId>,
    kind: Kind,
    /// Otherwise the check only says where the behaviour is undefined.
    is_goal: bool,
    block: Vec<(Instruction, Span)>,
    /// What is to come before the instructions of the next function that is rewritten.
    insertions: Vec<(Point, Vec<(Instruction, Span)>)>,
}

impl Emit for Planter<'_> {
    fn compute(&mut self, computation: Computation) -> Operand {
        let register = self.program.code.functions[self.function.0].new_register();
        self.emit(Instruction::Set(register, computation));
        Operand::Register(register)
    }
}

impl<'w> Planter<'w> {
    pub(super) fn new(code: ulpine_ir::Program, wanted: &'w Wanted) -> Self {
        let (probes, sites, empty_lines) = Default::default();
        Planter {
            program: Program { code, probes, sites, empty_lines },
            wanted,
            function: FunctionId(0),
            at: Span::default(),
            accesses: FxHashMap::default(),
            kind: Kind::Statement,
            is_goal: false,
            block: Vec::new(),
            insertions: Vec::new(),
        }
    }

    /// Replaces each instruction of a function with what `replace` emits for it.
    pub(super) fn rewrite(
        &mut self,
        function: FunctionId,
        mut replace: impl FnMut(Instruction, &mut Self),
    ) {
        self.function = function;
        self.accesses.clear();
        let mut blocks = mem::take(&mut self.program.code.functions[function.0].blocks);
        self.insertions.sort_by_key(|(point, _)| *point);
        let mut insertions = mem::take(&mut self.insertions).into_iter().peekable();
        for (number, block) in blocks.iter_mut().enumerate() {
            let mut insert_before = |index: usize, block: &mut Vec<_>| {
                while let Some((_, inserted)) = insertions.next_if(|(at, _)| *at <= (number, index))
                {
                    block.extend(inserted);
                }
            };
            for (index, (instruction, at)) in
                mem::take(&mut block.instructions).into_iter().enumerate()
            {
                insert_before(index, &mut self.block);
                self.at = at;
                replace(instruction, self);
            }
            insert_before(usize::MAX, &mut self.block);
            block.instructions = self.block.drain(..).collect();
        }
        self.program.code.functions[function.0].blocks = blocks;
    }

    /// Puts what `emit` emits before an instruction of this function, or at the end of its block.
    pub(super) fn insert<T>(&mut self, point: Point, emit: impl FnOnce(&mut Self) -> T) -> T {
        let result = emit(self);
        self.insertions.push((point, mem::take(&mut self.block)));
        result
    }

    pub(super) fn begin(&mut self, kind: Kind, is_goal: bool) {
        (self.kind, self.is_goal) = (kind, is_goal);
    }

    /// Emits an instruction of the front end's, with the probes of its accesses.
    pub(super) fn keep(&mut self, mut instruction: Instruction) {
        for place in instruction.places_mut() {
            place.probe = place.access.and_then(|id| self.accesses.get(&id).copied());
        }
        self.emit(instruction);
    }

    pub(super) fn emit(&mut self, instruction: Instruction) {
        self.block.push((instruction, self.at));
    }

    pub(super) fn temporary(&mut self, ty: Type) -> LocalId {
        self.program.code.functions[self.function.0].new_local("", ty)
    }

    /// A new local for a check's own bookkeeping. Unlike a temporary, it lasts from pass to pass.
    pub(super) fn bookkeeping(&mut self, ty: Type) -> LocalId {
        self.program.code.functions[self.function.0].new_local("(check)", ty)
    }

    /// The local in which a run notes its writes to this one.
    pub(super) fn shadow(&mut self, local: LocalId, ty: Type) -> LocalId {
        let shadow = self.bookkeeping(ty);
        self.program.code.functions[self.function.0].shadows.push((local, shadow));
        shadow
    }

    /// A new global for a check's own bookkeeping.
    pub(super) fn ghost(&mut self, ty: Type) -> Place {
        let globals = &mut self.program.code.globals;
        globals.push(Global::new("", ty, Span::default(), Role::Ghost, 0));
        Variable::Global(GlobalId(globals.len() - 1)).into()
    }

    pub(super) fn probe(&mut self, shown: &[Value]) -> ProbeId {
        let name = |(position, value): (usize, &Value)| {
            // Inside a macro, all the operands have the text of its call.
            let is_whole = (value.span.start, value.span.end) == (self.at.start, self.at.end);
            let text = self.program.sources.short_text(value.span, MAX_NAME_BYTES);
            let text = text.filter(|_| !is_whole || shown.len() == 1);
            (text.unwrap_or_else(|| format!("operand {}", position + 1)), value.ty.clone())
        };
        let operands = shown.iter().enumerate().map(name).collect();
        self.program.probes.push(Probe {
            function: self.function,
            kind: self.kind,
            operands,
            premise: None,
        });
        ProbeId(self.program.probes.len() - 1)
    }

    pub(super) fn site(&mut self, span: Span, detail: Option<String>, ways: Vec<Vec<ProbeId>>) {
        let (function, kind) = (self.function, self.kind);
        self.program.sites.push(Site { function, kind, span, detail, ways });
    }

    /// Plants a goal here, if it is wanted, for [`Planter::reach`] to reach.
    pub(super) fn goal(&mut self, detail: Option<&str>, shown: &[Value]) -> Option<ProbeId> {
        let probe = self.is_goal.then(|| self.probe(shown))?;
        self.site(self.at, detail.map(str::to_owned), vec![vec![probe]]);
        Some(probe)
    }

    pub(super) fn reach(&mut self, probe: Option<ProbeId>, condition: Operand) {
        self.check(condition, probe, None, &[]);
    }

    /// Plants the goal that the check's fault happens here, as it does when all of these hold.
    pub(super) fn fault(&mut self, conditions: &[Operand], shown: &[Value]) -> Option<ProbeId> {
        let (condition, probe) = (self.all(conditions), self.goal(None, shown));
        self.check(condition, probe, self.kind.undefined(), shown);
        probe
    }

    /// Plants the goal of an [`Event::Hazard`](event::Event::Hazard).
    pub(super) fn hazard(&mut self, condition: Operand) {
        let probe = self.goal(None, &[]);
        self.reach(probe, condition);
    }

    pub(super) fn check(
        &mut self,
        condition: Operand,
        probe: Option<ProbeId>,
        undefined: Option<Undefined>,
        shown: &[Value],
    ) {
        if (probe.is_some() || undefined.is_some()) && condition.constant() != Some(Expr::FALSE) {
            let shown = shown.iter().filter(|_| probe.is_some()).map(|it| it.operand).collect();
            self.emit(Instruction::Check { condition, probe, undefined, shown });
        }
    }

    /// Checks on floats ask this of the operands, so that an infinity or a NaN is reported where it
    /// is made and not wherever it flows.
    pub(super) fn are_none_of(&mut self, classes: &[Class], floats: &[Value]) -> Operand {
        let operands: Vec<_> = floats.iter().map(|value| value.operand).collect();
        self.is_none_of(classes, &operands)
    }

    /// Whether each of the floats is finite and not zero.
    pub(super) fn are_ordinary(&mut self, floats: &[Value]) -> Operand {
        self.are_none_of(&[Class::Nan, Class::Infinite, Class::Zero], floats)
    }
}
