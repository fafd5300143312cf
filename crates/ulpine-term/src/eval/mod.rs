//! The meaning of terms. Every model is checked here, and every engine is tested against it.

mod bit_vec;
mod float;
pub mod packed;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::term::{TermId, TermKind, Terms};
use crate::{Array, Model, Op, Sort, Value};

pub use float::{integer_range, is_open};

/// `op` on values of fitting sorts.
///
/// Where the standard leaves the result open, this gives a fixed one: the nearest end of the
/// range for a conversion to an integer (zero for NaN), the positive quiet NaN for an
/// encoding, and the first argument for a minimum or maximum. The engines work with this
/// total meaning; lowering adds the freedom.
pub fn apply(op: Op, args: &[&Value]) -> Value {
    let truth = |place: usize| *args[place].boolean();
    match op {
        Op::Not => (!truth(0)).into(),
        Op::And => (0..args.len()).all(truth).into(),
        Op::Or => (0..args.len()).any(truth).into(),
        Op::Xor => (truth(0) != truth(1)).into(),
        Op::Implies => (!truth(0) || truth(1)).into(),
        Op::Equal => (args[0] == args[1]).into(),
        Op::Distinct => (args.iter().collect::<FxHashSet<_>>().len() == args.len()).into(),
        Op::Ite => args[if truth(0) { 1 } else { 2 }].clone(),
        Op::Select => args[0].array().get(args[1]).clone(),
        Op::Store => store(args[0].clone(), args[1], args[2]),
        Op::FpFromBits(_) => float::apply(op, args),
        _ if matches!(args[0], Value::BitVec(_)) => bit_vec::apply(op, args),
        _ => float::apply(op, args),
    }
}

fn store(mut array: Value, index: &Value, element: &Value) -> Value {
    if let Value::Array(array) = &mut array {
        array.set(index.clone(), element.clone());
    }
    array
}

/// What may end a long evaluation.
pub trait Limit {
    type Reason;

    /// Called before each term is evaluated.
    fn poll(&self) -> Result<(), Self::Reason>;
}

pub struct Unlimited;

impl Limit for Unlimited {
    type Reason = std::convert::Infallible;

    fn poll(&self) -> Result<(), Self::Reason> {
        Ok(())
    }
}

/// The value of each root under `model`.
pub fn evaluate<L: Limit>(
    terms: &Terms,
    model: &Model,
    roots: &[TermId],
    limit: &L,
) -> Result<Vec<Value>, L::Reason> {
    let cone = terms.cone(roots);
    // A value is dropped after its last use, so that a chain of stores changes one array.
    let mut last_use: FxHashMap<TermId, Option<TermId>> = FxHashMap::default();
    for &term in &cone {
        last_use.extend(terms[term].args.iter().map(|&arg| (arg, Some(term))));
    }
    last_use.extend(roots.iter().map(|&root| (root, None)));

    let mut values: FxHashMap<TermId, Value> = FxHashMap::default();
    for &term in &cone {
        limit.poll()?;
        let node = &terms[term];
        let args: SmallVec<[Value; 4]> = node.args.iter().map(|arg| values[arg].clone()).collect();
        for arg in node.args.iter().filter(|&arg| last_use[arg] == Some(term)) {
            values.remove(arg);
        }
        values.insert(term, step(&node.kind, &node.sort, args, model));
    }
    Ok(roots.iter().map(|root| values[root].clone()).collect())
}

fn step(kind: &TermKind, sort: &Sort, mut args: SmallVec<[Value; 4]>, model: &Model) -> Value {
    let or_zero = |value: Option<&Value>| value.cloned().unwrap_or_else(|| Value::zero(sort));
    match kind {
        TermKind::Constant(value) => value.clone(),
        TermKind::Variable(variable) => or_zero(model.variables.get(variable)),
        TermKind::Call(function) => {
            or_zero(model.functions.get(function).and_then(|table| table.get(args.as_slice())))
        }
        TermKind::Fill => {
            let Sort::Array(parts) = sort else { unreachable!("a fill is an array") };
            Array::filled(&parts.0, args.remove(0)).into()
        }
        TermKind::Apply(Op::Store) => store(args.remove(0), &args[0], &args[1]),
        TermKind::Apply(op) => {
            let borrowed: SmallVec<[&Value; 4]> = args.iter().collect();
            let table = model.open_results.get(op).filter(|_| is_open(*op, &borrowed));
            let chosen = table.and_then(|table| table.get(args.as_slice()));
            chosen.cloned().unwrap_or_else(|| apply(*op, &borrowed))
        }
    }
}
