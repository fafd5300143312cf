"""What the checks share: their arguments, s-expressions, and running `ulpine solve`."""

import argparse
import re
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NoReturn

Expression = str | list["Expression"]

ANSWERS = ("sat", "unsat", "unknown")
TOKEN = re.compile(r'[()]|"(?:[^"]|"")*"|\|[^|]*\||;.*|[^\s()";|]+')


@dataclass(frozen=True)
class Arguments:
    ulpine: Path
    corpus: Path


def arguments(description: str | None) -> Arguments:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("ulpine", type=Path, help="the binary")
    parser.add_argument("corpus", type=Path, help="the corpus folder")
    options = parser.parse_args()
    if not options.ulpine.is_file():
        parser.error(f"{options.ulpine} is missing: run `cargo build --release`")
    if not options.corpus.is_dir():
        parser.error(f"{options.corpus} is not a folder")
    return Arguments(options.ulpine.resolve(), options.corpus)


def parse(text: str) -> list[Expression]:
    """The expressions in a text. Lists that are left open end with the text."""
    lists: list[list[Expression]] = [[]]
    for token in TOKEN.findall(text):
        if token == "(":
            inner: list[Expression] = []
            lists[-1].append(inner)
            lists.append(inner)
        elif token == ")" and len(lists) > 1:
            lists.pop()
        elif not token.startswith(";"):
            lists[-1].append(token)
    return lists[0]


def show(expression: Expression) -> str:
    if isinstance(expression, str):
        return expression
    return f"({' '.join(map(show, expression))})"


def parts(expression: Expression) -> Iterator[Expression]:
    """An expression and all that is within it."""
    pending = [expression]
    while pending:
        yield (part := pending.pop())
        if isinstance(part, list):
            pending.extend(part)


def head(expression: Expression) -> str:
    """The word that a list starts with, or nothing."""
    first = expression[0] if isinstance(expression, list) and expression else ""
    return first if isinstance(first, str) else ""


def solve(ulpine: Path, script: str) -> str:
    """The replies to a script. A crash ends the check."""
    command = [str(ulpine), "solve", "--work", "6e10"]
    done = subprocess.run(command, input=script, capture_output=True, text=True, check=False)
    if done.returncode != int("(error " in done.stdout):
        sys.exit(f"exit status {done.returncode}: {done.stderr}\non this script:\n{script[:2000]}")
    return done.stdout


def conclude(summary: str, misses: list[str]) -> NoReturn:
    for miss in misses[:50]:
        print("MISS", miss)
    print(f"{summary}; {len(misses)} missed")
    sys.exit(1 if misses else 0)
