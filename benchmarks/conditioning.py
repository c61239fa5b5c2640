"""Problems that are badly conditioned as they are given: wide weights, and raw data.

`SHSVL_DIABETES` names the unscaled diabetes data, which is not shipped.
"""

import os
import statistics
from pathlib import Path

import numpy as np
from support.trials.settling import settling_time

from shsvl_ros import load
from shsvl_ros.scenario.data.csv_file import read_table

DATA = Path(
    os.environ.get("SHSVL_DIABETES", Path(__file__).parents[2] / "shared/data/diabetes.csv")
)
SEEDS, RATE = range(20), 20


def weighted(weights: list[float], seed: int, **algorithm: str) -> float:
    """Return the seconds to 1 mm, for seven robots in UTM coordinates."""
    dice = np.random.default_rng(seed)
    anchors = dice.uniform(-5, 5, (7, 2)) + np.array([448_250, 5_411_950])
    shares = dice.permutation(weights)
    robots = [{"anchor": a, "weight": w} for a, w in zip(anchors, shares, strict=True)]
    source = {"robots": robots, "algorithm": algorithm, "drive": {"enabled": False}}
    return settling_time(load(source, loss=0.3, seed=seed), np.average(anchors, 0, shares), 1e-3)


def fitted(seed: int) -> float:
    """Return the rounds to numpy's least squares, to a relative 1e-6."""
    numbers = read_table(DATA, labelled=False).numbers
    best = np.linalg.lstsq(np.insert(numbers[:, :-1], 0, 1, 1), numbers[:, -1], rcond=None)[0]
    source = {"robots": 7, "objective": {"type": "least_squares", "data": DATA}}
    return RATE * settling_time(load(source, loss=0.3, seed=seed), best, np.linalg.norm(best) / 1e6)


def main() -> None:
    """Print the median and the slowest of each."""
    wide = [0, 0.1, 1, 10, 100, 1000, 10_000]
    rows = {
        "Equal weights, seconds": [weighted([1] * 7, k) for k in SEEDS],
        "Weights 0 to 10,000, seconds": [weighted(wide, k, weight_range="any") for k in SEEDS],
    }
    if DATA.exists():
        rows["Diabetes, rounds"] = [fitted(k) for k in SEEDS]
    print("| Problem | Median | Slowest |\n|---|---|---|")
    for label, values in rows.items():
        print(f"| {label} | {statistics.median(values):.3g} | {max(values):.3g} |")
