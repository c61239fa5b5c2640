"""The default swarm under heavy loss that all its links share: the time to 1 mm, from the start."""

import statistics

import numpy as np
from support.trials.settling import settling_time

from benchmarks.processes import DEFAULT
from shsvl_ros import load

SEEDS = range(9)
NETWORKS = {
    "30%": {"loss": 0.3},
    "70%": {"loss": 0.7},
    "90%": {"loss": 0.9},
    "30%, in bursts of 20": {"loss": 0.3, "model": "burst", "burst": 20},
}


def main() -> None:
    """Print a row for each network."""
    starts, weights = zip(*((r["start"][:2], r["weight"]) for r in DEFAULT["robots"]), strict=True)
    optimum = np.average(starts, axis=0, weights=weights)
    print("| Loss | Median | Slowest |\n|---|---|---|")
    for label, network in NETWORKS.items():
        scenarios = (load(DEFAULT | {"network": network}, seed=seed) for seed in SEEDS)
        times = [settling_time(scenario, optimum, 1e-3) for scenario in scenarios]
        print(f"| {label} | {statistics.median(times):.1f} s | {max(times):.1f} s |", flush=True)
