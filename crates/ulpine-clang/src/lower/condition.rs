//! Decisions: conditions joined by `&&`, `||` and `!`, with their branch and MC/DC goals.

use ulpine::Op;
use ulpine_ir::types::Type;
use ulpine_ir::{Kind, *};
use ulpine_term::expr::{Expr, Sort};

use super::Lowering;
use super::builder::Label;
use super::length::has_variable_length;
use crate::clang::Node;

/// Each takes two bits of a 64-bit trace.
const MAX_CONDITIONS: usize = 32;
const MAX_EVALUATIONS: usize = 512;
const TRACE: Shape = Shape::Number(Sort::Bits(64));

enum Decision<'a> {
    /// The condition of this number, and the `!`s that it is under.
    Condition(usize, &'a Node, Vec<&'a Node>),
    Not(Box<Decision<'a>>),
    /// The right side is evaluated unless the left has this outcome: true for `||`.
    Unless(bool, Box<Decision<'a>>, Box<Decision<'a>>),
}

/// One way to evaluate a decision. Bit `2n + 1` says that condition `n` was true, bit `2n` false.
#[derive(Clone, Copy)]
struct Evaluation {
    trace: u64,
    outcome: bool,
}

fn trace_bit(condition: usize, outcome: bool) -> u64 {
    1 << (2 * condition + usize::from(outcome))
}

impl<'a> Decision<'a> {
    fn of(node: &'a Node, negations: &[&'a Node], conditions: &mut Vec<&'a Node>) -> Self {
        let node = node.bare();
        let mut side =
            |index, negations| Box::new(Decision::of(node.child(index), negations, conditions));
        match node.opcode.as_str() {
            "&&" | "||" => {
                Decision::Unless(node.opcode == "||", side(0, negations), side(1, negations))
            }
            "!" => Decision::Not(side(0, &[negations, &[node]].concat())),
            _ => {
                conditions.push(node);
                Decision::Condition(conditions.len() - 1, node, negations.to_vec())
            }
        }
    }

    fn evaluations(&self) -> Option<Vec<Evaluation>> {
        let all: Vec<_> = match self {
            Decision::Condition(MAX_CONDITIONS.., ..) => return None,
            Decision::Condition(number, ..) => [true, false]
                .map(|outcome| Evaluation { trace: trace_bit(*number, outcome), outcome })
                .into(),
            Decision::Not(inner) => {
                let flip = |one: Evaluation| Evaluation { outcome: !one.outcome, ..one };
                inner.evaluations()?.into_iter().map(flip).collect()
            }
            Decision::Unless(deciding, left, right) => {
                let (done, going_on): (Vec<_>, Vec<_>) =
                    left.evaluations()?.into_iter().partition(|one| one.outcome == *deciding);
                let rights = right.evaluations()?;
                let longer = going_on.iter().flat_map(|left| {
                    rights
                        .iter()
                        .map(|right| Evaluation { trace: left.trace | right.trace, ..*right })
                });
                done.into_iter().chain(longer).collect()
            }
        };
        (all.len() <= MAX_EVALUATIONS).then_some(all)
    }
}

impl Evaluation {
    /// Whether the outcomes differ, and of the conditions that both evaluate only this one does.
    fn shows_independence(self, other: Evaluation, condition: usize) -> bool {
        const FALSE_BITS: u64 = 0x5555_5555_5555_5555;
        let both = self.trace | other.trace;
        self.outcome != other.outcome
            && both & both >> 1 & FALSE_BITS == trace_bit(condition, false)
    }
}

/// `while (1)` and `if (DEBUG)` are no branches to a compiler, nor to a coverage tool.
pub(super) fn is_constant(node: &Node) -> bool {
    let node = node.bare();
    let is_about_operand =
        |name: &str| matches!(name, "__builtin_constant_p" | "__builtin_classify_type");
    match &node.referenced_decl {
        Some(named) => named.kind == "EnumConstantDecl",
        None if node.kind == "TypeTraitExpr" => true,
        None if node.kind == "UnaryExprOrTypeTraitExpr" => {
            !has_variable_length(node.arg_type.as_ref().unwrap_or(&node.child(0).ty).plain())
        }
        None if node.callee().is_some_and(|callee| is_about_operand(&callee.name)) => true,
        None => node.inner.iter().chain(&node.array_filler).all(is_constant),
    }
}

