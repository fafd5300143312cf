//! Builds core terms, simplified as they are made.
//!
//! Core terms are over Booleans, rounding modes, bit-vectors and floats, with the total
//! meaning of [`eval::apply`]. They never use the operations that [`sugar`] defines away, and
//! no operation in them has only constant arguments.

mod arithmetic;
mod boolean;
mod cast;
mod compare;
mod slice;
mod sugar;
#[cfg(test)]
mod tests;
mod word;

use smallvec::SmallVec;

pub use cast::holds;

use crate::term::{Args, TermId, Terms};
use crate::{BitVec, Class, Float, IBig, Op, Rounding, Sort, Value, eval};

/// Gives a simpler term with the same value on every input, or `None` if it does not match.
type Rule = fn(&mut Rewriter, Op, &[TermId]) -> Option<TermId>;

/// Lists rules with their names, by which the tests see that each one has fired.
macro_rules! rules {
    ($($rule:ident),* $(,)?) => {
        pub(super) const RULES: &[(&str, super::Rule)] = &[$((stringify!($rule), $rule)),*];
    };
}
use rules;

const FAMILIES: [&[(&str, Rule)]; 6] =
    [boolean::RULES, word::RULES, slice::RULES, arithmetic::RULES, compare::RULES, cast::RULES];

/// How many terms the rules may make in answer to one request. Rules call one another, and
/// without this a deep term could exhaust the stack or blow up.
const FUEL: u32 = 96;

#[derive(Default)]
pub struct Rewriter {
    terms: Terms,
    /// What is left of [`FUEL`] while a rule runs.
    fuel: Option<u32>,
    #[cfg(test)]
    fired: std::collections::BTreeSet<&'static str>,
}

impl std::ops::Deref for Rewriter {
    type Target = Terms;

    fn deref(&self) -> &Terms {
        &self.terms
    }
}

impl Rewriter {
    pub fn constant(&mut self, value: impl Into<Value>) -> TermId {
        self.terms.constant(value)
    }

    pub fn variable(&mut self, sort: Sort) -> TermId {
        self.terms.variable(sort)
    }

    /// A core term that means `op` on `args`, which must be of the sorts that it takes.
    pub fn make(&mut self, op: Op, args: &[TermId]) -> TermId {
        let values: Option<SmallVec<[&Value; 4]>> = args.iter().map(|&a| self.value(a)).collect();
        if let Some(value) = values.map(|values| eval::apply(op, &values)) {
            return self.constant(value);
        }
        if let Some(term) = sugar::expand(self, op, args) {
            return term;
        }
        let args = self.in_order(op, args);
        self.simplify(op, &args)
            .unwrap_or_else(|| self.terms.apply(op, &args).expect("rules keep sorts"))
    }

    fn simplify(&mut self, op: Op, args: &[TermId]) -> Option<TermId> {
        let outermost = self.fuel.is_none();
        self.fuel = Some(self.fuel.unwrap_or(FUEL).checked_sub(1)?);
        let mut rules = FAMILIES.iter().copied().flatten();
        let simpler = rules.find_map(|&(_name, rule)| {
            let term = rule(self, op, args)?;
            #[cfg(test)]
            self.fired.insert(_name);
            Some(term)
        });
        if outermost {
            self.fuel = None;
        }
        simpler
    }

    /// Operands that commute go by age, with a constant last.
    fn in_order(&self, op: Op, args: &[TermId]) -> Args {
        use Op::*;
        let mut args = Args::from_slice(args);
        let commuting = match op {
            And | Equal | BvAnd | BvOr | BvXor | BvAdd | BvMul | FpEq => &mut args[..],
            FpAdd | FpMul | FpFma => &mut args[1..3],
            _ => &mut [],
        };
        commuting.sort_unstable_by_key(|&arg| (self.value(arg).is_some(), arg));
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
