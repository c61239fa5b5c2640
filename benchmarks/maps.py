"""Meeting on real maps, at 30% loss: the choice against an exhaustive search, and the drive.

`SHSVL_MAP_DATA` is a folder of Nav2 maps. A map NAME_keepout is the mask of NAME.
"""

import math
import statistics
from multiprocessing import Pool

from support.trials.real_maps import LIMITS, OFFICE_MAP, Choice, Drive, choose, drive, maps

LAYOUTS, DRIVES = 50, 100


def report_choices(name: str, minimize: str, rows: list[Choice]) -> None:
    """Print one row."""
    excesses, times = [row.excess for row in rows], [row.seconds for row in rows]
    print(
        f"| {name} | `{minimize}` | {sum(x <= LIMITS[minimize] for x in excesses)} of {len(rows)} "
        f"| {statistics.median(excesses):.1%} | {max(excesses):.1%} "
        f"| {statistics.median(times):.1f} s | {max(times):.1f} s "
        f"| {sum(row.changes for row in rows)} |"
    )


def report_drives(name: str, rows: list[Drive]) -> None:
    """Print one row."""
    times, parked = (
        [row.seconds for row in rows],
        sum(r.seconds < math.inf and not r.complaining for r in rows),
    )
    print(
        f"| {name} | {parked} of {len(rows)} | {statistics.median(times):.0f} s "
        f"| {max(times):.0f} s | {min(r.gap for r in rows) * 100:.1f} cm "
        f"| {min(r.wall_gap for r in rows) * 100:.1f} cm "
        f"| {max(r.excess for r in rows):.2f} m | {sum(r.wrong > 0 for r in rows)} |"
    )


def main() -> None:
    """Print the two tables."""
    if not (paths := maps()):
        print("Skipped: set SHSVL_MAP_DATA to a folder of maps.")
        return
    with Pool() as pool:
        print("| Map | `minimize` | Within | Median | Worst | Agreed: median | Slowest | Changes |")
        print("|---" * 8 + "|")
        for path in OFFICE_MAP, *paths:
            for minimize in LIMITS:
                runs = [(path, seed, minimize) for seed in range(LAYOUTS)]
                report_choices(path.stem, minimize, pool.starmap(choose, runs))
        print(
            "\n| Map | Parked | Median | Longest | Least gap | To a wall | Worst excess "
            "| Wrong while `ok` |\n" + "|---" * 8 + "|"
        )
        drives = pool.map(drive, range(DRIVES), chunksize=1)
        for k, path in enumerate(paths):
            report_drives(path.stem, drives[k :: len(paths)])
