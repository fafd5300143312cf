"""Has `ulpine tests` cover some C files, then builds and runs the tests to see what gcov says.

Usage: gcov.py ULPINE ARGUMENTS… [-- FLAGS], with the arguments and flags of `ulpine tests`.
"""

import json
import subprocess
import sys
import tempfile
import time
from collections import Counter, defaultdict
from pathlib import Path


def gcov_lines(folder: Path, flags: list[str]) -> dict[tuple[Path, int], tuple[str, list[int]]]:
    """For each file and line: how often it ran, and how often each of its branches was taken."""
    build = ["gcc", "-w", "-ffp-contract=off", "--coverage", str(folder / "tests.c")]
    subprocess.run([*build, "-o", str(folder / "tests"), "-lm", *flags], check=True)
    subprocess.run([folder / "tests"], check=True, capture_output=True)
    data = next(folder.glob("*.gcda"))
    command = ["gcov", "--json-format", "--stdout", "--branch-probabilities", str(data)]
    files = json.loads(subprocess.run(command, check=True, capture_output=True).stdout)["files"]
    return {
        (Path(file["file"]).resolve(), line["line_number"]): (
            line["function_name"],
            [branch["count"] for branch in line["branches"]],
        )
        for file in files
        for line in file["lines"]
        if "function_name" in line
    }


def main() -> int:
    ulpine, *arguments = sys.argv[1:]
    flags = arguments[arguments.index("--") + 1 :] if "--" in arguments else []
    with tempfile.TemporaryDirectory() as scratch:
        command = [ulpine, "tests", "--work=1e10", "--out", scratch, "--format", "json", *arguments]
        began = time.perf_counter()
        done = subprocess.run(command, stdout=subprocess.PIPE, check=False)
        seconds = time.perf_counter() - began
        if done.returncode not in (0, 3):
            return done.returncode
        report = json.loads(done.stdout)
        lines = gcov_lines(Path(scratch), flags)

    goals = [goal for goal in report["goals"] if goal["kind"] == "branch"]
    by_function: dict[tuple[Path, str], Counter[str]] = defaultdict(Counter)
    for goal in goals:
        by_function[Path(goal["file"]).resolve(), goal["function"]][goal["status"]] += 1
        if goal["status"] == "unknown":
            print(f"{goal['file']}:{goal['line']}: {goal['detail']}: {goal['reason']}")
    counts: dict[tuple[Path, str], list[int]] = defaultdict(list)
    for (file, _), (function, taken) in lines.items():
        counts[file, function.split("_in_file")[0].removeprefix("ulpine_own_")] += taken

    # gcc folds some conditions and splits others, so its branches are not quite ours. But it must
    # not miss more of a function's than the report admits to, nor take all where one is impossible.
    faults, taken_in_all, in_all = [], 0, 0
    for (file, function), ours in by_function.items():
        theirs = counts[file, function]
        missed = theirs.count(0)
        taken_in_all, in_all = taken_in_all + len(theirs) - missed, in_all + len(theirs)
        is_alike = len(theirs) == ours.total()
        if missed > ours["impossible"] + ours["unknown"] or (
            is_alike and missed < ours["impossible"]
        ):
            faults.append(
                f"{file}: {function}: gcov misses {missed} of {len(theirs)}; {dict(ours)}"
            )

    statuses = Counter(goal["status"] for goal in goals)
    wrapping = sum("a signed left shift that wraps" in goal.get("rests_on", []) for goal in goals)
    decided = 1 - statuses["unknown"] / len(goals)
    print(f"{len(goals)} branches in {seconds:.1f} s: {dict(statuses)}; {decided:.2%} decided")
    print(
        f"{report['tests']['count']} tests; {wrapping} branches are covered by ones that wrap a shift"
    )
    print(f"gcov: {taken_in_all} of its {in_all} branches are taken", *faults, sep="\n")
    return 1 if faults or not in_all else 0


if __name__ == "__main__":
    sys.exit(main())
