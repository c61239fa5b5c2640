"""What the motors of real bases make of a command."""

import math
from dataclasses import dataclass

from shsvl_ros.drive.pose import Command


@dataclass(frozen=True)
class Drivetrain:
    """Two wheels, `separation` metres apart, each of which can go at most `top_speed` m/s."""

    separation: float = 1.0
    top_speed: float = math.inf
    ignores_excess: bool = False
    """Whether a wheel that is asked for more keeps its last speed. Otherwise both slow down."""
    resolution: float = 0.0
    """Commands are rounded towards zero to a multiple of this, in m/s and in rad/s."""
    lag: float = 0.0
    """Seconds from a command to the motors."""
    response: float = 0.0
    """The time constant with which the wheels then reach their speed, in seconds."""
    acceleration: float = math.inf
    """The limit on each wheel, in m/s²."""
    turn_share: float = 1.0
    """The share of a commanded turn that the base makes."""

    def accept(self, command: Command, last: Command) -> Command:
        """Return the velocity that the motors aim for, given the `last` that they aimed for."""
        if self.resolution:
            steps = (math.trunc(round(part / self.resolution, 6)) for part in command)
            command = Command(*(count * self.resolution for count in steps))
        wheels = self._wheels(command)
        if (fastest := max(map(abs, wheels))) <= self.top_speed:
            return command
        if self.ignores_excess:
            pairs = zip(wheels, self._wheels(last), strict=True)
            left, right = (new if abs(new) <= self.top_speed else old for new, old in pairs)
        else:
            left, right = (wheel * self.top_speed / fastest for wheel in wheels)
        return Command((left + right) / 2, (right - left) / self.separation)

    def _wheels(self, command: Command) -> tuple[float, float]:
        half = command.turn * self.separation / 2
        return command.speed - half, command.speed + half


IDEAL = Drivetrain()
_CREATE_3 = Drivetrain(0.233, 0.306, lag=0.1, acceleration=0.9)

DRIVETRAINS = {
    None: IDEAL,
    # The Burger's lag, response and share of a turn are fitted to logs of a real one.
    "turtlebot3_burger": Drivetrain(0.16, 0.2105, True, 0.01, 0.08, 0.08, turn_share=0.92),
    # The Waffle has the same firmware, and is taken to behave alike.
    "turtlebot3_waffle": Drivetrain(0.287, 0.26, True, 0.01, 0.08, 0.08, turn_share=0.92),
    # The Create 3's limits are iRobot's, and its lag is a guess.
    "turtlebot4": _CREATE_3,
    "create3": _CREATE_3,
}
"""The model for each `drive.base`."""
