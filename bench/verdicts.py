"""Compares the verdicts of two reports on one program."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

from analysis import Goal


class Question(NamedTuple):
    file: str
    line: int
    column: int
    kind: str
    detail: str

    def __str__(self) -> str:
        return f"{self.file}:{self.line}:{self.column}: {self.kind} {self.detail}".rstrip()


@dataclass
class Differences:
    """Each entry is a line that names a goal."""

    # Decided before, and now unknown or absent.
    lost: list[str] = field(default_factory=list)
    # Reached in one report, and impossible in the other.
    contradictions: list[str] = field(default_factory=list)


def by_question(goals: list[Goal]) -> dict[Question, Counter[str]]:
    """A macro can put one question several times in one place, so statuses are counted."""
    statuses: dict[Question, Counter[str]] = defaultdict(Counter)
    for goal in goals:
        place = (goal["file"], goal["line"], goal["column"])
        statuses[Question(*place, goal["kind"], goal.get("detail", ""))][goal["status"]] += 1
    return statuses


def differences(old: list[Goal], new: list[Goal]) -> Differences:
    """Goals in one place are paired in the way that gives the fewest differences."""
    found, after = Differences(), by_question(new)
    for question, before in by_question(old).items():
        gone, come = before - after[question], after[question] - before
        # An old unknown can account for a new verdict, and a new unknown for an old one.
        unexplained = come["reached"] + come["impossible"] - before["unknown"]
        for status, opposite in (("reached", "impossible"), ("impossible", "reached")):
            clashes = min(gone[status] - after[question]["unknown"], come[opposite], unexplained)
            clashes = max(clashes, 0)
            found.contradictions += [f"{question}: was {status}, is {opposite}"] * clashes
            now = "unknown" if after[question]["unknown"] else "absent"
            found.lost += [f"{question}: was {status}, is {now}"] * (gone[status] - clashes)
    return found


def reasons(goals: list[Goal]) -> Counter[str]:
    """The unknown goals by their reason, with its names, places and numbers left out."""
    said = (goal["reason"] for goal in goals if goal["status"] == "unknown")
    placeless = (re.sub(r" (at|on) (line \d+( of \S+)?|\S+:\d+(:\d+)?)", "", it) for it in said)
    return Counter(re.sub(r"\b\d+\b", "N", re.sub("`[^`]*`", "`…`", it)) for it in placeless)
