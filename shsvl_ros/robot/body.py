"""A robot's body: where it is and, if it drives, its beacons and its pilot."""

from shsvl_ros.core.channel import Channel
from shsvl_ros.core.health import Health
from shsvl_ros.core.rounds import Rounds
from shsvl_ros.drive.beacon import Beacon, decode
from shsvl_ros.drive.pilot import Pilot
from shsvl_ros.drive.pose import Command, Pose, origin
from shsvl_ros.drive.rules import TICK, DriveRules

_FIRST_ODOMETRY = 10.0
"""Seconds that discovery may take before missing odometry is a fault."""


class Body:
    """Follows the robot's pose, and steers if driving is enabled."""

    def __init__(self, rules: DriveRules, beacons: Channel[list[Beacon]]) -> None:
        self.rules = rules
        self.pilot = Pilot(rules) if rules.drive.enabled else None
        self.topic = rules.drive.odom_topic
        """Where poses should come from, for complaints."""
        self.due = 0.0
        """When `tick` is next wanted."""
        self._origin = origin(rules.drive, rules.starts[rules.index])
        self._beacons = beacons
        self._fix: tuple[float, Pose] | None = None
        self._began: float | None = None
        self._now = 0.0

    @property
    def pose(self) -> Pose | None:
        """The latest x, y and yaw in the world, or None before the first."""
        return self._fix[1] if self._fix else None

    @property
    def goal(self) -> complex | None:
        """Where the robot means to park, if it knows."""
        return self.pilot.goal if self.pilot else None

    def locate(self, now: float, reading: Pose) -> None:
        """Take what the odometry reads. Nonsense counts as not having come."""
        if reading.plausible:
            self._fix = (now, self._origin.then(reading))

    def receive(self, now: float, payload: bytes, rounds: Rounds) -> None:
        """Start a beacon through the scenario's faults. Garbage and echoes are ignored."""
        own, beacons = self.rules.index, decode(payload, len(self.rules.names))
        if not (self.pilot and beacons) or own in rounds.schedule.absent:
            return
        sender = beacons[0].robot
        if sender != own and not rounds.schedule.separates(own, sender):
            self._beacons.loss = rounds.channel.loss
            self._beacons.put(now, sender, beacons, rounds.agent.round if rounds.agent else 0)

    def tick(self, now: float, rounds: Rounds) -> tuple[bytes | None, Command | None]:
        """Steer by the estimate of `rounds`, and return any beacon and any command to send."""
        self._now, self.due = now, now + TICK
        if self._began is None:
            self._began = now
        if self.pilot is None:
            return None, None
        for _, beacons in self._beacons.take(now):
            self.pilot.crowd.hear(now, beacons)
        if self.rules.index in rounds.schedule.absent:
            orders = self.pilot.stand("stopped: no estimate")
        elif agent := rounds.agent:
            orders = self.pilot.step(now, self._fix, agent.estimate, agent.in_company)
        else:
            orders = self.pilot.step(now, self._fix, None, connected=False)
        self.due = now + orders.wait
        return orders.beacon, orders.command if self.rules.drive.steer else None

    def health(self) -> Health:
        """Return the wheels' part of the robot's report."""
        if self.pilot is None:
            return Health((), {})
        problem = self._odometry_problem()
        return Health((problem,) if problem else (), self.pilot.status(self._now))

    def _odometry_problem(self) -> str | None:
        if self._fix is None and self._now - (self._began or 0.0) >= _FIRST_ODOMETRY:
            return (
                f"no nav_msgs/Odometry has come on {self.topic}: "
                "start the base or the simulator, or set drive.odom_topic"
            )
        if self._fix and self._now - self._fix[0] > self.rules.drive.odom_timeout:
            return f"odometry on {self.topic} has stopped, so the wheels have too"
        return None
