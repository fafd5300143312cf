"""Queries of the kinds that users bring. Each builder makes its query sat or unsat as asked.

`size` runs from 0 to 2. An unsat query keeps a margin from a bound that is known over the
reals; a sat one has a witness by construction or among the script's samples.
"""

import math
import operator
from collections.abc import Callable
from functools import reduce

from writer import Script, Term

STEPS = (10, 100, 1000)


def total(terms: list[Term]) -> Term:
    return reduce(operator.add, terms)


def resonator(script: Script, steps: int, sat: bool) -> None:
    """Can a second-order filter's output pass a level? Its worst gain is the sum of the
    magnitudes of its impulse response."""
    radius, angle = script.rng.uniform(0.6, 0.95), script.rng.uniform(0.2, 1.3)
    a, b = script.rounded(2 * radius * math.cos(angle)), script.rounded(-radius * radius)
    last = before = script.term(0.0)
    response, gain = (1.0, 0.0), 0.0
    for _ in range(steps):
        last, before = last * a + before * b + script.input(-1, 1), last
        gain += abs(response[0])
        response = (a * response[0] + b * response[1], response[0])
    script.require(last > gain * (0.99 if sat else 1.01))


def filters(script: Script, size: int, sat: bool) -> None:
    resonator(script, STEPS[size], sat)


def controllers(script: Script, size: int, sat: bool) -> None:
    """A saturating PI controller on a first-order plant, under a changing set point."""
    pole, kp, ki = (script.rng.uniform(*span) for span in [(0.7, 0.9), (0.5, 2), (0.05, 0.3)])
    state = integral = script.term(0.0)
    for _ in range(STEPS[size]):
        error = script.input(-1, 1) - state
        integral = (integral + error * ki).clamp(2)
        state = state * pole + (error * kp + integral).clamp(1.5) * (1 - pole)
    script.require(state > (0.999 * max(state.values) if sat else 1.51))


def invariants(script: Script, size: int, sat: bool) -> None:
    """Does one step of a damped, driven rotation stay within the unit ball?"""
    state = [script.input(-1, 1) for _ in range(2 + size)]
    script.require(total([x * x for x in state]) <= 1)
    for i in range(len(state) - 1):
        angle = script.rng.uniform(0.1, 1.4)
        c, s, x, y = math.cos(angle), math.sin(angle), state[i], state[i + 1]
        state[i], state[i + 1] = x * c - y * s, x * s + y * c
    damping = script.rng.uniform(0.8, 0.95)
    state = [x * damping for x in state]
    state[0] += script.input(-1, 1) * ((1 - damping) * (1.1 if sat else 0.8))
    script.require(total([x * x for x in state]) > 1)


def polynomials(script: Script, size: int, sat: bool) -> None:
    """How far apart are Horner's scheme and the sum of powers?"""
    degree = 3 + 2 * size
    weights = [script.rng.uniform(-1, 1) for _ in range(degree + 1)]
    x = script.input(script.rng.uniform(-1, 0.5), 1)
    horner = reduce(lambda value, w: value * x + w, weights[-2::-1], script.term(weights[-1]))
    power, expanded = x, script.term(weights[0])
    for weight in weights[1:]:
        expanded, power = expanded + power * weight, power * x
    gap = abs(horner - expanded)
    classical = 4.1 * degree * 2.0**-script.precision * sum(map(abs, weights))
    script.require(gap >= max(gap.values) if sat else gap > classical)


def linear_systems(script: Script, size: int, sat: bool) -> None:
    """A square system to a tolerance, with one more row that is the sum of the others."""
    unknowns = [script.input(-100, 100) for _ in range(3 << size)]
    rows = [[script.rng.uniform(-1, 1) for _ in unknowns] for _ in unknowns]
    rows.append([sum(column) for column in zip(*rows, strict=True)])
    tolerance = 2.0 ** (14 - script.precision)
    for row in rows:
        value = total([x * weight for x, weight in zip(unknowns, row, strict=True)])
        offset = 0 if sat or row is not rows[-1] else 4 * len(rows) * tolerance
        script.require(abs(value - (value.values[2] + offset)) <= tolerance)


def anomalies(script: Script, size: int, sat: bool) -> None:
    """Goals as `ulpine check` makes them: a NaN or an overflow behind a guard."""
    limit = 10 ** script.rng.uniform(1, 6)
    x, y, z = (script.input(-limit, limit) for _ in range(3))
    if size == 0:  # The square root of a discriminant.
        square, product = y * y, x * z * 4
        script.require(square >= (x * z if sat else product))
        script.require(f"(fp.isNaN {(square - product).sqrt().name})")
    elif size == 1:  # A division by the length of a vector.
        squares = x * x + y * y + z * z
        script.require(abs(x) > 0 if sat else squares > 0)
        script.require(f"(fp.isInfinite {(x / squares.sqrt()).name})")
    else:  # An index into a table, from a position between two ends.
        script.require(x <= y, y <= z, x < z)
        index = (y - x) / (z - x) * 64
        script.require(index >= 64 if sat else f"(or {index > 64} {index < 0})")


OPERATIONS = {
    "add": operator.add,
    "sub": operator.sub,
    "mul": operator.mul,
    "div": operator.truediv,
}


def result_first(script: Script, name: str, sat: bool) -> None:
    """Fixes `z = x op y` to a narrow range with `x` and `y` unbounded, which is where filtering
    by maximum ULP applies. An unsat query wants `x` beyond what that range allows."""
    emax = 127 if script.bits == 32 else 1023
    additive = name in ("add", "sub")
    exponent = script.rng.randint(-20, 20) if additive else script.rng.randint(-emax + 9, -70)
    low = script.rng.uniform(1, 1.9) * 2.0**exponent
    x, y = script.unknown(), script.unknown()
    z = OPERATIONS[name](x, y)
    script.require(z >= low, z <= low * script.rng.uniform(1.001, 1.05))
    beyond = script.precision + 2 + (0 if additive else emax)
    script.require(abs(x) > 2.0 ** (exponent + (10 if sat else beyond)))


FAMILIES: list[Callable[[Script, int, bool], None]] = [
    filters,
    controllers,
    invariants,
    polynomials,
    linear_systems,
    anomalies,
]
