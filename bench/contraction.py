"""Runs `ulpine check` on C files as a Cortex-M4F build has them, unfused and then as GCC fuses."""

import argparse
import json
import shlex
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

COMPILER = "arm-none-eabi-gcc -mcpu=cortex-m4 -mthumb -mfpu=fpv4-sp-d16 -mfloat-abi=hard -O2"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("ulpine", type=Path, help="the binary")
    parser.add_argument("files", type=Path, nargs="+", help="the C files of one program")
    parser.add_argument("--options", default="", help="more options for `ulpine check`")
    parser.add_argument("--out", type=Path, help="a folder to keep the reports in")
    options = parser.parse_args()
    entries = [
        {"directory": str(file.parent), "file": file.name, "arguments": COMPILER.split()}
        for file in map(Path.resolve, options.files)
    ]
    unknowns = []
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "compile_commands.json").write_text(json.dumps(entries))
        for name, contract in [("unfused", ["--contract", "off"]), ("fused", [])]:
            report = (options.out or Path(folder)) / f"{name}.json"
            command = [str(options.ulpine), "check", "-p", folder, "--output", str(report)]
            began = time.perf_counter()
            done = subprocess.run([*command, *contract, *shlex.split(options.options)], check=False)
            seconds = time.perf_counter() - began
            if done.returncode not in (0, 1, 3):
                return 2
            counts = Counter(goal["status"] for goal in json.loads(report.read_text())["goals"])
            shown = ", ".join(f"{counts[it]} {it}" for it in ("reached", "impossible", "unknown"))
            print(f"{name}: {shown}, in {seconds:.0f} s", flush=True)
            unknowns.append(counts["unknown"])
    return int(unknowns[1] > 2 * unknowns[0])


if __name__ == "__main__":
    sys.exit(main())
