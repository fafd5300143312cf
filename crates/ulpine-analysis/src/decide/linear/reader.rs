//! Reads the floats of a formula as affine forms. What is not affine is a leaf, with its range.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::smallvec;
use ulpine::{Class, Format, Op, Rounding};
use ulpine_term::expr::{Expr, Sort, decode};

use super::form::{Form, FormId, Forms, Operands, Source};
use super::tuning::CONDITION_DEPTH;
use crate::formula::Enclosures;
use crate::machine::Trace;

/// The outcomes of some conditions.
pub(super) type Mode = Vec<(Expr, bool)>;

pub(super) struct Reading {
    pub forms: Forms,
    /// For each float that has a form, that and whether it follows from the state.
    pub floats: FxHashMap<Expr, (FormId, bool)>,
    /// The ranges that the forms rest on.
    pub premises: Enclosures,
    /// The last choice between values that the mode leaves open and no range covers.
    pub open: Option<Expr>,
}

pub(super) struct Reader<'a> {
    pub free: &'a Trace,
    pub states: &'a [Expr],
    pub ranges: &'a Enclosures,
    pub mode: &'a Mode,
}

/// Whether binary64 holds each value of the sort.
pub(in crate::decide) fn fits(sort: Sort) -> bool {
    matches!(sort, Sort::Float(format) if format.precision() <= 53 && format.emax() <= 1023)
}

fn number(constant: Expr) -> Option<f64> {
    let Sort::Float(format) = constant.sort else { return None };
    Some(decode(format, constant.constant()?).to_f64()).filter(|it| it.is_finite())
}

