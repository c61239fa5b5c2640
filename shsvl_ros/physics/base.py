"""A simulated differential-drive base."""

import math
from collections import deque
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

import numpy as np

from shsvl_ros.common.gaps import wall_gap
from shsvl_ros.drive.parameters import WATCHDOG, DriveRules
from shsvl_ros.drive.planning.floor import floor_of
from shsvl_ros.drive.planning.obstacles import Scan
from shsvl_ros.drive.planning.places import nearest_spots
from shsvl_ros.drive.pose import Command, Pose
from shsvl_ros.drive.settings import Drive, Simulator
from shsvl_ros.errors import InputError
from shsvl_ros.physics.drivetrain import drivetrain_for
from shsvl_ros.physics.lidar import scan_from

if TYPE_CHECKING:
    from shsvl_ros.maps.building import Building

GROUND_TRUTH = "ground_truth"
"""The topic, in a robot's namespace, on which a simulator gives its true pose in the world."""
_START_SPACINGS = 3
"""Parking spacings between robots that have no `start`, so that they have some way to drive. Where
there is no room for that, they are one spacing apart."""
_ACCELERATION_STEP = 0.02
"""Seconds in an integration step while the velocity changes. A steady arc is exact in one step."""
_SETTLED = 1e-4
"""The m/s or rad/s within which a first-order response is taken to have ended."""
_WALL_CHECK_STEP = 0.05
"""Seconds in an integration step in a building, so that a base cannot step over a wall."""


class Base:
    """Executes each command for at most `WATCHDOG` seconds, as `drive.base` and `settings` allow.

    `pose` is the true pose, and `velocity` is that of the wheels. `traction` has the shares of the
    wheels' speed and turn rate that become motion, and may be reassigned. The walls of a `building`
    and the obstacles in `settings` stop the base, and its wheels then slip.
    """

    def __init__(
        self,
        pose: Pose,
        settings: Simulator,
        building: "Building | None" = None,
        drive: Drive = Drive(),  # noqa: B008 (frozen)
    ) -> None:
        self._building, self._obstacles, self._drive = building, settings.obstacles, drive
        self._has_walls = bool(building or settings.obstacles)
        self.drivetrain = motors = drivetrain_for(drive, settings)
        self.least_gap = math.inf
        """The least metres to a wall or an obstacle over all moves. Below 0, it has hit one."""
        self.pose, self.velocity = pose, Command()
        self.traction = (1 - settings.slip, (1 - settings.slip) * motors.turn_share)
        self._limits = (settings.acceleration or math.inf, settings.turn_acceleration or math.inf)
        self._instant = min(*self._limits, motors.acceleration) == math.inf and not motors.response
        self._wanted, self._now = Command(), 0.0
        self._pending: deque[tuple[float, Command]] = deque()  # The last is always a stop.

    def take_command(self, command: Command) -> None:
        """Take a new command. One that is not finite stops the base."""
        due = self._now + self.drivetrain.lag
        if self._pending and self._pending[-1][0] >= due:
            self._pending.pop()
        self._pending.append((due, command if math.isfinite(sum(command)) else Command()))
        self._pending.append((due + WATCHDOG, Command()))
        self.advance(self._now)

    def advance(self, now: float) -> None:
        """Drive on until `now`."""
        while self._pending and self._pending[0][0] <= now:
            due, command = self._pending.popleft()
            self._integrate(due)
            self._wanted = self.drivetrain.accept(command, self._wanted)
            if self._instant:
                self.velocity = self._wanted
        self._integrate(now)

    def scan(self, bases: Iterable["Base"]) -> Scan:
        """Return what its lidar sees of the walls, the obstacles and the other `bases`."""
        others = [(*base.pose[:2], base._drive.radius) for base in bases if base is not self]
        scanner = self.pose.compose(Pose(*self._drive.scan_pose or ()))
        walls = self._building.walls if self._building else None
        return scan_from(scanner, [*self._obstacles, *others], walls)

    def _integrate(self, until: float) -> None:
        while self._now < until:
            speed, turn = self.velocity
            steady = self.velocity == self._wanted
            step = _WALL_CHECK_STEP if speed and self._has_walls else math.inf
            end = min(until, self._now + (step if steady else _ACCELERATION_STEP))
            seconds, self._now = end - self._now, end
            if not steady:
                wanted = Command(self._towards(seconds, 0), self._towards(seconds, 1))
                self.velocity = self.drivetrain.accelerate(self.velocity, wanted, seconds)
                speed, turn = (speed + self.velocity.speed) / 2, (turn + self.velocity.turn) / 2
            if speed or turn:
                self._move(
                    self.pose.after(
                        Command(speed * self.traction[0], turn * self.traction[1]), seconds
                    )
                )

    def _towards(self, seconds: float, axis: int) -> float:
        """Return the speed (axis 0) or the turn (axis 1) after `seconds` more of change."""
        value, wanted, response = self.velocity[axis], self._wanted[axis], self.drivetrain.response
        if response and abs(wanted - value) > _SETTLED:
            wanted += (value - wanted) * math.exp(-seconds / response)
        step = self._limits[axis] * seconds
        return min(max(wanted, value - step), value + step)

    def _move(self, to: Pose) -> None:
        if self._has_walls and to.position != self.pose.position:
            gap = self._gap(to.position)
            self.least_gap = min(self.least_gap, gap)
            if gap < 0 and gap < self._gap(self.pose.position):
                to = self.pose._replace(yaw=to.yaw)
        self.pose = to

    def _gap(self, at: complex) -> float:
        to_walls = self._building.gap if self._building else None
        return wall_gap(at, self._drive.radius, self._obstacles, to_walls)


def initial_poses(
    drive: Drive,
    starts: Sequence[tuple[float, float, float] | None],
    building: "Building | None" = None,
) -> list[Pose]:
    """Return where a simulator puts each robot: at its start, or else apart, near the others."""
    known = np.array([complex(*start[:2]) for start in starts if start], dtype=complex)
    spots: list[complex] = []
    if missing := len(starts) - len(known):
        rules = DriveRules(drive, 0, ("",), (None,), building=building)
        centre = complex(known[0] if building else known.mean()) if len(known) else 0j
        for apart in (_START_SPACINGS * rules.spacing, rules.spacing):
            taken = known, np.full(len(known), apart)
            spots = nearest_spots(floor_of(rules), centre, missing, apart, taken).tolist()
            if len(spots) == missing:
                break
        else:
            raise InputError("there is no room to place the robots that have no `start`; give one")
    free = iter(spots)
    return [Pose(*start) if start else Pose((at := next(free)).real, at.imag) for start in starts]
