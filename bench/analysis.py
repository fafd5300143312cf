"""Runs the C analyser once, and measures what it takes."""

import json
import os
import subprocess
import sys
import tempfile
import threading
import time
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Goal = dict[str, Any]


@dataclass(frozen=True)
class Analysis:
    """The costs include clang's. The memory is the peak of the largest process."""

    report: dict[str, Any]
    # Why there is no report, or only one of some files.
    error: str | None
    seconds: float
    cpu_seconds: float
    mebibytes: float

    @property
    def goals(self) -> list[Goal]:
        goals: list[Goal] = self.report.get("goals", [])
        return goals

    @property
    def statuses(self) -> Counter[str]:
        return Counter(goal["status"] for goal in self.goals)


def analyse(command: list[str], folder: Path, limit: float | None = None) -> Analysis:
    """Runs a command that prints a JSON report. It is killed after `limit` seconds."""
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        began = time.perf_counter()
        process = subprocess.Popen(command, cwd=folder, stdout=output, stderr=errors)
        timer = threading.Timer(limit, process.kill) if limit else None
        if timer:
            timer.start()
        try:
            _, status, usage = os.wait4(process.pid, 0)
        finally:
            if timer:
                timer.cancel()
        seconds = time.perf_counter() - began
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        errors.seek(0)
        printed, said = output.read(), errors.read().decode(errors="replace")
    error = None
    if limit and seconds >= limit and process.returncode < 0:
        error = f"killed after {limit:g} s"
    elif process.returncode not in (0, 1, 3):
        lines = [line for line in said.splitlines() if "error" in line]
        error = next(iter(lines), f"ended with status {process.returncode}")
    report = json.loads(printed) if printed and process.returncode >= 0 else {}
    unit = 1 << 20 if sys.platform == "darwin" else 1 << 10
    return Analysis(report, error, seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / unit)
