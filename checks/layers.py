"""Checks that crates depend only on those that they may, and that sibling modules form no cycle."""

import argparse
import os
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import tomllib
from rust_imports import Module, imports
from script import conclude

SOLVER = {"ulpine", "ulpine-term", "ulpine-filter"}

# The crates of the workspace that each may depend on, as docs/architecture.md draws them.
ALLOWED = {
    "ulpine-filter": set(),
    "ulpine-term": {"ulpine-filter"},
    "ulpine": {"ulpine-term", "ulpine-filter"},
    "ulpine-ir": {"ulpine-term", "ulpine-filter"},
    "ulpine-clang": {"ulpine-ir", "ulpine-term", "ulpine-filter"},
    "ulpine-analysis": {"ulpine-ir", *SOLVER},
    "ulpine-c": {"ulpine-analysis", "ulpine-clang", "ulpine-ir", *SOLVER},
    "ulpine-cli": {"ulpine-c", "ulpine"},
    "ulpine-py": {"ulpine-cli", "ulpine", "ulpine-filter"},
}


def wrong_dependencies(crate: Path) -> Iterator[str]:
    """Tests may use any crate."""
    if crate.name not in ALLOWED:
        yield f"{crate.name} is not in the table of {Path(__file__).name}"
        return
    manifest = tomllib.loads((crate / "Cargo.toml").read_text(encoding="utf-8"))
    for table in [manifest, *manifest.get("target", {}).values()]:
        for kind in ("dependencies", "build-dependencies"):
            for key, entry in table.get(kind, {}).items():
                name = entry.get("package", key) if isinstance(entry, dict) else key
                if name.startswith("ulpine") and name not in ALLOWED[crate.name]:
                    yield f"{crate.name} must not depend on {name}"


def cycles(crate: Path) -> Iterator[str]:
    """Each set of siblings that all reach one another. A module's imports include its children's."""
    places: dict[Module, dict[Module, str]] = defaultdict(dict)
    for found in imports(crate / "src"):
        depth = len(os.path.commonprefix([found.source, found.target]))
        if depth < min(len(found.source), len(found.target)):
            places[found.source[: depth + 1]].setdefault(found.target[: depth + 1], found.place)

    def reach(start: Module) -> set[Module]:
        seen: set[Module] = set()
        open_modules = [start]
        while open_modules:
            new = places.get(open_modules.pop(), {}).keys() - seen
            seen |= new
            open_modules += new
        return seen

    reached = {module: reach(module) for module in places}
    groups = {tuple(sorted(b for b in reached[a] if a in reached.get(b, ()))) for a in reached}
    for group in sorted(groups - {()}):
        edges = [(a, b) for a in group for b in group if b in places[a]]
        lines = "".join(f"\n  {a[-1]} -> {b[-1]} at {places[a][b]}" for a, b in edges)
        yield f"{crate.name} has a cycle among {', '.join(map('::'.join, group))}{lines}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    default = Path(__file__).resolve().parent.parent / "crates"
    parser.add_argument("crates", type=Path, nargs="?", default=default, help="their folder")
    crates = [path.parent for path in sorted(parser.parse_args().crates.glob("*/Cargo.toml"))]
    misses = [miss for crate in crates for miss in (*wrong_dependencies(crate), *cycles(crate))]
    conclude(f"{len(crates)} crates", misses if crates else ["no crate was found"])


if __name__ == "__main__":
    main()
