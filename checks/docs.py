"""Runs the examples in the manual, and fails if one does not do what its page shows.

- A `console` block has commands after `$ `, each followed by all that it prints.
- A `python` block is a program, or a session with `>>> ` and what that prints.
- A `rust` block is a program, which may use the three library crates.

In what is printed, `…` stands for any text. The blocks of a page run in order, in one scratch
folder that holds a copy of examples/, and its Python blocks share their names.
"""

import argparse
import contextlib
import doctest
import io
import os
import re
import shutil
import subprocess
import sys
import tempfile
import traceback
from collections.abc import Iterator
from pathlib import Path

from script import conclude

ROOT = Path(__file__).resolve().parent.parent
BLOCK = re.compile(r"^( *)```(\w*).*\n((?s:.*?))^\1```$", re.MULTILINE)
COMMAND = re.compile(r"^\$ ((?:.*\\\n)*.*)\n", re.MULTILINE)
CRATES = ("ulpine", "ulpine_c", "ulpine_filter")
# Statuses above this are not Ulpine's verdicts but a crash, or a command that was not found.
LAST_VERDICT = 3


def fits(shown: str, printed: str) -> bool:
    """A line that holds only `…` may also stand for no line at all."""

    def trim(text: str) -> str:
        return "".join(line.rstrip() + "\n" for line in text.rstrip().splitlines())

    pieces = re.split(r"^…\n|…", trim(shown), flags=re.MULTILINE)
    return re.fullmatch(".*".join(map(re.escape, pieces)), trim(printed), re.DOTALL) is not None


class Checker(doctest.OutputChecker):
    def check_output(self, want: str, got: str, optionflags: int) -> bool:
        return fits(want, got)


def run(*command: str | Path) -> tuple[int, str]:
    with tempfile.TemporaryFile("w+", encoding="utf-8") as printed:
        status = subprocess.call(command, stdin=subprocess.DEVNULL, stdout=printed, stderr=printed)
        printed.seek(0)
        return status, printed.read()


class Page:
    """Each method runs one kind of block, and yields what went wrong."""

    def __init__(self, build: Path) -> None:
        self.build = build
        self.names: dict[str, object] = {}

    def console(self, code: str) -> Iterator[str]:
        before, *parts = COMMAND.split(code)
        if before:
            yield "a console block must start with `$ `"
        status = 0
        for command, shown in zip(parts[::2], parts[1::2]):
            # The last status is handed on, for `echo $?`.
            status, printed = run("bash", "-c", f"(exit {status}); {command}")
            if not 0 <= status <= LAST_VERDICT or not fits(shown, printed):
                yield f"`{command}` exited with {status} and printed\n{printed}"

    def python(self, code: str) -> Iterator[str]:
        printed = io.StringIO()
        if code.startswith(">>> "):
            session = doctest.DocTestParser().get_doctest(code, {}, "block", None, 0)
            session.globs = self.names
            runner = doctest.DocTestRunner(Checker(), verbose=False)
            if runner.run(session, out=printed.write, clear_globs=False).failed:
                yield printed.getvalue()
            return
        try:
            with contextlib.redirect_stdout(printed):
                exec(code, self.names)  # noqa: S102 (running the example is the job)
        except (Exception, SystemExit):  # noqa: BLE001 (whatever it raises is a miss)
            yield traceback.format_exc()

    def rust(self, code: str) -> Iterator[str]:
        Path("block.rs").write_text(code, encoding="utf-8")
        crates = [f"--extern={crate}={self.build}/lib{crate}.rlib" for crate in CRATES]
        flags = ["--edition=2024", "-Dwarnings", f"-Ldependency={self.build}/deps", *crates]
        status, printed = run("rustc", *flags, "block.rs")
        if status == 0:
            status, printed = run("./block")
        if status != 0:
            yield printed


def check(path: Path, build: Path) -> Iterator[list[str]]:
    """The misses of each block that can be run."""
    text, page = path.read_text(encoding="utf-8"), Page(build)
    kinds = {"console": page.console, "python": page.python, "rust": page.rust}
    with tempfile.TemporaryDirectory() as scratch:
        # The command finds it in the parent folder, and so no example depends on the clock.
        Path(scratch, "ulpine.toml").write_text("work = 1e10\n", encoding="utf-8")
        shutil.copytree(ROOT / "examples", Path(scratch, "page/examples"))
        os.chdir(Path(scratch, "page"))
        for block in BLOCK.finditer(text):
            indent, kind, code = block.groups()
            if kind in kinds:
                line = text.count("\n", 0, block.start()) + 1
                code = re.sub(f"^{indent}", "", code, flags=re.MULTILINE)
                yield [f"{path}:{line}: {miss}" for miss in kinds[kind](code)]
        os.chdir(ROOT)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("build", type=Path, help="target/debug, as `make debug` leaves it")
    parser.add_argument("pages", type=Path, nargs="*", help="default: README.md and docs/*.md")
    options = parser.parse_args()
    build = options.build.resolve()
    if not (build / "ulpine").is_file():
        parser.error(f"{build}/ulpine is missing: run `make debug`")
    pages = [page.resolve() for page in options.pages]
    pages = pages or [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]

    os.environ["PATH"] = f"{build}{os.pathsep}{os.environ['PATH']}"
    os.environ["PYTHONPATH"] = str(build / "python")
    sys.path.insert(0, str(build / "python"))
    blocks = [misses for page in pages for misses in check(page, build)]
    misses = [miss for misses in blocks for miss in misses]
    conclude(f"{len(blocks)} examples", misses if blocks else ["no example was found"])


if __name__ == "__main__":
    main()
