//! One file of random functions: built, analysed, run, and the report held to the runs.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::path::Path;

use ulpine_c::{Goal, Kind, Options, Report, Status, Value};

use super::function::Function;
use super::toolchain::{Build, Call, Reply};
use crate::project::Project;

/// As many as `driver.c` has names for.
pub(super) const MOST_FUNCTIONS: u64 = 100;
const ANOMALIES: [Kind; 3] = [Kind::FloatNan, Kind::FloatOverflow, Kind::FloatDivByZero];

#[derive(Debug, Default)]
pub(super) struct Tally {
    pub functions: usize,
    /// The claims that held in a run, and so had to be no proofs.
    pub held: usize,
    pub impossible: usize,
    pub replayed: usize,
    pub unknown: usize,
    pub wrong_proofs: Vec<String>,
    pub wrong_witnesses: Vec<String>,
}

pub(super) struct Batch {
    build: Build,
    project: Project,
    functions: Vec<Function>,
    pub options: Options,
}

fn name(number: usize) -> String {
    format!("f{number:02}")
}

impl Batch {
    /// It is built twice: first to learn the results, and then with claims about them.
    pub(super) fn new(build: Build, seeds: Range<u64>) -> Batch {
        let (project, flushes) = (Project::new(), build.flushing().contains(&true));
        let functions = Vec::from_iter(seeds.map(|seed| Function::new(seed, flushes)));
        let mut options = build.prepare(&project);
        options.functions = (0..functions.len()).map(name).collect();
        options.jobs = 1;
        // These goals are many, so only some functions have them.
        let watched =
            functions.iter().enumerate().filter(|(_, it)| it.is_pinned && it.seed % 4 == 0);
        let kinds = [&ANOMALIES[..], &[Kind::Assertion]].concat();
        let names = watched.map(|(at, _)| name(at));
        let helpers = ["times", "plus", "less", "apart", "add_to", "next"]
            .map(|it| [it.to_owned(), format!("{it}f")]);
        options.function_checks =
            names.chain(helpers.concat()).map(|it| (it, kinds.clone())).collect();
        let batch = Batch { build, project, functions, options };
        batch.compile(|_| None);
        let first = |at: usize| batch.calls(at, &batch.functions[at].inputs[..1]).pop().unwrap();
        let replies = batch.run(&Vec::from_iter((0..batch.functions.len()).map(first)));
        batch.compile(|at| Some(batch.functions[at].decode(replies[at].result)));
        batch
    }

    fn compile(&self, observed: impl Fn(usize) -> Option<f64>) {
        let sources =
            self.functions.iter().enumerate().map(|(at, it)| it.source(&name(at), observed(at)));
        self.build.compile(
            &self.project,
            &format!("#include \"prelude.h\"\n{}", String::from_iter(sources)),
        );
    }

    fn run(&self, calls: &[Call]) -> Vec<Reply> {
        self.build.run(&self.project, calls)
    }

    fn calls(&self, at: usize, inputs: &[([f64; 3], i32)]) -> Vec<Call> {
        let function = &self.functions[at];
        let in_each_mode = |&(floats, n): &([f64; 3], i32)| {
            let (is_double, floats) = (function.is_double, floats.map(|it| function.encode(it)));
            let call = move |&flushes| Call { function: at, is_double, flushes, n, floats };
            self.build.flushing().iter().map(call)
        };
        inputs.iter().flat_map(in_each_mode).collect()
    }

    pub(super) fn judge(&self, tally: &mut Tally) {
        let report = ulpine_c::check(&self.options, &[Kind::Assertion]).unwrap();
        let claims = report.goals.iter().filter(|goal| goal.kind == Kind::Assertion);
        let claims: BTreeMap<_, _> = claims.map(|goal| (goal.line, goal)).collect();
        let count = |status| claims.values().filter(|goal| goal.status == status).count();
        tally.functions += self.functions.len();
        tally.impossible += count(Status::Impossible);
        tally.unknown += count(Status::Unknown);
        self.judge_proofs(&report, &claims, tally);
        self.judge_witnesses(&claims, tally);
    }

