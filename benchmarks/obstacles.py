"""Swarms with lidars meet among obstacles that are on no map, judged by the true poses."""

import statistics
from multiprocessing import Pool

from support.trials.obstacles import KINDS, Run, trial

LAYOUTS = 100


def main() -> None:
    """Run every layout."""
    with Pool() as pool:
        report(pool.map(trial, range(LAYOUTS), chunksize=1))


def report(runs: list[Run]) -> None:
    """Print a row for each kind of layout, and then each bad run."""
    print(
        "| Obstacles | Runs | A way exists | Met | Median | Longest | Least gap "
        "| To an obstacle or a wall | Wrong while `ok` |\n" + "|---" * 9 + "|"
    )
    for kind in KINDS:
        ends = [run.outcome for run in runs if run.kind == kind]
        possible = [run.outcome for run in runs if run.kind == kind and run.way_exists]
        times = [end.time_to_meet or 0.0 for end in possible if end.met] or [0.0]
        print(
            f"| {kind} | {len(ends)} | {len(possible)} | {sum(end.met for end in possible)} "
            f"| {statistics.median(times):.0f} s | {max(times):.0f} s "
            f"| {min(end.least_gap for end in ends) * 100:.1f} cm "
            f"| {min(end.least_wall_gap for end in ends) * 100:.1f} cm "
            f"| {sum(bool(end.wrong) for end in ends)} |"
        )
    for run in runs:
        end = run.outcome
        if end.touched or end.wrong or end.unexplained or (run.way_exists and not end.met):
            print(run)
