"""The `drive` and `simulator` sections, and a robot's own `drive` keys."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from shsvl_ros.drive.bases import BASES
from shsvl_ros.drive.settings import NAME, TEMPLATES, TOPICS, Drive, Simulator
from shsvl_ros.scenario.reading.names import require_topic
from shsvl_ros.scenario.reading.schema import read_section
from shsvl_ros.scenario.reading.value import Value, quoted
from shsvl_ros.scenario.sections.roster import Entry

_SWARM_WIDE = ("enabled", "beacon_rate")
"""The keys on which all robots must agree."""
_SPEED_LIMITS = ("max_speed", "max_turn")


def read_drive(section: Value) -> Drive:
    """Return the settings in the shared `drive` section."""
    return _completed(_given(section), section)


def with_own_drives(entries: Sequence[Entry], section: Value, is_open: bool) -> list[Entry]:
    """Return the robots, each with the shared `section` and its own `drive` keys applied."""
    shared = read_drive(section)
    robots = [
        replace(entry, drive=_own(section, own) if (own := entry.value["drive"]) else shared)
        for entry in entries
    ]
    _refuse_shared_topics(robots, section)
    if is_open:  # Any two robots that join must not share a topic either.
        newcomers = (Entry(name, None, 1.0, replace(section, data={}), shared) for name in "ab")
        _refuse_shared_topics([*newcomers], section)
    return robots


def read_simulator(section: Value, robots: Sequence[Entry]) -> Simulator:
    """Return the `simulator` section. No robot may start inside one of its obstacles."""
    simulator, written = read_section(Simulator, section), section["obstacles"].items()
    for (x, y, radius), value in zip(simulator.obstacles, written, strict=True):
        if radius <= 0:
            raise value.error("must be x, y and a radius that is more than 0")
        for robot in robots:
            if robot.start and math.dist(robot.start[:2], (x, y)) < radius + robot.drive.radius:
                raise value.error(f"overlaps {robot.name} at its `start`; move either")
    return simulator


def drive_warnings(drives: Sequence[Drive], simulator: Simulator) -> Iterator[str]:
    """Yield each warning about the robots' settings once."""
    yield from dict.fromkeys(
        text for drive in dict.fromkeys(drives) for text in _warnings_of(drive, simulator)
    )


def _warnings_of(drive: Drive, simulator: Simulator) -> Iterator[str]:
    from shsvl_ros.drive.parameters import DriveRules  # A robot that only optimizes needs none.

    for key in (key for key in TEMPLATES if key not in TOPICS):
        if re.search("[{}]", (frame := getattr(drive, key)).replace(NAME, "")):
            yield f"drive.{key} is {quoted(frame)}, but only {NAME} stands for a robot's name"
    if drive.base and drive.radius < (least := BASES[drive.base].radius):
        yield f"drive.radius is less than the {least:g} m of a {drive.base}, so robots may touch"
    if drive.base and (drive.max_wheel_speed or 0) > (most := BASES[drive.base].max_wheel_speed):
        yield f"drive.max_wheel_speed is above the {most:g} m/s that a {drive.base} usually obeys"
    if drive.scan_topic and not drive.steer:
        yield "drive.scan_topic is not used, because with `steer: false` Nav2 avoids obstacles"
    rules, speed = DriveRules(drive, 0, ("",), (None,)), drive.max_speed
    needed = speed * (simulator.lag + speed / (2 * (simulator.acceleration or math.inf)))
    if drive.steers and needed > rules.stopping_distance(speed):
        yield (
            f"the simulated bases need {needed:.2f} m to stop, and robots allow for "
            f"{rules.stopping_distance(speed):.2f} m, so they may touch; lower drive.max_speed"
        )


def _given(section: Value) -> dict[str, Any]:
    """Return the keys that `section` gives, checked."""
    # Without quotes, YAML reads {name} as a mapping.
    bare = {key: NAME for key in TEMPLATES if section[key].data == {"name": None}}
    section = replace(section, data={**section.data, **bare}) if bare else section
    read = read_section(Drive, section)
    for key in TOPICS:
        if section[key]:
            require_topic(section[key])
    return {key: getattr(read, key) for key, value in section.entries().items() if value}


def _own(section: Value, own: Value) -> Drive:
    """Return one robot's settings.

    Its own `base` replaces the shared size and wheels, which describe another base. The shared
    speed limits still hold where they are lower.
    """
    for key in _SWARM_WIDE:
        if own[key]:
            raise own[key].error("is the same for all robots; move it to the top-level `drive`")
    shared, given = _given(section), _given(own)
    if "base" in given:
        figures = BASES[given["base"]]._asdict()
        lower = {key: min(shared[key], figures[key]) for key in _SPEED_LIMITS if key in shared}
        shared |= figures | lower
    return _completed(shared | given, own)


def _completed(given: dict[str, Any], section: Value) -> Drive:
    """Return the settings with the defaults that depend on the `given` keys."""
    defaults: dict[str, Any] = BASES[given["base"]]._asdict() if "base" in given else {}
    if given.get("pose_source", "odom") != "odom":
        defaults["pose_frame"] = "world"
    if given.get("pose_source") == "amcl":
        defaults["pose_topic"] = "amcl_pose"
    drive = Drive(**defaults | given)
    if drive.pose_source == "amcl" and drive.pose_topic == drive.odom_topic:
        raise section["pose_source"].error("needs `pose_topic` and `odom_topic` to differ")
    for key in ("pose_offset", "scan_pose"):
        x, y, yaw = getattr(drive, key) or (0, 0, 0)
        if math.hypot(x, y) > 2 * drive.radius or abs(yaw) > math.tau:
            fault = f"{key} is not on a robot of radius {drive.radius:g} m"
            raise (section[key] or section).error(
                f"{fault}; give x and y in metres, yaw in radians"
            )
    if drive.scan_topic in (drive.odom_topic, drive.cmd_vel_topic, drive.goal_topic):
        raise section["scan_topic"].error("is already the topic of something else")
    if (wheel := drive.max_wheel_speed) is None:
        return drive
    if drive.wheel_separation is None:
        raise section["max_wheel_speed"].error("needs `wheel_separation` too, or a `base`")
    fastest_turn = 2 * wheel / drive.wheel_separation
    return replace(
        drive, max_speed=min(drive.max_speed, wheel), max_turn=min(drive.max_turn, fastest_turn)
    )


def _refuse_shared_topics(robots: Sequence[Entry], section: Value) -> None:
    """Refuse a topic that two robots would both use for the same thing."""
    absolute = [key for key in TOPICS if any(r.drive.is_absolute(key) for r in robots)]
    users: dict[tuple[str, str], Entry] = {}
    for robot in robots if absolute else ():
        filled = robot.drive.named(robot.name, f"/{robot.name}")
        for key in absolute:
            topic = getattr(filled, key)
            if topic and users.setdefault((key, topic), robot) is not robot:
                raise (robot.value["drive"][key] or section[key]).error(
                    f"several robots would use {quoted(topic)}; put {NAME} in it, or start it "
                    "with no slash, so that it is under each robot's namespace"
                )