    fn judge_proofs(&self, report: &Report, claims: &BTreeMap<u32, &Goal>, tally: &mut Tally) {
        let functions = self.functions.iter().enumerate();
        let calls = Vec::from_iter(functions.flat_map(|(at, it)| self.calls(at, &it.inputs)));
        let mut seen = BTreeSet::new();
        for (call, Reply { line, result }) in calls.iter().zip(self.run(&calls)) {
            if line != 0 && seen.insert(line) {
                tally.held += 1;
                if claims.get(&line).is_none_or(|goal| goal.status == Status::Impossible) {
                    tally.wrong_proofs.push(self.describe(call, &format!("reaches line {line}")));
                }
            }
            // The inputs are finite, so what is not was made in the function or in a helper.
            let (result, name) =
                (self.functions[call.function].decode(result), name(call.function));
            let causes = if result.is_nan() { &ANOMALIES[..1] } else { &ANOMALIES[1..] };
            let explains = |goal: &Goal| {
                (goal.function == name || self.functions[call.function].calls(&goal.function))
                    && causes.contains(&goal.kind)
                    && goal.status != Status::Impossible
            };
            if !result.is_finite()
                && self.options.function_checks.contains_key(&name)
                && !report.goals.iter().any(explains)
            {
                tally.wrong_proofs.push(self.describe(call, &format!("makes {result}")));
            }
        }
    }

    fn judge_witnesses(&self, claims: &BTreeMap<u32, &Goal>, tally: &mut Tally) {
        let is_plain = |goal: &&&Goal| {
            goal.status == Status::Reached
                && serde_json::to_value(goal).unwrap()["rests_on"].is_null()
        };
        let (mut lines, mut calls) = (Vec::new(), Vec::new());
        for goal in claims.values().filter(is_plain) {
            let input = |name| goal.inputs().find(|(its, _)| *its == name).map(|(_, value)| value);
            let floats = ["x", "y", "z"].map(|name| input(name).map_or(0.0, number));
            let n = input("n").map_or(0.0, number) as i32;
            calls.extend(self.calls(goal.function[1..].parse().unwrap(), &[(floats, n)]));
            lines.resize(calls.len(), goal.line);
            tally.replayed += 1;
        }
        for ((call, reply), line) in calls.iter().zip(self.run(&calls)).zip(lines) {
            if reply.line != line {
                let what = format!("reaches line {}, and not {line}", reply.line);
                tally.wrong_witnesses.push(self.describe(call, &what));
            }
        }
    }

    fn describe(&self, call: &Call, what: &str) -> String {
        let function = &self.functions[call.function];
        let [x, y, z] = call.floats.map(|bits| function.decode(bits));
        let (name, flushing) = (name(call.function), if call.flushes { ", flushing," } else { "" });
        format!(
            "{}, seed {}: {name}({x:e}, {y:e}, {z:e}, {}){flushing} {what}",
            self.build.name, function.seed, call.n
        )
    }

    /// Copies the source and its command, so that `ulpine check -p FOLDER` shows the fault again.
    pub(super) fn keep(&self, folder: &Path, faults: &[String]) {
        std::fs::create_dir_all(folder).unwrap();
        let here = self.project.folder();
        for name in ["a.c", "prelude.h", "compile_commands.json"] {
            let text = std::fs::read_to_string(here.join(name)).unwrap();
            let moved = text.replace(here.to_str().unwrap(), folder.to_str().unwrap());
            std::fs::write(folder.join(name), moved).unwrap();
        }
        let subnormals = format!("--subnormals {:?}\n", self.build.subnormals).to_lowercase();
        std::fs::write(folder.join("faults.txt"), subnormals + &faults.join("\n") + "\n").unwrap();
    }
}

/// A witness's value, which for a float is in C's hexadecimal.
fn number(value: &Value) -> f64 {
    let text = match value {
        Value::Signed(number) => return *number as f64,
        Value::Unsigned(number) => return *number as f64,
        Value::Text(text) => text,
        other => panic!("{other:?} is no number"),
    };
    let Some((digits, exponent)) = text.split_once('p') else {
        return if text.contains("nan") { f64::NAN } else { text.parse().unwrap() };
    };
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let significand =
        i64::from_str_radix(&format!("{}{fraction}", &whole[whole.len() - 1..]), 16).unwrap();
    let exponent = exponent.parse::<i32>().unwrap() - 4 * fraction.len() as i32;
    let size = significand as f64 * 2f64.powi(exponent / 2) * 2f64.powi(exponent - exponent / 2);
    if text.starts_with('-') { -size } else { size }
}

impl std::fmt::Display for Tally {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Tally { functions, held, impossible, replayed, unknown, .. } = self;
        write!(
            f,
            "{functions} functions, {held} claims held, {impossible} impossible, {unknown} unknown, \
             {replayed} witnesses replayed; {} wrong proofs, {} wrong witnesses",
            self.wrong_proofs.len(),
            self.wrong_witnesses.len()
        )
    }
}
