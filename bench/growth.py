"""Measures how the C analyser's time and memory grow on shapes of code that strain it.

Flags that are not listed here go to `ulpine check`, as in `--work 1e9`.
"""

import argparse
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from analysis import analyse


def chain(calls: int) -> str:
    """Each function changes a struct through a pointer, and hands the pointer on."""
    text = "typedef struct { float x; int n; } state;\n"
    text += "float f0(state *s) { return s->x / s->n; }\n"
    for n in range(1, calls + 1):
        body = f"if (s->n > {n}) s->n--; s->x = s->x * 0.5f + 1; return f{n - 1}(s);"
        text += f"float f{n}(state *s) {{ {body} }}\n"
    return text


def doubling(depth: int) -> str:
    """Each function calls the one before twice, so the call tree has 2^depth leaves."""
    text = "float f0(float x) { return x > 1 ? x * 0.5f : x + 1; }\n"
    for n in range(1, depth + 1):
        text += f"float f{n}(float x) {{ return f{n - 1}(x) + f{n - 1}(x - 1); }}\n"
    return text


def table(kilobytes: int) -> str:
    """A constant table of floats, read at any index."""
    count = kilobytes * 250
    values = ",\n".join(f"{n * 7919 % 1009 + 1}.5f" for n in range(count))
    return (
        f"static const float table[{count}] = {{\n{values}\n}};\n"
        f"float f(unsigned i) {{ return i < {count} ? 1 / table[i] : 0; }}\n"
    )


def else_if(branches: int) -> str:
    tests = "    else ".join(f"if (x == {3 * n}) y = {n};\n" for n in range(branches))
    return f"int f(int x) {{\n    int y = -1;\n    {tests}    return y + 1;\n}}\n"


def labels(count: int) -> str:
    """All the labels are on one statement."""
    cases = "".join(f"    case {3 * n}:\n" for n in range(count))
    switch = f"    switch (x) {{\n{cases}        return x + 1;\n    }}\n"
    return f"int f(int x) {{\n{switch}    return 0;\n}}\n"


@dataclass(frozen=True)
class Shape:
    source: Callable[[int], str]
    sizes: list[int]


SHAPES = {
    "chain": Shape(chain, [15, 50, 100]),
    "doubling": Shape(doubling, [7, 14, 28]),
    "table": Shape(table, [100, 400, 800]),
    "else-if": Shape(else_if, [750, 3000, 6000]),
    "labels": Shape(labels, [500, 2000, 4000]),
}
STATUSES = ("reached", "impossible", "unknown")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    add = parser.add_argument
    add("ulpine", type=Path, help="the binary")
    add("--shapes", nargs="+", choices=SHAPES, default=list(SHAPES), help="default: all")
    add("--sizes", type=int, nargs="+", help="default: three for each shape")
    add("--limit", type=float, default=60, help="kill a run after this many seconds (default: 60)")
    add("--keep", type=Path, help="write the sources to this folder, and leave them there")
    options, flags = parser.parse_known_args()
    if min(options.sizes or [1]) < 1:
        parser.error("the sizes must be positive")
    command = [str(options.ulpine.resolve()), "check", "--format", "json", "--jobs", "1"]
    if not any(flag.startswith(("--work", "--timeout")) for flag in flags):
        flags = ["--timeout", "1", *flags]
    print(f"| shape | size | seconds | CPU seconds | MiB | {' | '.join(STATUSES)} | error |")
    print("|---" + "|---:" * 7 + "|---|")
    failed = False
    with tempfile.TemporaryDirectory() as scratch:
        folder = options.keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        for name in options.shapes:
            for size in options.sizes or SHAPES[name].sizes:
                file = f"{name}-{size}.c"
                (folder / file).write_text(SHAPES[name].source(size))
                run = analyse([*command, file, *flags], folder, options.limit)
                counts = " | ".join(str(run.statuses[status]) for status in STATUSES)
                print(
                    f"| {name} | {size} | {run.seconds:.2f} | {run.cpu_seconds:.2f}"
                    f" | {run.mebibytes:.0f} | {counts} | {run.error or ''} |",
                    flush=True,
                )
                if run.error:
                    # A greater size would only fail more slowly.
                    failed = True
                    break
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
