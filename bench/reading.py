"""Times `ulpine solve` on scripts with no check-sat, at one size and at ten times that size.

Fails if time or memory grows much faster than the script does.
"""

import argparse
import re
import resource
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

START = "(declare-const x0 Float64)\n"
# Ten times the size falls out of the caches, and tables grow by doubling.
WORST_GROWTH = 25


def assertions(n: int) -> str:
    line = "(declare-const x{1} Float64)(assert (fp.lt x{0} (fp.mul RNE x{1} {2})))\n"
    return "".join(line.format(i, i + 1, f"((_ to_fp 11 53) RNE {i}.1)") for i in range(n))


def definitions(n: int) -> str:
    line = "(define-fun x{1} () (_ FloatingPoint 11 53) (fp.add RNE x{0} x{0}))\n"
    return "".join(line.format(i, i + 1) for i in range(n)) + f"(assert (fp.isZero x{n}))"


def functions(n: int) -> str:
    line = "(define-fun f{1} ((x Float64)) Float64 (f{0} (fp.sqrt RNE x)))\n"
    chain = "".join(line.format(i, i + 1) for i in range(n))
    return f"(define-fun f0 ((x Float64)) Float64 x){chain}(assert (fp.isZero (f{n} x0)))"


def lets(n: int) -> str:
    chain = "".join(f"(let ((x{i + 1} (fp.add RNE x{i} x0)))\n" for i in range(n))
    return f"(assert {chain}(fp.isZero x{n}){')' * n})"


def nesting(n: int) -> str:
    return f"(assert (fp.isZero {'(fp.add RNE x0 ' * n}x0{')' * n}))"


def measure(ulpine: Path, script: str) -> tuple[float, float]:
    """The least processor time of several runs, in ms, and the peak memory, in MiB."""

    def spent() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return 1000 * (usage.ru_utime + usage.ru_stime)

    times = []
    with tempfile.NamedTemporaryFile("w", suffix=".smt2") as file:
        print(START + script, file=file, flush=True)
        for _ in range(7):
            before = spent()
            command = [str(ulpine), "solve", "--stats", file.name]
            done = subprocess.run(command, capture_output=True, text=True, check=True)
            times.append(spent() - before)
    peak = re.search(r":peak-memory-kib (\d+)", done.stderr)
    if not peak:
        sys.exit("this system does not report peak memory")
    return min(times), int(peak[1]) / 1024


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    default = Path(__file__).resolve().parent.parent / "target/release/ulpine"
    parser.add_argument("--ulpine", type=Path, default=default, help="the binary")
    parser.add_argument("--steps", type=int, default=20_000, help="in the smaller scripts")
    options = parser.parse_args()
    if not options.ulpine.is_file():
        parser.error(f"{options.ulpine} is missing: run `cargo build --release`")

    idle = measure(options.ulpine, "")
    print(f"An empty script takes {idle[0]:.1f} ms and {idle[1]:.1f} MiB; growth is net of that.\n")
    print("| script | MB | ms | MiB | MB | ms | MiB | time growth | memory growth |")
    print("|---" + "|--:" * 8 + "|")
    shapes: list[Callable[[int], str]] = [assertions, definitions, functions, lets, nesting]
    worst = 0.0
    for shape in shapes:
        scripts = [shape(options.steps), shape(10 * options.steps)]
        small, large = (measure(options.ulpine, script) for script in scripts)
        growth = [(b - base) / (a - base) for a, b, base in zip(small, large, idle, strict=True)]
        cells = [len(scripts[0]) / 1e6, *small, len(scripts[1]) / 1e6, *large, *growth]
        print(f"| {shape.__name__} | {' | '.join(f'{cell:.1f}' for cell in cells)} |")
        worst = max(worst, *growth)
    if worst > WORST_GROWTH:
        sys.exit(f"ten times the size cost {worst:.0f} times as much")


if __name__ == "__main__":
    main()
