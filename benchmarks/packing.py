"""How tightly robots park on maps made by SLAM, in their narrowest parts too, at 30% loss.

`SHSVL_SLAM_MAPS` is a folder of Nav2 maps.
"""

import os
import statistics
from functools import lru_cache
from multiprocessing import Pool
from pathlib import Path
from random import Random
from typing import Any

import numpy as np
import yaml
from scipy import ndimage

from shsvl_ros import load
from shsvl_ros.maps.building import Building
from shsvl_ros.sim.simulation import swarm_of
from shsvl_ros.sim.trial import Outcome, Trial

_ROOT = Path(__file__).parents[1]
FOLDER = Path(os.environ.get("SHSVL_SLAM_MAPS", _ROOT.parent / "shared/data/slam_maps"))
POINTS, PATIENCE = 8, 200.0
_NAV2 = yaml.safe_load((_ROOT / "config/nav2.yaml").read_text(encoding="utf-8"))["drive"]
ROBOTS = {"default": {}, "nav2.yaml": {key: _NAV2[key] for key in ("radius", "clearance")}}
_NEAR = 4.0
"""The way from a start to the meeting point is at most so many metres, if there is room."""
_NARROWEST = 0.2
"""The share of a floor's centre lines, by their room to spare, that counts as its narrowest."""


def maps() -> list[Path]:
    """Return the maps that there are."""
    return sorted(FOLDER.glob("*.yaml"))


@lru_cache(maxsize=1)
def _floor(path: Path, robot: str) -> tuple[Building, np.ndarray]:
    """Return the map as that kind of robot sees it, and the points in its narrowest parts."""
    building = load({"map": str(path), "drive": ROBOTS[robot], "roster": "open"}).building
    room = building.room
    spare = ndimage.distance_transform_edt(room.marked)
    rows, columns = np.nonzero(room.marked & (spare >= ndimage.maximum_filter(spare, 3)))
    narrow = spare[rows, columns] <= np.quantile(spare[rows, columns], _NARROWEST)
    return building, room.to_world(columns[narrow] + 1j * rows[narrow])


def layout(path: Path, robot: str, seed: int) -> dict[str, Any]:
    """Return a scenario of 4 to 8 robots near a meeting point. An odd seed's is a narrow one."""
    (building, narrow), dice = _floor(path, robot), Random(f"{path.stem} {seed}")
    points, count = building.roadmap.points, dice.randint(4, 8)
    choices = narrow if seed % 2 else points
    meeting = complex(choices[dice.randrange(len(choices))])
    ways, apart = building.distances(meeting), 2 * building.radius + building.clearance + 0.2
    near = np.flatnonzero(ways <= _NEAR).tolist()
    dice.shuffle(near)
    starts: list[complex] = []
    for point in points[[*near, *np.argsort(ways, kind="stable")[len(near) :]]].tolist():
        if len(starts) < count and all(abs(point - other) >= apart for other in starts):
            starts.append(point)
    anchor = [meeting.real, meeting.imag]
    robots = [{"start": [p.real, p.imag, dice.uniform(-3, 3)], "anchor": anchor} for p in starts]
    sections = {"map": str(path), "drive": ROBOTS[robot], "network": {"loss": 0.3}}
    return {"robots": robots, "seed": seed, **sections}


def trial(path: Path, robot: str, seed: int) -> Outcome:
    """Run one layout to its end."""
    return Trial(swarm_of(load(layout(path, robot, seed)), "kinematic")).until_met(PATIENCE)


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
