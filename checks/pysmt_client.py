"""pySMT's generic wrapper drives `ulpine solve` over a pipe. pySMT has no floats."""

import argparse
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from typing import Any

from script import conclude

# Imported by name, since pySMT has no type information.
smt: Any = import_module("pysmt.shortcuts")
LOGIC: Any = import_module("pysmt.logics").QF_AUFBV


@contextmanager
def session() -> Iterator[Any]:
    with smt.Solver(name="ulpine", logic=LOGIC) as solver:
        yield solver


def factors_a_number() -> bool:
    x, y = smt.Symbol("x", smt.BVType(16)), smt.Symbol("a b", smt.BVType(16))
    with session() as solver:
        solver.add_assertion(smt.Equals(x.BVZExt(16) * y.BVZExt(16), smt.BV(251 * 257, 32)))
        solver.add_assertion(smt.And(smt.BVUGT(x, smt.BV(1, 16)), smt.BVULT(x, y)))
        return bool(solver.solve()) and [solver.get_py_value(v) for v in (x, y)] == [251, 257]


def pushes_and_pops() -> bool:
    word = smt.Symbol("word", smt.BVType(8))
    with session() as solver:
        solver.add_assertion(smt.Equals(smt.BVRol(word, 3), smt.BV(0b1000_0110, 8)))
        answers = [solver.solve()]
        solver.push()
        solver.add_assertion(smt.BVSGE(word, smt.BV(0, 8)))
        answers.append(solver.solve())
        solver.pop()
        answers.append(solver.solve())
        return answers == [True, False, True] and solver.get_model()[word] == smt.BV(0b1101_0000, 8)


def proves_facts_of_arrays_and_functions() -> bool:
    byte = smt.BVType(8)
    i, j = smt.Symbol("i", byte), smt.Symbol("j", byte)
    memory = smt.Symbol("memory", smt.ArrayType(byte, byte))
    f = smt.Symbol("f", smt.FunctionType(byte, [byte]))
    read_back = smt.Equals(f(smt.Select(smt.Store(memory, i, j), j)), f(j))
    with session() as solver:
        return bool(
            solver.is_valid(smt.Implies(smt.Equals(i, j), read_back))
            and not solver.is_valid(read_back)
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("ulpine", type=Path, help="the binary")
    parser.add_argument("corpus", nargs="?", help="not used; taken so that all checks run alike")
    command = [str(parser.parse_args().ulpine.resolve()), "solve", "--work", "6e10"]
    smt.get_env().factory.add_generic_solver("ulpine", command, [LOGIC])
    cases = [factors_a_number, pushes_and_pops, proves_facts_of_arrays_and_functions]
    conclude(f"{len(cases)} pySMT sessions", [case.__name__ for case in cases if not case()])


if __name__ == "__main__":
    main()
