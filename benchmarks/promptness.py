"""The time until all robots have parked, over the time that the furthest needs at top speed.

The baseline is the same layout with robots that stand until their estimate is steady. Robots that
are told the answer from the start show how much of the time is due to driving alone.
`SHSVL_MAP_DATA` is a folder of Nav2 maps, of which the large ones are used beside the example's.
"""

from multiprocessing import Pool
from pathlib import Path
from statistics import median
from unittest import mock

from support.processes import ROOT
from support.trials.promptness import OBJECTIVES, SIZES, Result, has_room, layout, trial
from support.trials.real_maps import maps

from shsvl_ros import load
from shsvl_ros.drive import parameters
from shsvl_ros.drive.estimate import Estimate
from shsvl_ros.record.optimum import CentralOptimum
from shsvl_ros.robot.handover import Handover

FIRST_SEED = 10 * len(SIZES)
"""The layouts before this one served to choose `CLEAR_DIRECTION`."""


def waiting(seed: int, objective: str, path: Path | None) -> Result:
    """Run a layout in which no direction is ever clear enough."""
    with mock.patch.object(parameters, "CLEAR_DIRECTION", (0.0, 0.0)):
        return trial(seed, objective, path)


def told(seed: int, objective: str, path: Path | None) -> Result:
    """Run a layout in which each robot's estimate is always the central solver's answer."""
    scenario = load(layout(seed, objective, path))
    optimum = CentralOptimum(scenario).of_all(range(len(scenario.robots)))
    answer = Estimate(complex(*optimum), True, frozenset(scenario.names))
    with mock.patch.object(Handover, "estimate_of", lambda *_: answer):
        return trial(seed, objective, path)


def report(
    floor: str, objective: str, ours: list[Result], baseline: list[Result], ideal: list[Result]
) -> None:
    """Print one row. The baseline's figures are in brackets."""
    columns = (
        lambda rows: f"{median(row.ratio for row in rows):.2f}",
        lambda rows: f"{max(row.ratio for row in rows):.2f}",
        lambda rows: f"{median(row.set_off for row in rows):.1f} s",
        lambda rows: f"{max(row.turned_back for row in rows):.1f} m",
        lambda rows: f"{min(row.gap for row in rows) * 100:.1f} cm",
        lambda rows: sum(row.wrong > 0 for row in rows),
    )
    cells = " | ".join(f"{column(ours)} ({column(baseline)})" for column in columns)
    print(f"| {floor} | `{objective}` | {len(ours)} | {cells} | {columns[0](ideal)} |", flush=True)


def main() -> None:
    """Print a row for each kind of floor and each objective."""
    paths = [ROOT / "config/office_map.yaml", *filter(has_room, maps())]
    seeds = range(FIRST_SEED, FIRST_SEED + 2 * len(SIZES))
    floors = {
        "Open": [(seed, None) for seed in seeds[: len(SIZES)]],
        "Maps": [(seed, paths[(seed + seed // len(SIZES)) % len(paths)]) for seed in seeds],
    }
    print(
        "| Floor | Objective | Runs | Median | Worst | Sets off | Turns back | Least gap "
        "| Wrong while `ok` | Median if told |\n" + "|---" * 10 + "|"
    )
    with Pool() as pool:
        for floor, layouts in floors.items():
            for objective in OBJECTIVES:
                runs = [(seed, objective, path) for seed, path in layouts]
                results = (pool.starmap(run, runs, chunksize=1) for run in (trial, waiting, told))
                report(floor, objective, *results)
