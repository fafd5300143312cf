"""Splits a run among processes with GNU parallel, and holds the merged report to the whole one's."""

import argparse
import json
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

SHARDS = 4
EXAMPLES = Path(__file__).resolve().parent.parent / "examples/c"

# Beside the examples, two files in which goals are decided from a caller.
CALLER = """
float lerp(const float *table, int at, float t) { return table[at & 3] * (1 - t) + t; }
float pair(int at, float t) { float two[2] = { 1, 2 }; return lerp(two, at, t); }
"""
USER = "float pair(int, float);\nint main(void) { return pair(1, 0.5f); }\n"


def run(folder: Path, *command: str) -> "subprocess.CompletedProcess[str]":
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)


def comparable(text: str) -> Any:
    """A report but for where its tests went, since each shard writes its own."""
    report = json.loads(text)
    report.get("tests", {}).pop("file", None)
    return report


def compare(ulpine: str, folder: Path, command: str) -> None:
    files = sorted(file.name for file in folder.glob("*.c"))
    line = [ulpine, command, *files, "--work=1e10", "--format", "json"]
    whole = run(folder, *line)
    numbers = [str(number) for number in range(1, SHARDS + 1)]
    shard = [*line, "--jobs", "1", "--shard", f"{{}}/{SHARDS}", "--output", f"{command}-{{}}.json"]
    split = run(folder, "parallel", "--quote", *shard, ":::", *numbers)
    parts = [f"{command}-{number}.json" for number in numbers]
    if not all((folder / part).is_file() for part in parts):
        sys.exit(f"some shard wrote no report:\n{split.stderr}")
    sizes = [len(json.loads((folder / part).read_text())["goals"]) for part in parts]
    merged = run(folder, ulpine, "merge", *parts, "--format", "json")
    if 0 in sizes or merged.returncode != whole.returncode:
        sys.exit(f"goals {sizes}; exit status {merged.returncode}, not {whole.returncode}")
    if comparable(merged.stdout) != comparable(whole.stdout):
        sys.exit(f"the merged report of `ulpine {command}` is not the whole run's")
    short = run(folder, ulpine, "merge", parts[0], *parts[2:])
    if short.returncode != 2 or f"shard 2 of {SHARDS} is missing" not in short.stderr:
        sys.exit(f"a missing shard gave exit status {short.returncode}: {short.stderr}")
    print(f"{command}: shards of {sizes} goals merge to the whole report; a missing one is refused")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("ulpine", type=Path, help="the binary")
    ulpine = str(parser.parse_args().ulpine.resolve())
    if not shutil.which("parallel"):
        sys.exit("this needs GNU parallel: apt install parallel")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for example in EXAMPLES.glob("*.c"):
            shutil.copy(example, folder)
        (folder / "table.c").write_text(CALLER)
        (folder / "user.c").write_text(USER)
        for command in ("check", "tests"):
            compare(ulpine, folder, command)


if __name__ == "__main__":
    main()
