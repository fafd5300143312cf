"""The keyword arguments of all that makes a solver."""

from typing import Literal, TypedDict


class Options(TypedDict, total=False):
    timeout: float | None
    work: float | None
    memory: int | None
    threads: int
    seed: int
    engine: Literal["auto", "propagate", "search", "blast"]
    max_ulp: bool
