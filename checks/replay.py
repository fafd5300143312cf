"""Replays natively each anomaly that `ulpine check` finds in some C files.

Usage: replay.py ULPINE FILE.c… [OPTIONS] [-- FLAGS]. Clang compiles each file with a driver for its
witnesses. Every float operation and libm call in its IR gets a watcher, and its sanitizer judges
the undefined ones. A finding replays if its kind of fault happens at its line and column.
"""

import json
import re
import subprocess
import sys
import tempfile
import time
from collections import Counter, defaultdict
from pathlib import Path
from typing import Any

Parameters = list[tuple[str, str]]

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
void ulpine_watch(int line, int column, int divides, double a, double b, double result) {
    const char *kind = 0;
    if (isnan(result) && !isnan(a) && !isnan(b)) kind = "float-nan";
    if (isinf(result) && isfinite(a) && isfinite(b))
        kind = (divides == 1 && b == 0) || (divides == 2 && (a == 0 || fabs(a) == 1))
            ? "float-div-by-zero" : "float-overflow";
    if (kind) fprintf(stderr, ":%d:%d: %s\n", line, column, kind);
}
"""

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


def functions(file: str, flags: list[str]) -> dict[str, Parameters]:
    """The type and name of each parameter, for each function that the file itself defines."""
    command = ["clang", "-w", "-fsyntax-only", "-Xclang", "-ast-dump=json", *flags, file]
    tree = json.loads(subprocess.run(command, check=True, capture_output=True).stdout)
    return {
        node["name"]: [
            (part["type"]["qualType"], part["name"])
            for part in node["inner"]
            if part["kind"] == "ParmVarDecl"
        ]
        for node in tree["inner"]
        if node["kind"] == "FunctionDecl"
        and any(part["kind"] == "CompoundStmt" for part in node.get("inner", []))
    }


def literal(name: str, value: object) -> str:
    special = re.fullmatch(r"(-?)(inf|nan|snan)(?:\((.*)\))?", str(value))
    if not special:
        return "0" if value is None else str(value)
    sign, kind, payload = special.groups()
    if kind == "inf":
        return f"{sign}__builtin_inf()"
    made = f"__builtin_{'nans' if kind == 'snan' else 'nan'}"
    text = f'("{payload or ""}")'
    return f"_Generic(({name}), float: {sign}{made}f{text}, default: {sign}{made}{text})"


def driver(number: int, function: str, parameters: Parameters, goal: dict[str, Any]) -> str:
    """One `case` of the driver. Each pointer starts with an array of its own."""
    lines = [f"case {number}: {{"]
    for position, (c_type, name) in enumerate(parameters):
        lines.append(
            f"static _Alignas(16) char store{position}[1 << 16], behind{position}[1 << 16];"
        )
        lines.append(f"#define {name} (*(__typeof__({c_type}) *)store{position})")
        if "*" in c_type:
            lines.append(f"*(void **)store{position} = behind{position};")
    for name, value in goal["inputs"].items():
        made = f"(__typeof__({name})[]){{{literal(name, value)}}}"
        lines.append(f"__builtin_memcpy((void *)&{name}, {made}, sizeof({name}));")
    lines.append(f"{function}({', '.join(name for _, name in parameters)});")
    return "\n".join([*lines, *(f"#undef {name}" for _, name in parameters), "} break;"])


def build(file: str, cases: str, others: list[str], flags: list[str], scratch: Path) -> Path:
    source, ir, program = (scratch / name for name in ("driver.c", "driver.ll", "driver"))
    source.write_text(
        f'#include "{Path(file).resolve()}"\nint atoi(const char *);\n'
        f"int main(int argc, char **argv) {{ switch (atoi(argv[1])) {{\n{cases}\n}} }}\n"
    )
    common = ["-w", "-ffp-contract=off", f"-fsanitize={SANITIZERS}", *flags]
    emit: list[str | Path] = ["-gline-tables-only", "-S", "-emit-llvm", "-o", ir]
    subprocess.run(["clang", *common, *emit, source], check=True)
    ir.write_text(watched(ir.read_text()))
    (scratch / "watcher.c").write_text(WATCHER)
    objects = []
    for number, part in enumerate([ir, scratch / "watcher.c", *map(Path, others)]):
        objects.append(scratch / f"{number}.o")
        subprocess.run(["clang", *common, "-fPIC", "-c", part, "-o", objects[-1]], check=True)
    # gcc's library serves both compilers' sanitizers, and comes with it.
    subprocess.run(["gcc", *objects, "-fsanitize=undefined", "-lm", "-o", program], check=True)
    return program


def main() -> int:
    ulpine, *arguments = sys.argv[1:]
    flags = arguments[arguments.index("--") + 1 :] if "--" in arguments else []
    files = [argument for argument in arguments if argument.endswith(".c")]
    began = time.perf_counter()
    command = [ulpine, "check", "--work=1e10", "--format", "json", *arguments]
    goals = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=False).stdout)["goals"]
    seconds = time.perf_counter() - began

    defined = {file: functions(file, flags) for file in files}
    by_file = defaultdict(list)
    for goal in goals:
        if goal["status"] == "reached" and goal["kind"] != "statement":
            entry = goal.get("entry", goal["function"])
            homes = [file for file in files if entry in defined[file]]
            by_file[goal["file"] if goal["file"] in homes else homes[0]].append((entry, goal))

    faults = 0
    for file, found in by_file.items():
        cases = (driver(n, f, defined[file][f], goal) for n, (f, goal) in enumerate(found))
        with tempfile.TemporaryDirectory() as scratch:
            others = [other for other in files if other != file]
            program = build(file, "\n".join(cases), others, flags, Path(scratch))
            for number, (_, goal) in enumerate(found):
                said = subprocess.run([program, str(number)], capture_output=True, check=False)
                kind, line = goal["kind"], goal["line"]
                pattern = rf":{line}:{goal['column']}: {kind}"
                if kind in SANITIZED:
                    pattern = rf":{line}:\d+: runtime error: .*{SANITIZED[kind]}"
                elif kind == "assertion":
                    pattern = rf":{line}: .*Assertion"
                if not re.search(pattern, said.stderr.decode(errors="replace")):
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
