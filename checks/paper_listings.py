"""Checks the C analyser's answers on the two listings in the paper.

The listings are not ours to copy, so they are cut out of the paper's LaTeX source at run time.
"""

import json
import subprocess
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from script import arguments

Goal = dict[str, Any]

MACRO = "CAM_PAN_NEUTRAL"
DEAD_45, DEAD_47 = (45, "statement"), (47, "statement")

# The arguments, and all that is to be found with them.
CAMERA: list[tuple[list[str], set[tuple[int, str]]]] = [
    (["--", f"-D{MACRO}=5"], {DEAD_45, DEAD_47}),
    (["--", f"-D{MACRO}=45"], {DEAD_45, DEAD_47}),
    ([], {DEAD_45, DEAD_47}),
    (["--", f"-D{MACRO}=2"], {DEAD_47}),
    (["--", f"-D{MACRO}=3"], {DEAD_45}),
    (["--param", f"{MACRO}:int"], {(36, "int-overflow"), (38, "int-overflow")}),
    (["--param", f"{MACRO}:double"], {(34, "float-overflow")}),
]


def lines_from(paper: list[str], beginning: str, count: int) -> list[str]:
    start = next(at for at, line in enumerate(paper) if line.startswith(beginning))
    return paper[start : start + count]


def first_example(paper: list[str]) -> Iterator[tuple[str, str]]:
    """The example sets two functions side by side, and leaves their ends to the reader."""
    rows = lines_from(paper, "float f1(", 6)
    middle = rows[0].index("float f2(")
    for name, half in ("f1", slice(middle)), ("f2", slice(middle, None)):
        text = "\n".join(row[half] for row in rows)
        yield name, "float z; " + text.replace("...", "return 1;\nreturn 0; }")


def findings(goals: list[Goal]) -> set[tuple[int, str]]:
    """The faults and the dead code, and whatever is undecided."""
    return {
        (goal["line"], goal["kind"] + ("?" if goal["status"] == "unknown" else ""))
        for goal in goals
        if goal["status"] != ("reached" if goal["kind"] == "statement" else "impossible")
    }


def analyse(ulpine: Path, command: str, text: str, flags: list[str]) -> list[Goal]:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "listing.c")
        file.write_text(text + "\n")
        start = time.monotonic()
        line = [str(ulpine), command, str(file), "--work=1e10", "--format", "json", *flags]
        report = subprocess.run(line, stdout=subprocess.PIPE, check=False).stdout
    print(f"{time.monotonic() - start:5.2f} s  {command} {' '.join(flags)}")
    goals: list[Goal] = json.loads(report)["goals"]
    return goals


def main() -> None:
    options = arguments(__doc__)
    source = next(options.corpus.glob("../paper/*.tex"), None)
    if source is None:
        raise SystemExit(f"there is no paper/*.tex beside {options.corpus}")
    paper = source.read_text(errors="replace").splitlines()

    camera = "\n".join(lines_from(paper, "#define MAX_PPRZ", 48))
    for flags, expected in CAMERA:
        found = findings(analyse(options.ulpine, "check", camera, flags))
        if found != expected:
            raise SystemExit(f"expected {expected}, but found {found}")
    for (name, text), status in zip(first_example(paper), ["impossible", "reached"], strict=True):
        [goal] = analyse(options.ulpine, "path", text, ["--function", name, "--lines", "2,3,4,5,6"])
        if goal["status"] != status:
            raise SystemExit(f"expected {status}, but found {goal['status']}")


if __name__ == "__main__":
    main()
