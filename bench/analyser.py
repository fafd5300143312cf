"""Runs two builds of `ulpine check` in turn on folders of C, and compares times and verdicts.

A program is one argument: a folder, and then its flags for clang, which runs in that folder.

    analyser.py OLD NEW Fusion 'CMSIS-DSP -I Include -I PrivateInclude -D__GNUC_PYTHON__'

The status is 1 if a verdict is lost or contradicted.
"""

import argparse
import json
import re
import shlex
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

from analysis import Analysis, Goal, analyse
from verdicts import Differences, differences, reasons

SIDES = ("old", "new")
INCLUDES_C = re.compile(rb'^\s*#\s*include\s*".*\.c"', re.MULTILINE)


@dataclass
class Side:
    """What one binary has made of a program."""

    seconds: float = 0
    cpu_seconds: float = 0
    goals: list[Goal] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)

    def add(self, other: "Analysis | Side") -> None:
        self.seconds += other.seconds
        self.cpu_seconds += other.cpu_seconds
        self.goals += other.goals


@dataclass
class Comparison:
    name: str
    files: int = 0
    sides: tuple[Side, Side] = field(default_factory=lambda: (Side(), Side()))
    found: Differences = field(default_factory=Differences)

    def note(self, found: Differences) -> None:
        self.found.lost += found.lost
        self.found.contradictions += found.contradictions

    def row(self) -> str:
        old, new = self.sides
        cells = [
            self.name,
            self.files,
            f"{old.seconds:.1f} → {new.seconds:.1f}",
            f"{old.seconds / new.seconds:.2f}",
            f"{old.cpu_seconds / new.cpu_seconds:.2f}",
            f"{len(old.goals)} → {len(new.goals)}",
            f"{reasons(old.goals).total()} → {reasons(new.goals).total()}",
            len(self.found.lost),
            len(self.found.contradictions),
        ]
        return f"| {' | '.join(map(str, cells))} |"


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("old", type=Path, help="the binary to compare with")
    add("new", type=Path, help="the binary to judge")
    add("programs", nargs="+", type=shlex.split, metavar="'FOLDER [FLAGS]'")
    add("--files", default="*.c", help="a pattern, at any depth of each folder (default: *.c)")
    add("--every", type=int, default=1, metavar="N", help="take only each Nth file")
    add("--linked", action="store_true", help="one run for all the files, not one for each")
    add("--jobs", type=int, choices=[1, 2], default=1, help="2 runs the binaries side by side")
    add("--timeout", default="1", help="seconds for each goal (default: 1)")
    add("--save", type=Path, metavar="DIR", help="write both binaries' reports here")
    options = parser.parse_args()
    if options.every < 1:
        parser.error("--every must be positive")
    for binary in (options.old, options.new):
        if not binary.is_file():
            parser.error(f"{binary} is missing")
    for program in options.programs:
        if not program or not sources(Path(program[0]), options):
            parser.error(f"'{shlex.join(program)}' names no folder with files like {options.files}")
    return options


def sources(folder: Path, options: argparse.Namespace) -> list[str]:
    """A file that includes other C files is left out, since they are analysed on their own."""
    paths = [
        path for path in folder.rglob(options.files) if not INCLUDES_C.search(path.read_bytes())
    ]
    files = sorted(str(path.relative_to(folder)) for path in paths)
    return files[:: options.every]


def run_both(
    words: list[str], folder: Path, turn: int, options: argparse.Namespace
) -> list[Analysis]:
    """They take turns to go first, since the second finds the headers in the system's cache."""
    check = ["check", "--jobs", "1", "--timeout", options.timeout, "--format", "json", *words]
    order = -1 if turn % 2 else 1
    commands = [[str(binary.resolve()), *check] for binary in (options.old, options.new)]
    with ThreadPoolExecutor(options.jobs) as pool:
        return list(pool.map(lambda command: analyse(command, folder), commands[::order]))[::order]


def compare(folder: Path, flags: list[str], options: argparse.Namespace) -> Comparison:
    files = sources(folder, options)
    comparison = Comparison(folder.resolve().name, len(files))
    for turn, batch in enumerate([files] if options.linked else [[file] for file in files]):
        name = "all" if options.linked else batch[0]
        old, new = runs = run_both([*batch, "--", *flags], folder, turn, options)
        print(f"{comparison.name}/{name}: {old.seconds:.1f} → {new.seconds:.1f} s", file=sys.stderr)
        comparison.note(differences(old.goals, new.goals))
        for label, side, run in zip(SIDES, comparison.sides, runs):
            side.add(run)
            side.errors += [f"{label}: {name}: {run.error}"] if run.error else []
            if options.save and run.report:
                path = options.save / comparison.name / f"{name}.{label}.json"
                path.parent.mkdir(parents=True, exist_ok=True)
                path.with_suffix(".partial").write_text(json.dumps(run.report, indent=1))
                path.with_suffix(".partial").replace(path)
    return comparison


def print_details(comparison: Comparison) -> None:
    old, new = comparison.sides
    before, after = reasons(old.goals), reasons(new.goals)
    print(f"\n## {comparison.name}\n\n| unknown, since | old | new |\n|---|---:|---:|")
    for reason, _ in (before + after).most_common():
        print(f"| {reason} | {before[reason]} | {after[reason]} |")
    lists = {
        "Errors": old.errors + new.errors,
        "Lost": comparison.found.lost,
        "Contradictions": comparison.found.contradictions,
    }
    for title, lines in lists.items():
        if lines:
            print(f"\n{title}:", *lines, sep="\n  ")


def main() -> int:
    options = arguments()
    programs = [compare(Path(folder), flags, options) for folder, *flags in options.programs]
    whole = Comparison("all", sum(program.files for program in programs))
    for program in programs:
        print_details(program)
        whole.note(program.found)
        for total, side in zip(whole.sides, program.sides):
            total.add(side)
    columns = (
        "files | seconds | times as fast | by CPU time | goals | unknown | lost | contradicted"
    )
    print(f"\n| program | {columns} |\n|---" + "|---:" * 8 + "|")
    print(*(comparison.row() for comparison in [*programs, whole]), sep="\n")
    return int(bool(whole.found.lost or whole.found.contradictions))


if __name__ == "__main__":
    sys.exit(main())
