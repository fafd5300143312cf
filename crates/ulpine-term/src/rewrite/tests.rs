//! Every rule, on every input of a tiny format.
//!
//! Terms of two and three operations are built from a pool that holds what the rules look for.
//! Each is compared with its rewritten form under all values of its variables.

use std::collections::BTreeSet;

use super::{Rewriter, RuleSet, table};
use crate::term::{TermId, Terms};
use crate::testing::{operations, values};
use crate::{Class, Float, Format, Model, Op, Rounding, Sort, Value, eval};

/// A rewriter that checks each result against the operation that was asked for.
#[derive(Default)]
struct Checker {
    rewriter: Rewriter,
    checked: BTreeSet<(Op, Vec<TermId>)>,
    fired: BTreeSet<&'static str>,
}

impl Checker {
    fn variable(&mut self, sort: Sort) -> TermId {
        self.rewriter.variable(sort)
    }

    fn constant(&mut self, value: impl Into<Value>) -> TermId {
        self.rewriter.constant(value)
    }

    /// `None` if the sorts do not fit. A term on which a rule fired is checked.
    fn try_apply(&mut self, op: Op, args: &[TermId]) -> Option<TermId> {
        let sorts: Vec<_> = args.iter().map(|&arg| self.rewriter.sort(arg)).collect();
        op.result_sort(&sorts).ok()?;
        let result = self.rewriter.make(op, args);
        let is_plain = self.rewriter.application(result) == Some((op, args));
        if !is_plain && self.checked.insert((op, args.to_vec())) {
            let rule = self.first_rule(op, args);
            self.fired.extend(rule);
            self.check(op, args, result, rule);
        }
        Some(result)
    }

    fn apply(&mut self, op: Op, args: &[TermId]) -> TermId {
        self.try_apply(op, args).expect("the sorts fit")
    }

    /// The rule that `make` starts with.
    fn first_rule(&mut self, op: Op, args: &[TermId]) -> Option<&'static str> {
        let rw = &mut self.rewriter;
        args.iter().find(|&&arg| rw.value(arg).is_none())?;
        let args = rw.in_order(op, args);
        let rule = table::rules(rw.rule_set, op).find(|rule| (rule.apply)(rw, op, &args).is_some());
        rule.map(|rule| rule.name)
    }

    fn check(&self, op: Op, args: &[TermId], result: TermId, rule: Option<&str>) {
        let terms: &Terms = &self.rewriter;
        let roots = [args, &[result]].concat();
        let variables: Vec<_> =
            terms.cone(args).into_iter().filter(|&t| terms.is_variable(t)).collect();
        let choices: Vec<_> =
            variables.iter().map(|&variable| values(terms.sort(variable))).collect();
        for mut point in 0..choices.iter().map(Vec::len).product() {
            let mut model = Model::default();
            for (&variable, values) in variables.iter().zip(&choices) {
                model.variables.insert(variable, values[point % values.len()].clone());
                point /= values.len();
            }
            let found = eval::evaluate(terms, &model, &roots, &eval::Unlimited).unwrap();
            let operands: Vec<_> = found[..args.len()].iter().collect();
            assert_eq!(
                eval::apply(op, &operands),
                found[args.len()],
                "{op:?} on {operands:?} became {:?} by {rule:?}",
                terms[result]
            );
        }
    }

    /// Every operation on every choice of operands in which one comes from `news`.
    fn combine(
        &mut self,
        ops: &[Op],
        mode: TermId,
        olds: &[TermId],
        news: &[TermId],
    ) -> Vec<TermId> {
        let mut made = Vec::new();
        for (&op, &a) in ops.iter().flat_map(|op| news.iter().map(move |a| (op, a))) {
            let pairs = olds.iter().flat_map(|&b| [vec![a, b], vec![b, a]]);
            for args in pairs.chain([vec![a], vec![a, a]]) {
                made.extend(self.try_apply(op, &args));
                made.extend(self.try_apply(op, &[&[mode], &args[..]].concat()));
            }
        }
        made.sort_unstable();
        made.dedup();
        made
    }
}

fn format(exponent_bits: u32, precision: u32) -> Format {
    Format::new(exponent_bits, precision).unwrap()
}

