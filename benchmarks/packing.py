"""How tightly robots park on maps made by SLAM, in their narrowest parts too, at 30% loss.

`SHSVL_SLAM_MAPS` is a folder of Nav2 maps.
"""

import statistics
from multiprocessing import Pool

from support.trials.packing import ROBOTS, maps, trial

POINTS = 8


def main() -> None:
    """Print a row for each map and kind of robot, and then a line for each bad run."""
    if not (paths := maps()):
        print("Skipped: set SHSVL_SLAM_MAPS to a folder of maps.")
        return
    print(
        "| Map | Robot | Met | Median excess | Worst excess | Longest | Least gap | To a wall "
        "| Wrong while `ok` |\n" + "|---" * 9 + "|"
    )
    bad = []
    with Pool() as pool:
        for path, robot in ((path, robot) for path in paths for robot in ROBOTS):
            rows = pool.starmap(trial, [(path, robot, seed) for seed in range(POINTS)], chunksize=1)
            excesses = [row.excess for row in rows]
            print(
                f"| `{path.stem}` | {robot} | {sum(row.met for row in rows)} of {len(rows)} "
                f"| {statistics.median(excesses):.2f} m | {max(excesses):.2f} m "
                f"| {max(row.time_to_meet or 0 for row in rows):.0f} s "
                f"| {min(row.least_gap for row in rows) * 100:.1f} cm "
                f"| {min(row.least_wall_gap for row in rows) * 100:.1f} cm "
                f"| {sum(bool(row.wrong) for row in rows)} |",
                flush=True,
            )
            bad += [
                f"\n{path.stem}, {robot}, seed {seed}: {row}"
                for seed, row in enumerate(rows)
                if not row.clean or row.excess > 1
            ]
    print(*bad, sep="")