impl Reader<'_> {
    pub(super) fn read(&self, roots: &[Expr]) -> Reading {
        let (forms, (floats, premises, open)) = (Forms::new(self.states.len()), Default::default());
        let mut reading = Reading { forms, floats, premises, open };
        for (symbol, state) in self.states.iter().enumerate().filter(|it| it.1.is_node()) {
            let form = reading.forms.add(Form { centre: 0.0, terms: vec![(symbol, 1.0)] });
            reading.floats.entry(*state).or_insert((form, true));
        }
        let (mut seen, mut waiting) = (FxHashSet::default(), roots.to_vec());
        while let Some(float) = waiting.pop() {
            if fits(float.sort) && !reading.floats.contains_key(&float) && seen.insert(float) {
                waiting.extend(self.parts(float));
            }
        }
        let mut cone = Vec::from_iter(seen);
        cone.sort_unstable_by_key(|float| (float.is_node(), float.order(), float.sort));
        for float in cone {
            let found = self.affine(&mut reading, float).or_else(|| self.leaf(&mut reading, float));
            reading.floats.extend(found.map(|found| (float, found)));
        }
        reading
    }

    /// The floats that this one is an affine form of, if it may be.
    pub(super) fn parts(&self, float: Expr) -> &[Expr] {
        use Op::*;
        match self.free.graph.application(float) {
            Some((Ite, all @ &[condition, ..])) => match self.outcome(condition) {
                Some(holds) => std::slice::from_ref(&all[if holds { 1 } else { 2 }]),
                None if self.is_flush(all) => &all[2..],
                None if self.is_choice(condition, 0) || !self.ranges.contains_key(&float) => {
                    &all[1..]
                }
                None => &[],
            },
            Some((FpAdd | FpSub | FpMul | FpDiv | FpFma | FpConvert(_), all)) => &all[1..],
            Some((FpNeg, all)) => all,
            _ => &[],
        }
    }

    fn outcome(&self, condition: Expr) -> Option<bool> {
        self.mode.iter().find(|(own, _)| *own == condition).map(|(_, holds)| *holds)
    }

    /// Whether a choice with these operands is a part of the build's arithmetic, and not the code's.
    pub(super) fn is_arithmetic(&self, operands: &[Expr]) -> bool {
        self.is_flush(operands) || self.is_choice(operands[0], 0)
    }

    /// Whether the compiler decides it, as it does whether to fuse.
    fn is_choice(&self, condition: Expr, depth: u32) -> bool {
        let Trace { graph, float_choices, .. } = self.free;
        match graph.application(condition) {
            Some((Op::And, all)) => {
                depth < CONDITION_DEPTH && all.iter().any(|it| self.is_choice(*it, depth + 1))
            }
            _ => graph.gap(condition).is_some_and(|gap| float_choices.gaps.contains(gap)),
        }
    }

    /// Whether the operands of a choice put a zero in the place of a value that is no normal one.
    fn is_flush(&self, operands: &[Expr]) -> bool {
        let is_zero = |side: &Expr| number(*side) == Some(0.0);
        matches!(self.free.graph.application(operands[1]), Some((Op::Ite, [_, sides @ ..])) if sides.iter().all(is_zero))
            && self.shows_tiny(operands[0], operands[2], 0)
    }

    fn shows_tiny(&self, condition: Expr, float: Expr, depth: u32) -> bool {
        let (graph, shows) = (&self.free.graph, |it: &Expr| self.shows_tiny(*it, float, depth + 1));
        let is_least = |size: Expr, limit: Expr| {
            matches!(graph.application(size), Some((Op::FpAbs, &[inner])) if inner == float)
                && matches!(float.sort, Sort::Float(format) if number(limit) == Some(least_normal(format)))
        };
        match graph.application(condition).filter(|_| depth < CONDITION_DEPTH) {
            Some((Op::And, all)) => all.iter().any(shows),
            Some((Op::Or, all)) => all.iter().all(shows),
            Some((Op::FpIs(Class::Subnormal), &[tested])) => tested == float,
            Some((Op::FpEq, &[a, b])) => is_least(a, b) || is_least(b, a),
            _ => false,
        }
    }

    fn leaf(&self, reading: &mut Reading, float: Expr) -> Option<(FormId, bool)> {
        let range = match number(float) {
            Some(value) => [value; 2],
            None => *reading.premises.entry(float).or_insert(*self.ranges.get(&float)?),
        };
        Some((reading.ball(float, range), false))
    }

    fn affine(&self, reading: &mut Reading, float: Expr) -> Option<(FormId, bool)> {
        let ((op, operands), Sort::Float(format)) =
            (self.free.graph.application(float)?, float.sort)
        else {
            return None;
        };
        let parts = self.parts(float);
        if op == Op::Ite && parts.len() == 2 && !self.is_choice(operands[0], 0) {
            reading.open = Some(operands[0]);
        }
        let found: Option<Vec<_>> =
            parts.iter().map(|it| reading.floats.get(it).copied()).collect();
        let (ids, follows): (Vec<_>, Vec<_>) = found?.into_iter().unzip();
        let (forms, follows_state) = (&mut reading.forms, follows.contains(&true));
        let is_point = self.ranges.get(&float).is_some_and(|[least, most]| least == most);
        let varies = |id: FormId| !forms[id].terms.is_empty();
        let (exact, sources) = match (op, &ids[..]) {
            _ if is_point && !follows_state => return None,
            (Op::Ite, &[only]) if self.outcome(operands[0]).is_some() => {
                return Some((only, follows_state));
            }
            (Op::Ite, &[kept]) => {
                let flushed = Source::Fixed(least_normal(format));
                let form = forms.with(forms[kept].clone(), flushed, smallvec![(1.0, kept)]);
                return Some((forms.add(form), follows_state));
            }
            (Op::Ite, &[yes, no]) => return Some((either(forms, [yes, no]), follows_state)),
            (Op::FpNeg, &[x]) => {
                let negated = forms[x].zip(&Form::default(), |a, _| -a);
                return Some((forms.add(negated), follows_state));
            }
            (Op::FpConvert(_), &[x]) => (forms[x].clone(), smallvec![(1.0, x)]),
            (Op::FpAdd | Op::FpSub, &[x, y]) => {
                let mix = |a, b| if op == Op::FpAdd { a + b } else { a - b };
                (forms[x].zip(&forms[y], mix), smallvec![(1.0, x), (1.0, y)])
            }
            // Intervals bound a product of inputs better.
            (Op::FpMul | Op::FpDiv, &[_, y]) if !follows_state && varies(y) && varies(ids[0]) => {
                return None;
            }
            (Op::FpMul, &[x, y]) => product(forms, x, y),
            (Op::FpDiv, &[x, _]) => {
                let reciprocal = self.reciprocal(reading, parts[1])?;
                product(&mut reading.forms, x, reciprocal)
            }
            (Op::FpFma, &[x, y, z]) => {
                let (product, mut sources) = product(forms, x, y);
                let product = forms.add(product);
                sources.extend([(1.0, product), (1.0, z)]);
                (forms[product].zip(&forms[z], |a, b| a + b), sources)
            }
            _ => return None,
        };
        let (forms, ulps) = (&mut reading.forms, ulps_of(op, operands, format));
        let rounding = Source::Rounding { exact: forms.add(exact.clone()), format, ulps };
        let rounded = forms.with(exact, rounding, sources);
        Some((forms.add(rounded), follows_state))
    }

    fn reciprocal(&self, reading: &mut Reading, divisor: Expr) -> Option<FormId> {
        let range = number(divisor).map(|value| [value; 2]);
        let range @ [least, most] = range.or_else(|| self.ranges.get(&divisor).copied())?;
        reading.premises.extend(divisor.is_node().then_some((divisor, range)));
        let ends = [(1.0 / most).next_down(), (1.0 / least).next_up()];
        (least > 0.0 || most < 0.0).then(|| reading.ball(divisor, ends))
    }
}

