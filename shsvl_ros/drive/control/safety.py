"""The safety filter. Every command passes it last, and it alone holds the base's limits.

A robot is round, so once it stands it may always turn on the spot. It never reverses, and goes
forwards only as fast as lets it stop

- within the path that it has been granted, which no other robot can be granted;
- short of every other robot's region by `drive.clearance`, which absorbs errors of tracking; and
- short of the walls, and of every point of the last scan.

The limits from robots and walls must hold both for the pose that is read and for the pose that the
commands imply.

Slow wheels cannot brake fully while they steer, so such a base may go faster than its commands.
Once it needs all of its room to stop, the filter refuses the turn as well as the speed.
"""

import cmath
import math
from collections.abc import Sequence

import numpy as np

from shsvl_ros.common.arrays import Array
from shsvl_ros.drive.control.reservation import Reservation, discs_of
from shsvl_ros.drive.localization.belief import Belief, Response
from shsvl_ros.drive.neighbors.beacon import NO_POINTS
from shsvl_ros.drive.neighbors.table import Region
from shsvl_ros.drive.parameters import (
    ALIGNED,
    LEAST_OVERRUN,
    REACTION,
    STANDSTILL,
    STEERING_TIME,
    TICK,
    TURN_GAIN,
    UNPROVEN_SPEED,
    WALL_SHARE,
    DriveRules,
    wall_standoff,
)
from shsvl_ros.drive.pose import Command, Pose
from shsvl_ros.drive.settings import Drive


def room_before(pose: Pose, centres: Array, radii: Array | float) -> float:
    """Return how far a point can go straight on without entering a disc, or going deeper."""
    seen = (centres - pose.position) * cmath.rect(1.0, -pose.yaw)
    chords = radii**2 - seen.imag**2
    hit = (seen.real > 0) & (chords > 0)
    return max((seen.real[hit] - np.sqrt(chords[hit])).min(initial=math.inf), 0.0)


def room_within(pose: Pose, path: Array, tolerance: float) -> float:
    """Return how far a point can go straight on within `tolerance` of the points of `path`.

    A point that is already further off than that may go on as long as it gets no further off.
    """
    position, turned = pose.position, cmath.rect(1.0, -pose.yaw)
    seen = [(point - position) * turned for point in path.tolist()]
    if not seen:
        return 0.0
    room, radius = 0.0, max(tolerance, min(map(abs, seen)))
    for point in seen:
        if abs(point - room) <= radius:
            room = point.real + math.sqrt(radius**2 - point.imag**2)
    return room


def within_wheel_limit(
    drive: Drive, response: Response, speed: float, turn: float
) -> tuple[float, float]:
    """Slow the speed and the turn alike, which keeps to the same arc, until each wheel can obey."""
    limit = min(drive.max_wheel_speed or math.inf, response.top_speed)
    half_axle = drive.half_axle if drive.wheel_separation else drive.radius  # To be safe.
    excess = max((speed + abs(turn) * half_axle) / limit, 1.0)
    return speed / excess, turn / excess


def beyond_deadband(turn: float, least: float) -> float:
    """Return a turn on the spot of at least `least` rad/s, or none if one tick would overshoot."""
    return math.copysign(max(abs(turn), least), turn) * (abs(turn) >= least * TICK * TURN_GAIN / 2)


