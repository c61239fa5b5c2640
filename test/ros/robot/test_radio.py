"""Which packet topics a robot is subscribed to as its in-neighbours change."""

import pytest

pytest.importorskip("rclpy")

from shsvl_ros import load
from shsvl_ros.robot.share import config_of, robot_of
from shsvl_ros.ros.robot.radio import Radio


@pytest.mark.parametrize(("server", "topics"), [("", {"/c/y"}), ("127.0.0.1", {"/b/y", "/c/y"})])
def test_a_former_neighbour_is_dropped_unless_a_discovery_server_is_used(
    ros, monkeypatch, server, topics
):
    robots = [{"name": name, "start": [k, 0]} for k, name in enumerate("abc")]
    scenario = load({"robots": robots, "graph": {"topology": "auto"}})
    robot = robot_of(scenario, config_of(scenario), 0, None)
    node = ros.create_node("shsvl", namespace="/a")
    monkeypatch.setenv("ROS_DISCOVERY_SERVER", server)  # DDS has already read its settings.
    radio = Radio(node, robot)
    for neighbors in ({1: "b"}, {2: "c"}):
        monkeypatch.setattr(robot, "in_neighbors", neighbors.copy)
        radio.read(0.0)
    assert {s.topic_name for s in node.subscriptions if s.topic_name.endswith("/y")} == topics
    node.destroy_node()
