//! Wires that are cut down by bounds.

use fastrand::Rng;

use super::samples::*;
use super::simulate::{check_with, holds, simulate};
use crate::engine::blast::circuit::Circuit;
use crate::engine::blast::narrow::narrow;
use crate::engine::blast::wires::Wires;
use crate::graph::Domain;
use crate::{Op, Sort, Value};

fn contains(domain: &Domain, value: &Value) -> bool {
    ordinal(value).map_or(domain.nan, |ordinal| domain.contains(&ordinal))
}

/// Every domain of the sort but the empty one.
fn all_domains(sort: &Sort) -> Vec<Domain> {
    let values = all_values(sort);
    let mut domains: Vec<_> = (0..values.len())
        .flat_map(|high| (0..=high).map(move |low| [low, high]))
        .map(|ends| hull(ends.map(|end| &values[end])))
        .filter(|domain| !domain.nan)
        .collect();
    if let Sort::Float(_) = sort {
        let ranges = domains.iter().map(|domain| domain.range).chain([None]);
        domains.extend(ranges.map(|range| Domain { range, nan: true }).collect::<Vec<_>>());
    }
    domains
}

#[test]
fn every_domain_keeps_its_members_and_no_others() {
    let formats = [(2, 2), (2, 4), (3, 3), (4, 2)].map(|(e, p)| Sort::Float(format(e, p)));
    for sort in formats.into_iter().chain([Sort::Bool, Sort::Rounding, Sort::BitVec(5)]) {
        let lists = [all_values(&sort)];
        let cases = product(&lists);
        for domain in all_domains(&sort) {
            let mut g = Circuit::new();
            let variable = Wires::variable(&g, &sort);
            let narrowed = narrow(&g, variable.clone(), &domain);
            let required = g.finish().unwrap().required;
            let values = simulate(&g, &[variable], &cases);
            for (lane, value) in lists[0].iter().enumerate() {
                let is_set = |bit| values.get(lane, bit);
                let allowed = required.iter().all(|&bit| is_set(bit));
                assert_eq!(allowed, contains(&domain, value), "{value:?} in {domain:?}");
                assert!(!allowed || holds(&narrowed, value, is_set), "{value:?} in {domain:?}");
            }
        }
    }
}

fn check_within(op: Op, domains: &[Domain], cases: &[Vec<&Value>]) {
    check_with(op, cases, |g, place, value| {
        let variable = Wires::variable(g, &value.sort());
        [variable.clone(), narrow(g, variable, &domains[place])]
    });
}

/// Narrow ranges fold the circuits of a term's readers in ways of their own.
#[test]
fn operations_on_all_members_of_domains() {
    let rng = &mut Rng::with_seed(1);
    let mut all = word_operations(4);
    for from in [format(2, 2), format(2, 4), format(3, 3), format(4, 2)] {
        all.extend(float_operations(from));
        all.extend([2, 5].into_iter().flat_map(|width| integer_conversions(from, width)));
        let sorts = vec![Sort::Rounding, Sort::Float(from)];
        all.extend([format(2, 3), format(4, 4)].map(|to| (Op::FpConvert(to), sorts.clone())));
    }
    for (op, sorts) in all {
        let choices: Vec<_> = sorts.iter().map(|s| (all_domains(s), all_values(s))).collect();
        for _ in 0..if op == Op::FpFma { 12 } else { 100 } {
            let domains: Vec<_> =
                choices.iter().map(|(all, _)| *rng.choice(all).unwrap()).collect();
            let members = domains.iter().zip(&choices).map(|(domain, (_, values))| {
                values.iter().filter(|value| contains(domain, value)).cloned().collect()
            });
            check_within(op, &domains, &product(&members.collect::<Vec<_>>()));
        }
    }
}

#[test]
fn operations_on_edge_samples_within_their_hull() {
    let rng = &mut Rng::with_seed(2);
    let formats = [crate::Format::BINARY16, crate::Format::BINARY32];
    let operations = |format| [float_operations(format), integer_conversions(format, 32)].concat();
    for (op, sorts) in formats.into_iter().flat_map(operations) {
        for _ in 0..40 {
            let mut pair = |sort| vec![edge_value(rng, sort), edge_value(rng, sort)];
            let lists: Vec<_> = sorts.iter().map(&mut pair).collect();
            check_within(op, &lists.iter().map(hull).collect::<Vec<_>>(), &product(&lists));
        }
    }
}
