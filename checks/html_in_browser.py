"""Opens HTML reports in headless Chromium, and uses them with the mouse and the keyboard."""

import json
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import awkward_report
from awkward_report import ASSUMPTION, FILE, MARKUP, SOURCE, binary_parser, run
from chromium import Tab, new_tab
from script import conclude

Check = tuple[str, bool]

OUTCOMES = {5: "covered", 6: "dead", 9: "anomalous", 15: "unknown", 18: "accepted"}
SHOWN = "[...document.querySelectorAll('.panel')].filter(panel => panel.checkVisibility())"
ON_SCREEN = f"{SHOWN}.filter(panel => (y => y > 0 && y < innerHeight)(panel.getClientRects()[0].y))"


def each(tab: Tab, selector: str, value: str = "it.textContent") -> list[str]:
    return list(tab.ask(f"[...document.querySelectorAll('{selector}')].map(it => {value})"))


def open_panels(tab: Tab) -> dict[str, str]:
    return dict(tab.ask(f"{ON_SCREEN}.map(panel => [panel.id, panel.innerText])"))


def text_stays_text(tab: Tab, page: Path) -> Iterator[Check]:
    tab.open(page)
    yield "no markup comes to life", not each(tab, "script, img, textarea, [onerror], body style")
    yield "the source is exact", each(tab, ".line code") == SOURCE.splitlines()
    yield "the file's name is exact", each(tab, ".file h2") == [FILE]
    yield "the assumption is exact", ASSUMPTION in each(tab, ".assumptions li")
    for part in ".remarks code", ".notice summary", ".notice pre", "p.notice", "dd", ".panel b":
        yield f"{part} is exact", any(MARKUP in text for text in each(tab, part))
    requests = [event["request"]["url"] for event in tab.seen("Network.requestWillBeSent")]
    yield "nothing else is loaded", requests == [page.as_uri()]
    yield "the browser has no complaint", not tab.seen("Log.entryAdded")
    script = "Object.assign(document.createElement('script'), {text: 'window.ran = true'})"
    yield "the policy stops a script", not tab.ask(f"(document.body.append({script}), window.ran)")


def outcomes_differ(tab: Tab, page: Path) -> Iterator[Check]:
    inks = set()
    for scheme in "light", "dark":
        tab.open(page, scheme)
        signs = ", ".join(f'[data-line="{line}"] .sign' for line in OUTCOMES)
        yield "each line is named", each(tab, signs, "it.ariaLabel") == list(OUTCOMES.values())
        yield "each has its own sign", len(set(each(tab, signs))) == len(OUTCOMES)
        inks |= set(each(tab, signs, "getComputedStyle(it).color"))
    yield "each has its own colour in each scheme", len(inks) == 2 * len(OUTCOMES)
    tab.open(page, width=400)
    yield "it fits a narrow screen", tab.ask("document.documentElement.scrollWidth <= innerWidth")


def witnesses_open(tab: Tab, page: Path) -> Iterator[Check]:
    tab.open(page)
    yield "all is closed at first", tab.ask(f"{SHOWN}.length") == 0
    tab.click('[data-line="9"]')
    yield "a click opens a line", "x = 28 (0x1.cp+4)" in open_panels(tab).get("f1-9", "")
    tab.click(".remarks .dead a")
    yield "a finding opens its line", "this cannot hold" in open_panels(tab).get("f1-6", "")

    tab.open(page)
    for key in "Tab", "Tab", "Tab", "Enter":
        tab.press(key)
    yield "the keyboard opens a finding", list(open_panels(tab)) == ["f1-9"]
    for key in "Tab", "Enter":
        tab.press(key)
    yield "and goes on from there", list(open_panels(tab)) == ["f1-9", "f1-15"]


def large_report_works(tab: Tab, ulpine: Path, folder: Path) -> Iterator[Check]:
    report = json.loads((folder / "awkward.json").read_text())
    copies, lines = -(-250 // len(report["goals"])), SOURCE.count("\n")
    names = [f"{number}.c" for number in range(10, 90)]
    for name in names:
        (folder / name).write_text(SOURCE * copies, encoding="utf-8")
    report["goals"] = [
        goal | {"file": name, "line": goal["line"] + lines * copy, "group": None}
        for name in names
        for copy in range(copies)
        for goal in report["goals"]
    ]
    (folder / "large.json").write_text(json.dumps(report))
    page = folder / "large.html"
    start = time.monotonic()
    page.write_text(run(ulpine, folder, "merge", "large.json", "--format", "html"), "utf-8")
    written = time.monotonic()
    tab.open(page)
    yield "it has every file", each(tab, ".file h2") == names
    opened = time.monotonic()
    tab.click(".remarks li:last-child a")
    yield "the last finding opens", list(open_panels(tab)) == [f"f80-{6 + lines * (copies - 1)}"]
    print(
        f"{len(report['goals'])} goals, {page.stat().st_size / 1e6:.1f} MB: written in",
        f"{written - start:.1f} s, opened in {opened - written:.1f} s,",
        f"last finding shown in {time.monotonic() - opened:.1f} s",
    )


def main() -> None:
    parser = binary_parser(__doc__)
    parser.add_argument("--screenshots", type=Path, metavar="FOLDER", help="where to keep some")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        folder, ulpine = Path(name), options.ulpine
        awkward_report.write(ulpine, folder)
        page = folder / "awkward.html"
        page.write_text(run(ulpine, folder, "merge", "awkward.json", "--format", "html"), "utf-8")
        with new_tab(folder / "profile") as tab:
            checks = [*text_stays_text(tab, page), *outcomes_differ(tab, page)]
            checks += [*witnesses_open(tab, page), *large_report_works(tab, ulpine, folder)]
            for scheme in ["light", "dark"] if options.screenshots else []:
                options.screenshots.mkdir(parents=True, exist_ok=True)
                tab.open(page, scheme)
                tab.click('[data-line="9"]')
                tab.screenshot(options.screenshots / f"{scheme}.png")
    conclude(f"{len(checks)} checks in Chromium", [what for what, holds in checks if not holds])


if __name__ == "__main__":
    main()
