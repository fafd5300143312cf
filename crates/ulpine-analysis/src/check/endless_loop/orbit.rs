//! Whether a counter that may wrap ever fails its test.

use ulpine::Op;
use ulpine_ir::{Base, Emit, Operand};
use ulpine_term::expr::Expr;

use crate::check::Planter;
use crate::check::flow::{Body, Comparison, Relation};

/// A counter this narrow does wrap in real code, so it has its goal in any nest.
const MAX_NESTED_BITS: u32 = 16;

/// The values that a counter takes, where its test is the only way out. With a fixed step and a
/// fixed limit, one pass shows whether any of them fails the test.
pub(super) struct Orbit {
    pub comparison: Comparison,
    /// It is as wide as the counter, or wider.
    pub step: Operand,
    /// The counter cannot wrap.
    pub is_exact: bool,
}

impl Orbit {
    /// Whether a loop around this one changes its step or its limit, as in an FFT. A proof would
    /// then need a relation between the outer loop's variables, and the goal would stay unknown.
    pub(super) fn is_beyond_proof(&self, body: &Body) -> bool {
        let mut outer = body.flow.loops.iter().filter(|it| it.blocks.contains(&body.head));
        let around = outer.next().and_then(|outermost| Body::new(body.flow, outermost, &[]));
        let named = |value| {
            let cone = body.flow.cone(value);
            let mut bases = cone.iter().filter_map(|(_, it)| Some(it.place()?.base));
            let writes = around.as_ref().map(|around| &around.writes);
            bases.any(|base| matches!(base, Base::Variable(it) if writes.is_some_and(|all| all.contains_key(&it))))
        };
        self.comparison.counter.bits > MAX_NESTED_BITS
            && (named(self.step) || named(self.comparison.limit))
    }

    /// At the end of a pass, whether no later one fails the test.
    pub(super) fn never_leaves(&self, code: &mut Planter) -> Operand {
        let Comparison { relation, sample, counter, limit, compared } = self.comparison;
        let cut = |code: &mut Planter, word| {
            code.apply(Op::Extract { high: counter.bits - 1, low: 0 }, &[word])
        };
        let step = cut(code, self.step);
        if self.is_exact || relation == Relation::Equal {
            return code.equals(step, counter, 0);
        }
        // The counter keeps the bits below the step's lowest, and takes each value of the others.
        let negated = code.apply(Op::BvNeg, &[step]);
        let free = code.apply(Op::BvOr, &[step, negated]);
        let kept = code.apply(Op::BvNot, &[free]);
        let (is_below, or_equal) = match relation {
            Relation::Below { or_equal } => (true, or_equal),
            Relation::Above { or_equal } => (false, or_equal),
            _ => {
                let low = cut(code, limit);
                let (whole, difference) = (
                    code.resize(low, counter, compared.bits),
                    code.apply(Op::BvXor, &[low, sample]),
                );
                let missed = code.apply(Op::BvAnd, &[difference, kept]);
                let conditions =
                    [code.apply(Op::Equal, &[whole, limit]), code.equals(missed, counter, 0)];
                let is_hit = code.all(&conditions);
                return code.not(is_hit);
            }
        };
        let end = if is_below {
            Expr::bits(counter.bits, counter.greatest())
        } else {
            counter.constant(counter.least())
        };
        let parts =
            [code.apply(Op::BvAnd, &[sample, kept]), code.apply(Op::BvAnd, &[end.into(), free])];
        let furthest = code.apply(Op::BvOr, &parts);
        let furthest = code.resize(furthest, counter, compared.bits);
        let order = match (compared.signed, or_equal) {
            (true, true) => Op::BvSle,
            (true, false) => Op::BvSlt,
            (false, true) => Op::BvUle,
            (false, false) => Op::BvUlt,
        };
        code.apply(order, &if is_below { [furthest, limit] } else { [limit, furthest] })
    }
}
