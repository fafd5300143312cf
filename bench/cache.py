"""Measures what `ulpine check --cache` saves after a one-line change in a copy of a program.

The program is one argument: a folder, and then its flags for clang, which runs in that folder.

    cache.py ULPINE 'CMSIS-DSP -I Include -I PrivateInclude -D__GNUC_PYTHON__' \\
        --files 'Source/*/*.c' --edit Source/BasicMathFunctions/arm_add_f32.c

The status is 1 if the second run takes a tenth of the first's CPU time or more, or if its report
is not that of a run with no cache.
"""

import argparse
import re
import shlex
import shutil
import sys
import tempfile
from pathlib import Path

from analyser import INCLUDES_C
from analysis import Analysis, analyse

# The brace that opens a function's body.
BODY = re.compile(rb"\)\s*\{")
NEW_LINE = b"\n  { volatile float added = 1; added = 1 / added; }"


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("ulpine", type=Path, help="the binary")
    add("program", type=shlex.split, metavar="'FOLDER [FLAGS]'")
    add("--files", default="**/*.c", help="a pattern, from the folder (default: **/*.c)")
    add("--every", type=int, default=1, metavar="N", help="take only each Nth file")
    add("--edit", help="the file to change (default: the middle one)")
    add("--work", default="2e8", help="for each goal (default: 2e8)")
    add("--jobs", default="2", help="threads (default: 2)")
    add("--no-compare", action="store_true", help="leave out the third run, with no cache")
    options = parser.parse_args()
    if options.every < 1 or not options.ulpine.is_file():
        parser.error("--every must be positive, and the binary must exist")
    if not options.program or not any(Path(options.program[0]).glob(options.files)):
        parser.error(f"the program has no files like {options.files}")
    return options


def edit(path: Path) -> None:
    """Adds a line with goals of its own to the last function of the file."""
    text = path.read_bytes()
    bodies = [body for body in BODY.finditer(text) if text[body.end() - 2] == ord("\n")]
    ends = [body.end() for body in bodies or BODY.finditer(text)]
    if not ends:
        sys.exit(f"{path.name} has no function; give --edit another file")
    path.write_bytes(text[: ends[-1]] + NEW_LINE + text[ends[-1] :])


def run(name: str, command: list[str], folder: Path) -> Analysis:
    done = analyse(command, folder)
    if not done.report:
        sys.exit(f"{name}: {done.error}")
    costs = f"{done.seconds:.1f} | {done.cpu_seconds:.1f} | {done.mebibytes:.0f}"
    print(f"| {name} | {len(done.goals)} | {costs} |", flush=True)
    return done


def main() -> int:
    options = arguments()
    original, *flags = options.program
    with tempfile.TemporaryDirectory() as scratch:
        folder, cache = Path(scratch, "program"), Path(scratch, "cache")
        shutil.copytree(original, folder, symlinks=True, ignore=shutil.ignore_patterns(".git"))
        paths = (it for it in folder.glob(options.files) if not INCLUDES_C.search(it.read_bytes()))
        files = sorted(str(path.relative_to(folder)) for path in paths)[:: options.every]
        edited = options.edit or files[len(files) // 2]
        files = sorted({*files, edited})
        limits = ["--work", options.work, "--jobs", options.jobs]
        plain = [str(options.ulpine.resolve()), "check", *limits, "--format", "json", *files]
        cached = [*plain, "--cache", str(cache), "--", *flags]
        print(f"{len(files)} files, of which {edited} is changed\n")
        print("| run | goals | seconds | CPU seconds | MiB |\n|---|---:|---:|---:|---:|")
        first = run("empty cache", cached, folder)
        edit(folder / edited)
        second = run("after the change", cached, folder)
        fresh = second if options.no_compare else run("no cache", [*plain, "--", *flags], folder)
        size = sum(entry.stat().st_size for entry in cache.iterdir()) / 2**20
    share, is_same = second.cpu_seconds / first.cpu_seconds, second.report == fresh.report
    print(f"\nThe second run takes {share:.1%} of the first. The cache has {size:.0f} MiB.")
    if not options.no_compare:
        print(f"Its report is {'' if is_same else 'NOT '}that of the run with no cache.")
    if second.report == first.report:
        print("The change made no difference to the report; give --edit another file.")
    return int(share >= 0.1 or not is_same or second.report == first.report)


if __name__ == "__main__":
    sys.exit(main())
