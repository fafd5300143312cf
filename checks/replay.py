"""Replays natively each anomaly that `ulpine check` finds in some C files.

Usage: replay.py ULPINE FILE.c… [OPTIONS] [-- FLAGS]. Clang compiles each file with a driver for its
witnesses. Every float operation and libm call in its IR gets a watcher, and its sanitizer judges
the undefined ones. A finding replays if its kind of fault happens at its line and column.
With --init and --step, the driver makes the witness's calls.
"""

import json
import re
import subprocess
import sys
import tempfile
import threading
import time
from collections import Counter, defaultdict
from pathlib import Path
from subprocess import DEVNULL, PIPE

from replay_driver import case, drawn, functions, stubs

SANITIZED = {
    "float-to-int": "outside the range of representable values",
    "int-overflow": "cannot be represented",
    "int-div-by-zero": "division by zero",
    "shift": "shift",
    "out-of-bounds": "out of bounds",
}
SANITIZERS = "signed-integer-overflow,integer-divide-by-zero,shift,float-cast-overflow,bounds"

WATCHER = r"""
#include <math.h>
#include <stdio.h>
int ulpine_line;
void ulpine_watch(int line, int column, int divides, double a, double b, double result) {
    const char *kind = 0;
    if (isnan(result) && !isnan(a) && !isnan(b)) kind = "float-nan";
    if (isinf(result) && isfinite(a) && isfinite(b))
        kind = (divides == 1 && b == 0) || (divides == 2 && (a == 0 || fabs(a) == 1))
            ? "float-div-by-zero" : "float-overflow";
    if (kind && line == ulpine_line) fprintf(stderr, ":%d:%d: %s\n", line, column, kind);
}
"""

# The user's `main` has been renamed. The arguments are the number of a case and the line to watch.
MAIN = """
int atoi(const char *);
extern int ulpine_line;
static void ulpine_replay(int number) { switch (number) {
CASES
} }
#undef main
int main(int argc, char **argv) { ulpine_line = atoi(argv[2]); ulpine_replay(atoi(argv[1])); }
"""
MOST_SECONDS = 120

FLOAT = r"(float|double)"
OPERATION = re.compile(rf"\s+(%\S+) = (f(?:add|sub|mul|div)) {FLOAT} (\S+), (\S+), !dbg (!\d+)")
NARROWING = re.compile(r"\s+(%\S+) = fptrunc double (\S+) to float, !dbg (!\d+)")
CALL = re.compile(rf"\s+(%\S+) = call {FLOAT} @(\S+?)\((.*)\).*!dbg (!\d+)")


def watched(ir: str) -> str:
    """The IR, with a call of the watcher after each operation that may make an anomaly."""
    places = dict(re.findall(r"^(!\d+) = !DILocation\((line: \d+, column: \d+)", ir, re.MULTILINE))
    defined = set(re.findall(r"^define .*?@(\S+?)\(", ir, re.MULTILINE))
    out = []
    for number, line in enumerate(ir.splitlines()):
        out.append(line)
        if found := OPERATION.match(line):
            result, operation, sort, a, b, place = found.groups()
            values, divides = [(sort, a), (sort, b), (sort, result)], int(operation == "fdiv")
        elif found := NARROWING.match(line):
            result, a, place = found.groups()
            values, divides = [("double", a), ("double", a), ("float", result)], 0
        elif (found := CALL.match(line)) and found[3] not in defined:
            result, sort, name, given, place = found.groups()
            given = re.findall(rf"{FLOAT} (?:noundef )?([^,]+)", given) or [(sort, result)]
            values = [given[0], given[-1], (sort, result)]
            divides = 2 * name.startswith(("log", "pow", "atanh"))
        else:
            continue
        wide = []
        for position, (sort, value) in enumerate(values):
            if sort == "float":
                out.append(f"  %wide{number}.{position} = fpext float {value} to double")
            wide.append(f"double {f'%wide{number}.{position}' if sort == 'float' else value}")
        row, column = re.findall(r"\d+", places.get(place, "0 0"))
        call = f"i32 {row}, i32 {column}, i32 {divides}, {', '.join(wide)}"
        out.append(f"  call void @ulpine_watch({call}), !dbg {place}")
    return "\n".join([*out, "declare void @ulpine_watch(i32, i32, i32, double, double, double)"])


