"""What other nodes may change in a running robot: its parameters and its anchor."""

from typing import Any

from geometry_msgs.msg import PointStamped
from rcl_interfaces.msg import ParameterDescriptor, SetParametersResult
from rclpy.exceptions import InvalidParameterValueException
from rclpy.node import Node
from rclpy.parameter import Parameter

from shsvl_ros.common.settings import MAX_COORDINATE
from shsvl_ros.common.wording import listed
from shsvl_ros.core.objectives import Anchored
from shsvl_ros.errors import InputError
from shsvl_ros.robot.robot import Robot
from shsvl_ros.scenario.model import objection_to_weight


class LiveSettings:
    """The parameters `weight`, `loss`, `hold` and `on_split`, and the topic `anchor`.

    Their callbacks run in the executor's thread. Each makes one assignment, which is read
    at the next round, so they need no lock.
    """

    def __init__(
        self, node: Node, robot: Robot, weight_range: tuple[float, float], *, again: bool
    ) -> None:
        """Declare the parameters. With `again`, the node is remade, so overrides are ignored."""
        self._node, self._weight_range = node, weight_range
        self._robot, body = robot, robot.body
        self._on_split = body.on_split if body else "wait"
        node.add_on_set_parameters_callback(self._set)
        meanings = {
            "weight": "This robot's weight, from {:g} to {:g}.".format(*weight_range),
            "loss": "Share of incoming packets to lose on purpose, from 0 to 1.",
            "hold": "While true, the robot optimizes and leaves its wheels alone.",
            "on_split": "`drive` lets the robot go on although it is cut off from the majority.",
        }
        for name, value in self._values().items():
            descriptor = ParameterDescriptor(description=meanings[name], dynamic_typing=True)
            try:
                node.declare_parameter(name, value, descriptor, ignore_override=again)
            except InvalidParameterValueException as error:
                raise InputError(str(error)) from None
        given = node._parameter_overrides  # rclpy silently ignores overrides of undeclared names.
        unknown = [n for n in given if not (node.has_parameter(n) or n.startswith("qos_overrides"))]
        if unknown and not again:
            node.get_logger().warning(
                f"ignored the parameters {listed(unknown)}: this node has only weight, loss, "
                "hold and on_split, and takes all else from the scenario file"
            )
        if isinstance(robot.objective, Anchored):
            node.create_subscription(PointStamped, "anchor", self._move_anchor, 1)

    def refresh(self) -> None:
        """Update the parameters to any values that events and calls have changed."""
        for name, value in self._values().items():
            if self._node.get_parameter(name).value != value:
                self._node.set_parameters([Parameter(name, value=self._values()[name])])

    def _values(self) -> dict[str, float | str]:
        weight, loss = float(self._robot.weight), float(self._robot.faults.loss)
        hold = self._robot.hold
        return {"weight": weight, "loss": loss, "hold": hold, "on_split": self._on_split}

    def _set(self, parameters: list[Any]) -> Any:
        asked = {p.name: p.value for p in parameters if p.name in self._values()}
        for name, value in asked.items():
            if reason := self._objection(name, value):
                return SetParametersResult(successful=False, reason=reason)
        if "weight" in asked:
            self._robot.weight = float(asked["weight"])
        if "loss" in asked:
            self._robot.faults.loss = float(asked["loss"])
        if "hold" in asked:
            self._robot.hold = asked["hold"]
        self._on_split = asked.get("on_split", self._on_split)
        if body := self._robot.body:
            body.on_split = self._on_split
        return SetParametersResult(successful=True)

    def _objection(self, name: str, value: object) -> str | None:
        if name == "on_split":
            known = value in ("wait", "drive")
            return None if known else f"on_split must be wait or drive, not {value!r}"
        if name == "hold":
            return None if isinstance(value, bool) else f"hold must be true or false, not {value!r}"
        if isinstance(value, bool) or not isinstance(value, int | float):
            return f"{name} must be a number, not {value!r}"
        if name == "weight":
            return objection_to_weight(value, self._weight_range)
        return None if 0 <= value <= 1 else f"loss is a share from 0 to 1, not {value:g}"

    def _move_anchor(self, message: Any) -> None:
        point = (message.point.x, message.point.y, message.point.z)[: self._robot.config.dimension]
        if len(point) == self._robot.config.dimension and all(
            abs(c) < MAX_COORDINATE for c in point
        ):
            self._robot.move_anchor(point)
        else:
            self._node.get_logger().warning(
                f"ignored the anchor {point}: it must be {self._robot.config.dimension} finite "
                f"numbers below {MAX_COORDINATE:g}",
                throttle_duration_sec=5.0,
            )
