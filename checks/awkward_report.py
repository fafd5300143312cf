"""A report to try the formats on. It has every field, and markup wherever text can go."""

import argparse
import json
import subprocess
import sys
from pathlib import Path

MARKUP = "</script></style><script>alert(1)</script><img src=x onerror=alert(2)>\"'&lt;{0}[a](1)\\"
FILE = '<img src=x onerror=alert(3)> "it\'s" #1 100% é.c'
ASSUMPTION = "sizeof \"</li><script>alert('4')</script>\" > 1"
SOURCE = f"""\
/* {MARKUP} <!-- <textarea> ]]> */
float scale(float x, int n)
{{
    const char *label = "</code></summary><script>alert(\\"5\\")</script>";
    if (n > 0 && n < 0)
        return sizeof "<script>alert(6)</script>";
    if (n == '"')
\treturn -n; /* 😀 {MARKUP} */
    return /* 😀 */ 1 / (x - sizeof "'><script>alert(7)</script>");
}}

int unmodelled(void)
{{
    int rand(void);
    return -rand();
}}

int negate(int n) {{ return -n; }}
int next(int n) {{ return n + 1; }}
"""


def binary_parser(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("ulpine", type=lambda path: Path(path).resolve(), help="the binary")
    return parser


def run(ulpine: Path, folder: Path, *arguments: str) -> str:
    """The report that a command prints. If it prints none, the check ends."""
    command = [str(ulpine), *arguments]
    done = subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8", check=False)
    if not done.stdout or done.returncode not in range(4):
        sys.exit(f"{command}: exit status {done.returncode}: {done.stderr}")
    return done.stdout


def write(ulpine: Path, folder: Path) -> None:
    """Writes FILE and its report, `awkward.json`, with markup also where C allows none."""
    (folder / FILE).write_text(SOURCE, encoding="utf-8")
    arguments = ["check", FILE, "--work=1e10", "--assume", ASSUMPTION, "--format", "json"]
    report = json.loads(run(ulpine, folder, *arguments))
    report["warnings"].append(MARKUP)
    report["failures"] = [{"file": MARKUP, "message": MARKUP}]
    report["interrupted"] = True
    for goal in report["goals"]:
        if goal["function"] == "negate" and goal["kind"] == "int-overflow":
            goal |= {"accepted": MARKUP, "entry": MARKUP, "inputs": {MARKUP: MARKUP}}
        if goal["kind"] == "float-div-by-zero":
            call = {"file": MARKUP, "function": MARKUP, "line": 1, "column": 1, "callee": MARKUP}
            goal |= {"stack": [call], "group": MARKUP, "new": True}
        if goal["function"] == "next" and goal["kind"] == "int-overflow":
            goal |= {"inputs": {MARKUP: -(2**31)}, "relevant": [MARKUP]}
        if (goal["kind"], goal["status"]) == ("statement", "impossible"):
            goal["because"] = [{"file": FILE, "line": 5, "text": MARKUP, "holds": True}]
            goal["rests_on"] = [MARKUP]
        if goal["status"] == "unknown":
            goal["reason"] += MARKUP
        goal["function"] += MARKUP
    (folder / "awkward.json").write_text(json.dumps(report))
