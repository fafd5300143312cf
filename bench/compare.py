"""Runs Ulpine beside Bitwuzla, cvc5 and Z3 on a folder of .smt2 files, one thread each."""

import argparse
import csv
import json
import platform
import shlex
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict
from importlib.metadata import version
from pathlib import Path

import report
from measure import Results, Run, run_peer, run_ulpine

PACKAGES = {"bitwuzla": "bitwuzla", "cvc5": "cvc5", "z3": "z3-solver"}


def arguments() -> argparse.Namespace:
    root = Path(__file__).resolve().parent.parent
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("folder", type=Path, help="searched for .smt2 files; each subfolder is a family")
    add("--solvers", default="ulpine,bitwuzla,cvc5,z3", help="default: %(default)s")
    add("--timeout", type=float, default=10, help="seconds a file (default: %(default)s)")
    add("--jobs", type=int, default=1, help="files at a time (default: %(default)s)")
    add("--ulpine", type=Path, default=root / "target/release/ulpine", help="the binary")
    add("--flags", default="", help="more flags for `ulpine solve`, as --flags='--seed 2'")
    add("--out", type=Path, default=root / "target/bench", help="for times.json and cactus.svg")
    add("--reuse", type=Path, help="take the peers' times from this earlier times.json")
    add("--answers", type=Path, help="a TSV with the known `answer` of each `file`")
    add("--at-least", type=int, default=0, help="fail if Ulpine decides fewer files")
    options = parser.parse_args()
    options.solvers = options.solvers.split(",")
    if unknown := set(options.solvers) - {"ulpine", *PACKAGES}:
        parser.error(f"no such solver: {', '.join(sorted(unknown))}")
    if "ulpine" in options.solvers and not options.ulpine.is_file():
        parser.error(f"{options.ulpine} is missing: run `cargo build --release`")
    return options


def conditions(limit: float) -> dict[str, object]:
    """What must be equal for times from two runs to be comparable."""
    info = Path("/proc/cpuinfo")
    rows = info.read_text().splitlines() if info.exists() else []
    names = (row.split(":")[1].strip() for row in rows if row.startswith("model name"))
    return {"processor": next(names, platform.processor()), "timeout": limit}


def reused(path: Path, limit: float) -> Results:
    try:
        stored = json.loads(path.read_text())
        then, runs, versions = stored["conditions"], stored["runs"], stored["versions"]
    except (OSError, ValueError, KeyError) as error:
        raise SystemExit(f"{path} is not the times.json of an earlier run: {error}") from error
    if then != conditions(limit):
        raise SystemExit(f"{path} was measured under {then}, not {conditions(limit)}")
    return {
        peer: {file: Run(**run) for file, run in runs[peer].items()}
        for peer in versions
        if versions[peer] == version(PACKAGES[peer])
    }


def save(path: Path, results: Results, limit: float) -> None:
    stored = {
        "conditions": conditions(limit),
        "versions": {peer: version(PACKAGES[peer]) for peer in results if peer in PACKAGES},
        "runs": {s: {f: asdict(run) for f, run in runs.items()} for s, runs in results.items()},
    }
    draft = path.with_suffix(".partial")
    draft.write_text(json.dumps(stored, indent=1))
    draft.replace(path)


def known_answers(table: Path, files: dict[str, Path]) -> dict[str, str]:
    """A row applies to the file whose path ends in the row's `file`."""
    with table.open(newline="") as rows:
        answers = {row["file"]: row["answer"] for row in csv.DictReader(rows, delimiter="\t")}
    known = {}
    for name, path in files.items():
        tails = ("/".join(path.parts[first:]) for first in range(len(path.parts)))
        known[name] = next((answers[tail] for tail in tails if tail in answers), "unknown")
    return known


def measure(solver: str, file: Path, options: argparse.Namespace) -> Run:
    if solver == "ulpine":
        return run_ulpine(options.ulpine, shlex.split(options.flags), file, options.timeout)
    return run_peer(solver, file, options.timeout)


def main() -> int:
    options = arguments()
    folder = options.folder.resolve()
    files = {path.relative_to(folder).as_posix(): path for path in sorted(folder.rglob("*.smt2"))}
    if not files:
        raise SystemExit(f"{options.folder} holds no .smt2 file")
    options.out.mkdir(parents=True, exist_ok=True)
    stored = reused(options.reuse, options.timeout) if options.reuse else {}
    for solver in options.solvers:
        runs = stored.setdefault(solver, {})
        missing = [name for name in files if name not in runs]
        print(f"{solver}: {len(missing)} files to run", file=sys.stderr)
        with ThreadPoolExecutor(options.jobs) as pool:
            jobs = {name: pool.submit(measure, solver, files[name], options) for name in missing}
            try:
                runs.update((name, job.result()) for name, job in jobs.items())
            finally:
                pool.shutdown(cancel_futures=True)
                save(options.out / "times.json", stored, options.timeout)

    results = {solver: {name: stored[solver][name] for name in files} for solver in options.solvers}
    known = known_answers(options.answers, files) if options.answers else {}
    disagreements = report.disagreements(results, known)
    print(report.decided_table(results, folder.name), report.speed_and_memory(results), sep="\n\n")
    print(f"\ndisagreements: {len(disagreements)}", *disagreements, sep="\n  ")
    report.draw_cactus(results, options.out / "cactus.svg")
    decided = sum(run.decided for run in results.get("ulpine", {}).values())
    return 1 if disagreements or decided < options.at_least else 0


if __name__ == "__main__":
    sys.exit(main())
