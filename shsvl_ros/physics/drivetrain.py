"""What the motors of real bases make of a command."""

import math
from dataclasses import dataclass, replace

from shsvl_ros.drive.pose import Command
from shsvl_ros.drive.settings import Drive, Simulator


@dataclass(frozen=True)
class Drivetrain:
    """Two wheels, `separation` metres apart, each of which can go at most `top_speed` m/s."""

    separation: float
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
    deadband: float = 0.0
    """A wheel that is asked for less than this, in m/s, stands."""
    turn_share: float = 1.0
    """The share of a commanded turn that the base makes."""

    def accept(self, command: Command, last: Command) -> Command:
        """Return the velocity that the motors aim for, given the `last` that they aimed for."""
        if self.resolution:
            steps = (math.trunc(round(part / self.resolution, 6)) for part in command)
            command = Command(*(count * self.resolution for count in steps))
        wheels = self._wheels(command)
        fastest, slowest = max(map(abs, wheels)), min(map(abs, wheels))
        if self.deadband <= slowest and fastest <= self.top_speed:
            return command
        if self.ignores_excess:
            pairs = zip(wheels, self._wheels(last), strict=True)
            speeds = [new if abs(new) <= self.top_speed else old for new, old in pairs]
        else:
            speeds = [wheel / max(fastest / self.top_speed, 1.0) for wheel in wheels]
        return self._velocity(*(speed * (abs(speed) >= self.deadband) for speed in speeds))

    def accelerate(self, velocity: Command, wanted: Command, seconds: float) -> Command:
        """Return as much of the change to `wanted` as each wheel can make in `seconds`."""
        most = self.acceleration * seconds
        pairs = [*zip(self._wheels(velocity), self._wheels(wanted), strict=True)]
        if all(abs(new - old) <= most for old, new in pairs):
            return wanted
        return self._velocity(*(min(max(new, old - most), old + most) for old, new in pairs))

    def _velocity(self, left: float, right: float) -> Command:
        return Command((left + right) / 2, (right - left) / self.separation)

    def _wheels(self, command: Command) -> tuple[float, float]:
        half = command.turn * self.separation / 2
        return command.speed - half, command.speed + half


_CREATE_3 = Drivetrain(0.233, 0.306, lag=0.1, acceleration=0.9)

DRIVETRAINS = {
    # The Burger's lag, response and share of a turn are fitted to logs of a real one.
    "turtlebot3_burger": Drivetrain(0.16, 0.2105, True, 0.01, 0.08, 0.08, turn_share=0.92),
    # The Waffle has the same firmware, and is taken to behave alike.
    "turtlebot3_waffle": Drivetrain(0.287, 0.26, True, 0.01, 0.08, 0.08, turn_share=0.92),
    # The Create 3's limits are iRobot's, and its lag is a guess.
    "turtlebot4": _CREATE_3,
    "create3": _CREATE_3,
}
"""The model for each `drive.base`."""


def drivetrain_for(drive: Drive, settings: Simulator) -> Drivetrain:
    """Return the named base's model, or an ideal one, with the shortcomings in `settings`."""
    name = settings.base or drive.base
    motors = DRIVETRAINS[name] if name else Drivetrain(2 * drive.half_axle)
    return replace(
        motors,
        lag=settings.lag or motors.lag,
        acceleration=settings.wheel_acceleration or motors.acceleration,
        deadband=settings.deadband,
        turn_share=motors.turn_share * (1 - settings.turn_slip),
    )
