"""The fallback for a middleware that cannot read its interfaces again."""

import sys

from support.default_swarm import NAMES, ROBOTS
from support.listener import Listener

RENEWING = """
import sys
from pathlib import Path
from shsvl_ros.cli import main
from shsvl_ros.ros.runtime.addresses import Addresses

def outdated(_):
    flag = Path("renew")
    return flag.exists() and not flag.unlink()

Addresses.outdated = outdated
sys.exit(main())
"""


def test_a_robot_whose_participant_is_made_afresh_keeps_its_state(ros, place):
    robots = [robot | {"weight": weight} for robot, weight in zip(ROBOTS, (1, 4), strict=False)]
    config, listener = place.scenario(robots=robots), Listener(NAMES[:2])
    words = ("robot", config, "name:=robot_1", "--ros-args", "-p", "weight:=2")
    renewed = place.start(sys.executable, "-c", RENEWING, *words)
    place.shsvl("robot", config, "name:=robot_2")
    listener.meets([robots[0] | {"weight": 2}, robots[1]])
    assert listener.set("robot_1", "weight", 3).successful
    (place.folder / "renew").touch()
    listener.until(lambda: "connecting afresh" in place.output())
    before = listener.round("robot_1")
    listener.until(lambda: listener.round("robot_1") > before + 60, "its rounds to go on")
    listener.meets([robots[0] | {"weight": 3}, robots[1]])
    assert listener.set("robot_1", "weight", 1).successful
    listener.meets(robots)
    assert renewed.poll() is None
    assert "Traceback" not in place.output()
