"""Measures the math functions of C libraries against MPFR.

It fails if one does what proofs do not allow it: see crates/ulpine-ir/src/libm/faults.txt.
"""

import argparse
import math
import subprocess
import sys
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent
CRATES = HERE.parents[1] / "crates"
TABLE = CRATES / "ulpine-ir/src/libm/faults.txt"
BARE_METAL = CRATES / "ulpine-c/tests/analyser/differential/builds/bare_metal.c"
DEFAULT_ULPS = 3


@dataclass(frozen=True)
class Build:
    library: str
    compiler: str
    runner: str = ""


ARM = "arm-none-eabi-gcc -mthumb -nostartfiles"
RISCV = "riscv64-unknown-elf-gcc -mno-relax -Wl,--no-relax -nostartfiles"
M4F = "-mcpu=cortex-m4 -mfpu=fpv4-sp-d16 -mfloat-abi=hard"
M7 = "-mcpu=cortex-m7 -mfpu=fpv5-d16 -mfloat-abi=hard"
PICOLIBC = "--specs=picolibc.specs -Wl,--defsym=__flash_size=0x400000,--defsym=__ram_size=0x400000"
QEMU_ARM = "qemu-arm -cpu max"
BUILDS = {
    "glibc": Build("glibc", "gcc"),
    "glibc-sse2": Build("glibc", "gcc", "env GLIBC_TUNABLES=glibc.cpu.hwcaps=-FMA,-FMA4,-AVX2"),
    "glibc-x87": Build("glibc", "gcc -m32"),
    "musl": Build("musl", "musl-gcc -static"),
    "newlib-m3": Build("newlib", f"{ARM} -mcpu=cortex-m3", QEMU_ARM),
    "newlib-m4f": Build("newlib", f"{ARM} {M4F}", QEMU_ARM),
    "newlib-m7": Build("newlib", f"{ARM} {M7}", QEMU_ARM),
    "picolibc-m4f": Build("picolibc", f"{ARM} {M4F} {PICOLIBC}", QEMU_ARM),
    "picolibc-rv32": Build(
        "picolibc", f"{RISCV} -march=rv32imac -mabi=ilp32 {PICOLIBC}", "qemu-riscv32"
    ),
    "picolibc-rv64": Build(
        "picolibc", f"{RISCV} -march=rv64imafdc -mabi=lp64d {PICOLIBC}", "qemu-riscv64"
    ),
}


@dataclass(frozen=True)
class Result:
    """A line of the judge's."""

    build: str
    function: str
    fault: str
    x: float
    y: float
    z: float
    r: float
    value: float
    ulps: float

    def __str__(self) -> str:
        call = f"{self.function}({self.x.hex()}, {self.y.hex()}, {self.z.hex()})"
        found = f"{self.value.hex()}, not {self.r.hex()}"
        return f"{self.build}: {call} is {found} ({self.fault}, {self.ulps:.3g} ULPs)"


class Row:
    def __init__(self, line: str) -> None:
        libraries, functions, allowed, *self.region = line.split()
        self.line = " ".join(line.split())
        self.libraries, self.functions = libraries.split(","), functions.split(",")
        self.kind, _, amount = allowed.partition("=")
        self.amount = float(amount or 0)

    def covers(self, result: Result) -> bool:
        return (
            BUILDS[result.build].library in self.libraries
            and result.function in self.functions
            and all(meets(result, bound) for bound in self.region)
        )

    def allows(self, result: Result) -> bool:
        match self.kind:
            case "ulps":
                return result.fault not in ("special", "sign") and result.ulps <= self.amount
            case "error":
                return result.fault != "special" and abs(result.value - result.r) <= self.amount
            case "number":
                return result.fault != "special"
            case "unfused" | "widened":
                # The judge names the second where both give the result.
                return result.fault in (self.kind, "widened")
        return self.kind == "anything"


def meets(result: Result, bound: str) -> bool:
    name, _, ends = bound.partition("=")
    value: float = getattr(result, name.strip("|"))
    if ends == "nan":
        return math.isnan(value)
    low, high = map(float, ends.split(".."))
    return low <= (abs(value) if name.startswith("|") else value) <= high


def measure(builds: list[str], count: int, seed: int, folder: Path) -> Iterator[Result]:
    def compile_with(command: str, name: str, *more: str) -> Path:
        words = [*command.split(), "-o", str(folder / name), *more, "-lm"]
        subprocess.run(words, cwd=HERE, check=True)
        return folder / name

    sample, judge = (
        compile_with(f"gcc -O2 -ffp-contract=off {name}.c", name, "-lmpfr")
        for name in ("sample", "judge")
    )
    files = [folder / "samples", *(folder / f"{name}.results" for name in builds)]
    with files[0].open("wb") as drawn:
        subprocess.run([sample, str(count), str(seed)], stdout=drawn, check=True)
    for name, file in zip(builds, files[1:], strict=True):
        compiler = BUILDS[name].compiler
        start = [str(BARE_METAL)] if "-nostartfiles" in compiler else []
        program = compile_with(f"{compiler} -O1 -w -fno-builtin evaluate.c", name, *start)
        with files[0].open("rb") as samples, file.open("wb") as results:
            command = [*BUILDS[name].runner.split(), str(program)]
            subprocess.run(command, stdin=samples, stdout=results, check=True)
    judged = subprocess.run([judge, *files], stdout=subprocess.PIPE, text=True, check=True)
    for line in judged.stdout.splitlines():
        number, function, fault, *values = line.split()
        yield Result(builds[int(number)], function, fault, *map(float.fromhex, values))


def print_errors(worst: dict[str, dict[str, float]], libraries: list[str]) -> None:
    """The greatest errors outside the table's regions, in float and in double."""
    print(f"| function | {' | '.join(libraries)} |\n{'|---' * (len(libraries) + 1)}|")
    for name in dict.fromkeys(name.removesuffix("f") for name in list(worst)):
        pairs = [(worst[f"{name}f"][library], worst[name][library]) for library in libraries]
        cells = [", ".join(f"{error:.2f}" if error else "≤ 1" for error in pair) for pair in pairs]
        print(f"| `{name}` | {' | '.join(cells)} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--builds", nargs="+", choices=BUILDS, default=list(BUILDS))
    parser.add_argument("--count", type=int, default=10_000, help="samples for each function")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    lines = TABLE.read_text().splitlines()
    rows = [Row(line) for line in lines if line and not line.startswith("#")]
    worst: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    excused: dict[Row, list[Result]] = defaultdict(list)
    misses: dict[tuple[str, str, str], list[Result]] = defaultdict(list)
    with tempfile.TemporaryDirectory() as folder:
        for result in measure(options.builds, options.count, options.seed, Path(folder)):
            covering = [row for row in rows if row.covers(result)]
            if result.fault == "rounded" and result.ulps <= DEFAULT_ULPS:
                errors, library = worst[result.function], BUILDS[result.build].library
                errors[library] = max(errors[library], 0 if covering else result.ulps)
            elif row := next((row for row in covering if row.allows(result)), None):
                excused[row].append(result)
            else:
                misses[result.build, result.function, result.fault].append(result)

    print_errors(worst, list(dict.fromkeys(BUILDS[name].library for name in options.builds)))
    for row in filter(excused.__contains__, rows):
        example = max(excused[row], key=lambda result: result.ulps)
        print(f"{row.line}: {len(excused[row])} results, such as\n    {example}")
    for results in misses.values():
        print(f"NOT ALLOWED, {len(results)} times:", *results[:3], sep="\n    ", file=sys.stderr)
    sys.exit(bool(misses) or not worst)


if __name__ == "__main__":
    main()
