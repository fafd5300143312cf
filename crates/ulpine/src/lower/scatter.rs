//! Gives random values to variables that an engine left equal.
//!
//! Engines give an index that is free the same value as every other, and a lemma moves it no
//! further than it must. So `n` reads would take some `n` rounds to separate, where random values
//! separate them at once.

use fastrand::Rng;

use super::tuning::SCATTER_REPAIRS;
use crate::eval::Limit;
use crate::limits::{Limits, Reason};
use crate::term::{TermId, Terms};
use crate::{BitVec, Float, Model, UBig, Value, eval};

/// Another model of the conjuncts in `goal`, in which the low `bits` of the variables in the
/// `broken` lemmas are random wherever the goal allows.
pub(super) fn scatter(
    core: &Terms,
    goal: &[TermId],
    found: &Model,
    broken: &[TermId],
    bits: u32,
    rng: &mut Rng,
    limits: &Limits,
) -> Result<Option<Model>, Reason> {
    let variables =
        |roots: &[TermId]| core.cone(roots).into_iter().filter(|&t| core.is_variable(t));
    let mut moved = found.clone();
    for variable in variables(broken) {
        limits.poll()?;
        let noise = UBig::from(rng.u64(..1 << bits));
        let value =
            moved.variables.entry(variable).or_insert_with(|| Value::zero(core.sort(variable)));
        match value {
            Value::BitVec(word) => *word = BitVec::wrapping(word.width(), word.unsigned() ^ noise),
            Value::Float(float) => {
                *float = Float::from_bits(float.format(), &(float.to_bits() ^ noise))
            }
            _ => {}
        }
    }

    for _ in 0..SCATTER_REPAIRS {
        let values = eval::evaluate(core, &moved, goal, limits)?;
        let failed = goal.iter().zip(values).filter(|(_, value)| !value.boolean());
        let failed: Vec<_> = failed.map(|(&conjunct, _)| conjunct).collect();
        if failed.is_empty() {
            return Ok(Some(moved));
        }
        for variable in variables(&failed) {
            match found.variables.get(&variable) {
                Some(value) => moved.variables.insert(variable, value.clone()),
                None => moved.variables.remove(&variable),
            };
        }
    }
    Ok(None)
}
