"""Holds `ulpine check` to what happens in programs that have no input and check themselves.

Each is built by gcc and run twice: under gcov, and under UBSan and ASan. A program that does not
build and end well, or that Ulpine refuses, is counted and left out.
"""

import argparse
import json
import re
import subprocess
import sys
import tempfile
from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

SECONDS = 60
SANITIZERS = "-fsanitize=address,undefined,float-cast-overflow"
UNDEFINED = {"float-to-int", "int-overflow", "int-div-by-zero", "shift", "out-of-bounds"}


def run(command: list[str], folder: str) -> subprocess.CompletedProcess[str]:
    try:
        return subprocess.run(
            command,
            cwd=folder,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            errors="replace",
            timeout=SECONDS,
            check=False,
        )
    except subprocess.TimeoutExpired:
        return subprocess.CompletedProcess(command, -1, "", "")


def native(program: Path, flags: list[str], folder: str) -> subprocess.CompletedProcess[str]:
    built = run(["gcc", "-w", *flags, str(program), "-o", "program", "-lm"], folder)
    return run(["./program"], folder) if built.returncode == 0 else built


def line_counts(program: Path, folder: str) -> dict[int, tuple[int, bool]]:
    """For each line: how often it ran, and whether some block of it never did."""
    native(program, ["--coverage"], folder)
    data = [str(file) for file in Path(folder).glob("*.gcda")]
    if not data:
        return {}
    files = json.loads(run(["gcov", "--json-format", "--stdout", *data], folder).stdout)["files"]
    lines = (line for file in files if file["file"] == str(program) for line in file["lines"])
    return {line["line_number"]: (line["count"], line["unexecuted_block"]) for line in lines}


def judge(program: Path, ulpine: Path) -> tuple[Counter[str], list[str]]:
    """The count of each outcome, and the verdicts that the runs contradict."""
    with tempfile.TemporaryDirectory() as folder:
        counts = line_counts(program, folder)
        if not counts:
            return Counter(["programs that do not run"]), []
        entry = {"directory": folder, "file": str(program), "arguments": ["gcc"]}
        (Path(folder) / "compile_commands.json").write_text(json.dumps([entry]))
        options = ["--function", "main", "--work", "1e9", "--jobs", "1", "--format", "json"]
        done = run([str(ulpine), "check", "-p", ".", *options], folder)
        if done.returncode == 2:
            return Counter(["programs refused"]), []
        if done.returncode not in (0, 1, 3):
            ending = "out of time" if done.returncode == -1 else "crashed"
            return Counter([f"programs {ending}"]), [f"{program}: {ending}"]
        goals = [it for it in json.loads(done.stdout)["goals"] if it["file"].endswith(program.name)]
        faults = [it for it in goals if it["kind"] in UNDEFINED]
        said = native(program, ["-g", SANITIZERS], folder).stderr if faults else ""

    by_line: dict[int, list[dict[str, Any]]] = defaultdict(list)
    for goal in goals:
        # Such a witness has a volatile object change, which nothing does here.
        status = "unknown" if goal.get("inputs") else goal["status"]
        by_line[goal["line"]].append({**goal, "status": status})
    undefined = (
        r":(\d+):\d+: runtime error: (?:signed|division|shift|left|index|negation|\S+ is out)"
    )
    trapped = [int(line) for line in re.findall(re.escape(program.name) + undefined, said)]
    wrong = []
    for line, here in by_line.items():
        statements = {goal["status"] for goal in here if goal["kind"] == "statement"}
        count, is_partial = counts.get(line, (None, True))
        if statements == {"impossible"} and count and not is_partial:
            wrong.append(f"{line}: it runs, and is called dead")
        if "reached" in statements and count == 0:
            wrong.append(f"{line}: it never runs, and is called reached")
        statuses = {goal["status"] for goal in here if goal["kind"] in UNDEFINED}
        # A run ends at its first undefined behaviour.
        if statuses == {"impossible"} and trapped[:1] == [line]:
            wrong.append(f"{line}: it is undefined, and is called harmless")
        if "reached" in statuses and line not in trapped and "AddressSanitizer" not in said:
            wrong.append(f"{line}: no sanitizer sees the fault that is called reached")
        if any(goal["kind"] == "assertion" and goal["status"] == "reached" for goal in here):
            wrong.append(f"{line}: the assertion holds, and is said to fail")
    outcomes = Counter(["programs judged", *(f"goals {goal['status']}" for goal in goals)])
    return outcomes, [f"{program}:{text}" for text in wrong]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("ulpine", type=Path, help="the binary")
    parser.add_argument("programs", type=Path, nargs="+", help="C files, each with a `main`")
    parser.add_argument("--jobs", type=int, default=1, help="programs at a time")
    options = parser.parse_args()
    total: Counter[str] = Counter()
    ulpine, programs = options.ulpine.resolve(), map(Path.resolve, options.programs)
    with ThreadPoolExecutor(options.jobs) as pool:
        for outcomes, wrong in pool.map(lambda program: judge(program, ulpine), programs):
            total.update(outcomes)
            total["verdicts contradicted"] += len(wrong)
            for text in wrong:
                print(text, flush=True)
    print(*(f"{count} {name}" for name, count in sorted(total.items())), sep=", ")
    return int(total["verdicts contradicted"] > 0 or not total["programs judged"])


if __name__ == "__main__":
    sys.exit(main())
