"""One seeded swarm parks on a map made by SLAM, in its narrowest parts too, at 30% loss.

`SHSVL_SLAM_MAPS` is a folder of Nav2 maps.
"""

import os
from functools import lru_cache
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
from support.processes import ROOT

FOLDER = Path(os.environ.get("SHSVL_SLAM_MAPS", ROOT.parent / "shared/data/slam_maps"))
PATIENCE = 200.0
_NAV2 = yaml.safe_load((ROOT / "config/nav2.yaml").read_text(encoding="utf-8"))["drive"]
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
