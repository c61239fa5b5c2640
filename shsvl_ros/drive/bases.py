"""The bases that `drive.base` can name, with figures from their makers' own files.

| Base | Source |
|---|---|
| TurtleBot 3 | ROBOTIS-GIT/turtlebot3: the URDFs, and `turtlebot3_node` and `turtlebot3_teleop` |
| Create 3 | iRobotEducation/create3_sim: `control.yaml` and `motion_control_node.hpp` |
| TurtleBot 4 | The Create 3 under it, and turtlebot/turtlebot4: `nav2.yaml` and the URDF |
"""

import math
from typing import NamedTuple


class BaseFigures(NamedTuple):
    """Defaults for the keys of `Drive` that have these names."""

    radius: float
    """The furthest that the body reaches from the middle of its axle, about which it turns."""
    wheel_separation: float
    max_wheel_speed: float
    max_speed: float
    max_turn: float
    scan_pose: tuple[float, float, float] | None = None


_CREATE_3 = BaseFigures(0.175, 0.233, 0.3, 0.3, 1.9)  # With its safety on, the limit is 0.306 m/s.

BASES = {
    # The Burger is sold as 0.22 m/s, but a wheel that is asked for over 0.21 ignores the command.
    "turtlebot3_burger": BaseFigures(0.125, 0.16, 0.2, 0.2, 2.0, (-0.032, 0.0, 0.0)),
    # The Waffle's axle is 6 cm ahead of its middle. Its limit of 0.26 m/s gets the same margin.
    "turtlebot3_waffle": BaseFigures(0.24, 0.287, 0.24, 0.24, 1.6, (-0.064, 0.0, 0.0)),
    "turtlebot4": _CREATE_3._replace(scan_pose=(-0.04, 0.0, math.pi / 2)),
    "create3": _CREATE_3,
}
