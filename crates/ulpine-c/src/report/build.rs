//! From the verdicts on probes to the goals of a report.

use std::collections::BTreeSet;

use indexmap::IndexMap;
use ulpine_analysis::analysis::Analysis;
use ulpine_analysis::check::Site;
use ulpine_analysis::decide::{Needs, Plainness, Verdict};
use ulpine_analysis::machine::{Input, Root, Trace};
use ulpine_analysis::number::Number;
use ulpine_ir::source::Span;
use ulpine_ir::{FunctionId, ProbeId, Program};

use super::value::{decimal_of, value_of};
use super::{CallSite, Condition, Excerpt, Goal, Operand, Status};
use crate::suite::Selection;

/// A longer line is a table or generated code, and would be repeated for each goal on it.
pub(super) const MAX_EXCERPT: usize = 400;

/// The goals of one file, in the order of the source.
pub(crate) fn goals(analysis: &Analysis, selection: Option<&Selection>) -> Vec<Goal> {
    let mut sites: Vec<_> = analysis.sites.iter().copied().enumerate().collect();
    sites.sort_by_key(|(_, site)| (site.span.file, site.span.caret));
    let mut needs = Needs::default();
    let goal = |(number, site): (usize, &Site)| {
        let mut goal = unreached(analysis, site);
        let way = match selection {
            Some(selection) => selection.way(number),
            None => analysis.ways_reached(site).next(),
        };
        let first = way.and_then(|way| way.first().copied());
        for &probe in way.into_iter().flatten() {
            if let Some((search, Verdict::Reached(run))) = analysis.verdicts.get(&probe) {
                let test = selection.and_then(|selection| selection.test_for(probe));
                let (search, run) = test.map_or((*search, run), |test| (test.search, &test.run));
                let inputs = if test.is_some() { &run.inputs } else { run.inputs_for(probe) };
                goal.tests.extend(test.map(|test| test.name.clone()));
                goal.add_witness(analysis, search, run, probe, inputs);
                goal.add_calls(
                    &analysis.searches[search].entry,
                    run,
                    test.is_none().then_some(probe),
                );
                let needed = needs.of(&analysis.searches[search], run, site, probe);
                needed.into_iter().for_each(|need| goal.rest_on(need));
            }
        }
        (goal, first)
    };
    let mut goals: Vec<_> = sites.into_iter().map(goal).collect();
    super::cause::group(analysis, &mut goals);
    goals.into_iter().map(|(goal, _)| goal).collect()
}

/// The goal as it stands with no witness: unknown if some way to it is not ruled out.
fn unreached(analysis: &Analysis, site: &Site) -> Goal {
    let is_open = |way: &&Vec<ProbeId>| {
        !way.iter().any(|p| matches!(analysis.verdict(*p), Verdict::Impossible(_)))
    };
    let reason = site.ways.iter().filter(is_open).flatten().find_map(|probe| {
        match analysis.verdict(*probe) {
            Verdict::Unknown(reason) => Some(reason.clone()),
            _ => None,
        }
    });
    let sources = &analysis.program.sources;
    let proof = |probe: &ProbeId| match analysis.verdict(*probe) {
        Verdict::Impossible(proof) if reason.is_none() => Some(proof),
        _ => None,
    };
    let proofs: Vec<_> = site.ways.iter().flatten().filter_map(proof).collect();
    let libm: BTreeSet<_> = proofs.iter().flat_map(|proof| &proof.libm).collect();
    let because = proofs.iter().flat_map(|proof| &proof.because).map(|condition| Condition {
        file: sources.name(condition.at.file).to_owned(),
        line: sources.line_number(condition.at),
        text: sources.text(condition.at),
        holds: condition.holds,
    });
    let because = because.collect();
    let line = sources.line(site.span);
    let (start, end) = (line.marked.start as u32 + 1, line.marked.end as u32 + 1);
    Goal {
        file: sources.name(site.span.file).to_owned(),
        function: analysis.program.functions[site.function.0].name.clone(),
        line: sources.line_number(site.span),
        column: line.caret as u32 + 1,
        kind: site.kind,
        detail: site.detail.clone(),
        status: if reason.is_some() { Status::Unknown } else { Status::Impossible },
        reason,
        rank: None,
        group: None,
        new: None,
        trigger: None,
        extremity: None,
        caveats: Vec::new(),
        relevant: None,
        stack: Vec::new(),
        entry: None,
        inputs: None,
        non_null: Vec::new(),
        decimals: IndexMap::new(),
        sequence: Default::default(),
        other_inputs: None,
        operands: Vec::new(),
        extreme: false,
        tests: Vec::new(),
        source: (line.text.len() <= MAX_EXCERPT).then_some(Excerpt { text: line.text, start, end }),
        rests_on: libm.iter().map(|function| format!("the accuracy of `{function}`")).collect(),
        invariant: super::invariant::of(analysis.program, &proofs),
        because,
        accepted: None,
    }
}

