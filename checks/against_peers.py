"""Compares `ulpine solve` with other solvers on seeded random scripts.

Each engine runs alone. A peer must confirm every `unsat`, and one printed model of each `sat`.
The peers have faults too, so a lone objection is overruled if another peer confirms.
"""

import argparse
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

from random_script import Generator, Script

ROOT = Path(__file__).resolve().parent.parent
ENGINES = ["auto", "propagate", "search", "blast"]
PEERS = ["bitwuzla", "z3", "cvc5"]


class Fault(Exception):
    """Ulpine gave a wrong answer, or none where it owed one."""


def text(declarations: str, script: Script) -> str:
    return f"(set-logic ALL)\n{declarations}\n{script.assertions}\n(check-sat)\n"


def ask_ulpine(binary: Path, engine: str, seconds: float, script: Script) -> tuple[str, str]:
    """The answer, and the definitions in the model if there is one."""
    command = [str(binary), "solve", "--model", f"--engine={engine}", f"--timeout={seconds}"]
    source = text(script.declarations, script)
    try:
        run = subprocess.run(
            command, input=source, capture_output=True, text=True, timeout=seconds + 30, check=False
        )
    except subprocess.TimeoutExpired:
        raise Fault(f"{engine} ignored its time limit") from None
    if run.returncode != 0:
        raise Fault(f"{engine} exited with {run.returncode}: {run.stdout}{run.stderr}")
    answer, _, model = run.stdout.partition("\n")
    return answer, model.strip()[1:-1]


def ask_peer(peer: str, source: str, seconds: float) -> str:
    """The answer, which is unknown also where the peer fails or lacks a feature."""
    with tempfile.NamedTemporaryFile("w", suffix=".smt2") as file:
        file.write(source)
        file.flush()
        command = [sys.executable, str(ROOT / "bench" / "peer.py"), peer, file.name]
        try:
            run = subprocess.run(
                command, capture_output=True, text=True, timeout=seconds, check=False
            )
        except subprocess.TimeoutExpired:
            return "unknown"
    answers = [line for line in run.stdout.splitlines() if line in ("sat", "unsat")]
    return answers[0] if answers and "(error" not in run.stdout else "unknown"


def confirm(source: str, expected: str, seconds: float) -> str:
    """How the peers judge our claim that `source` has the `expected` answer."""
    objections: list[str] = []
    confirmed = False
    for peer in PEERS:
        answer = ask_peer(peer, source, seconds)
        if answer == expected and not objections:
            return "confirmed"
        confirmed |= answer == expected
        if answer not in (expected, "unknown"):
            objections.append(peer)
    if not objections:
        return "unconfirmed"
    if len(objections) == 1 and confirmed:
        return f"confirmed over {objections[0]}"
    raise Fault(f"not {expected}, according to {' and '.join(objections)}:\n{source}")


def check(binary: Path, seed: int, seconds: float, tally: Counter[str]) -> None:
    script = Generator(seed).script()
    results = {engine: ask_ulpine(binary, engine, seconds, script) for engine in ENGINES}
    tally.update(f"{engine}: {answer}" for engine, (answer, _) in results.items())
    answers = {answer for answer, _ in results.values()}
    if {"sat", "unsat"} <= answers:
        raise Fault(f"the engines disagree: { {e: a for e, (a, _) in results.items()} }")
    if "unsat" in answers:
        verdict = confirm(text(script.declarations, script), "unsat", 10 * seconds)
        tally[f"unsat {verdict}"] += 1
    if models := [model for answer, model in results.values() if answer == "sat"]:
        verdict = confirm(text(models[seed % len(models)], script), "sat", 10 * seconds)
        tally[f"model {verdict}"] += 1


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--ulpine", type=Path, default=ROOT / "target" / "release" / "ulpine")
    parser.add_argument("--seed", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=200, help="how many scripts to run")
    parser.add_argument("--timeout", type=float, default=0.5, help="seconds for each engine")
    parser.add_argument("--show", action="store_true", help="print the first script and stop")
    args = parser.parse_args()
    if args.show:
        script = Generator(args.seed).script()
        print(text(script.declarations, script), end="")
        return 0

    tally: Counter[str] = Counter()
    for seed in range(args.seed, args.seed + args.count):
        try:
            check(args.ulpine, seed, args.timeout, tally)
        except Fault as fault:
            tally["faults"] += 1
            print(f"; seed {seed}: {fault}", flush=True)
    for name, count in sorted(tally.items()):
        print(f"{count:7} {name}")
    if not tally["unsat confirmed"] + tally["model confirmed"]:
        print("No peer confirmed anything: install bench/requirements.txt.", file=sys.stderr)
        return 1
    return 1 if tally["faults"] else 0


if __name__ == "__main__":
    sys.exit(main())
