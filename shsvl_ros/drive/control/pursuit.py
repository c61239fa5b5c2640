"""The controller: pure pursuit, regulated by heading error and by the path that is left."""

import cmath
import math

from shsvl_ros.common.arrays import Array
from shsvl_ros.drive.localization.belief import Belief
from shsvl_ros.drive.parameters import (
    BEHIND,
    CALIBRATION_TURN,
    CATCHING_UP,
    CORNER_CUT,
    LEAD,
    LEAST_TURN_GAIN,
    LOOKAHEAD,
    STEP,
    TICK,
    TURN_ACCELERATION,
    TURN_GAIN,
    WORST_AIM,
    DriveRules,
)
from shsvl_ros.drive.pose import Command, wrap


def lookahead_point(ahead: Array, distance: float, cut: float) -> complex:
    """Return the furthest point within `distance` whose chord passes the earlier ones within `cut`.

    `ahead` is the path as seen from the robot, from the point nearest to it.
    """
    points: list[complex] = ahead[: round(distance / STEP) + 1].tolist()
    last, allowed = len(points) - 1, cut + abs(points[0])
    if last < 2:
        return points[last]
    while any(_off_chord(point, points[last]) > allowed for point in points[1:last]):
        last -= 1
    # A robot would circle a point that is under it.
    return next((p for p in ahead[last:].tolist() if abs(p) > STEP / 2), points[last])


def _off_chord(point: complex, end: complex) -> float:
    """Return the distance from `point` to the line segment from the origin to `end`."""
    along = (point * end.conjugate()).real / (abs(end) ** 2 + 1e-12)
    return abs(point - end * (0.0 if along < 0 else 1.0 if along > 1 else along))


def pace(velocity: complex, to_goal: complex) -> float:
    """Return the speed that keeps a robot level with a place that moves at `velocity`.

    The goal is `LEAD` seconds ahead of that place. The speed is the place's own, as feedforward,
    and a term in proportion to the gap.

    >>> pace(0.25 + 0j, to_goal=0.25 * LEAD + 0j)
    0.25
    """
    wanted = velocity + (to_goal - velocity * LEAD) / CATCHING_UP
    return max((wanted * cmath.rect(1.0, -cmath.phase(to_goal))).real, 0.0)


def pursue(
    rules: DriveRules,
    belief: Belief,
    path: Array,
    granted: int,
    last: Command,
    stalled: bool = False,
) -> Command:
    """Return the command that follows `path`, and stops after its first `granted` points.

    With none granted, the robot only turns to face along the path. One that the safety filter has
    `stalled` on this spot cuts no corner, since the cut may be what was refused.
    """
    ahead = path - belief.pose.position
    distance = LOOKAHEAD[0] + LOOKAHEAD[1] * last.speed + 3 * belief.spread
    target = lookahead_point(ahead, distance, (0.0 if stalled else CORNER_CUT) + belief.spread / 2)
    error = wrap(cmath.phase(target) - belief.pose.yaw) if target else 0.0
    left = abs(ahead[granted - 1]) if granted < 3 else abs(ahead[1]) + (granted - 2) * STEP
    aimed = max(0.0, 1 - (error / WORST_AIM) ** 2)
    response = belief.response
    approach = max(rules.stoppable_speed(left, response.braking), response.deadband)
    speed = aimed * min(rules.top_speed, approach) if granted else 0.0
    turn = TURN_GAIN * (error - belief.swing)
    if belief.calibrating:
        speed, turn = 0.0, math.copysign(max(abs(turn), CALIBRATION_TURN), last.turn or turn)
    turn /= max(response.turn_gain, LEAST_TURN_GAIN)
    # To dither between both turns would hide a mirrored pose.
    if abs(error) > BEHIND and last.turn:
        turn = math.copysign(turn, last.turn)
    most = max(math.copysign(1, turn) * last.turn, 0.0) + TURN_ACCELERATION * TICK
    return Command(speed, max(-most, min(turn, most)))
