//! Infers a range for each number that a loop changes.
//!
//! Each range starts empty. The solver is asked for a state that breaks one, given that all of them
//! held at the heads before, and the range is widened to take that state in. When no such state is
//! left, the ranges hold by induction. So only the last answers are trusted, and those are proofs.

use rustc_hash::{FxHashMap, FxHashSet};
use ulpine::{Class, Op};
use ulpine_filter::Interval;
use ulpine_ir::ProbeId;
use ulpine_term::expr::{Expr, Sort};

use super::thresholds::{self, Thresholds};
use super::{Inquiry, Search};
use crate::budget::{Meter, Work};
use crate::formula::{Graph, Model, Outcome, Question, Session};
use crate::machine::{Cut, Head, Trace};

/// One query gets this part of the work. A bound that is harder to prove is widened instead.
const QUERY_PART: Work = 8;

/// What is claimed of one of a cut's values.
struct Range {
    position: usize,
    sort: Sort,
    /// By the keys of [`thresholds::key`].
    values: Interval<i128>,
    widenings: [u32; 2],
}

/// A way to lie outside a range.
#[derive(Clone, Copy)]
enum Violation {
    /// Beyond the end with this index.
    End(usize),
    Nan,
}

struct Inference<'a> {
    search: &'a Search<'a>,
    graph: &'a mut Graph,
    /// What has been proved of the filters.
    known: Expr,
    /// The cuts that matter, each with the ranges of the values that do.
    claims: Vec<(&'a Cut, Vec<Range>)>,
    thresholds: FxHashMap<Sort, Thresholds>,
    refuted: FxHashSet<(Expr, Expr)>,
    session: Session,
    meter: &'a Meter,
    /// The most that one query may take.
    work: Work,
}

/// What holds at some cuts.
pub(super) struct Inferred {
    /// `None` if nothing was found before the budget ran out.
    pub facts: Option<Expr>,
    /// More work would find no more.
    pub is_finished: bool,
}

impl Search<'_> {
    /// What holds at the cuts that these probes hang on. Filters come first, as their ranges are not
    /// inductive, and the probes that their worst inputs reach are settled here.
    pub(super) fn infer(
        &self,
        free: &mut Trace,
        inquiry: &mut Inquiry,
        probes: &[ProbeId],
        meter: &Meter,
    ) -> Inferred {
        let reach = |probe: &ProbeId| (*probe, free.reach(self.entry.program, *probe).at_all);
        let mut open: Vec<_> = probes.iter().map(reach).collect();
        let goals = |open: &[(ProbeId, Expr)]| Vec::from_iter(open.iter().map(|(_, goal)| *goal));
        free.ranges.clear();
        let filters = self.bound_filters(free, &goals(&open), meter);
        let known = filters.iter().fold(Expr::TRUE, |all, one| free.graph.and(all, one.facts));
        let mut is_finished = !meter.left().is_spent();
        if !filters.is_empty() {
            let question = Question { given: known, ..self.question(Expr::TRUE, meter) };
            let is_refuted = Session::default().screen(&free.graph, &question, &goals(&open));
            open = open.into_iter().zip(is_refuted).filter(|it| !it.1).map(|it| it.0).collect();
            let part = Meter::new(meter.left().share(2));
            let mut take = |run: &_| inquiry.settle(self, run);
            filters.iter().try_for_each(|it| self.drive(free, it, &goals(&open), &part, &mut take));
            meter.charge(part.spent().work);
            open.retain(|(probe, _)| inquiry.open.contains_key(probe));
            is_finished &= open.is_empty() || !part.left().is_spent();
        }
        let facts = self.infer_ranges(free, &goals(&open), known, meter);
        let is_finished = is_finished && facts.is_some();
        Inferred { facts: facts.or((known != Expr::TRUE).then_some(known)), is_finished }
    }

    /// What is `known`, and the ranges that these formulas hang on, unless the budget runs out.
    fn infer_ranges(
        &self,
        free: &mut Trace,
        goals: &[Expr],
        known: Expr,
        meter: &Meter,
    ) -> Option<Expr> {
        let (work, constants) = (meter.left().expected_work() / QUERY_PART, self.constants());
        let claims = relevant(&free.graph, &free.cuts, goals);
        let mut thresholds = FxHashMap::default();
        for Range { sort, .. } in claims.iter().flat_map(|(_, ranges)| ranges) {
            thresholds.entry(*sort).or_insert_with(|| Thresholds::new(*sort, &constants));
        }
        let (graph, refuted, session) = (&mut free.graph, FxHashSet::default(), Session::default());
        let mut inference = Inference {
            search: self,
            graph,
            known,
            claims,
            thresholds,
            refuted,
            session,
            meter,
            work,
        };
        // Widening one cut's ranges weakens what was proved of the others.
        while inference.sweep()? {}
        for (cut, ranges) in &inference.claims {
            let number = free.cuts.iter().position(|other| other.passed == cut.passed)?;
            for Range { position, values, .. } in ranges {
                let held = free.ranges.entry((number, *position)).or_insert(*values);
                *held = held.intersect(values);
            }
        }
        Some(inference.facts(goals))
    }
}

