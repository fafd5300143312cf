//! Runs the random functions compiled, and holds the report to what happens.

use std::collections::BTreeMap;
use std::fmt::Write;

use ulpine_c::{Goal, Kind, Report, Status, Value};

use super::generate::Function;
use crate::project::Project;

const SANITIZERS: &str =
    "signed-integer-overflow,integer-divide-by-zero,shift,float-cast-overflow,array-bounds";

/// The bit that `random.h` sets for this kind.
fn bit(kind: Kind) -> u32 {
    1 << Kind::DEFAULT_CHECKS.iter().position(|known| *known == kind).unwrap()
}

/// Gives the number of witnesses replayed, and of lines' goals confirmed impossible by every input.
pub(super) fn compare(project: &Project, functions: &[Function], report: &Report) -> [usize; 2] {
    let goals: Vec<_> = report.goals.iter().filter(|goal| goal.file.ends_with("a.c")).collect();
    let mut driver = "#include \"a.c\"\n".to_owned();
    let mut calls = String::new();
    for function in functions {
        let witnesses = goals
            .iter()
            .filter(|goal| goal.function == function.name && goal.status == Status::Reached);
        let replays: String = witnesses.map(|goal| replay(function, goal)).collect();
        writeln!(driver, "void replay_{}(void) {{\n{replays}}}", function.name).unwrap();
        calls.insert_str(0, &format!("replay_{}();\n", function.name));
        if !function.wide {
            calls += &every_input(function);
        }
    }
    let list = "for (int line = 0; line < 1 << 16; line++) if (seen[line]) printf(\"%d %d\\n\", line, seen[line]);";
    project.write("driver.c", format!("{driver}int main(void) {{\n{calls}{list}\n}}\n"));
    project
        .run(&format!("clang -w -DNATIVE -ffp-contract=off -fsanitize={SANITIZERS} -c driver.c"));
    project.run("clang driver.o -o driver -lm");
    let output = project.run("./driver");
    let wrong: Vec<_> = output.lines().filter(|line| line.starts_with("no replay")).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");

    let numbers = |line: &str| {
        line.split_once(' ').map(|(line, bits)| (line.parse().unwrap(), bits.parse().unwrap()))
    };
    let seen: BTreeMap<u32, u32> = output.lines().filter_map(numbers).collect();
    let mut open: BTreeMap<u32, u32> = BTreeMap::new();
    for goal in goals.iter().filter(|goal| goal.status != Status::Impossible) {
        *open.entry(goal.line).or_default() |= bit(goal.kind);
    }
    // This also catches a fault for which no goal was planted at all.
    for (line, bits) in &seen {
        assert_eq!(
            bits & !open.get(line).unwrap_or(&0),
            0,
            "a run reaches what is impossible at line {line}"
        );
    }
    let is_narrow = |goal: &Goal| {
        functions.iter().any(|function| function.name == goal.function && !function.wide)
    };
    let is_confirmed =
        |goal: &Goal| open.get(&goal.line).unwrap_or(&0) & bit(goal.kind) == 0 && is_narrow(goal);
    let count = |test: &dyn Fn(&Goal) -> bool| goals.iter().filter(|goal| test(goal)).count();
    [count(&|goal| goal.status == Status::Reached), count(&is_confirmed)]
}

fn call(function: &Function) -> String {
    let arguments: String = (0..function.parameters.len()).map(|at| format!("p{at}, ")).collect();
    format!("RUN({}({arguments}in));", function.name)
}

fn replay(function: &Function, goal: &Goal) -> String {
    let parameters =
        function.parameters.iter().enumerate().map(|(at, ty)| format!("{ty} p{at} = 0; "));
    let mut text =
        format!("{{ {} struct item item = {{ 0 }}, *in = &item; ", String::from_iter(parameters));
    for (name, value) in goal.inputs() {
        let value = match value {
            Value::Signed(number) => format!("{:#x}ull", number),
            Value::Unsigned(number) => format!("{number}ull"),
            Value::Text(text) if text.contains("nan") => nan(name, text),
            Value::Text(text) if text.ends_with("inf") => text.replace("inf", "INFINITY"),
            Value::Text(hex) => format!("{hex}L"),
            // It matters only up to the goal, and the compiled function goes on from there.
            _ => continue,
        };
        write!(text, "{name} = {value}; ").unwrap();
    }
    // Lines with no `HIT` hold a declaration or the end of a loop, and say nothing.
    let (line, bit, call) = (goal.line, bit(goal.kind), call(function));
    let is_watched = serde_json::to_value(goal).unwrap()["source"]["text"]
        .as_str()
        .is_none_or(|text| text.contains("HIT"));
    let judge = format!(
        "if (!(seen[{line}] & {bit})) puts(\"no replay of {} at line {line}\");",
        goal.kind
    );
    let judge = if is_watched || goal.kind != Kind::Statement { &judge } else { "" };
    format!("{text}seen[{line}] &= ~{bit}; {call} {judge} }}\n")
}

/// The NaN that a report writes as `nan` or `-snan(0x1)`, in the type of a variable.
fn nan(variable: &str, text: &str) -> String {
    let sign = if text.starts_with('-') { "-" } else { "" };
    let builtin = if text.contains("snan") { "__builtin_nans" } else { "__builtin_nan" };
    let payload = text.split(['(', ')']).nth(1).unwrap_or("");
    let [float, double, long] =
        ["f", "", "l"].map(|suffix| format!("{sign}{builtin}{suffix}(\"{payload}\")"));
    format!("_Generic({variable}, float: {float}, double: {double}, default: {long})")
}

fn every_input(function: &Function) -> String {
    let values = |(at, ty): (usize, &&str)| {
        let count = match *ty {
            "_Bool" => 2,
            "short" => 1 << 16,
            _ => 1 << 8,
        };
        format!("for (volatile int p{at} = 0; p{at} < {count}; p{at}++) ")
    };
    let loops: String = function.parameters.iter().enumerate().map(values).collect();
    format!("{{ struct item *in = 0; {loops}{} }}\n", call(function))
}
