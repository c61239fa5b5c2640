"""What is checked before a node starts, both by its launcher and by the node itself."""

import importlib.util

from shsvl_ros.common.wording import listed
from shsvl_ros.errors import InputError
from shsvl_ros.run.arguments import Arguments
from shsvl_ros.scenario.model import Scenario


def robot_number(arguments: Arguments, scenario: Scenario) -> int:
    """Return the index in the scenario of the robot that `arguments` name."""
    if arguments.name is None and scenario.open:
        raise InputError("name:= is missing; in an open roster, any name that is not taken will do")
    if arguments.name is None:
        raise InputError(f"name:= is missing; the scenario's robots are {listed(scenario.names)}")
    return scenario.number(arguments.name)


def require_ros() -> None:
    """Raise `InputError` unless rclpy and std_srvs are installed."""
    if missing := next((p for p in ("rclpy", "std_srvs") if not importlib.util.find_spec(p)), None):
        raise InputError(
            f"this command needs ROS 2, and {missing} is not installed. Source a ROS 2 "
            "distribution, or install this package's `ros` extra: pip install '.[ros]' in a "
            "checkout. `shsvl simulate` needs neither."
        )