impl<'a> Lowering<'a> {
    /// The decision of an `if` or a `?:`. That of an `assert` has no goals of coverage.
    pub(super) fn choice(&mut self, node: &'a Node, yes: Label, no: Label) {
        let is_assert = node.begins_in_macro_definition()
            && node.inner.iter().skip(1).any(|child| self.is_failure(child));
        let covering = self.wanted.kinds.contains(&Kind::Branch);
        self.quietly(is_assert && covering, |this| this.decision(node.child(0), yes, no));
    }

    pub(super) fn decision(&mut self, node: &'a Node, yes: Label, no: Label) {
        let mut conditions = Vec::new();
        let decision = Decision::of(node, &[], &mut conditions);
        if !self.wants(Kind::Mcdc) {
            return self.branch(&decision, None, yes, no);
        }
        let Some(evaluations) = decision.evaluations() else {
            self.body.at = self.span(node);
            let beyond = self.unknown_truth(self.gap("MC/DC of so large a decision"));
            self.check(Kind::Mcdc, beyond, &[]);
            return self.branch(&decision, None, yes, no);
        };
        let probed: Vec<_> =
            evaluations.into_iter().map(|one| (one, self.probe(Kind::Mcdc, &[]))).collect();
        let trace = self.local("", Type::integer(64, false));
        self.emit(Instruction::Clear(Variable::Local(trace)));
        let ends = [(true, self.label(), yes), (false, self.label(), no)];
        self.branch(&decision, Some(trace), ends[0].1, ends[1].1);
        for (outcome, end, next) in ends {
            self.place(end);
            let taken = self.compute(Computation::Load(trace.into(), TRACE));
            for (one, probe) in probed.iter().filter(|(one, _)| one.outcome == outcome) {
                let is_this =
                    self.apply(Op::Equal, &[taken, Expr::bits(64, one.trace.into()).into()]);
                self.reach(Some(*probe), is_this);
            }
            self.exit(Exit::Jump(next));
        }
        for (number, condition) in
            conditions.into_iter().enumerate().filter(|(_, c)| !is_constant(c))
        {
            let when_true =
                probed.iter().filter(|(one, _)| one.trace & trace_bit(number, true) != 0);
            let pairs = when_true.flat_map(|(one, first)| {
                let partners =
                    probed.iter().filter(move |(other, _)| one.shows_independence(*other, number));
                partners.map(|(_, second)| vec![*first, *second])
            });
            self.body.at = self.span(condition);
            self.site(Kind::Mcdc, None, pairs.collect());
        }
    }

    pub(super) fn branch_goals(&mut self, holds: Operand) {
        for (detail, condition) in [("true", holds), ("false", self.not(holds))] {
            let probe = self.goal(Kind::Branch, Some(detail.to_owned()), &[]);
            self.reach(probe, condition);
        }
    }

    fn branch(&mut self, decision: &Decision<'a>, trace: Option<LocalId>, yes: Label, no: Label) {
        match decision {
            Decision::Not(inner) => self.branch(inner, trace, no, yes),
            Decision::Unless(deciding, left, right) => {
                let next = self.label();
                match deciding {
                    true => self.branch(left, trace, yes, next),
                    false => self.branch(left, trace, next, no),
                }
                self.place(next);
                self.branch(right, trace, yes, no);
            }
            Decision::Condition(number, node, negations) => {
                let span = self.span(node);
                self.pass_line(span);
                let value = self.value(node);
                self.body.at = span;
                let holds = self.truth(&value);
                if self.wants(Kind::Branch) && !is_constant(node) {
                    self.branch_goals(holds);
                }
                if let Some(trace) = trace {
                    let [set, clear] =
                        [true, false].map(|o| Expr::bits(64, trace_bit(*number, o).into()));
                    let bit = self.ite(holds, set.into(), clear.into());
                    let before = self.compute(Computation::Load(trace.into(), TRACE));
                    let after = self.apply(Op::BvOr, &[before, bit]);
                    self.emit(Instruction::Store(trace.into(), after));
                }
                // A macro's call is all the text that there is, and it takes in the macro's `!`s.
                if negations.iter().filter(|not| self.span(not) == span).count() % 2 == 1 {
                    let fails = self.not(holds);
                    return self.exit(Exit::Branch(fails, no, yes));
                }
                self.exit(Exit::Branch(holds, yes, no));
            }
        }
    }
}
