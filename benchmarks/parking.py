"""Parking from 200 seeded layouts of 2 to 30 whole robots, at 30% loss."""

import math
import statistics
from multiprocessing import Pool

from support.trials.parking import Result, trial

LAYOUTS = 200


def main() -> None:
    """Print a table with a row for each kind of layout."""
    with Pool() as pool:
        report(pool.map(trial, range(LAYOUTS), chunksize=1))


def report(results: list[Result]) -> None:
    """Print the table, the seeds of the slowest layouts, and those of any that failed."""
    print(
        "| Layout | Runs | Parked | Median s | Longest s | Least gap | Worst miss | Worst excess "
        "| Wrong while `ok` |\n" + "|---" * 9 + "|"
    )
    for kind in dict.fromkeys(result.kind for result in results):
        rows = [result for result in results if result.kind == kind]
        times = [row.seconds for row in rows]
        print(
            f"| {kind} | {len(rows)} | {sum(map(math.isfinite, times))} "
            f"| {statistics.median(times):.0f} | {max(times):.0f} "
            f"| {min(row.gap for row in rows) * 100:.1f} cm "
            f"| {max(row.miss for row in rows) * 100:.1f} cm "
            f"| {max(row.excess for row in rows):.2f} m | {sum(row.wrong > 0 for row in rows)} |"
        )
    by_time = sorted(enumerate(results), key=lambda pair: pair[1].seconds)
    slowest = {result.kind: seed for seed, result in by_time}
    print("\nThe slowest seeds:", ", ".join(f"{kind} {seed}" for kind, seed in slowest.items()))
    bad = [r.seconds == math.inf or r.gap <= 0 or r.wrong for r in results]
    if failed := [seed for seed, is_bad in enumerate(bad) if is_bad]:
        print(f"\nNot parked, touched, or wrong while ok: seeds {failed}")
