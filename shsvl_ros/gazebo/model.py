"""A differential-drive robot made of primitive shapes, so that no mesh is downloaded.

Lengths are in body radii, and all of the robot lies within that radius of its axle's centre. It
stands on three points, two wheels and a frictionless caster, and the wheels' collision shapes are
spheres. So the wheels bear most of the weight and never scrub, which keeps odometry accurate.
"""

import math
from xml.etree.ElementTree import Element

from shsvl_ros.drive.pose import Pose
from shsvl_ros.drive.settings import Drive
from shsvl_ros.gazebo.bridge import topic
from shsvl_ros.gazebo.release import Release
from shsvl_ros.gazebo.sdf import collision, element, geometry, place, system, value, values, visual
from shsvl_ros.physics.base import GROUND_TRUTH
from shsvl_ros.scenario import RobotSpec

ACCELERATION = 2.0
"""The acceleration limit in m/s²: of the body on a straight, and of a wheel in a turn in place."""
GRIP = 5.0
"""The friction coefficient of the tyres and the ground. It is high, so that wheels do not slip."""
ODOMETRY_RATE = 25
"""Hertz, in simulated time, at which odometry and the true pose are published."""

_WHEEL, _HALF_TRACK, _CASTER = 0.3, 0.65, 0.15
"""Body radii: a wheel's radius, half the distance between the wheels, and the caster's radius."""
_BODY_MASS, _WHEEL_MASS = 2.0, 0.2
"""Kilograms. The wheels are speed-controlled, so the masses matter little."""
_DARK = (0.1, 0.1, 0.1)


def robot_model(
    robot: RobotSpec,
    stand: Pose,
    colour: tuple[float, ...],
    drive: Drive,
    release: Release,
    namespace: str,
) -> Element:
    """Return the robot's model, standing at `stand`."""
    return element(
        "model",
        place(stand.x, stand.y, 0, 0, 0, stand.yaw),
        _body(drive.radius, colour),
        *_wheel("left", drive.radius, +1),
        *_wheel("right", drive.radius, -1),
        *_systems(robot, drive, release, namespace),
        name=robot.name,
    )


def _body(r: float, colour: tuple[float, ...]) -> Element:
    hull = geometry("cylinder", radius=r, length=0.4 * r)
    caster, caster_at = geometry("sphere", radius=_CASTER * r), (-0.8 * r, 0, _CASTER * r)
    heading = geometry("box", size=(0.7 * r, 0.15 * r, 0.05 * r))
    return element(
        "link",
        # The centre of mass is far enough behind the axle that braking does not tip the body.
        _inertial(_BODY_MASS, r, -0.15 * r, 0, _WHEEL * r),
        collision("hull", hull, 0.0, 0, 0, 0.35 * r),
        collision("caster", caster, 0.0, *caster_at),
        visual("hull_look", hull, colour, 0, 0, 0.35 * r),
        visual("caster_look", caster, _DARK, *caster_at),
        visual("heading", heading, _DARK, 0.55 * r, 0, 0.55 * r),
        name="base_link",
    )


def _wheel(side: str, r: float, sign: int) -> tuple[Element, Element]:
    tyre = geometry("cylinder", radius=_WHEEL * r, length=0.2 * r)
    link = element(
        "link",
        place(0, sign * _HALF_TRACK * r, _WHEEL * r),
        _inertial(_WHEEL_MASS, _WHEEL * r),
        collision("tyre", geometry("sphere", radius=_WHEEL * r), GRIP),
        visual("tyre_look", tyre, _DARK, 0, 0, 0, math.pi / 2),
        name=f"{side}_wheel",
    )
    joint = element(
        "joint",
        *values(parent="base_link", child=f"{side}_wheel"),
        element("axis", value("xyz", (0, 1, 0))),
        name=f"{side}_wheel_joint",
        type="revolute",
    )
    return link, joint


def _inertial(mass: float, radius: float, *centre: float) -> Element:
    """Return a ball's inertia. The wheels are driven by speed, so the shape matters little."""
    moment = 0.4 * mass * radius**2
    inertia = element("inertia", *values(ixx=moment, iyy=moment, izz=moment))
    return element("inertial", place(*centre), value("mass", mass), inertia)


def _systems(robot: RobotSpec, drive: Drive, release: Release, namespace: str) -> list[Element]:
    """Return the plugins for the differential drive and for the true pose.

    `odom` carries wheel odometry if the robot has a `start` and `pose_frame` is `odom`. Otherwise
    it carries the true pose.
    """
    name, half_track = robot.name, _HALF_TRACK * drive.radius
    limits = {
        "linear_velocity": drive.max_speed,
        "angular_velocity": drive.max_turn,
        "linear_acceleration": ACCELERATION,
        "angular_acceleration": ACCELERATION / half_track,
    }
    wheel_odometry = drive.pose_frame == "odom" and robot.start is not None
    motors = system(
        release,
        "diff-drive",
        left_joint="left_wheel_joint",
        right_joint="right_wheel_joint",
        wheel_separation=2 * half_track,
        wheel_radius=_WHEEL * drive.radius,
        **{f"max_{what}": limit for what, limit in limits.items()},
        **{f"min_{what}": -limit for what, limit in limits.items()},
        topic=topic(namespace, name, "cmd_vel"),
        odom_topic=topic(namespace, name, "odom" if wheel_odometry else "wheel_odom"),
        odom_publish_frequency=ODOMETRY_RATE,
        frame_id=f"{name}/odom",
        child_frame_id=f"{name}/base_link",
    )
    true_poses = [
        system(
            release,
            "odometry-publisher",
            odom_topic=topic(namespace, name, what),
            odom_publish_frequency=ODOMETRY_RATE,
            odom_frame=drive.named(name).goal_frame,
            robot_base_frame=f"{name}/base_link",
        )
        for what in ([GROUND_TRUTH] if wheel_odometry else ["odom", GROUND_TRUTH])
    ]
    return [motors, *true_poses]
