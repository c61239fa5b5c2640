"""The node `<name>/shsvl`: one robot's optimizer, and its wheels if it drives."""

from __future__ import annotations

import logging
import math
import threading
import time
from collections.abc import Callable
from typing import TYPE_CHECKING

from rclpy.logging import LoggingSeverity
from rclpy.node import Node
from std_msgs.msg import Float64MultiArray

from shsvl_ros.common import transitions
from shsvl_ros.robot.robot import Robot
from shsvl_ros.robot.share import config_of, robot_of, rules_of
from shsvl_ros.ros.robot.duplicate_publisher import DuplicatePublisher
from shsvl_ros.ros.robot.live_settings import LiveSettings
from shsvl_ros.ros.robot.meetings import Meetings
from shsvl_ros.ros.robot.radio import Radio
from shsvl_ros.ros.runtime.host import Host
from shsvl_ros.ros.topics import diagnostics, wire
from shsvl_ros.ros.topics.inbox import best_effort
from shsvl_ros.scenario.model import Scenario

if TYPE_CHECKING:
    from shsvl_ros.ros.robot.driver import Driver
    from shsvl_ros.ros.robot.sightings import TrackingTopics
    from shsvl_ros.ros.watchdog.pipe import WatchdogLink

_QUEUE = 16
"""The depth of the publishers' queues, in messages."""
_RESETTING = 0.5
"""Seconds after which no pose from before a simulator's reset is still on its way."""
_DELAY_RESOLUTION = 0.005
"""Seconds. An injected delay counts from when a message is read, so it must be read promptly."""


def build(
    scenario: Scenario, number: int, hold: bool = False, watchdog: WatchdogLink | None = None
) -> RobotHost:
    """Return the host of robot `number`, which is given its own share of the scenario alone."""
    rules = rules_of(scenario)[number] if scenario.needs_pose(number) else None
    robot = robot_of(scenario, config_of(scenario), number, rules)
    robot.hold = hold
    delayed = scenario.network.longest_delay > 0
    frame = scenario.drives[number].named(robot.name).goal_frame
    return RobotHost(robot, scenario.weight_range, delayed, watchdog, frame)


class _TransitionHandler(logging.Handler):
    """Passes the core's state transitions to a node's logger."""

    def __init__(self, node: Node) -> None:
        super().__init__()
        self._logger = node.get_logger()

    @classmethod
    def attach(cls, node: Node) -> None:
        """Log the transitions through `node` alone, if its log level is debug."""
        if node.get_logger().is_enabled_for(LoggingSeverity.DEBUG):
            transitions.LOGGER.setLevel(logging.DEBUG)
            transitions.LOGGER.handlers = [cls(node)]

    def emit(self, record: logging.LogRecord) -> None:
        self._logger.debug(record.getMessage())


class RobotHost(Host):
    """Carries messages and time to a robot. `frame` is the name of the world's frame."""

    def __init__(
        self,
        robot: Robot,
        weight_range: tuple[float, float],
        delayed: bool,
        watchdog: WatchdogLink | None,
        frame: str,
    ) -> None:
        self._robot, self._weight_range, self._delayed = robot, weight_range, delayed
        self._driver: Driver | None = None
        self._tracking: TrackingTopics | None = None
        self._frame = frame
        self._watchdog, self._report_due = watchdog, 0.0
        self._now, self._relocate_at = 0.0, math.inf
        self._ticking = threading.Lock()

    def connect(self) -> Node:
        """Make the node."""
        node, robot = Node("shsvl"), self._robot
        if robot.body:
            from shsvl_ros.ros.robot.driver import Driver  # Only a body needs it.

            # The watchdog keeps the computer's time, and would take a slow simulator for a hang.
            watchdog = None if node.get_parameter("use_sim_time").value else self._watchdog
            self._driver = Driver(node, robot, robot.body, watchdog)
        if robot.tracker:
            from shsvl_ros.ros.robot.sightings import TrackingTopics

            self._tracking = TrackingTopics(node, robot.tracker, self._frame)
        self._y = node.create_publisher(Float64MultiArray, "y", best_effort(_QUEUE))
        self._duplicate = DuplicatePublisher(node, self._y.topic_name)
        self._estimate = node.create_publisher(Float64MultiArray, "estimate", _QUEUE)
        self._radio = Radio(node, robot)
        self._settings = LiveSettings(node, robot, self._weight_range, again=robot.round_due > 0)
        self._diagnostics = diagnostics.Diagnostics(node, robot.name)
        self._meetings = Meetings(node, robot, self._between_ticks)
        _TransitionHandler.attach(node)
        return node

    def tick(self, now: float) -> float:
        """Bring the robot what it is about to need, and publish what it says."""
        with self._ticking:
            return self._tick(now)

    def _between_ticks(self, work: Callable[[float], str]) -> str:
        with self._ticking:
            return work(self._now)

    def _tick(self, now: float) -> float:
        robot, driver = self._robot, self._driver
        if now >= robot.round_due or self._delayed:
            self._radio.read(now)
        self._now = now
        if robot.body and now >= self._relocate_at:
            self._relocate_at = math.inf
            robot.body.relocate()
        if driver:
            driver.read(now, beacons=self._delayed)
        if self._tracking:
            self._tracking.read(now)
        output = robot.tick(now)
        if output.packet:  # No other thread destroys a publisher, so its handle needs no guard.
            self._y.handle.publish_raw(packet := wire.serialize(*output.packet))
            self._duplicate.sent(packet)
            if self._estimate.handle.get_subscription_count():
                self._estimate.handle.publish_raw(wire.serialize(robot.estimate.tolist()))
            if self._tracking:
                self._tracking.publish()
        if output.hello:
            self._radio.send_hello(output.hello)
        if driver:
            driver.write(output)
        self._meetings.publish()
        if time.monotonic() >= self._report_due:  # A paused robot must still report.
            self._report_due = time.monotonic() + diagnostics.PERIOD
            self._report()
        return min(robot.due - now, _DELAY_RESOLUTION if self._delayed else diagnostics.PERIOD)

    def disconnect(self) -> None:
        """Stop the wheels, and say goodbye."""
        if self._driver:
            self._driver.stop()
            self._driver.say_goodbye()
        with self._ticking:
            self._meetings.publish(leaving=True)

    def close(self) -> None:
        """Dismiss the watchdog."""
        if self._watchdog:
            self._watchdog.close()

    def rewind(self) -> None:
        """Soon take the pose afresh: a simulator that goes back in time puts its robots back."""
        self._relocate_at = self._now + _RESETTING

    def _report(self) -> None:
        self._settings.refresh()
        wiring = self._duplicate.complaints() + (self._driver.inspect() if self._driver else [])
        health = self._robot.health()
        self._diagnostics.publish(health._replace(complaints=(*health.complaints, *wiring)))