fn float_rules(checker: &mut Checker, narrow: Format, mode: TermId) {
    let wide = format(narrow.exponent_bits() + 3, 2 * narrow.precision() + 2);
    let [x, y] = [(); 2].map(|()| checker.variable(Sort::Float(narrow)));
    let all: Vec<_> =
        values(&Sort::Float(narrow)).into_iter().map(|k| checker.constant(k)).collect();
    let zeros = [false, true].map(|sign| checker.constant(Float::zero(narrow, sign)));
    let flip = [checker.apply(Op::FpIs(Class::Zero), &[x]), checker.variable(Sort::Bool)];
    let (flip, opposite) = (checker.apply(Op::And, &flip), checker.apply(Op::FpNeg, &[x]));
    let shapes = [
        x,
        opposite,
        checker.apply(Op::FpAbs, &[x]),
        checker.apply(Op::FpAdd, &[mode, x, zeros[0]]),
        checker.apply(Op::FpAdd, &[mode, x, zeros[1]]),
        checker.apply(Op::Ite, &[flip, opposite, x]),
    ];
    let ops = operations(narrow, 3);
    let others = [x, y, checker.apply(Op::FpNeg, &[y])];
    checker.combine(&ops, mode, &[&all[..], &others].concat(), &shapes);

    let widened = [x, y].map(|float| checker.apply(Op::FpConvert(wide), &[mode, float]));
    let constants = [0.0, -0.0, 0.01, -0.01, 0.5, 1.1, -1.1, 3.0, 90.0, -90.0, f64::INFINITY];
    let constants = constants.map(|k| checker.constant(Float::from(k).convert(wide, Rounding::Up)));
    let results = checker.combine(&ops, mode, &[&widened[..], &constants].concat(), &widened[..1]);
    checker.combine(&[Op::FpConvert(narrow)], mode, &[], &results);
}

fn word_rules(checker: &mut Checker, mode: TermId) {
    let tiny = format(2, 2);
    let [x, y] = [(); 2].map(|()| checker.variable(Sort::BitVec(4)));
    let (float, condition) = (checker.variable(Sort::Float(tiny)), checker.variable(Sort::Bool));
    let all: Vec<_> = values(&Sort::BitVec(4)).into_iter().map(|k| checker.constant(k)).collect();
    let ops = operations(tiny, 4);
    let mut shapes = checker.combine(&ops, mode, &[y, all[1], all[7], all[8]], &[x]);
    shapes.extend([x, checker.apply(Op::FpToBits, &[float])]);
    shapes.extend(
        [[x, y], [all[2], all[9]]].map(|[a, b]| checker.apply(Op::Ite, &[condition, a, b])),
    );
    checker.combine(&ops, mode, &[y, all[0], all[2], all[6], all[15]], &shapes);
    checker.combine(&ops, mode, &all, &[x]);

    let cuts = (0..4).flat_map(|high| (0..=high).map(move |low| Op::Extract { high, low }));
    let cuts: Vec<_> = cuts.collect();
    let pieces = checker.combine(&cuts, mode, &[], &[x, all[9]]);
    let joined = checker.combine(&[Op::Concat], mode, &pieces, &pieces);
    checker.combine(&[Op::Concat], mode, &pieces, &joined);

    let masked = checker.combine(&[Op::BvAnd, Op::BvOr], mode, &all, &[x]);
    let masked = checker.combine(&[Op::BvAnd, Op::BvOr], mode, &[all[3], all[10]], &masked);
    let extended = checker.combine(&[Op::ZeroExtend(2), Op::SignExtend(2)], mode, &[], &pieces);
    checker.combine(&cuts, mode, &[], &[masked, extended].concat());
}

/// Each operation on operands of every kind of range, compared with every constant.
fn range_rules(checker: &mut Checker, mode: TermId) {
    let all: Vec<_> = values(&Sort::BitVec(4)).into_iter().map(|k| checker.constant(k)).collect();
    let [x, y] = [(); 2].map(|()| checker.variable(Sort::BitVec(2)));
    let [[signed_x, unsigned_x], [signed_y, unsigned_y]] = [x, y]
        .map(|word| [Op::SignExtend(2), Op::ZeroExtend(2)].map(|op| checker.apply(op, &[word])));
    let [negative, positive] =
        [10, 1].map(|offset| checker.apply(Op::BvAdd, &[unsigned_y, all[offset]]));
    let others = [signed_y, negative, positive, all[1], all[3], all[13]];
    let ops = operations(format(2, 2), 4);
    let mut words = checker.combine(&ops, mode, &others, &[signed_x, unsigned_x, negative]);
    let condition = checker.variable(Sort::Bool);
    words.extend(others.map(|other| checker.apply(Op::Ite, &[condition, unsigned_x, other])));
    let cuts = [(3, 0), (4, 1), (5, 2), (7, 4)].map(|(high, low)| Op::Extract { high, low });
    words.extend(checker.combine(&cuts, mode, &[], &words));
    words.retain(|&word| *checker.rewriter.sort(word) == Sort::BitVec(4));
    let comparisons = [Op::Equal, Op::BvUlt, Op::BvUle, Op::BvSlt, Op::BvSle];
    checker.combine(&comparisons, mode, &[&all[..], &others].concat(), &words);
}

