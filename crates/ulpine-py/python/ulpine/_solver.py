"""The solver."""

from __future__ import annotations

from enum import Enum
from typing import TYPE_CHECKING, NoReturn

from . import _native
from ._booleans import BoolTerm, Conditions, conditions
from ._errors import Error, Undecided
from ._floats import FPTerm
from ._model import Model, Range, to_range
from ._options import Options
from ._scripts import encoded
from ._term import Const, Term
from ._translation import Translation

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Answer(Enum):
    """The result of a check."""

    sat = "sat"
    unsat = "unsat"
    unknown = "unknown"

    def __bool__(self) -> NoReturn:
        raise TypeError("an answer is one of three: compare it with sat, unsat or unknown")

    def __repr__(self) -> str:
        return self.name

    __str__ = __repr__


class Solver:
    """A stack of constraints.

    Other threads run while it works, and Ctrl-C ends the work and leaves it fit for use.

    The options are `timeout` in seconds, `work` in units of about a nanosecond, `memory` in MiB
    for the whole process, `threads`, `seed`, `engine` and `max_ulp`, as in `ulpine solve`.
    """

    def __init__(self, **options: Unpack[Options]) -> None:
        self._native = _native.Solver(_native.Options(**options))
        self._translation = Translation(self._native)
        self._assumed: dict[_native.Handle, BoolTerm] = {}
        self._reason: str | None = None

    @classmethod
    def from_smtlib(cls, script: str | bytes, **options: Unpack[Options]) -> Solver:
        """A solver with the assertions in force at the end of a script, whose checks are skipped.

        A variable that the script declares is the term with the same name and sort.
        """
        solver = cls(**options)
        for name, sort in solver._native.load(encoded(script)):
            solver._translation.handle(Const(name, sort))
        return solver

    @property
    def timeout(self) -> float | None:
        """The seconds for each check or call of `bounds`, or None for no limit."""
        return self._native.timeout

    @timeout.setter
    def timeout(self, seconds: float | None) -> None:
        self._native.timeout = seconds

    @property
    def work(self) -> float | None:
        """A limit like `timeout`, which gives the same answers on any machine, under any load."""
        return self._native.work

    @work.setter
    def work(self, units: float | None) -> None:
        self._native.work = units

    def add(self, *constraints: Conditions) -> None:
        """Requires these to hold, until the current scope is popped."""
        self._native.add([self._translation.handle(term) for term in conditions(constraints)])

    def push(self) -> None:
        """Opens a scope."""
        self._native.push()

    def pop(self) -> None:
        """Closes the last scope and forgets its constraints."""
        self._native.pop()

    def check(self, *assumptions: Conditions) -> Answer:
        """Whether the constraints and these assumptions can all hold."""
        self._assumed = {self._translation.handle(term): term for term in conditions(assumptions)}
        self._reason = None
        answer, self._reason = self._native.check(list(self._assumed))
        return Answer(answer)

    def model(self) -> Model:
        """The model, after a check that answered sat."""
        return Model(self._translation, self._native.model())

    def unsat_core(self) -> set[BoolTerm]:
        """Assumptions that contradict the constraints, after a check that answered unsat.

        Each is needed, unless finding that out took far more work than the check did.
        """
        return {self._assumed[handle] for handle in self._native.core()}

    def reason_unknown(self) -> str:
        """Why the last check answered unknown."""
        if self._reason is None:
            raise Error("there is no reason: it needs a check that answered unknown")
        return self._reason

    def bounds(self, *terms: FPTerm, exact: bool = False) -> dict[FPTerm, Range] | None:
        """A range that holds every value of each float term; by default, of each float variable.

        Propagation alone gives them, unless they are to be `exact`: then each end comes with a
        model. None means that there is no model. Raises Undecided at a limit.
        """
        translation = self._translation
        floats = terms or [term for term in self.variables().values() if isinstance(term, FPTerm)]
        ranges = self._native.bounds([translation.handle(term) for term in floats], exact)
        if ranges is None:
            return None
        return {term: to_range(translation, ends) for term, ends in zip(floats, ranges)}

    def variables(self) -> dict[str, Term]:
        """The variables that it has met, by name."""
        return dict(self._translation.variables)

    def interrupt(self) -> None:
        """From another thread, makes the running check answer unknown, or else the next one."""
        self._native.interrupt()

    def statistics(self) -> dict[str, int]:
        """Counts of the work done so far, for people to read."""
        return dict(self._native.statistics())


def solve(*constraints: Conditions, **options: Unpack[Options]) -> Model | None:
    """A model of the constraints, or None if they have none. Raises Undecided at a limit."""
    solver = Solver(**options)
    solver.add(*constraints)
    answer = solver.check()
    if answer is Answer.unknown:
        raise Undecided(solver.reason_unknown())
    return solver.model() if answer is Answer.sat else None
