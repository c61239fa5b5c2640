import pytest

from shsvl_ros.run.arguments import ROBOT, SWARM, parse
from shsvl_ros.run.plan import Node, Plan, Program, robot_plan, swarm_plan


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


@pytest.mark.parametrize(
    ("pushed", "given", "namespace"),
    [
        ("", "", "robot_1"),
        ("/robot_1", "", "robot_1"),
        ("", "robot_1", "robot_1"),
        ("/robot_1", "/robot_1/", "robot_1"),
        ("", "robot_3", "robot_1"),  # which an earlier include has left behind
        ("/lab", "", "lab/robot_1"),
        ("/lab", "lab", "lab/robot_1"),
        ("/lab", "east", "lab/east/robot_1"),
        ("/lab/east", "lab", "lab/east/robot_1"),
        ("/lab/robot_1", "robot_1", "lab/robot_1"),
        ("/lab/robot_1", "lab/robot_1", "lab/robot_1"),
        (None, "robot_1", "robot_1/robot_1"),  # typed, and so meant
    ],
)
def test_an_included_robot_says_each_part_of_its_namespace_once(pushed, given, namespace):
    (node,) = robot_plan(parse(["name:=robot_1", f"namespace:={given}"], ROBOT), pushed).processes
    assert node.namespace == namespace


def test_a_pushed_namespace_reaches_rviz(monkeypatch):
    monkeypatch.setattr("shutil.which", lambda name: name)
    rviz, monitor, *_ = swarm_plan(parse(["rviz:=true", "namespace:=lab"], SWARM), "/lab").processes
    assert "__ns:=/lab" in rviz.command
    assert monitor.namespace == "lab"