impl Reading {
    pub(super) fn form(&self, float: Expr) -> Option<&Form> {
        self.floats.get(&float).map(|(id, _)| &self.forms[*id])
    }

    fn ball(&mut self, node: Expr, [least, most]: [f64; 2]) -> FormId {
        let mut form = Form { centre: least.midpoint(most), terms: Vec::new() };
        if least != most {
            let radius = (most - form.centre).max(form.centre - least).next_up();
            form = self.forms.with(form, Source::Leaf { node, radius }, Operands::new());
        }
        self.forms.add(form)
    }
}

fn least_normal(format: Format) -> f64 {
    2f64.powi(format.emin() as i32)
}

/// How far rounding may move the result, in ULPs. The first operand is the mode.
fn ulps_of(op: Op, operands: &[Expr], format: Format) -> f64 {
    let is_power =
        |it: &Expr| number(*it).is_some_and(|it| it.is_normal() && it.to_bits() << 12 == 0);
    let is_exact = match (op, operands[1].sort) {
        (Op::FpMul, _) => operands[1..].iter().any(is_power),
        (Op::FpDiv, _) => is_power(&operands[2]),
        (Op::FpConvert(_), Sort::Float(from)) => from.precision() <= format.precision(),
        _ => false,
    };
    match operands[0] == Expr::rounding(Rounding::NearestEven) {
        _ if is_exact => 0.0,
        true => 0.5,
        false => 1.0,
    }
}

/// With centres `c` and `d`: `x * y = d * x + c * (y - d) + (x - c) * (y - d)`.
fn product(forms: &mut Forms, x: FormId, y: FormId) -> (Form, Operands) {
    let (c, d) = (forms[x].centre, forms[y].centre);
    let mut form = Form { centre: c * d, ..forms[x].zip(&forms[y], |a, b| d * a + c * b) };
    if !forms[x].terms.is_empty() && !forms[y].terms.is_empty() {
        form = forms.with(form, Source::Product([x, y]), Operands::new());
    }
    (form, smallvec![(d.abs(), x), (c.abs(), y)])
}

/// What the two have in common, and a symbol for the rest of one or the other. For a sum that is
/// fused or not, the rest is the rounding errors of the one way or of the other.
fn either(forms: &mut Forms, sides: [FormId; 2]) -> FormId {
    let nearer_zero = |a: f64, b: f64| a.clamp(b.min(0.0), b.max(0.0));
    let common = forms[sides[0]].zip(&forms[sides[1]], nearer_zero);
    let rests = sides.map(|side| forms.add(forms[side].zip(&common, |a, b| a - b)));
    let form =
        forms.with(common, Source::Either(rests), sides.iter().map(|it| (1.0, *it)).collect());
    forms.add(form)
}
