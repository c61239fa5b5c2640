"""An outside ROS program, which knows only the swarm's public topics and parameters."""

import math
from collections import defaultdict
from typing import ClassVar

import numpy as np
import pytest

from support.ros import wait_for

rclpy = pytest.importorskip("rclpy")


def weighted_mean(robots):
    starts, weights = [r["start"][:2] for r in robots], [r.get("weight", 1) for r in robots]
    return np.average(starts, axis=0, weights=weights)


class Listener:
    """Keeps the latest message of each topic that it follows, and each robot's diagnostics."""

    made: ClassVar[list] = []
    """The fixture `ros` closes these, or the next test would still find their topics."""

    def __init__(self, names, namespace=""):
        from diagnostic_msgs.msg import DiagnosticArray
        from rclpy.executors import SingleThreadedExecutor
        from std_msgs.msg import Float64MultiArray

        self.names, self._namespace = list(names), namespace
        self.node = rclpy.create_node("listener")
        self._executor = SingleThreadedExecutor()
        self._executor.add_node(self.node)
        self.latest, self.reports = defaultdict(dict), 0
        self.complaints, self.values = defaultdict(str), defaultdict(dict)
        self.node.create_subscription(DiagnosticArray, "/diagnostics", self._diagnose, 100)
        self.follow("estimate", Float64MultiArray)
        self.made.append(self)

    def close(self):
        self._executor.shutdown()
        self.node.destroy_node()

    def follow(self, topic, kind, qos=1):
        for name in self.names:
            self.node.create_subscription(
                kind,
                f"{self._namespace}/{name}/{topic}",
                lambda message, name=name: self.latest[topic].update({name: message}),
                qos,
            )

    def until(self, condition, what="the condition", timeout=120.0):
        return wait_for(condition, what, timeout, lambda: self._executor.spin_once(0.05))

    def round(self, name):
        return int(self.values[name].get("round", -1))

    def meets(self, robots, tolerance=1e-6):
        """Wait until all these robots' estimates are at their weighted mean."""
        optimum, estimates = weighted_mean(robots), self.latest["estimate"]
        names = [robot["name"] for robot in robots]
        estimates.clear()
        self.until(
            lambda: all(
                name in estimates and math.dist(estimates[name].data, optimum) < tolerance
                for name in names
            ),
            f"{names} to reach {optimum}",
        )

    def set(self, name, parameter, value):
        return self.set_on(f"{name}/shsvl", parameter, value)

    def set_on(self, node, parameter, value):
        from rcl_interfaces.srv import SetParameters
        from rclpy.parameter import Parameter

        request = SetParameters.Request()
        request.parameters = [Parameter(parameter, value=value).to_parameter_msg()]
        return self._call(SetParameters, f"{node}/set_parameters", request).results[0]

    def trigger(self, name, service):
        from std_srvs.srv import Trigger

        return self._call(Trigger, f"{name}/{service}", Trigger.Request())

    def _call(self, kind, service, request):
        client = self.node.create_client(kind, f"{self._namespace}/{service}")
        self.until(client.service_is_ready, service)
        calls, reported = [], None

        def answered():  # DDS may lose a reply while the service is still discovering us
            nonlocal reported
            if reported != self.reports:
                reported = self.reports
                calls.append(client.call_async(request))
            return next((call.result() for call in calls if call.done()), None)

        return self.until(answered, service)

    def _diagnose(self, report):
        self.reports += 1
        for status in report.status:
            self.complaints[status.hardware_id] = status.message
            self.values[status.hardware_id] = {pair.key: pair.value for pair in status.values}
