"""The time until all robots have parked, over the time that the furthest needs at top speed.

The baseline is the same layout with robots that stand until their estimate is steady. A third run
has an oracle that gives the robots the answer, which shows how much time the driving alone takes.
`SHSVL_MAP_DATA` is a folder of Nav2 maps, of which the large ones are used beside the example's.
"""

from multiprocessing import Pool
from statistics import median
from typing import Any
from unittest import mock

from support.trials.promptness import (
    OBJECTIVES,
    SIZES,
    Result,
    has_room,
    layout,
    meeting_point,
    trial,
)
from support.trials.real_maps import OFFICE_MAP, maps

from shsvl_ros import load
from shsvl_ros.drive import parameters
from shsvl_ros.drive.estimate import Estimate
from shsvl_ros.robot.handover import Handover

FIRST_SEED = 10 * len(SIZES)
"""The layouts before this one served to choose `CLEAR_DIRECTION`."""


def waiting(source: dict[str, Any]) -> Result:
    """Run a layout in which no direction is ever clear enough."""
    with mock.patch.object(parameters, "CLEAR_DIRECTION", (0.0, 0.0)):
        return trial(source)


def with_oracle(source: dict[str, Any]) -> Result:
    """Run a layout in which each robot's estimate is always the central solver's answer."""
    scenario = load(source)
    team = frozenset(scenario.names)
    answer = Estimate(meeting_point(scenario), from_stable_team=True, team=team)
    with mock.patch.object(Handover, "estimate_of", lambda *_: answer):
        return trial(source)


def median_ratio(rows: list[Result]) -> str:
    """Return the median of the ratios, as a cell of the table."""
    return f"{median(row.ratio for row in rows):.2f}"


def report(
    floor: str, objective: str, ours: list[Result], baseline: list[Result], oracle: list[Result]
) -> None:
    """Print one row. The baseline's figures are in brackets."""
    columns = (
        median_ratio,
        lambda rows: f"{max(row.ratio for row in rows):.2f}",
        lambda rows: f"{median(row.set_off for row in rows):.1f} s",
        lambda rows: f"{max(row.turned_back for row in rows):.1f} m",
        lambda rows: f"{min(row.gap for row in rows) * 100:.1f} cm",
        lambda rows: sum(row.wrong > 0 for row in rows),
    )
    cells = " | ".join(f"{column(ours)} ({column(baseline)})" for column in columns)
    cells += f" | {median_ratio(oracle)}"
    print(f"| {floor} | `{objective}` | {len(ours)} | {cells} |", flush=True)


def main() -> None:
    """Print a row for each kind of floor and each objective."""
    paths = [OFFICE_MAP, *filter(has_room, maps())]
    seeds = range(FIRST_SEED, FIRST_SEED + 2 * len(SIZES))
    floors = {
        "Open": [(seed, None) for seed in seeds[: len(SIZES)]],
        "Maps": [(seed, paths[(seed + seed // len(SIZES)) % len(paths)]) for seed in seeds],
    }
    print(
        "| Floor | Objective | Runs | Median | Worst | Sets off | Turns back | Least gap "
        "| Wrong while `ok` | Median with an oracle |\n" + "|---" * 10 + "|"
    )
    with Pool() as pool:
        for floor, layouts in floors.items():
            for objective in OBJECTIVES:
                sources = pool.starmap(layout, [(seed, objective, path) for seed, path in layouts])
                variants = trial, waiting, with_oracle
                results = (pool.map(run, sources, chunksize=1) for run in variants)
                report(floor, objective, *results)
