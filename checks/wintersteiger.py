"""Each wintersteiger file is sat, and unsat once its last assertion is negated.

A file fixes the operands and the result of one operation. Where the standard leaves that
result open, the negation must be sat too.
"""

import re
import tarfile
from pathlib import Path

from script import arguments, conclude, solve

FILES = 19_997


def read(archive: Path) -> dict[str, str]:
    scripts = {}
    with tarfile.open(archive, "r|gz") as members:
        for member in members:
            if member.name.endswith(".smt2") and (file := members.extractfile(member)):
                scripts[member.name] = file.read().decode().replace("(exit)", "")
    return scripts


def negated(script: str) -> str:
    before, _, last = script.rpartition("(assert ")
    return f"{before}(assert (not {last.replace('(check-sat)', ') (check-sat)')}"


def is_open(script: str) -> bool:
    """Whether it takes the minimum or maximum of zeros of opposite sign."""
    signs = re.findall(r"\(= [xy] \(fp #b([01]) #b0+ #b0+\)", script)
    return sorted(signs) == ["0", "1"] and ("(fp.min " in script or "(fp.max " in script)


def main() -> None:
    options = arguments(__doc__)
    scripts = read(options.corpus / "wintersteiger.tar.gz")
    cases = [(name, script, "sat") for name, script in scripts.items()]
    for name, script in scripts.items():
        cases.append((f"{name}, negated", negated(script), "sat" if is_open(script) else "unsat"))

    # The echo keeps the replies apart, however many lines each has.
    batch = "".join(f'{script}\n(echo "next")(reset)\n' for _, script, _ in cases)
    *replies, _ = solve(options.ulpine, batch).split('"next"\n')
    misses = [
        f"{name}: expected {expected}, got {reply.strip()}"
        for (name, _, expected), reply in zip(cases, replies, strict=True)
        if reply.strip() != expected
    ]
    if len(scripts) != FILES:
        misses.append(f"the archive has {len(scripts)} files, not {FILES}")
    left_open = sum(map(is_open, scripts.values()))
    conclude(f"{len(scripts)} files and their negations, {left_open} with an open result", misses)


if __name__ == "__main__":
    main()
