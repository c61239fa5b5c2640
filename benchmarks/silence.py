"""How soon parked robots notice that a teammate has died, and how often they think so wrongly.

The baseline is the same team with robots that wait for their links to time out.
"""

import math
from multiprocessing import Pool
from statistics import mean, median
from unittest import mock

from support.trials.silence import NETWORKS, Result, trial

from shsvl_ros.core.links import link

TEAMS = 16


def waiting(seed: int, network: str) -> Result:
    """Run a team in which no silence is long enough for a suspicion."""
    with mock.patch.object(link, "SUSPECT_SECONDS", math.inf):
        return trial(seed, network)


def main() -> None:
    """Print a row for each network. The baseline's figures are in brackets."""
    print("| Loss | Median | Longest | False alarms |\n|---|---|---|---|")
    with Pool() as pool:
        for network in NETWORKS:
            runs = [(seed, network) for seed in range(TEAMS)]
            ours, baseline = (pool.starmap(run, runs, chunksize=1) for run in (trial, waiting))
            times, before = ([row.seconds for row in rows] for rows in (ours, baseline))
            print(
                f"| {network} | {median(times):.1f} s ({median(before):.1f} s) "
                f"| {max(times):.1f} s ({max(before):.1f} s) "
                f"| {mean(row.false_alarms for row in ours):.1%} |",
                flush=True,
            )
