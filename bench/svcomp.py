"""Runs `ulpine check` on SV-COMP tasks, and compares its verdicts with the published ones."""

import argparse
import csv
import json
import subprocess
import sys
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

# The tasks are for ILP32, with no excess precision.
FLAGS = ["-m32", "-msse2", "-mfpmath=sse"]
MEANING = {0: "true", 1: "false"}


def arguments() -> argparse.Namespace:
    root = Path(__file__).resolve().parent.parent
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("folder", type=Path, help="holds the tasks")
    add("answers", type=Path, help="a TSV with each `task` and whether it is `safe`")
    add("--timeout", type=float, default=10, help="seconds a task (default: %(default)s)")
    add("--jobs", type=int, default=1, help="tasks at a time (default: %(default)s)")
    add("--ulpine", type=Path, default=root / "target/release/ulpine", help="the binary")
    return parser.parse_args()


def verdict(task: Path, options: argparse.Namespace) -> tuple[str, float]:
    """`true`, `false`, or why there is no verdict; and the seconds of the whole process."""
    command = [str(options.ulpine), "check", str(task), "--function", "main"]
    command += ["--checks", "assertion", "--timeout", str(options.timeout), "--jobs", "1"]
    began = time.perf_counter()
    try:
        done = subprocess.run(
            [*command, "--format", "json", "--", *FLAGS],
            capture_output=True,
            text=True,
            timeout=options.timeout,
            check=False,
        )
    except subprocess.TimeoutExpired:
        return "out of time", options.timeout
    seconds = time.perf_counter() - began
    if done.returncode == 3:
        goals = json.loads(done.stdout)["goals"]
        return next(goal["reason"] for goal in goals if "reason" in goal), seconds
    return MEANING.get(done.returncode, f"failed: {done.stderr.strip()[-200:]}"), seconds


def main() -> int:
    options = arguments()
    with options.answers.open(newline="") as rows:
        expected = {row["task"]: row["safe"] for row in csv.DictReader(rows, delimiter="\t")}
    counts: Counter[str] = Counter()
    times = []
    with ThreadPoolExecutor(options.jobs) as pool:
        results = pool.map(lambda task: verdict(options.folder / task, options), expected)
        for (task, safe), (found, seconds) in zip(expected.items(), results, strict=True):
            if found == safe:
                counts["right"] += 1
                times.append(seconds)
            else:
                counts["wrong" if found in MEANING.values() else "undecided"] += 1
            if found != safe or seconds > options.timeout / 5:
                print(f"{task}: is {safe}, found {found} in {seconds:.1f} s", flush=True)
    print(*(f"{name} {counts[name]}" for name in ("right", "wrong", "undecided")), sep=", ")
    if times:
        median = sorted(times)[len(times) // 2]
        print(f"the right ones took {sum(times):.0f} s together, and {median:.2f} s at the median")
    return 1 if counts["wrong"] else 0


if __name__ == "__main__":
    sys.exit(main())
