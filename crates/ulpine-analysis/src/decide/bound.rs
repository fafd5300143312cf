//! The invariant behind a proof, in the user's names.

use ulpine::{Float, Rounding};
use ulpine_filter::Interval;
use ulpine_ir::source::Span;
use ulpine_ir::types::Type;
use ulpine_term::expr::{Expr, Sort, decode};

use super::thresholds;
use crate::machine::Trace;
use crate::number::Number;

/// A float's bound is rounded outward to this many digits.
const DIGITS: usize = 5;

/// The range of a number that an endless loop, or a sequence of steps, changes.
#[derive(Clone)]
pub struct Bound {
    /// The loop.
    pub at: Span,
    pub name: String,
    ty: Type,
    ends: [u128; 2],
    pub may_be_nan: bool,
}

impl Bound {
    /// The least and the greatest value.
    pub fn ends(&self) -> [Number; 2] {
        self.ends.map(|bits| Number::new(&self.ty, bits))
    }
}

impl PartialEq for Bound {
    fn eq(&self, other: &Bound) -> bool {
        (self.at, &self.name, self.ends, self.may_be_nan)
            == (other.at, &other.name, other.ends, other.may_be_nan)
    }
}

impl Trace {
    /// What is known of the values that a formula uses, and of what the steps return.
    pub(super) fn invariant_for(&self, formula: Expr, facts: Expr) -> Vec<Bound> {
        let is_lasting = |(cut, _): &(usize, usize)| self.cuts[*cut].members.is_some();
        if facts == Expr::TRUE || !self.ranges.keys().any(is_lasting) {
            return Vec::new();
        }
        let cone = self.graph.cone(&[formula]);
        let is_used = |node: Expr| {
            node.is_node() && cone.binary_search_by_key(&node.order(), |it| it.order()).is_ok()
        };
        let bound = |(&(cut, position), range): (&(usize, usize), &Interval<i128>)| {
            let cut = &self.cuts[cut];
            let member = cut.members.as_ref()?[position].as_ref()?;
            let (name, sort) = (member.name(&self.inputs), cut.assumed[0].values[position].sort);
            let matters = cut.assumed.iter().any(|head| is_used(head.values[position]));
            let ends = ends(sort, &member.ty, range).filter(|_| matters || name.contains("()"))?;
            Some(Bound { at: cut.at, name, ty: member.ty.clone(), ends, may_be_nan: range.nan })
        };
        self.ranges.iter().filter_map(bound).collect()
    }
}

/// `None` if the range says nothing.
fn ends(sort: Sort, ty: &Type, range: &Interval<i128>) -> Option<[u128; 2]> {
    let (least, most) = range.range?;
    let [low, high] = [least, most].map(|key| thresholds::constant(sort, key));
    if let Some(int) = ty.int() {
        let is_all = (least, most) == (-1 << (int.bits - 1), !(-1 << (int.bits - 1)));
        // The keys are signed, so such a range is in two pieces for an unsigned type.
        let is_split = !int.signed && least < 0 && most >= 0;
        return (!is_all && !is_split).then_some([low.constant()?, high.constant()?]);
    }
    let Sort::Float(format) = sort else { return None };
    let [low, high] = [decode(format, low.constant()?), decode(format, high.constant()?)];
    let is_all = range.nan && (low.to_f64(), high.to_f64()) == (f64::NEG_INFINITY, f64::INFINITY);
    let ends = [shortened(&low, -1.0), shortened(&high, 1.0)].map(|end| Expr::float(&end));
    (!is_all).then_some([ends[0].constant()?, ends[1].constant()?])
}

/// A float with few digits that is no nearer than this one, in this direction.
fn shortened(end: &Float, direction: f64) -> Float {
    let exact = end.to_f64();
    let near = |units: f64| {
        let moved = exact + direction * units * exact.abs() * 10f64.powi(-(DIGITS as i32));
        let decimal: f64 = format!("{moved:.*e}", DIGITS - 1).parse().ok()?;
        let float = Float::from(decimal).convert(end.format(), Rounding::NearestEven);
        (float.to_f64().is_finite() && direction * (float.to_f64() - exact) >= 0.0).then_some(float)
    };
    (0..=10).find_map(|units| near(units.into())).unwrap_or_else(|| end.clone())
}
