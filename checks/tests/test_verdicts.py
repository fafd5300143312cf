"""The benchmark of the analyser notices each verdict that is lost or contradicted."""

import importlib
from pathlib import Path

import pytest

STATUSES = {"r": "reached", "i": "impossible", "u": "unknown"}


@pytest.fixture
def verdicts(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[2] / "bench")
    return importlib.import_module("verdicts")


def goals(letters, **fields):
    place = {"file": "a.c", "line": 1, "column": 2, "kind": "branch", "detail": "true"}
    return [{**place, "status": STATUSES[letter], **fields} for letter in letters]


@pytest.mark.parametrize(
    ("old", "new", "lost", "contradicted"),
    [
        ("r", "r", 0, 0),
        ("u", "i", 0, 0),
        ("", "r", 0, 0),
        ("r", "u", 1, 0),
        ("i", "", 1, 0),
        ("r", "i", 0, 1),
        ("i", "r", 0, 1),
        ("ri", "ir", 0, 0),
        ("rr", "ri", 0, 1),
        ("rr", "ui", 1, 1),
        ("ru", "ui", 1, 0),
        ("ru", "ii", 0, 1),
    ],
)
def test_goals_in_one_place_are_paired(verdicts, old, new, lost, contradicted):
    found = verdicts.differences(goals(old), goals(new))
    assert (len(found.lost), len(found.contradictions)) == (lost, contradicted)


def test_a_goal_with_another_detail_is_another_goal(verdicts):
    found = verdicts.differences(goals("r"), goals("i", detail="false"))
    assert found.lost == ["a.c:1:2: branch true: was reached, is absent"]
    assert not found.contradictions


def test_reasons_that_differ_in_a_name_or_a_number_are_one_class(verdicts):
    said = ["`f` at line 3 may run more than 8 times", "`g` at b.c:7 may run more than 24 times"]
    unknown = [goal for reason in said for goal in goals("u", reason=reason)]
    assert verdicts.reasons(unknown + goals("r")) == {"`…` may run more than N times": 2}
