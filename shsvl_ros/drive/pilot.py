"""One robot's driving, from poses, beacons and estimates to commands, beacons and a goal."""

import math
from typing import NamedTuple

from shsvl_ros.core.arrays import Array
from shsvl_ros.drive.beacon import Announcer, Beacon, encode
from shsvl_ros.drive.crowd import Crowd, Obstacle
from shsvl_ros.drive.destination import Destination
from shsvl_ros.drive.pose import Command, Pose, plausible
from shsvl_ros.drive.rules import SLOP, STRAYED, TICK, DriveRules
from shsvl_ros.drive.steadiness import Steadiness
from shsvl_ros.drive.steering import steer

_ARRIVED = 0.01
"""A robot stops this near its goal, or within `STRAYED` once it has tried for `_NUDGING` s."""
_NUDGING = 3.0
_IDLE_TICK = 0.2


class Orders(NamedTuple):
    """Drive so, broadcast `beacon` if there is one, and step again in `wait` seconds."""

    command: Command
    beacon: bytes | None
    wait: float


class Pilot:
    """Takes its robot to its parking place. `state` says how that is going, in words."""

    def __init__(self, rules: DriveRules) -> None:
        self._rules = rules
        self.crowd = Crowd(rules)
        self.state = "stopped: no odometry"
        self._announcer = Announcer(rules)
        self._steadiness = Steadiness(rules.drive.max_speed)
        self._destination = Destination(rules)
        self._command = Command()
        self._last: tuple[float, complex] | None = None  # when, and where the robot was
        self._roll_call_ends = math.inf
        self._arrived = False

    @property
    def goal(self) -> complex | None:
        """Where the robot means to park, or None before its first trusted estimate."""
        return self._destination.goal

    def status(self, now: float) -> dict[str, str]:
        """Return lines for the robot's diagnostics."""
        status = {"drive": self.state}
        if self._destination.displaced > SLOP:
            status["goal"] = f"{self._destination.displaced:.2f} m from its place, which is blocked"
        if silent := self.crowd.silent(now):
            status["position not heard"] = ", ".join(self._rules.names[i] for i in silent)
        return status

    def step(
        self, now: float, fix: tuple[float, Pose] | None, estimate: Array | None, connected: bool
    ) -> Orders:
        """Decide what to do now. `fix` is when the latest pose came, and that pose."""
        point = _point(estimate)
        steady = self._steadiness.judge(now, point)
        if fix is None or now - fix[0] > self._rules.drive.odom_timeout:
            # Falling silent is the honest report: the others then allow for where it may have got.
            return self.stand("stopped: odometry is stale" if fix else "stopped: no odometry")

        pose = fix[1].after(self._command, now - fix[0])
        seconds, speed = self._track(now, pose.position)
        obstacles = self.crowd.obstacles(now)
        last, self._command = self._command, Command()
        target = None
        if point is None:
            self.state = "stopped: no estimate"
        elif not connected:
            self.state = "stopped: links are down or changing"
        elif not steady:
            self.state = "stopped: the estimate is moving too fast"
        else:
            place = point + self._rules.place
            goal = self._destination.update(now, pose.position, place, obstacles)
            target = self._choose_target(pose.position, goal, obstacles)

        self._announcer.watch(now, pose.position, eager=target is not None)
        if target is not None:
            if reason := self._reason_to_wait(now):
                self.state = f"waiting: {reason}"
            elif way := self._destination.route.way(pose.position, target, obstacles, seconds):
                self.state = "driving"
                self._command = steer(self._rules, pose, way, obstacles, last, seconds)
            else:
                self.state = "waiting: hemmed in"
        beacon = self._beacon(now, pose.position, max(speed, last.speed, self._command.speed))
        return Orders(self._command, beacon, _IDLE_TICK if self._announcer.still else TICK)

    def stand(self, state: str) -> Orders:
        """Stop the wheels and send no beacon, in place of a step."""
        self.state, self._command, self._last = state, Command(), None
        self._announcer.start_over()
        return Orders(self._command, None, TICK)

    def _track(self, now: float, position: complex) -> tuple[float, float]:
        """Return the seconds since the last step and the speed over them, and notice a jump."""
        then, before = self._last or (now, position)
        self._last = (now, position)
        self._roll_call_ends = min(self._roll_call_ends, now + self._rules.drive.roll_call)
        seconds, moved = now - then, abs(position - before)
        if moved > self._rules.drive.radius + 2 * self._rules.drive.max_speed * seconds:
            self._announcer.start_over()
            self._destination.reroute()
            return seconds, 0.0
        return seconds, moved / max(seconds, TICK)

    def _choose_target(
        self, position: complex, goal: complex, obstacles: list[Obstacle]
    ) -> complex | None:
        """Return the point to drive at, or None to stay put."""
        if not self._rules.drive.steer:
            self.state = "sending goals only"
            return None
        near = STRAYED if self._arrived or self._destination.route.stalled > _NUDGING else _ARRIVED
        target = goal if abs(goal - position) <= near else self._destination.beside(goal, obstacles)
        self._arrived = abs(target - position) <= near
        if not self._arrived:
            return target
        self.state = "parked" if target == goal else "waiting: another robot is at its place"
        self._destination.reroute()
        return None

    def _reason_to_wait(self, now: float) -> str | None:
        names = self._rules.names
        if self._calling(now):
            return f"has not heard where {names[self.crowd.never_heard()[0]]} is"
        if 0 < len(self.crowd.silent(now)) == len(names) - 1:
            return "hears no other robot's position"
        if (robot := self.crowd.missed_by(now)) is not None:
            return f"{names[robot]} does not hear where this robot is"
        if len(names) > 1 and not self._announcer.warned:
            return "telling the others that it will move"
        return None

    def _calling(self, now: float) -> bool:
        return now < self._roll_call_ends and bool(self.crowd.never_heard())

    def _beacon(self, now: float, position: complex, speed: float) -> bytes | None:
        calling = self._calling(now)
        if not self._announcer.speaks(now, urged=calling or self.crowd.called(now)):
            return None
        own = Beacon(self._rules.index, position, speed, self._announcer.still, calling)
        return encode(own) if calling else encode(own, *self.crowd.next_to_name(now))


def _point(estimate: Array | None) -> complex | None:
    """Return an estimate's x and y, unless they are nonsense."""
    if estimate is None or not plausible(estimate[0], estimate[1]):
        return None
    return complex(estimate[0], estimate[1])