/// The cuts and values that the goals depend on, and those that these depend on in turn.
fn relevant<'a>(graph: &Graph, cuts: &'a [Cut], goals: &[Expr]) -> Vec<(&'a Cut, Vec<Range>)> {
    let (mut cone, mut roots) = (FxHashSet::default(), goals.to_vec());
    let positions = |cut: &Cut, cone: &FxHashSet<Expr>| -> Vec<usize> {
        let unknowns = cut.assumed.iter().take(1).flat_map(|head| head.values.iter().enumerate());
        let used = unknowns.filter(|(_, value)| cone.contains(&cut.passed) && cone.contains(value));
        used.map(|(position, _)| position).collect()
    };
    while let more = graph.cone_until(&roots, |node| cone.contains(&node))
        && !more.is_empty()
    {
        cone.extend(more);
        roots.clear();
        for cut in cuts {
            for position in positions(cut, &cone) {
                roots.extend(cut.shown.iter().flat_map(|head| [head.when, head.values[position]]));
            }
        }
    }
    let claim = |cut: &'a Cut| {
        let empty = |position: usize| {
            let sort = cut.assumed[0].values[position].sort;
            Range {
                position,
                sort,
                values: Interval { range: None, nan: false },
                widenings: [0; 2],
            }
        };
        (cut, Vec::from_iter(positions(cut, &cone).into_iter().map(empty)))
    };
    cuts.iter().map(claim).filter(|(_, ranges)| !ranges.is_empty()).collect()
}

impl Inference<'_> {
    /// Makes each cut's ranges hold at its heads in turn, and says whether any had to be widened.
    fn sweep(&mut self) -> Option<bool> {
        let mut widened = false;
        for claim in 0..self.claims.len() {
            let cut = self.claims[claim].0;
            let (before, after) = cut.shown.split_at(cut.shown.len() - 1);
            for heads in [before, after] {
                while self.widen(claim, heads)? {
                    widened = true;
                }
            }
        }
        Some(widened)
    }

    /// Widens some range, unless all are proved at these heads.
    fn widen(&mut self, claim: usize, heads: &[Head]) -> Option<bool> {
        let mut violations = Vec::new();
        for head in heads {
            for (number, range) in self.claims[claim].1.iter().enumerate() {
                for violation in Violation::ALL {
                    let is_outside = range.formula(violation, head, self.graph);
                    violations.push((self.graph.and(head.when, is_outside), number, violation));
                }
            }
        }
        let any = violations.iter().fold(Expr::FALSE, |any, (one, ..)| self.graph.or(any, *one));
        if let Some(widened) = self.find_counterexample(claim, heads, any)? {
            return Some(widened);
        }
        for (formula, number, violation) in violations {
            match self.find_counterexample(claim, heads, formula)? {
                Some(false) => continue,
                Some(true) => {}
                None => {
                    let range = &mut self.claims[claim].1[number];
                    range.widen_without_model(violation, &self.thresholds[&range.sort]);
                }
            }
            return Some(true);
        }
        let given = self.facts(&[any]);
        self.refuted.insert((any, given));
        Some(false)
    }

    /// Whether a model of the formula widened a range; or, inside the `Some`, `None` if this query
    /// was too hard.
    fn find_counterexample(
        &mut self,
        claim: usize,
        heads: &[Head],
        formula: Expr,
    ) -> Option<Option<bool>> {
        let given = self.facts(&[formula]);
        if formula == Expr::FALSE || self.refuted.contains(&(formula, given)) {
            return Some(Some(false));
        }
        if self.meter.left().is_spent() || self.search.progress.is_stopped() {
            return None;
        }
        let ranges = &mut self.claims[claim].1;
        let values = |head: &Head| {
            Vec::from_iter(
                ranges.iter().map(|range| head.values[range.position]).chain([head.when]),
            )
        };
        let wanted: Vec<_> = heads.iter().flat_map(values).collect();
        let question = Question { work: self.work, ..self.search.question(formula, self.meter) };
        let question = Question { given, wanted: &wanted, ..question };
        Some(match self.session.solve(self.graph, &question, |_| false) {
            Outcome::Unsat => {
                self.refuted.insert((formula, given));
                Some(false)
            }
            Outcome::Sat(model) => include(ranges, heads, &model, &self.thresholds).then_some(true),
            Outcome::Unknown(_) => None,
        })
    }

    /// That the ranges hold past each cut that these formulas hang on.
    fn facts(&mut self, formulas: &[Expr]) -> Expr {
        let cone = self.graph.cone(formulas);
        let is_used =
            |cut: &Cut| cone.binary_search_by_key(&cut.passed.order(), |node| node.order()).is_ok();
        let mut all = self.known;
        for (cut, ranges) in self.claims.iter().filter(|(cut, _)| is_used(cut)) {
            for head in &cut.assumed {
                let mut outside = Expr::FALSE;
                for (range, violation) in
                    ranges.iter().flat_map(|range| Violation::ALL.map(|one| (range, one)))
                {
                    let one = range.formula(violation, head, self.graph);
                    outside = self.graph.or(outside, one);
                }
                let broken = self.graph.and(head.when, outside);
                all = self.graph.and_not(all, broken);
            }
        }
        all
    }
}

