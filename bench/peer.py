"""Runs one peer solver on one file, in a process of its own.

Usage: peer.py SOLVER FILE. Prints `ready KIB` once the solver is imported, then its
answers, then `done SECONDS KIB`. The seconds leave out Python's start-up and the import.
"""

import sys
import time
from collections.abc import Callable
from pathlib import Path


def peak_kib(process: str = "self") -> int:
    """The most memory that a live process has held, or 0 where the system does not say."""
    try:
        status = Path(f"/proc/{process}/status").read_text().splitlines()
    except OSError:
        return 0
    return next((int(row.split()[1]) for row in status if row.startswith("VmHWM")), 0)


def load_bitwuzla() -> Callable[[str], None]:
    import bitwuzla

    def run(path: str) -> None:
        bitwuzla.Parser(bitwuzla.TermManager(), bitwuzla.Options()).parse(path)

    return run


def load_cvc5() -> Callable[[str], None]:
    import cvc5

    def run(path: str) -> None:
        solver = cvc5.Solver(cvc5.TermManager())
        solver.setOption("fp-exp", "true")
        parser = cvc5.InputParser(solver)
        parser.setFileInput(cvc5.InputLanguage.SMT_LIB_2_6, path)
        while not (command := parser.nextCommand()).isNull():
            print(command.invoke(solver, parser.getSymbolManager()), end="")

    return run


def load_z3() -> Callable[[str], None]:
    import z3

    def run(path: str) -> None:
        script = Path(path).read_text(errors="replace")
        print(z3.Z3_eval_smtlib2_string(z3.main_ctx().ref(), script))

    return run


LOADERS = {"bitwuzla": load_bitwuzla, "cvc5": load_cvc5, "z3": load_z3}


def main() -> None:
    solver, path = sys.argv[1:]
    interpreter = peak_kib()
    run = LOADERS[solver]()
    print("ready", interpreter, flush=True)
    start = time.perf_counter()
    run(path)
    print("\ndone", time.perf_counter() - start, peak_kib(), flush=True)


if __name__ == "__main__":
    main()
