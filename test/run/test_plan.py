import pytest

from shsvl_ros.run.arguments import SWARM, parse
from shsvl_ros.run.discovery import local_discovery
from shsvl_ros.run.plan import Node, Plan, Program, swarm_plan


@pytest.mark.parametrize(("sim", "extra"), [("kinematic", ["kinematic"]), ("none", [])])
def test_a_process_for_each_robot_and_none_that_is_not_needed(sim, extra):
    plan = swarm_plan(parse(["robots:=2", f"sim:={sim}", "namespace:=/lab/"], SWARM))
    assert [process.name for process in plan.processes] == ["monitor", *extra, "robot_1", "robot_2"]
    assert [process.namespace for process in plan.processes[-2:]] == ["lab/robot_1", "lab/robot_2"]


def test_a_run_is_over_with_its_last_node_or_its_simulator():
    one, other = Node("one", (), ""), Node("other", (), "")
    gazebo, rviz = Program("gazebo", ()), Program("rviz", (), needed=False)
    plan = Plan((gazebo, rviz, one, other), {}, ())
    assert not plan.over({one, rviz})
    assert plan.over({one, other})
    assert plan.over({gazebo})


def test_discovery_stays_on_localhost_unless_the_user_says_otherwise(monkeypatch, tmp_path):
    monkeypatch.delenv("ROS_AUTOMATIC_DISCOVERY_RANGE")
    assert local_discovery(9, tmp_path)["ROS_AUTOMATIC_DISCOVERY_RANGE"] == "LOCALHOST"
    monkeypatch.setenv("ROS_AUTOMATIC_DISCOVERY_RANGE", "SUBNET")
    assert local_discovery(52, tmp_path) == {}