/// Widens the ranges to hold the model's values, and says whether that changed any.
fn include(
    ranges: &mut [Range],
    heads: &[Head],
    model: &Model,
    thresholds: &FxHashMap<Sort, Thresholds>,
) -> bool {
    let mut widened = false;
    for head in heads.iter().filter(|head| model.bits(head.when) == 1) {
        for range in &mut *ranges {
            let key = thresholds::key(model.constant(head.values[range.position]));
            widened |= range.include(key, &thresholds[&range.sort]);
        }
    }
    widened
}

impl Violation {
    const ALL: [Violation; 3] = [Violation::Nan, Violation::End(0), Violation::End(1)];
}

impl Range {
    fn ends(&self) -> Option<[i128; 2]> {
        self.values.range.map(Into::into)
    }

    fn formula(&self, violation: Violation, head: &Head, graph: &mut Graph) -> Expr {
        let (value, is_float) = (head.values[self.position], matches!(self.sort, Sort::Float(_)));
        let is_nan =
            if is_float { graph.apply(Op::FpIs(Class::Nan), &[value]) } else { Expr::FALSE };
        match (violation, self.ends()) {
            (Violation::Nan, _) if self.values.nan => Expr::FALSE,
            (Violation::Nan, _) => is_nan,
            (Violation::End(_), None) => graph.not(is_nan),
            (Violation::End(end), Some(ends)) => {
                let mut sides = [thresholds::constant(self.sort, ends[end]); 2];
                sides[end] = value;
                graph.apply(if is_float { Op::FpLt } else { Op::BvSlt }, &sides)
            }
        }
    }

    fn include(&mut self, key: Option<i128>, thresholds: &Thresholds) -> bool {
        let Some(key) = key else { return !std::mem::replace(&mut self.values.nan, true) };
        if self.values.contains(&key) {
            return false;
        }
        let bound = self.values.range.map_or(key, |(_, greatest)| {
            let end = usize::from(key > greatest);
            self.widenings[end] += 1;
            thresholds.beyond(key, end == 1, self.widenings[end] - 1)
        });
        self.values = self.values.hull(&Interval { range: Some((bound, bound)), nan: false });
        true
    }

    /// Widens the range with no model to go by.
    fn widen_without_model(&mut self, violation: Violation, thresholds: &Thresholds) {
        match (violation, self.ends()) {
            (Violation::Nan, _) => self.values.nan = true,
            (Violation::End(_), None) => self.values.range = Some(thresholds.ends().into()),
            (Violation::End(end), Some(ends)) => {
                self.include(Some(ends[end] + if end == 0 { -1 } else { 1 }), thresholds);
                self.widenings[end] += 3;
            }
        }
    }
}
