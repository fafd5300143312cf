//! Builds terms, simplified as they are made.
//!
//! The terms are over Booleans, rounding modes, bit-vectors and floats, with the total meaning of
//! [`eval::apply`]. No operation in them has only constant arguments. A rule is one named function,
//! and `table` says which rules are in each [`RuleSet`].

mod arithmetic;
mod boolean;
mod cast;
mod compare;
mod range;
mod slice;
mod sugar;
mod table;
#[cfg(test)]
mod tests;
mod word;

use smallvec::SmallVec;

pub use cast::holds;

use crate::term::{Args, FunctionId, Signature, TermId, Terms};
use crate::{BitVec, Class, Error, Float, IBig, Op, Rounding, Sort, Value, eval};

/// How far a rewriter takes its terms from what was asked for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum RuleSet {
    /// Gives the normal form that the engines read. It has none of the operations that `sugar` defines.
    #[default]
    Core,
    /// For the analyser. Float arithmetic and chains of `and` and `or` stay as the
    /// program wrote them, since what a compiler may do with them depends on their shape.
    Source,
}

/// How many terms the rules may make in answer to one request. Rules call one another, and
/// without this a deep term could exhaust the stack or grow exponentially.
const FUEL: u32 = 96;

#[derive(Default)]
pub struct Rewriter {
    terms: Terms,
    rule_set: RuleSet,
    /// What is left of [`FUEL`] while a rule runs.
    fuel: Option<u32>,
    /// The range of each of the oldest terms, as far as a rule has needed them.
    ranges: Vec<range::SignedRange>,
}

impl std::ops::Deref for Rewriter {
    type Target = Terms;

    fn deref(&self) -> &Terms {
        &self.terms
    }
}

impl Rewriter {
    pub fn new(rule_set: RuleSet) -> Rewriter {
        Rewriter { rule_set, ..Rewriter::default() }
    }

    pub fn constant(&mut self, value: impl Into<Value>) -> TermId {
        self.terms.constant(value)
    }

    pub fn variable(&mut self, sort: Sort) -> TermId {
        self.terms.variable(sort)
    }

    pub(crate) fn function(&mut self, signature: Signature) -> FunctionId {
        self.terms.function(signature)
    }

    pub(crate) fn call(&mut self, function: FunctionId, args: &[TermId]) -> Result<TermId, Error> {
        self.terms.call(function, args)
    }

    /// A term that means `op` on `args`, which must be of the sorts that it takes.
    pub fn make(&mut self, op: Op, args: &[TermId]) -> TermId {
        if args.iter().all(|&arg| self.value(arg).is_some()) {
            return self.terms.constant(self.fold(op, args));
        }
        if self.rule_set == RuleSet::Core
            && let Some(term) = sugar::expand(self, op, args)
        {
            return term;
        }
        let args = self.in_order(op, args);
        self.simplify(op, &args)
            .unwrap_or_else(|| self.terms.apply(op, &args).expect("rules keep sorts"))
    }

    fn fold(&self, op: Op, constants: &[TermId]) -> Value {
        let values: SmallVec<[_; 4]> = constants.iter().filter_map(|&k| self.value(k)).collect();
        eval::apply(op, &values)
    }

    fn simplify(&mut self, op: Op, args: &[TermId]) -> Option<TermId> {
        let outermost = self.fuel.is_none();
        self.fuel = Some(self.fuel.unwrap_or(FUEL).checked_sub(1)?);
        let simpler = table::rules(self.rule_set, op).find_map(|rule| (rule.apply)(self, op, args));
        if outermost {
            self.fuel = None;
        }
        simpler
    }

    /// Among operands that commute a constant goes last. In the core the others go by age.
    fn in_order(&self, op: Op, args: &[TermId]) -> Args {
        use Op::*;
        let (mut args, is_core) = (Args::from_slice(args), self.rule_set == RuleSet::Core);
        let commuting = match op {
            Equal | BvAnd | BvOr | BvXor | BvAdd | BvMul => &mut args[..],
            And | FpEq if is_core => &mut args[..],
            FpAdd | FpMul | FpFma if is_core => &mut args[1..3],
            _ => return args,
        };
        commuting.sort_by_key(|&arg| (self.value(arg).is_some(), is_core.then_some(arg)));
        args
    }

    pub fn not(&mut self, term: TermId) -> TermId {
        self.make(Op::Not, &[term])
    }

    pub fn is(&mut self, class: Class, float: TermId) -> TermId {
        self.make(Op::FpIs(class), &[float])
    }

    pub fn word(&mut self, width: u32, value: impl Into<IBig>) -> TermId {
        self.constant(BitVec::wrapping(width, value))
    }

    /// The bits of `word` from `low` up to, but without, `end`.
    pub fn bits(&mut self, word: TermId, low: u32, end: u32) -> TermId {
        self.make(Op::Extract { high: end - 1, low }, &[word])
    }

    /// The arguments of `term`, if it applies `op` to `N` of them.
    pub fn operands<const N: usize>(&self, op: Op, term: TermId) -> Option<[TermId; N]> {
        self.application(term).filter(|(found, _)| *found == op)?.1.try_into().ok()
    }

    fn width(&self, word: TermId) -> u32 {
        self.sort(word).width()
    }

    fn truth(&self, term: TermId) -> Option<bool> {
        self.value(term).map(|value| *value.boolean())
    }

    fn float(&self, term: TermId) -> Option<&Float> {
        self.value(term).map(Value::float)
    }

    fn mode(&self, term: TermId) -> Option<Rounding> {
        self.value(term).map(|value| *value.rounding())
    }

    fn bit_vec(&self, term: TermId) -> Option<&BitVec> {
        self.value(term).map(Value::bit_vec)
    }
}
