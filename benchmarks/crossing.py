"""Robots cross a circle 8 m wide with no loss, and a hundred robots set off at once."""

import cmath
import math
import statistics
from multiprocessing import Pool
from random import Random
from typing import NamedTuple

import numpy as np

from benchmarks.parking import seconds_to_park
from shsvl_ros import load
from shsvl_ros.sim.simulation import swarm_of
from shsvl_ros.sim.trial import Outcome, Trial

COUNTS, SEEDS, RADIUS = (6, 12), 8, 4.0
UNDER_WAY, EARLY = 0.2, 20.0
"""A robot is under way once it has moved so many metres. They are counted after so many seconds."""


class Crowd(NamedTuple):
    """How many robots were under way early, and how the run ended."""

    under_way: int
    parked: int
    outcome: Outcome


def cross(count: int, seed: int) -> Outcome:
    """Send each robot to the far side of the circle. They must first agree on its centre."""
    dice = Random(f"crossing {seed}")
    points = [cmath.rect(RADIUS, math.tau * i / count) for i in range(count)]
    robots = [
        {"start": [p.real, p.imag, dice.uniform(-math.pi, math.pi)], "offset": [-p.real, -p.imag]}
        for p in points
    ]
    source = {"robots": robots, "objective": {"type": "formation"}, "seed": seed}
    return Trial(swarm_of(load(source), "kinematic")).until_met(200.0)


def crowd(count: int = 100, limit: float = 300.0) -> Crowd:
    """Run the default scenario with `count` robots, for at most `limit` seconds."""
    swarm = swarm_of(load(robots=count), "kinematic")
    running, starts, moved = Trial(swarm), swarm.floor.positions, np.zeros(count, dtype=bool)
    while swarm.now < EARLY - 1e-6:
        running.step()
        moved |= np.abs(swarm.floor.positions - starts) >= UNDER_WAY
    outcome = running.until_met(limit - EARLY)
    return Crowd(int(moved.sum()), len(swarm.parked), outcome)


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
