"""What a robot's base is like, and how to talk to it."""

from dataclasses import dataclass

from shsvl_ros.core.settings import setting


@dataclass(frozen=True)
class Drive:
    """The scenario's `drive` section."""

    enabled: bool = setting(True, "Whether robots drive; false optimizes only.")
    radius: float = setting(0.15, "Radius of a robot's body, in metres.", above=0, maximum=100)
    max_speed: float = setting(0.5, "Speed limit, in m/s.", above=0, maximum=100)
    max_turn: float = setting(2.0, "Turn limit, in rad/s.", above=0, maximum=100)
    pose_frame: str = setting(
        "odom",
        "`odom`: odometry is zero at `start`. `world`: it is already global.",
        choices=("odom", "world"),
    )
    stamped: bool = setting(False, "Whether `cmd_vel` is a TwistStamped.")
