"""Times one solver on one file."""

import re
import subprocess
import sys
import threading
import time
from dataclasses import dataclass
from pathlib import Path

from peer import peak_kib


@dataclass(frozen=True)
class Run:
    """`answer` is sat, unsat, unknown, timeout or error."""

    answer: str
    seconds: float
    mebibytes: float

    @property
    def decided(self) -> bool:
        return self.answer in ("sat", "unsat")


# Solver name, then the file's path within the benchmark folder.
Results = dict[str, dict[str, Run]]


def first_answer(output: str) -> str:
    found = re.search(r"^(sat|unsat|unknown|\(error)", output, re.MULTILINE)
    return found[1].lstrip("(") if found else "error"


def finish(process: "subprocess.Popen[str]", limit: float) -> tuple[str | None, int]:
    """The process's output or, if it had to be stopped, None and its peak memory."""
    peaks: list[int] = []

    def stop() -> None:
        peaks.append(peak_kib(str(process.pid)))
        process.kill()

    # `communicate` has a timeout of its own, but then it polls, which adds milliseconds.
    timer = threading.Timer(limit, stop)
    timer.start()
    try:
        output = process.communicate()[0]
    finally:
        timer.cancel()
    return (None, peaks[0]) if peaks else (output, 0)


def start(command: list[str]) -> "subprocess.Popen[str]":
    return subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, errors="replace"
    )


def run_ulpine(binary: Path, flags: list[str], file: Path, limit: float) -> Run:
    """Times the whole process, start-up included."""
    began = time.perf_counter()
    output, peak = finish(start([str(binary), "solve", "--stats", *flags, str(file)]), limit)
    seconds = time.perf_counter() - began
    if output is None:
        return Run("timeout", limit, peak / 1024)
    memory = re.search(r":peak-memory-kib (\d+)", output)
    return Run(first_answer(output), seconds, int(memory[1]) / 1024 if memory else 0)


def run_peer(solver: str, file: Path, limit: float) -> Run:
    """Times parsing and solving. Python's own start-up and memory are left out."""
    process = start([sys.executable, str(Path(__file__).with_name("peer.py")), solver, str(file)])
    assert process.stdout is not None
    # A buffered read could take the answer too, which `communicate` would then miss.
    with open(process.stdout.fileno(), "rb", buffering=0, closefd=False) as pipe:
        greeting = pipe.readline()
    if not greeting.startswith(b"ready"):
        raise SystemExit(f"cannot load {solver}: install bench/requirements.txt")
    interpreter = int(greeting.split()[1])
    output, peak = finish(process, limit)
    if output is None:
        return Run("timeout", limit, max(0, peak - interpreter) / 1024)
    done = re.search(r"^done (\S+) (\d+)$", output, re.MULTILINE)
    if not done:
        return Run("error", limit, 0)
    return Run(first_answer(output), float(done[1]), (int(done[2]) - interpreter) / 1024)
