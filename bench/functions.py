"""Measures how the C analyser's time and memory grow with the number of functions."""

import argparse
import sys
import tempfile
from pathlib import Path

from analysis import Analysis, analyse

HEADER = """#pragma once
#include <math.h>
typedef struct { float gain, limit; } stage;
static inline float clamp(float x, float limit) { return x > limit ? limit : x; }
"""

# Each has a static, a global, a header's function, and up to three calls in a row across files.
FUNCTION = """
static const float weights{n}[2] = {{ 0.5f, {n}.25f }};
int calls{n};
float step{callee}(const stage *, float, int);
float step{n}(const stage *s, float x, int mode)
{{
    calls{n} = mode & 7;
    if (mode > {n})
        return {inner};
    return clamp(fabsf(x) * weights{n}[mode & 1], s->limit);
}}
"""


def generate(folder: Path, count: int, per_file: int) -> list[str]:
    (folder / "stage.h").write_text(HEADER)
    texts = ['#include "stage.h"\n'] * -(-count // per_file)
    for n in range(count):
        callee = n - 1 if n % 4 else n
        inner = f"step{callee}(s, x, mode - 1)" if callee != n else "x * s->gain"
        texts[n % len(texts)] += FUNCTION.format(n=n, callee=callee, inner=inner)
    for number, text in enumerate(texts):
        (folder / f"f{number}.c").write_text(text)
    return [f"f{number}.c" for number in range(len(texts))]


def measure(command: list[str], count: int, per_file: int) -> Analysis:
    with tempfile.TemporaryDirectory() as name:
        run = analyse([*command, *generate(Path(name), count, per_file)], Path(name))
    if run.error:
        sys.exit(f"ulpine: {run.error}")
    return run


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("ulpine", type=Path, help="the binary")
    parser.add_argument("--sizes", type=int, nargs="+", default=[100, 1000, 10000])
    parser.add_argument("--per-file", type=int, default=20, help="functions in each file")
    parser.add_argument("--command", choices=["check", "tests"], default="check")
    options = parser.parse_args()
    if min(options.per_file, *options.sizes) < 1:
        parser.error("the sizes must be positive")
    command = [str(options.ulpine.resolve()), options.command, "--format", "json"]
    print("| functions | goals | unknown | seconds | MiB | time, times | memory, times |")
    print("|---:" * 7 + "|")
    last = None
    for count in options.sizes:
        cost = measure(command, count, options.per_file)
        ratios = " | "
        if last:
            ratios = f"{cost.seconds / last.seconds:.1f} | {cost.mebibytes / last.mebibytes:.1f}"
        print(
            f"| {count} | {len(cost.goals)} | {cost.statuses['unknown']} | {cost.seconds:.2f}"
            f" | {cost.mebibytes:.0f} | {ratios} |",
            flush=True,
        )
        last = cost


if __name__ == "__main__":
    main()
