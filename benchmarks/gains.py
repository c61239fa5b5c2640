"""Automatic parameters against those of `shsvl tune FILE`, on the graphs that radios make.

Tuning 450 swarms takes hours. `SHSVL_GAINS_EACH` is how many of the nine cases each graph gets.
"""

import os
import statistics
from itertools import product
from multiprocessing import Pool

from support.trials.gains import Result, trial

GRAPHS = 50
CASES = list(product((1, 4, 50), (0.0, 0.3, 0.6)))


def runs(each: int) -> list[tuple[int, float, float]]:
    """Return so many cases for each graph, taken in turn."""
    return [(g, *CASES[(g + 4 * k) % len(CASES)]) for k in range(each) for g in range(GRAPHS)]


def report(results: list[Result]) -> None:
    """Print a row for each case, and one for all."""
    print("| κ | Loss | Runs | Certified | Automatic | Tuned | Median ratio | Worst ratio |")
    print("|---|---|---|---|---|---|---|---|")
    groups = {f"{k} | {p:.0%}": [r for r in results if r[:2] == (k, p)] for k, p in CASES}
    for label, rows in (groups | {"all | ": results}).items():
        ratios = [row.automatic / row.tuned for row in rows]
        print(
            f"| {label} | {len(rows)} | {sum(row.certified for row in rows)} "
            f"| {statistics.median(row.automatic for row in rows):.1f} s "
            f"| {statistics.median(row.tuned for row in rows):.1f} s "
            f"| {statistics.median(ratios):.2f} | {max(ratios):.2f} |"
        )


def main() -> None:
    """Run the benchmark."""
    with Pool() as pool:
        report(pool.starmap(trial, runs(int(os.environ.get("SHSVL_GAINS_EACH", len(CASES)))), 1))
