"""Robots cross a circle 8 m wide with no loss, and a hundred robots set off at once."""

import math
import statistics
from multiprocessing import Pool

from support.trials.crossing import EARLY, cross, crowd
from support.trials.parking import seconds_to_park

COUNTS, SEEDS = (6, 12), 8


def main() -> None:
    """Print the time until all stand at their slots, agreement included, and then the crowd's."""
    with Pool() as pool:
        hundred = pool.apply_async(crowd)
        print("| Robots | Met | Quickest | Median | Longest | Least gap | Wrong while `ok` |")
        print("|---" * 7 + "|")
        for count in COUNTS:
            rows = pool.starmap(cross, [(count, seed) for seed in range(SEEDS)], chunksize=1)
            times = [row.time_to_meet or math.inf for row in rows]
            print(
                f"| {count} | {sum(row.met for row in rows)} of {len(rows)} | {min(times):.1f} s "
                f"| {statistics.median(times):.1f} s | {max(times):.1f} s "
                f"| {min(row.least_gap for row in rows) * 100:.1f} cm "
                f"| {sum(bool(row.wrong) for row in rows)} |",
                flush=True,
            )
        under_way, parked, end = hundred.get()
    print(
        f"\n| Robots | Under way by {EARLY:.0f} s | Parked | Met and parked after | Spread "
        "| Excess | Least gap | Wrong while `ok` |\n" + "|---" * 8 + "|"
    )
    print(
        f"| 100 | {under_way} | {parked} | {seconds_to_park(end):.0f} s | {end.spread:.2f} m "
        f"| {end.excess:.2f} m | {end.least_gap * 100:.1f} cm | {len(end.wrong)} |"
    )
