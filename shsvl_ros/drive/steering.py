"""From a direction to a command that is safe. Safety lives here alone, and not in the route.

A robot drives only as fast as lets it stop within the room straight ahead of it. Of the gap to a
robot that moves it takes half, and leaves the rest for that one to stop in. Once it is nearer to a
place where another may be than the clearance allows, it only drives away from every such place. It
never reverses, and being round it may always turn on the spot.
"""

import cmath
import math
from collections.abc import Iterable
from typing import NamedTuple

from shsvl_ros.drive.pose import Command, Pose, wrap
from shsvl_ros.drive.rules import TICK, DriveRules

_REACTION = 0.4
"""Seconds of driving that must fit in the room ahead; this covers a base's latency."""
_TURN_GAIN = 3.0
_WORST_AIM = 0.7
"""Radians off course at which a robot stands and only turns."""
_BEHIND = 2.3
"""Radians off course beyond which a robot keeps turning the way that it is."""


class Obstacle(NamedTuple):
    """Another robot, whose centre is within `doubt` of `centre`."""

    centre: complex
    doubt: float = 0.0
    still: bool = True


def shadow(distance: float, radius: float, obstacle: Obstacle) -> float:
    """Return the angle, either side of an obstacle's bearing, within which a robot must not head.

    From outside `radius`, these are the headings that enter it. From inside, they are those that
    near any point of the obstacle's doubt. The doubt about a dead robot never clears, so a robot
    caught within it may still leave straight outwards.
    """
    if distance > radius:
        return math.asin(radius / distance)
    if obstacle.doubt >= distance and not obstacle.still:
        return math.inf
    behind = math.asin(obstacle.doubt / distance) if obstacle.doubt < distance else math.pi / 2
    return math.pi / 2 + (min(behind, math.pi / 4) if obstacle.still else behind)


def entry(centre: complex, radius: float) -> float:
    """Return where the positive x axis enters a disc that the origin is outside of, or infinity."""
    if centre.real <= 0 or abs(centre.imag) >= radius:
        return math.inf
    return centre.real - math.sqrt(radius**2 - centre.imag**2)


def room_ahead(pose: Pose, obstacles: Iterable[Obstacle], keep: float) -> float:
    """Return how far the robot can go straight on, staying `keep` from wherever others may be."""
    position, facing, room = pose.position, cmath.rect(1.0, -pose.yaw), math.inf
    for obstacle in obstacles:
        centre, radius = (obstacle.centre - position) * facing, keep + obstacle.doubt
        distance = abs(centre)
        if distance <= radius:
            if abs(cmath.phase(centre)) < shadow(distance, radius, obstacle):
                return 0.0
        elif obstacle.still:
            room = min(room, entry(centre, radius))
        elif centre.real > 0:  # up to the line that halves the gap
            room = min(room, (distance - radius) / 2 * distance / centre.real)
    return room


def steer(
    rules: DriveRules,
    pose: Pose,
    way: complex,
    room: float,
    last: Command,
    seconds: float,
    swing: float = 0.0,
) -> Command:
    """Return the command that follows `way` and stops at its end, `seconds` after the `last`.

    `room` is the metres that are free straight ahead. The base will turn by `swing` in any case.
    """
    drive = rules.drive
    error = wrap(cmath.phase(way) - pose.yaw)
    room = min(abs(way), room)
    stoppable = rules.braking * (math.sqrt(_REACTION**2 + 2 * room / rules.braking) - _REACTION)
    aimed = max(0.0, 1 - (error / _WORST_AIM) ** 2)
    speed = min(
        aimed * min(rules.cruise, rules.speed, stoppable),
        last.speed + drive.max_acceleration * min(seconds, TICK),
    )
    turn = _TURN_GAIN * (error - swing)
    if abs(error) > _BEHIND and last.turn:  # dithering there would hide a mirrored pose
        turn = math.copysign(turn, last.turn)
    return Command(speed, max(-drive.max_turn, min(drive.max_turn, turn)))
