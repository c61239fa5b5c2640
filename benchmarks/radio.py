"""Swarms on frames that were measured on a Wi-Fi testbed, replayed in a loop, one a round.

`SHSVL_RADIO_DATA` names the folder of traces, which `support.trials.radio` describes.
"""

import statistics
from multiprocessing import Pool

from support.trials.radio import FOLDER, draw, trial

DRAWS = 100


def main() -> None:
    """Print a row for each file and topology, and one for each file's largest swarm."""
    if not (files := sorted(path.name for path in FOLDER.glob("*.csv"))):
        print("Skipped: set SHSVL_RADIO_DATA to a folder of traces.")
        return
    print("| Trace | Robots | Topology | Runs | In time | Median | Slowest | Median final error |")
    print("|---|---|---|---|---|---|---|---|")
    kinds = (("complete", 8, DRAWS, 30), ("auto", 8, DRAWS, 30), ("auto", None, 5, 60))
    for file in files:
        for topology, count, runs, limit in kinds:
            with Pool() as pool:
                results = pool.starmap(trial, [(file, topology, k, count) for k in range(runs)], 1)
            times = [result.seconds for result in results]
            print(
                f"| {file} | {len(draw(file, 0, count))} | {topology} | {runs} "
                f"| {sum(time <= limit for time in times)} by {limit} s "
                f"| {statistics.median(times):.1f} s | {max(times):.1f} s "
                f"| {statistics.median(result.error for result in results):.0e} m |",
                flush=True,
            )
