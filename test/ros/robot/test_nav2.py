"""`config/nav2.yaml`, with three real Nav2 stacks doing the driving.

Nav2 runs on its own `tb3_sandbox` if `SHSVL_MAP_DATA` holds that, and else on the example's map.
"""

import math
import os
from pathlib import Path

import pytest
import yaml
from support.listener import Listener, weighted_mean
from support.processes import ROOT

pytest.importorskip("rclpy")

from support.nav2 import Nav2Robot, programs

from shsvl_ros import load

EXAMPLE = ROOT / "config/nav2.yaml"
SANDBOX = Path(os.environ.get("SHSVL_MAP_DATA", ""), "tb3_sandbox.yaml").absolute()


@pytest.mark.parametrize("source", ["amcl", "tf"])
def test_three_robots_meet_among_the_pillars(ros, place, source):
    programs()
    document, scenario = yaml.safe_load(EXAMPLE.read_text()), load(EXAMPLE)
    document["map"] = str(EXAMPLE.parent / document["map"])
    document["drive"]["pose_source"] = source
    config, listener = place.scenario(**document), Listener(scenario.names)
    floor = SANDBOX if SANDBOX.exists() else document["map"]
    robots = [Nav2Robot(place, listener, r, floor, scenario.drive.radius) for r in scenario.robots]
    for name in scenario.names:
        place.shsvl("robot", config, f"name:={name}")
    # Nav2 drops every goal until it is active.
    listener.until(lambda: all("is Nav2 active?" in listener.complaints[r.name] for r in robots))
    for robot in robots:
        robot.navigate()
    optimum, rests = weighted_mean(document["robots"]), {}

    def met():
        for robot in robots:
            since, pose = rests.get(robot.name, (0, None))
            rests[robot.name] = (
                since if pose == robot.pose else listener.round(robot.name),
                robot.pose,
            )
        return all(
            listener.round(robot.name) - rests[robot.name][0] > 15 * scenario.algorithm.rate
            and listener.complaints[robot.name] == "ok"
            for robot in robots
        )

    listener.until(met, "all to stand for 15 s with no complaint", timeout=240)
    print([(robot.name, robot.pose, listener.values[robot.name]["drive"]) for robot in robots])
    assert all(math.dist(robot.pose[:2], optimum) < 1.4 for robot in robots)
    for one in robots:
        gaps = [math.dist(one.pose[:2], other.pose[:2]) for other in robots if other is not one]
        assert min(gaps) > 2 * scenario.drive.radius
