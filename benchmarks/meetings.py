"""Seeded teams that run errands and are called to meet, judged by their true poses."""

import statistics
from multiprocessing import Pool

from support.trials.meetings import MISHAPS, TOLERANCE, Run, trial

RUNS = 300


def report(runs: list[Run]) -> None:
    """Print a row for each mishap. *Met* counts only meetings for which a way exists."""
    print("| Mishap | Meetings | At the optimum | A way exists | Met | Median | Longest |")
    print("|---" * 7 + "|")
    for mishap in (*MISHAPS, "all"):
        ends = [end for run in runs for end in run.endings if mishap in (end.mishap, "all")]
        times = [end.seconds for end in ends if end.met]
        exact = sum(end.obeyed and end.error <= TOLERANCE for end in ends)
        print(
            f"| {mishap} | {len(ends)} | {exact} "
            f"| {sum(end.way_exists for end in ends)} | {len(times)} "
            f"| {statistics.median(times):.0f} s | {max(times):.0f} s |"
        )
    print(
        f"\nRuns with a contact: {sum(run.outcome.touched for run in runs)}; with a robot that was "
        f"wrong: {sum(bool(run.outcome.wrong) for run in runs)}; with `met` too early: "
        f"{sum(bool(run.early) for run in runs)}. `met` outlasted its truth by at most "
        f"{max(run.lingered for run in runs):.1f} s."
    )


def main() -> None:
    """Run every seed. Print each bad one, and then the table."""
    with Pool() as pool:
        runs = pool.map(trial, range(RUNS), chunksize=1)
    print(*(run for run in runs if run.faults), "", sep="\n")
    report(runs)
