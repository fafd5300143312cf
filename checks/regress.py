"""Other solvers' regression files give their expected replies.

A file that needs more than Ulpine's logics is listed with the reason. It may then get an error
or unknown, but still no wrong answer.
"""

import re
from collections.abc import Iterator
from pathlib import Path

from script import ANSWERS, Expression, arguments, conclude, head, parse, parts, show, solve

MAX_EXPONENT_BITS = 30
CHECKS = ("check-sat", "check-sat-assuming")


def reason_to_leave_out(commands: list[Expression]) -> str | None:
    everything = [part for command in commands for part in parts(command)]
    words = [part for part in everything if isinstance(part, str)]
    if "forall" in words or "exists" in words:
        return "quantifiers"
    if any(word.startswith("set.") for word in words):
        return "the theory of sets"
    for part in everything:
        match part:
            case ["declare-fun" | "declare-const", str(name), *sorts]:
                numeric = any(sort in ("Int", "Real") for sort in parts(sorts))
                if numeric and words.count(name) > 1:
                    return "unknowns over Int or Real"
            case ["Array", *sorts] if "Int" in sorts or "Real" in sorts:
                return "arrays of Int or Real"
            case ["_", "FloatingPoint", str(bits), _] if int(bits) > MAX_EXPONENT_BITS:
                return f"a format with {bits} exponent bits, past the limit of {MAX_EXPONENT_BITS}"
            case ["get-value", list(terms)] if any(f in terms for f in functions(commands)):
                return "get-value of a function, which is not standard"
    return None


def functions(commands: list[Expression]) -> Iterator[Expression]:
    for command in commands:
        match command:
            case ["declare-fun" | "define-fun", name, [_, *_], *_]:
                yield name


def expected_replies(file: Path, text: str) -> list[Expression]:
    """From an .expect file, `; EXPECT:` lines or `:status`, whichever first has an answer."""
    beside = file.with_suffix(".expect")
    for source in (
        beside.read_text() if beside.exists() else "",
        "\n".join(re.findall(r"^; EXPECT: (.*)", text, re.MULTILINE)),
        "\n".join(re.findall(r"^\(set-info :status (\w+)", text, re.MULTILINE)),
    ):
        if (replies := parse(source)) and replies[0] in ANSWERS:
            return replies
    return []


def expected_error_line(file: Path) -> str | None:
    beside = file.with_suffix(".expect")
    found = re.match(r"\S+\.smt2:(\d+):", beside.read_text()) if beside.exists() else None
    return found[1] if found else None


def answer_with(ulpine: Path, commands: list[Expression], assumptions: list[Expression]) -> str:
    kept = [c for c in commands if not head(c).startswith(("get-", "check-sat", "exit"))]
    kept.append(["check-sat-assuming", assumptions])
    return solve(ulpine, "\n".join(map(show, kept))).strip()


def holds(ulpine: Path, commands: list[Expression], question: str, reply: Expression) -> bool:
    """Values and cores are not unique, so one that differs is put to the test."""
    check = next(command for command in commands if head(command) in CHECKS)
    assumptions = list(check[1]) if len(check) > 1 else []
    if question == "get-value":
        equations: list[Expression] = [["=", *pair] for pair in reply]
        return answer_with(ulpine, commands, assumptions + equations) == "sat"
    if question == "get-unsat-assumptions":
        return answer_with(ulpine, commands, list(reply)) == "unsat"

    def in_core(command: Expression) -> bool:
        match command:
            case ["assert", ["!", _, ":named", name]]:
                return name in list(reply)
        return True

    return answer_with(ulpine, list(filter(in_core, commands)), assumptions) == "unsat"


def misses_of(ulpine: Path, file: Path, text: str, left_out: bool) -> Iterator[str]:
    commands = parse(text)
    output = solve(ulpine, text)
    if line := expected_error_line(file):
        if f'(error "line {line} ' not in output:
            yield f"expected an error on line {line}, got {output!r}"
        return

    replies = [reply for reply in parse(output) if reply != "unsupported"]
    expected = expected_replies(file, text)
    answers, wanted = ([r for r in each if r in ANSWERS] for each in (replies, expected))
    # A :status holds until the next one.
    wanted += wanted[-1:] * (len(answers) - len(wanted))
    if len(answers) != sum(head(command) in CHECKS for command in commands):
        yield f"not every check was answered: {output!r}"
    for answer, want in zip(answers, wanted, strict=False):
        if answer != want and want != "unknown" and not (left_out and answer == "unknown"):
            yield f"expected {want}, got {answer}"
    if left_out:
        return
    if "unknown" in answers or any(head(reply) == "error" for reply in replies):
        yield f"got {output!r}"
        return

    questions = [head(c) for c in commands if head(c).startswith(("get-", "check-sat"))]
    if any(reply not in ANSWERS for reply in expected):
        for question, ours, theirs in zip(questions, replies, expected, strict=True):
            if ours != theirs and not all(
                holds(ulpine, commands, question, r) for r in (ours, theirs)
            ):
                yield f"{question}: expected {show(theirs)}, got {show(ours)}"


def main() -> None:
    options = arguments(__doc__)
    folder = options.corpus / "regress"
    files = sorted(folder.rglob("*.smt2"))
    misses = [] if files else [f"{folder} has no .smt2 file"]
    within = 0
    for file in files:
        name, text = file.relative_to(folder), file.read_text(errors="replace")
        reason = None if expected_error_line(file) else reason_to_leave_out(parse(text))
        if reason:
            print(f"left out: {name}: {reason}")
        within += reason is None
        misses += [f"{name}: {m}" for m in misses_of(options.ulpine, file, text, bool(reason))]
    conclude(f"{within} of {len(files)} files are within the logics", misses)


if __name__ == "__main__":
    main()
