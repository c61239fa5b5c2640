"""Replays the commands and poses of real robots through the pose check, with and without a freeze.

The logs are not shipped. `SHSVL_ROBOT_LOGS` names a folder of CSV files with the columns time,
speed, turn, x, y and yaw, in which a row with no pose only changes the command. Those whose names
start with `tb3` are of a TurtleBot 3 Burger, from Jacopo-oranneZ/SESASR-LAB. The one that starts
with `warthog` is from norlab-ulaval/DRIVE, by Baril and others.
"""

import csv
import math
import os
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from shsvl_ros.drive.localization.pose_guard import PoseGuard, Trust
from shsvl_ros.drive.pose import Command, Pose
from shsvl_ros.drive.settings import Drive
from support.processes import ROOT

FOLDER = Path(os.environ.get("SHSVL_ROBOT_LOGS", ROOT.parent / "shared/data/logs"))
_BURGER = Drive(radius=0.125, max_speed=0.22, wheel_separation=0.16)
_WARTHOG = Drive(radius=1.0, max_speed=2.0, pose_source="pose", pose_frame="world")
_UNCOMMANDED = {"tb3A_260108182931": 44.4}
"""The time from which a robot spins at 1 rad/s against its commands, until its log ends."""


class Row(NamedTuple):
    time: float
    command: Command
    pose: Pose | None


class Replay(NamedTuple):
    """What the check made of one log's healthy stretches."""

    seconds: float
    """The time for which the robot was commanded to move."""
    alarms: list[float]
    blind: list[float]
    """For each freeze, the metres that the robot drove before the alarm; inf if none came."""


def paths() -> list[Path]:
    """Return the logs that there are."""
    return sorted(FOLDER.glob("*.csv"))


def replay(path: Path) -> Replay:
    """Replay each healthy stretch as it is, and then frozen from every fifth second of driving."""
    drive, seconds, alarms, blind = _BURGER if "tb3" in path.name else _WARTHOG, 0.0, [], []
    for rows in _healthy_stretches(path):
        seconds += sum(b.time - a.time for a, b in pairwise(rows) if any(a.command))
        alarms += filter(math.isfinite, [_first_alarm(drive, rows)])
        for start in range(math.ceil(rows[0].time), int(rows[-1].time) - 4, 5):
            if all(abs(r.command.speed) >= 0.04 for r in rows if start <= r.time <= start + 4):
                end = _first_alarm(drive, rows, frozen_from=start)
                poses = [row.pose for row in rows if row.pose and start <= row.time <= end]
                blind.append(poses[-1].gap(poses[0])[0] if end < math.inf else math.inf)
    return Replay(seconds, alarms, blind)


def _healthy_stretches(path: Path) -> Iterator[list[Row]]:
    """Leave out each command that a Burger's wheel ignores, and the two seconds after it."""
    with path.open(encoding="utf-8") as file:
        cells = [[float(cell) for cell in line if cell] for line in [*csv.reader(file)][1:]]
    stretch, well_from = [], -math.inf
    for time, speed, turn, *pose in cells:
        if time >= _UNCOMMANDED.get(path.stem, math.inf):
            break
        if "tb3" in path.name and abs(speed) + abs(turn) * _BURGER.half_axle > 0.21:
            yield from [stretch] if stretch else []
            stretch, well_from = [], time + 2
        elif time >= well_from:
            stretch.append(Row(time, Command(speed, turn), Pose(*pose) if pose else None))
    yield from [stretch] if stretch else []


def _first_alarm(drive: Drive, rows: list[Row], frozen_from: float = math.inf) -> float:
    """Return the time of the first alarm. Like a robot, the check takes ten poses a second."""
    guard, due, shown = PoseGuard(drive, None), rows[0].time, None
    guard.told(due - 0.5, rows[0].command)  # The robot may be under way already.
    for time, command, pose in rows:
        guard.told(time, command)
        if pose and time >= due:
            due, shown = time + 0.09, shown if shown and time > frozen_from else pose
            guard.add(time, shown, 0.0, in_control=True)
            if guard.trust is not Trust.TRUSTED:
                return time
    return math.inf
