"""Writes benchmarks of our own: FOLDER/tuning, FOLDER/held-out (a third), FOLDER/scale,
FOLDER/result-first, and FOLDER/answers.tsv for compare.py's --answers."""

import argparse
import random
from itertools import product
from pathlib import Path

from families import FAMILIES, OPERATIONS, resonator, result_first
from writer import Script

ANSWERS = {"sat": True, "unsat": False}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    rows = ["file\tanswer"]

    def write(name: str, answer: str, script: Script) -> None:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(script.text())
        rows.append(f"{name}\t{answer}")

    for bits, answer in product((32, 64), ANSWERS):
        for family, size, seed in product(FAMILIES, range(3), range(3)):
            part = "held-out" if seed == 2 else "tuning"
            name = f"{part}/{family.__name__}/{size}-{seed}-binary{bits}-{answer}.smt2"
            script = Script(bits, random.Random(name))
            family(script, size, ANSWERS[answer])
            write(name, answer, script)
        for operations in (1000, 10_000, 100_000):
            script = Script(bits, random.Random(0))
            resonator(script, operations // 4, ANSWERS[answer])
            write(f"scale/{operations}-binary{bits}-{answer}.smt2", answer, script)
        for operation, seed in product(OPERATIONS, range(5)):
            name = f"result-first/{operation}-{answer}/{seed}-binary{bits}.smt2"
            script = Script(bits, random.Random(name))
            result_first(script, operation, ANSWERS[answer])
            write(name, answer, script)
    (folder / "answers.tsv").write_text("\n".join([*rows, ""]))


if __name__ == "__main__":
    main()