def build(file: str, code: str, others: list[str], flags: list[str], scratch: Path) -> Path:
    source, watcher, program = (scratch / name for name in ("driver.c", "watcher.c", "driver"))
    source.write_text(f'#include "{Path(file).resolve()}"\n{code}')
    watcher.write_text(WATCHER)
    common = ["-w", "-ffp-contract=off", f"-fsanitize={SANITIZERS}", *flags]
    parts = [watcher]
    for number, own in enumerate([source, *map(Path, others)]):
        parts.append(scratch / f"{number}.ll")
        emit = ["-Dmain=ulpine_main", "-gline-tables-only", "-S", "-emit-llvm", "-o"]
        subprocess.run(["clang", *common, *emit, parts[-1], own], check=True)
        parts[-1].write_text(watched(parts[-1].read_text()))
    objects = []
    for number, part in enumerate(parts):
        objects.append(scratch / f"{number}.o")
        subprocess.run(["clang", *common, "-fPIC", "-c", part, "-o", objects[-1]], check=True)
    # gcc's library serves both compilers' sanitizers, and comes with it.
    # A function with no body needs a stub only if some witness calls it.
    link = ["-fsanitize=undefined", "-no-pie", "-Wl,--unresolved-symbols=ignore-all", "-lm"]
    subprocess.run(["gcc", *objects, *link, "-o", program], check=True)
    return program


def says(program: Path, arguments: list[int], pattern: str) -> bool:
    """Whether a run writes such a line. It is ended then, since it may be in an endless loop."""
    command = [str(program), *map(str, arguments)]
    with subprocess.Popen(command, stdout=DEVNULL, stderr=PIPE, text=True, errors="replace") as run:
        timer = threading.Timer(MOST_SECONDS, run.kill)
        timer.start()
        is_found = any(re.search(pattern, line) for line in run.stderr or [])
        timer.cancel()
        run.kill()
    return is_found


def main() -> int:
    ulpine, *arguments = sys.argv[1:]
    flags = arguments[arguments.index("--") + 1 :] if "--" in arguments else []
    files = [argument for argument in arguments if argument.endswith(".c")]
    began = time.perf_counter()
    work = [] if any(it.startswith("--work") for it in arguments) else ["--work=1e10"]
    command = [ulpine, "check", *work, "--format", "json", *arguments]
    goals = json.loads(subprocess.run(command, stdout=PIPE, check=False).stdout)["goals"]
    seconds = time.perf_counter() - began

    declared = {file: functions(file, flags) for file in files}
    defined = {file: {f for f, it in own.items() if it.has_body} for file, own in declared.items()}
    every = (item for own in declared.values() for item in own.items())
    known = dict(sorted(every, key=lambda item: item[1].has_body))
    by_file = defaultdict(list)
    for goal in goals:
        if goal["status"] == "reached" and goal["kind"] != "statement":
            entry = goal.get("entry", goal["function"])
            entry = goal["calls"][-1]["function"] if "calls" in goal else entry
            homes = [file for file in files if entry in defined[file]]
            by_file[goal["file"] if goal["file"] in homes else homes[0]].append((entry, goal))

    faults = 0
    for file, found in by_file.items():
        own = known | {name: declared[file][name] for name in defined[file]}
        cases = (case(n, f, own, goal) for n, (f, goal) in enumerate(found))
        supplied = stubs({name for _, goal in found for name in drawn(goal)}, own)
        code = supplied + MAIN.replace("CASES", "\n".join(cases))
        with tempfile.TemporaryDirectory() as scratch:
            others = [other for other in files if other != file]
            program = build(file, code, others, flags, Path(scratch))
            for number, (_, goal) in enumerate(found):
                kind, line = goal["kind"], goal["line"]
                pattern = rf":{line}:{goal['column']}: {kind}"
                if kind in SANITIZED:
                    pattern = rf":{line}:\d+: runtime error: .*{SANITIZED[kind]}"
                elif kind == "assertion":
                    pattern = rf":{line}: .*Assertion"
                if not says(program, [number, line], pattern):
                    print(f"{goal['file']}:{line}:{goal['column']}: {kind} does not replay")
                    faults += 1

    statuses, findings = Counter(goal["status"] for goal in goals), sum(map(len, by_file.values()))
    for reason, count in Counter(goal["reason"] for goal in goals if "reason" in goal).items():
        print(f"{count} unknown: {reason}")
    unknown = statuses["unknown"] / len(goals)
    print(f"{len(goals)} goals in {seconds:.1f} s: {dict(statuses)}; {unknown:.2%} unknown")
    print(f"{findings - faults} of {findings} findings replay")
    return 1 if faults or not findings else 0


if __name__ == "__main__":
    sys.exit(main())
