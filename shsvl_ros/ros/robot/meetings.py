"""How other nodes call a robot's team, and learn what it is doing."""

from collections.abc import Callable
from functools import partial
from typing import Any

from rclpy.node import Node
from std_msgs.msg import Bool, String
from std_srvs.srv import Trigger

from shsvl_ros.common.activity import Activity
from shsvl_ros.robot.robot import Robot
from shsvl_ros.ros.topics.inbox import latched


class Meetings:
    """The services `meet` and `hold_team`, and the latched topics `state` and `met`.

    The services run in the executor's thread. `between_ticks` runs a function of the present time
    while the robot's own thread is not using it.
    """

    def __init__(
        self, node: Node, robot: Robot, between_ticks: Callable[[Callable[[float], str]], str]
    ) -> None:
        self._robot, self._between_ticks = robot, between_ticks
        self._state = node.create_publisher(String, "state", latched())
        self._met = node.create_publisher(Bool, "met", latched())
        self._said_state: Activity | None = None
        self._said_met: bool | None = None
        node.create_service(Trigger, "meet", partial(self._serve, True))
        node.create_service(Trigger, "hold_team", partial(self._serve, False))

    def publish(self, leaving: bool = False) -> None:
        """Publish what has changed. A robot that is `leaving` no longer says that it has met."""
        state, met = self._robot.activity, self._robot.met and not leaving
        if met != self._said_met:
            self._said_met = met
            self._met.publish(Bool(data=met))
        if state is not self._said_state:
            self._said_state = state
            self._state.publish(String(data=state.value))

    def _serve(self, meet: bool, _: Any, response: Any) -> Any:
        response.success, response.message = True, self._between_ticks(partial(self._call, meet))
        return response

    def _call(self, meet: bool, now: float) -> str:
        """Make the call, and withdraw `met` before the caller is answered."""
        robot = self._robot
        robot.call(now, meet)
        self.publish()
        size = len(robot.agent.team.robots) if robot.agent else 1
        said = f"{robot.name} calls its team of {size} to {'meet' if meet else 'hold'}"
        if size < max(len(robot.config.names), 2):
            said += "; any other robot follows once it hears that team"
        if meet and not (robot.body and robot.body.navigator):
            said += "; these robots do not drive, so `met` stays false"
        return said