class SafetyFilter:
    """Limits one robot's commands. `last` is the command that it last let through."""

    def __init__(self, rules: DriveRules, reservation: Reservation) -> None:
        self.last = Command()
        self.scanned = NO_POINTS
        """The points of the lidar's last scan, which the owner reassigns."""
        self.stalled = False
        """Whether the robot faces the way that it wants to go, and may not move."""
        self._rules, self._reservation, self._time = rules, reservation, -math.inf

    def apply(
        self, now: float, wanted: Command, belief: Belief, regions: Sequence[Region]
    ) -> Command:
        """Return as much of the `wanted` command as is safe."""
        rules, drive, response = self._rules, self._rules.drive, belief.response
        seconds, self._time = min(now - self._time, TICK), now
        # A wheel that is still busy with a turn cannot brake, so any turn must end in `REACTION`.
        most = min(drive.max_turn, response.wheel_acceleration * REACTION / drive.half_axle)
        turn = max(-most, min(wanted.turn, most))
        # Wheels that both accelerate at their limit cannot steer.
        acceleration = min(drive.max_acceleration, response.wheel_acceleration / 2)
        speed = min(
            wanted.speed,
            rules.top_speed,
            math.inf if belief.proven else UNPROVEN_SPEED,
            STEERING_TIME * response.turn_gain * response.wheel_acceleration,
            self.last.speed + acceleration * seconds,
        )
        speed, turn = within_wheel_limit(drive, response, max(speed, 0.0), turn)
        rolling = belief.overrun > LEAST_OVERRUN and response.wheel_acceleration < math.inf
        if speed > 0 or rolling:
            room = min(self._reserved_room(belief, turn), self.free_room(belief, regions))
            stoppable = rules.stoppable_speed(room, response.braking)
            speed = min(speed, stoppable) if stoppable >= response.deadband else 0.0
            if rolling and belief.overrun > room:
                speed = turn = 0.0
        if not speed:
            turn = beyond_deadband(turn, min(response.deadband / drive.half_axle, most))
        self.last = Command(max(speed, 0.0), turn)
        stopped = self.last.speed < STANDSTILL * wanted.speed and not rolling
        self.stalled = stopped and abs(turn) < ALIGNED
        return self.last

    def free_room(self, belief: Belief, regions: Sequence[Region]) -> float:
        """Return the metres straight ahead that are clear of robots, walls and scanned points."""
        rules, spread = self._rules, belief.spread
        sight = rules.stopping_distance(rules.top_speed, belief.response.braking)
        rooms = [
            min(self._robot_room(pose, regions, spread), self._wall_room(pose, spread, sight))
            for pose in {belief.pose, belief.dead_reckoned}
        ]
        return min(*rooms, self._scanned_room(belief.pose))

    def _reserved_room(self, belief: Belief, turn: float) -> float:
        """Return the metres that are reserved along the robot's mean heading while it reacts."""
        reservation = self._reservation
        if belief.suspicion:  # A probe stays within the uncertainty radius that was announced.
            return math.inf if reservation.acknowledged else 0.0
        turning = belief.swing + belief.response.turn_gain * turn * REACTION / 2
        mean_pose = Pose(belief.pose.x, belief.pose.y, belief.pose.yaw + turning)
        return room_within(mean_pose, reservation.granted, reservation.tolerance)

    def _robot_room(self, pose: Pose, regions: Sequence[Region], spread: float) -> float:
        if not regions:
            return math.inf
        drive = self._rules.drive
        for region in (region for region in regions if region.beacon and region.beacon.suspect):
            # A robot that doubts its pose may be on any side of one that is within its region.
            towards = (region.points[0] - pose.position) * cmath.rect(1.0, -pose.yaw)
            inside = abs(towards) < region.radius + drive.radius
            if inside and abs(cmath.phase(-towards)) > math.pi / 4:
                return 0.0
        return room_before(pose, *discs_of(regions, drive.radius + drive.clearance + spread))

    def _wall_room(self, pose: Pose, spread: float, sight: float) -> float:
        if (building := self._rules.building) is None:
            return math.inf
        keep = wall_standoff(building) + spread
        return room_before(pose, building.corners.centres(pose.position, sight + keep), keep)

    def _scanned_room(self, pose: Pose) -> float:
        """Return the metres to the scanned points. They include walls, so `WALL_SHARE` applies."""
        drive = self._rules.drive
        keep = drive.radius + (1 - WALL_SHARE) * drive.clearance
        return room_before(pose, self.scanned, keep) if len(self.scanned) else math.inf
