//! Making formulas.

use ulpine::{Error, Op};
use ulpine_ir::gap::{Cause, Gap};
use ulpine_ir::libm::Libm;
use ulpine_term::eval::packed;

use super::{Expr, Graph, Sort};

impl Graph {
    /// A value that a witness gives.
    pub fn input(&mut self, sort: Sort) -> Expr {
        self.store.variable(sort)
    }

    /// A value that no witness controls.
    pub fn unknown(&mut self, sort: Sort, gap: Gap) -> Expr {
        let unknown = self.store.variable(sort);
        self.gaps.insert(unknown, gap);
        unknown
    }

    #[inline]
    pub fn apply(&mut self, op: Op, args: &[Expr]) -> Expr {
        let result = self.store.apply(op, args);
        result.unwrap_or_else(|error| self.ill_sorted(packed::result_sort(op, args), &error))
    }

    /// Whatever some library gives for these arguments.
    pub fn call(&mut self, function: Libm, args: &[Expr]) -> Expr {
        let sort = args[0].sort;
        let declare =
            || self.store.function(&Vec::from_iter(args.iter().map(|arg| arg.sort)), sort);
        let id = *self.functions.entry((function, args.len())).or_insert_with(declare);
        self.store.call(id, args).unwrap_or_else(|error| self.ill_sorted(sort, &error))
    }

    /// A fault in the front end must cost no more than the verdicts that it touches.
    #[cold]
    fn ill_sorted(&mut self, sort: Sort, error: &Error) -> Expr {
        debug_assert!(false, "{error}");
        let what = format!("an operation that {error} (a fault in Ulpine: please report it)");
        self.unknown(sort, Gap { cause: Cause::Unmodelled(what.into()), at: Default::default() })
    }

    // Most guards are constant, so the connectives see to that case before they go to the store.

    #[inline]
    pub fn not(&mut self, a: Expr) -> Expr {
        a.constant().map_or_else(|| self.apply(Op::Not, &[a]), |truth| Expr::bool(truth == 0))
    }

    #[inline]
    pub fn and(&mut self, a: Expr, b: Expr) -> Expr {
        match (a.constant(), b.constant()) {
            (Some(0), _) | (_, Some(1)) => a,
            (None, None) => self.apply(Op::And, &[a, b]),
            _ => b,
        }
    }

    #[inline]
    pub fn and_not(&mut self, a: Expr, b: Expr) -> Expr {
        let not_b = self.not(b);
        self.and(a, not_b)
    }

    #[inline]
    pub fn or(&mut self, a: Expr, b: Expr) -> Expr {
        match (a.constant(), b.constant()) {
            (Some(1), _) | (_, Some(0)) => a,
            (None, None) => self.apply(Op::Or, &[a, b]),
            _ => b,
        }
    }

    #[inline]
    pub fn ite(&mut self, condition: Expr, yes: Expr, no: Expr) -> Expr {
        match condition.constant() {
            Some(0) => no,
            None if yes != no => self.apply(Op::Ite, &[condition, yes, no]),
            _ => yes,
        }
    }

    /// `width` bits, from bit `low` up.
    pub fn extract(&mut self, word: Expr, low: u32, width: u32) -> Expr {
        self.apply(Op::Extract { high: low + width - 1, low }, &[word])
    }

    pub fn concat(&mut self, high: Expr, low: Expr) -> Expr {
        self.apply(Op::Concat, &[high, low])
    }

    pub fn is_zero(&mut self, word: Expr) -> Expr {
        self.apply(Op::Equal, &[word, Expr::bits(word.sort.width(), 0)])
    }
}
