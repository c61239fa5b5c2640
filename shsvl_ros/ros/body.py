"""Ties a robot's body to its optimizer: the pose anchors the cost, and the estimate steers."""

from rclpy.node import Node

from shsvl_ros.core.health import Health
from shsvl_ros.core.rounds import Rounds
from shsvl_ros.drive.rules import TICK, rules_for
from shsvl_ros.ros.driver import Driver
from shsvl_ros.ros.odometry import Odometry
from shsvl_ros.scenario.model import Scenario


class Body:
    """A driver, or only odometry for a robot that does not drive."""

    def __init__(self, node: Node, scenario: Scenario, number: int) -> None:
        drive, robots = scenario.drive, scenario.robots
        self._reanchor = scenario.reanchor
        self._due = 0.0
        self._base: Driver | Odometry
        if drive.enabled:
            starts, offsets = [r.start for r in robots], [r.offset for r in robots]
            loss, seed = scenario.network.loss, scenario.seed
            rules = rules_for(drive, scenario.names, starts, offsets, loss, seed)[number]
            self._base = Driver(node, rules)
        else:
            self._base = Odometry(node, drive, robots[number].start)

    def tick(self, now: float, rounds: Rounds) -> float:
        """Steer if that is due, and return the seconds until it next is."""
        if now >= self._due:
            base = self._base
            if isinstance(base, Driver):
                agent, base.loss = rounds.agent, rounds.channel.loss
                estimate = agent.estimate if agent else None
                wait = base.tick(now, estimate, agent is not None and agent.in_company)
            else:
                base.poll(now)
                wait = TICK
            self._due = now + wait
            if base.pose and (self._reanchor or rounds.awaits_anchor):
                rounds.move_anchor(base.pose[:2])
        return self._due - now

    def health(self) -> Health:
        """Return the wheels' part of the robot's report."""
        if not isinstance(self._base, Driver):
            return Health((), {})
        return Health((self._base.problem,) if self._base.problem else (), self._base.status())

    def stop(self) -> None:
        """Stop the wheels."""
        if isinstance(self._base, Driver):
            self._base.stop()
