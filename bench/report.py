"""Tables and the cactus plot for a set of measured runs."""

from collections import defaultdict
from pathlib import Path
from statistics import geometric_mean, median

from measure import Results

# Below this, a peer's time says more about start-up than about solving.
EASY_SECONDS = 0.1


def peers_of(results: Results) -> list[str]:
    return [solver for solver in results if solver != "ulpine"]


def decided_table(results: Results, top_family: str) -> str:
    files = list(next(iter(results.values())))
    families = defaultdict(list)
    for file in files:
        families[file.split("/")[0] if "/" in file else top_family].append(file)
    if len(families) > 1:
        families["total"] = files
    columns = {solver: [solver] for solver in results}
    if len(peers_of(results)) > 1:
        columns["any peer"] = peers_of(results)

    rows = [["decided", "files", *columns]]
    for family, members in families.items():
        counts = (
            sum(any(results[solver][file].decided for solver in solvers) for file in members)
            for solvers in columns.values()
        )
        rows.append([family, str(len(members)), *map(str, counts)])
    return "\n".join(f"{row[0]:<16}" + "".join(f"{cell:>10}" for cell in row[1:]) for row in rows)


def speed_and_memory(results: Results) -> str:
    lines = []
    for solver, runs in results.items():
        peaks = [run.mebibytes for run in runs.values()]
        seconds = sum(run.seconds for run in runs.values())
        lines.append(
            f"{solver}: {seconds:.1f} s in all; "
            f"peak memory {median(peaks):.0f} MiB at the median, {max(peaks):.0f} MiB at most"
        )
    if "ulpine" in results and peers_of(results):
        lines += against_best_peer(results)
    return "\n".join(lines)


def against_best_peer(results: Results) -> list[str]:
    """A file that Ulpine leaves open counts with the time that it spent on it."""
    ratios, easy, lost = [], [], []
    for file, ours in results["ulpine"].items():
        theirs = [results[peer][file] for peer in peers_of(results)]
        best = min((run.seconds for run in theirs if run.decided), default=None)
        if best is None:
            continue
        if best < EASY_SECONDS:
            easy.append(ours.seconds)
        else:
            ratios.append(best / ours.seconds)
        if not ours.decided:
            lost.append(file)
    lines = []
    if ratios:
        lines.append(
            f"best peer's time over ours: {geometric_mean(ratios):.1f}, the geometric mean "
            f"over {len(ratios)} files where it needs {EASY_SECONDS} s or more"
        )
    if easy:
        lines.append(f"our median on the {len(easy)} easier files: {median(easy) * 1000:.1f} ms")
    return [*lines, f"decided by a peer and not by us: {len(lost)}", *(f"  {f}" for f in lost)]


def disagreements(results: Results, known: dict[str, str]) -> list[str]:
    found = []
    for file in next(iter(results.values())):
        answers = {solver: runs[file].answer for solver, runs in results.items()}
        if file in known:
            answers["known"] = known[file]
        if {"sat", "unsat"} <= set(answers.values()):
            found.append(f"{file}: " + ", ".join(f"{who} {said}" for who, said in answers.items()))
    return found


def draw_cactus(results: Results, path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7, 4), layout="tight")
    axes = figure.subplots()
    for solver, runs in results.items():
        times = sorted(run.seconds for run in runs.values() if run.decided)
        axes.plot(range(1, len(times) + 1), times, label=f"{solver} ({len(times)})")
    axes.set(xlabel="files decided", ylabel="seconds for each", yscale="log")
    axes.grid(alpha=0.3)
    axes.legend()
    draft = path.with_suffix(".partial")
    figure.savefig(draft, format="svg", metadata={"Date": None, "Creator": None})
    draft.replace(path)
