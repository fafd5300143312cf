//! The ranges of the state that the proofs about an endless loop, or about `--step`, rest on.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};
use ulpine_analysis::check::Program;
use ulpine_analysis::decide::Proof;

use super::value::value_of;
use super::wording::printable;
use super::{Report, Value};

/// A range that holds at the head of a loop from its third pass on, or after two or more steps.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Bound {
    name: String,
    min: Value,
    max: Value,
    /// The two in decimal.
    decimals: [String; 2],
    nan: bool,
    /// The loop, as `a.c:7`. That of `--step` has no place.
    #[serde(default, rename = "loop", skip_serializing_if = "Option::is_none")]
    place: Option<String>,
}

pub(super) fn of(program: &Program, proofs: &[&Proof]) -> Vec<Bound> {
    let (sources, mut all) = (&program.sources, Vec::new());
    let driver = program.environment.sequence.as_ref().map(|it| &program.functions[it.driver.0]);
    for bound in proofs.iter().flat_map(|proof| &proof.invariant) {
        let ends = bound.ends();
        let (Some(min), Some(max)) = (value_of(&ends[0]), value_of(&ends[1])) else { continue };
        let place = || format!("{}:{}", sources.name(bound.at.file), sources.line_number(bound.at));
        let new = Bound {
            name: bound.name.clone(),
            min,
            max,
            decimals: ends.map(|end| end.to_string()),
            nan: bound.may_be_nan,
            place: driver.is_none_or(|driver| driver.span != bound.at).then(place),
        };
        all.extend((!all.contains(&new)).then_some(new));
    }
    all
}

impl Bound {
    fn width(&self) -> (bool, f64) {
        let [min, max] = [0, 1].map(|end| self.decimals[end].parse().unwrap_or(f64::INFINITY));
        (self.nan, max - min)
    }
}

impl Report {
    /// For each loop, a heading and the narrowest range that any proof has for each of its values.
    pub(super) fn invariants(&self) -> Vec<(String, Vec<String>)> {
        let mut loops: IndexMap<_, IndexMap<_, &Bound>> = IndexMap::new();
        for bound in self.goals.iter().flat_map(|goal| &goal.invariant) {
            let known = loops.entry(&bound.place).or_default().entry(&bound.name).or_insert(bound);
            if bound.width() < known.width() {
                *known = bound;
            }
        }
        let line = |Bound { name, decimals: [min, max], nan, .. }: &Bound| {
            printable(&format!("{min} <= {name} <= {max}{}", if *nan { ", or NaN" } else { "" }))
        };
        let section = |(place, bounds): (&Option<String>, IndexMap<_, &Bound>)| {
            let heading = match place {
                Some(place) => {
                    format!("Invariant of the loop at {place}, after two passes or more")
                }
                None => "Invariant, after two steps or more".to_owned(),
            };
            (printable(&heading), bounds.into_values().map(line).collect())
        };
        loops.into_iter().map(section).collect()
    }
}