impl Goal {
    pub(crate) fn rest_on(&mut self, basis: String) {
        self.rests_on.extend((!self.rests_on.contains(&basis)).then_some(basis));
    }

    fn add_witness(
        &mut self,
        analysis: &Analysis,
        search: usize,
        run: &Trace,
        probe: ProbeId,
        inputs: &[Input],
    ) {
        let numbers = || inputs.iter().map(|input| (input.name.clone(), input.number()));
        let values =
            numbers().filter_map(|(name, number)| Some((name, value_of(&number)?))).collect();
        if self.status != Status::Reached {
            self.rests_on.clear();
            self.invariant.clear();
        }
        let first = run.reached[&probe].first.as_ref();
        let called = run.libm.iter().take(first.map_or(usize::MAX, |first| first.libm));
        let wrapping = run.wrapped_a_shift().then(|| "a signed left shift that wraps".to_owned());
        for basis in called.map(|function| format!("this machine's `{function}`")).chain(wrapping) {
            self.rest_on(basis);
        }
        if self.status == Status::Reached {
            self.other_inputs = Some(values);
            return;
        }
        (self.status, self.reason, self.inputs) = (Status::Reached, None, Some(values));
        self.decimals =
            numbers().filter_map(|(name, number)| Some((name, decimal_of(&number)?))).collect();
        let is_bare = |(number, input): &(usize, &Input)| {
            matches!(input.number(), Number::Pointer { null: false })
                && inputs.iter().all(|other| other.part.root != Root::Pointee(*number))
        };
        self.non_null = inputs
            .iter()
            .enumerate()
            .filter(is_bare)
            .map(|(_, input)| input.name.clone())
            .collect();
        self.extreme = numbers().any(|(_, number)| number.plainness() != Plainness::Plain);
        let entry = &analysis.searches[search].entry.function().name;
        self.entry = (*entry != self.function).then(|| entry.clone());
        if let Some(finding) = analysis.findings.get(&probe) {
            (self.trigger, self.extremity) = (Some(finding.trigger), Some(finding.extremity.0));
            (self.relevant, self.caveats) =
                (Some(finding.relevant.clone()), finding.caveats.clone());
            self.stack =
                first.map(|first| stack(analysis.program, &first.calls)).unwrap_or_default();
        }
        let shown = first.iter().flat_map(|first| &first.operands);
        for ((text, ty), bits) in analysis.program.probes[probe.0].operands.iter().zip(shown) {
            let is_literal = text.starts_with(|c: char| c.is_ascii_digit())
                && text.chars().all(|c| c.is_alphanumeric() || c == '.');
            let Some(number) = bits.filter(|_| !is_literal).map(|bits| Number::new(ty, bits))
            else {
                continue;
            };
            let operand = value_of(&number).map(|value| Operand {
                text: text.clone(),
                value,
                decimal: decimal_of(&number),
            });
            self.operands.extend(operand.filter(|operand| !self.operands.contains(operand)));
        }
    }
}

/// The first call is that of the entry, which has no place.
fn stack(program: &Program, calls: &[(FunctionId, Span)]) -> Vec<CallSite> {
    let name = |function: FunctionId| program.functions[function.0].name.clone();
    let site =
        |(&(caller, _), &(callee, at)): (&(FunctionId, Span), &(FunctionId, Span))| CallSite {
            file: program.sources.name(at.file).to_owned(),
            function: name(caller),
            line: program.sources.line_number(at),
            column: program.sources.line(at).caret as u32 + 1,
            callee: name(callee),
        };
    let pairs = calls.iter().zip(calls.iter().skip(1));
    pairs.filter(|(_, (_, at))| at.end > at.start).map(site).collect()
}
