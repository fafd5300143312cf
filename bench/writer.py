"""Writes SMT-LIB scripts about floats, and works out each term at some sample inputs."""

import operator
import random
import struct
from collections.abc import Callable, Sequence
from dataclasses import dataclass

SAMPLES = 24


@dataclass(frozen=True)
class Term:
    """A named float term, with its value at each sample."""

    script: "Script"
    name: str
    values: tuple[float, ...]

    def __add__(self, other: "Term | float") -> "Term":
        return self.script.arithmetic("add", operator.add, self, other)

    def __sub__(self, other: "Term | float") -> "Term":
        return self.script.arithmetic("sub", operator.sub, self, other)

    def __mul__(self, other: "Term | float") -> "Term":
        return self.script.arithmetic("mul", operator.mul, self, other)

    def __truediv__(self, other: "Term | float") -> "Term":
        return self.script.arithmetic("div", lambda a, b: a / b if b else 0.0, self, other)

    def __abs__(self) -> "Term":
        return self.script.define(f"(fp.abs {self.name})", [abs(v) for v in self.values])

    def __lt__(self, other: "Term | float") -> str:
        return f"(fp.lt {self.name} {self.script.term(other).name})"

    def __le__(self, other: "Term | float") -> str:
        return f"(fp.leq {self.name} {self.script.term(other).name})"

    def __gt__(self, other: "Term | float") -> str:
        return self.script.term(other) < self

    def __ge__(self, other: "Term | float") -> str:
        return self.script.term(other) <= self

    def sqrt(self) -> "Term":
        return self.script.define(
            f"(fp.sqrt RNE {self.name})", [abs(v) ** 0.5 for v in self.values]
        )

    def clamp(self, limit: float) -> "Term":
        low, high = self.script.term(-limit), self.script.term(limit)
        text = f"(ite {self < low} {low.name} (ite {self > high} {high.name} {self.name}))"
        return self.script.define(text, [min(max(v, -limit), limit) for v in self.values])


class Script:
    def __init__(self, bits: int, rng: random.Random) -> None:
        self.bits, self.rng = bits, rng
        self.precision = 24 if bits == 32 else 53
        self.lines = ["(set-logic QF_FP)"]

    def rounded(self, value: float) -> float:
        return float(struct.unpack("f", struct.pack("f", value))[0]) if self.bits == 32 else value

    def term(self, value: Term | float) -> Term:
        if isinstance(value, Term):
            return value
        digits = struct.pack(">f" if self.bits == 32 else ">d", value).hex()
        name = f"((_ to_fp {self.bits - self.precision} {self.precision}) #x{digits})"
        return Term(self, name, (self.rounded(value),) * SAMPLES)

    def unknown(self, samples: Sequence[float] = (0.0,) * SAMPLES) -> Term:
        name = f"x{len(self.lines)}"
        self.lines.append(f"(declare-const {name} Float{self.bits})")
        return Term(self, name, tuple(map(self.rounded, samples)))

    def input(self, low: float, high: float) -> Term:
        """The first two samples take the ends of the range."""
        term = self.unknown([low, high, *(self.rng.uniform(low, high) for _ in range(SAMPLES - 2))])
        self.require(term >= low, term <= high)
        return term

    def define(self, text: str, values: list[float]) -> Term:
        name = f"t{len(self.lines)}"
        self.lines.append(f"(define-fun {name} () Float{self.bits} {text})")
        return Term(self, name, tuple(map(self.rounded, values)))

    def arithmetic(
        self, name: str, op: Callable[[float, float], float], left: Term, other: Term | float
    ) -> Term:
        right = self.term(other)
        values = list(map(op, left.values, right.values))
        return self.define(f"(fp.{name} RNE {left.name} {right.name})", values)

    def require(self, *conditions: str) -> None:
        self.lines += (f"(assert {condition})" for condition in conditions)

    def text(self) -> str:
        return "\n".join([*self.lines, "(check-sat)", ""])