fn boolean_rules(checker: &mut Checker, mode: TermId) {
    let [a, b] = [(); 2].map(|()| checker.variable(Sort::Bool));
    let mut pool =
        vec![a, b, checker.constant(true), checker.constant(false), checker.apply(Op::Not, &[a])];
    let c = checker.variable(Sort::Bool);
    pool.push(checker.apply(Op::Ite, &[a, b, c]));
    checker.combine(&operations(format(2, 2), 2), mode, &pool, &pool);
    for choice in 0..pool.len().pow(3) {
        let args =
            [1, pool.len(), pool.len().pow(2)].map(|stride| pool[choice / stride % pool.len()]);
        for op in [Op::Ite, Op::And, Op::Or, Op::Distinct] {
            checker.apply(op, &args);
        }
    }
}

#[test]
fn every_rule_of_the_core_set_fires_and_keeps_every_value() {
    check_every_rule(RuleSet::Core);
}

#[test]
fn every_rule_of_the_source_set_fires_and_keeps_every_value() {
    check_every_rule(RuleSet::Source);
}

fn check_every_rule(rule_set: RuleSet) {
    let mut checker = Checker { rewriter: Rewriter::new(rule_set), ..Checker::default() };
    let mut modes = Rounding::ALL.map(|mode| checker.constant(mode)).to_vec();
    modes.push(checker.variable(Sort::Rounding));
    for &mode in &modes {
        float_rules(&mut checker, format(2, 3), mode);
    }
    float_rules(&mut checker, format(3, 3), modes[0]);
    word_rules(&mut checker, modes[0]);
    range_rules(&mut checker, modes[0]);
    boolean_rules(&mut checker, modes[0]);

    let all = operations(format(2, 2), 4).into_iter().flat_map(|op| table::rules(rule_set, op));
    let idle: Vec<_> =
        all.map(|rule| rule.name).filter(|name| !checker.fired.contains(name)).collect();
    assert!(idle.is_empty(), "no term matched {idle:?}");
}

#[test]
fn a_product_of_extended_words_cannot_overflow() {
    for rule_set in [RuleSet::Core, RuleSet::Source] {
        let mut rw = Rewriter::new(rule_set);
        let mut exceeds = |extend: fn(u32) -> Op, width: u32, limit: u64| {
            let factors = [(); 2].map(|()| rw.variable(Sort::BitVec(width)));
            let factors = factors.map(|factor| rw.make(extend(128 - width), &[factor]));
            let sides = [rw.word(128, limit), rw.make(Op::BvMul, &factors)];
            let comparison = rw.make(Op::BvSlt, &sides);
            rw.truth(comparison)
        };
        assert_eq!(exceeds(Op::SignExtend, 32, 1 << 62), Some(false));
        assert_eq!(exceeds(Op::SignExtend, 32, (1 << 62) - 1), None);
        assert_eq!(exceeds(Op::ZeroExtend, 32, u64::MAX), Some(false));
        assert_eq!(exceeds(Op::SignExtend, 64, u64::MAX), None);
        assert_eq!(exceeds(Op::ZeroExtend, 64, u64::MAX), None);
    }
}

#[test]
fn the_test_of_a_counter_that_has_passed_zero_stays_open_under_the_source_rules() {
    let mut rw = Rewriter::new(RuleSet::Source);
    let (count, mask, passes) = (rw.variable(Sort::BitVec(8)), rw.word(8, 3), rw.word(8, 5));
    let start = rw.make(Op::BvAnd, &[count, mask]);
    let counter = rw.make(Op::BvSub, &[start, passes]);
    let promoted = rw.make(Op::ZeroExtend(24), &[counter]);
    for (op, word) in [(Op::Equal, counter), (Op::BvUlt, counter), (Op::BvSlt, promoted)] {
        let zero = rw.word(rw.width(word), 0);
        let test = rw.make(op, &[zero, word]);
        assert_eq!(rw.truth(test), None, "{op:?}");
    }
}

#[test]
fn a_flag_is_found_under_any_number_of_masks() {
    let mut rw = Rewriter::new(RuleSet::Source);
    let (register, flag, other) = (rw.variable(Sort::BitVec(8)), rw.word(8, 1), rw.word(8, 2));
    let set = rw.make(Op::BvOr, &[register, flag]);
    let later = (0..1000).fold(set, |word, _| rw.make(Op::BvOr, &[word, other]));
    assert_eq!(rw.bits(later, 0, 1), rw.word(1, 1));
}

#[test]
fn rules_stay_shallow_on_deep_terms() {
    let mut rw = Rewriter::default();
    let bits: Vec<_> = (0..50_000).map(|_| rw.variable(Sort::BitVec(1))).collect();
    let word = bits.iter().copied().reduce(|word, bit| rw.make(Op::Concat, &[bit, word])).unwrap();
    let lowest = rw.bits(word, 0, 1);
    assert_eq!(*rw.sort(lowest), Sort::BitVec(1));
    assert!(rw.len() < 101_000);
}
