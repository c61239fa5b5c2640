"""What localization tells the other stages of driving."""

import math
from typing import NamedTuple

from shsvl_ros.drive.pose import Pose

_NOTABLE_METRES, _NOTABLE_TURN_GAIN = 0.02, 0.7
"""The offset or drift above which, and the turn gain below which, the diagnostics mention it."""


class Response(NamedTuple):
    """How a base has been seen to answer its commands. The defaults describe an ideal base."""

    lag: float = 0.0
    """Seconds from a command to its effect on the pose."""
    acceleration: float = math.inf
    """How fast its speed can rise and fall, in m/s²."""
    top_speed: float = math.inf
    """The command, in m/s, beyond which it goes no faster."""
    deadband: float = 0.0
    """The wheel speed, in m/s, below which it may stand."""
    turn_gain: float = 1.0
    """The share of a commanded turn that it makes."""
    wheel_acceleration: float = math.inf
    """How fast each wheel's speed can change, in m/s²; inf unless speed and turn are both slow."""
    braking: float = math.inf
    """The lowest `acceleration` that the readings have not ruled out. Stops are planned for it."""


class Belief(NamedTuple):
    """The middle of the axle is within `uncertainty_radius` of `pose`."""

    pose: Pose
    dead_reckoned: Pose
    """The pose that the recent commands imply. The robot drives only where both poses have room."""
    uncertainty_radius: float = 0.0
    suspicion: str | None = None
    """The suspected fault in words, which stops the robot, or None while the pose is trusted."""
    proven: bool = True
    """Whether the pose has been seen to follow the commands over some distance."""
    overrun: float = 0.0
    """Metres that the base would still roll if it were now told to stop."""
    swing: float = 0.0
    """Radians that the base would still turn if it were now told to stop."""
    spread: float = 0.0
    """Metres to allow for the noise in a trusted pose."""
    response: Response = Response()
    calibrating: bool = False
    """Whether the robot must turn on the spot before it drives, to find its axle."""
    offset: complex = 0j
    """The tracked point that has been learned, in metres ahead of the axle and to its left."""
    drift: float = 0.0
    """Metres by which wheel odometry may have drifted over the distance that it has counted."""

    def values(self) -> dict[str, str]:
        """Return the lines for the robot's diagnostics, of whatever is not ideal."""
        response, base = self.response, []
        if response.acceleration < math.inf:
            base.append(f"accelerates at about {response.acceleration:.1f} m/s²")
        if response.top_speed < math.inf:
            base.append(f"reaches about {response.top_speed:.2f} m/s")
        if response.deadband:
            base.append("ignores slow commands")
        if response.turn_gain < _NOTABLE_TURN_GAIN:
            base.append(f"makes {response.turn_gain:.0%} of each turn")
        if abs(self.offset) > _NOTABLE_METRES:
            base.append(f"is tracked at [{self.offset.real:.2f}, {self.offset.imag:.2f}]")
        values = {"base": ", ".join(base)} if base else {}
        if self.drift > _NOTABLE_METRES:
            values["odometry drift"] = f"about {self.drift:.2f} m"
        return values

    def within(self, frame: Pose, drift: float) -> "Belief":
        """Return this belief in the world, given the world pose `frame` of the readings' origin.

        The `drift`, which only the locator knows, is filled in too.
        """
        pose = frame.compose(self.pose)
        reckoned = pose if self.dead_reckoned is self.pose else frame.compose(self.dead_reckoned)
        return Belief(pose, reckoned, *self[2:-1], drift)
