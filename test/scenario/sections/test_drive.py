"""The `drive` section, a robot's own `drive` keys, and `{name}` in topics and frames."""

import pytest

from shsvl_ros import InputError, load
from shsvl_ros.drive.bases import BASES


def drives(shared, *own, **sections):
    robots = [{"name": f"r{k}", "start": [3 * k, 0], "drive": keys} for k, keys in enumerate(own)]
    return load({"robots": robots, "drive": shared, **sections})


@pytest.mark.parametrize(
    ("base", "reach", "separation", "wheel"),
    [  # From the makers' collision shapes and controllers.
        ("turtlebot3_burger", abs(complex(0.032 + 0.07, 0.07)), 0.16, 0.21),
        ("turtlebot3_waffle", abs(complex(0.064 + 0.133, 0.133)), 0.287, 0.26),
        ("turtlebot4", 0.175, 0.233, 0.306),
        ("create3", 0.164, 0.233, 0.306),
    ],
)
def test_a_base_covers_its_body_and_keeps_within_its_motors(base, reach, separation, wheel):
    drive = drives({"base": base}, None).drive
    assert reach <= drive.radius <= reach + 0.015
    assert drive.wheel_separation == separation
    assert 0.9 * wheel <= drive.max_speed <= drive.max_wheel_speed <= wheel


def test_given_keys_override_the_base_but_not_its_wheels():
    drive = drives({"base": "turtlebot3_burger", "radius": 0.2, "max_speed": 0.5}, None).drive
    assert (drive.radius, drive.max_speed) == (0.2, 0.2)


def test_a_robot_s_own_keys_override_the_shared_ones():
    shared = {"radius": 0.1, "clearance": 0.08, "max_speed": 0.25, "max_turn": 3}
    scenario = drives(shared, None, {"radius": 0.3, "pose_source": "amcl"}, {"base": "turtlebot4"})
    assert scenario.radii == (0.1, 0.3, BASES["turtlebot4"].radius)
    assert {(drive.clearance, drive.max_speed) for drive in scenario.drives} == {(0.08, 0.25)}
    assert [drive.max_turn for drive in scenario.drives] == [3, 3, 1.9]
    assert [drive.pose_frame for drive in scenario.drives] == ["odom", "world", "odom"]
    assert (scenario.drive.radius, scenario.largest.radius) == (0.1, 0.3)


def test_travel_is_planned_for_each_robot_s_own_speed():
    scenario = drives({}, None, {"base": "turtlebot3_burger"}, objective={"type": "travel"})
    assert [robot.objective.speed for robot in scenario.robots] == [0.5, 0.2]


def test_a_robot_that_does_not_drive_has_keys_of_its_own_too():
    assert not drives({"enabled": False}, {"radius": 9}, {"radius": 9}).drives[0].enabled


@pytest.mark.parametrize(
    ("shared", "own", "said"),
    [
        ({"base": "burger"}, None, "drive.base: 'burger' is not a choice"),
        ({"scan_pose": [10, 0, 0]}, None, "give x and y in metres"),
        ({}, {"pose_offset": [0, 0, 90]}, "yaw in radians"),
        ({"scan_topic": "odom"}, None, "already the topic of something else"),
        ({"max_wheel_speed": 0.2}, None, "needs `wheel_separation`"),
        ({}, {"radius": 2.9}, r"r1 and r0 overlap: they are 3 m apart and need 3.05 m"),
        ({}, {"radius": -1}, r"robots\[1\].drive.radius: must be more than 0"),
        ({}, {"raduis": 1}, "did you mean `radius`"),
        ({}, {"enabled": False}, "is the same for all robots"),
        ({}, "turtlebot4", "must be a mapping"),
        ({"pose_topic": "/tracker/pose"}, None, "several robots would use '/tracker/pose'"),
        ({}, {"cmd_vel_topic": "/r0/cmd_vel"}, r"robots\[1\].drive.cmd_vel_topic: several robots"),
        ({"pose_topic": "/{id}/pose"}, None, "ROS refuses the topic"),
    ],
)
def test_bad_keys_are_named(shared, own, said):
    with pytest.raises(InputError, match=said):
        drives(shared, None, own)


def test_an_absolute_topic_needs_no_name_if_one_robot_uses_it():
    scenario = drives({}, {"pose_topic": "/body_1"}, {"pose_topic": "/body_2"})
    assert scenario.drives[1].named("r1", "r1").pose_topic == "/body_2"
    with pytest.raises(InputError, match="several robots"):
        drives({"pose_topic": "/body_1"}, None, roster="open")


def test_name_may_be_written_without_quotes_or_says_how(tmp_path):
    path = tmp_path / "swarm.yaml"
    path.write_text("robots: 2\ndrive:\n  base_frame: {name}\n  pose_topic: /vrpn/{name}/pose")
    drive = load(path).drive.named("ada")
    assert (drive.base_frame, drive.pose_topic) == ("ada", "/vrpn/ada/pose")
    path.write_text("robots: 2\ndrive:\n  base_frame: {name}/base")
    with pytest.raises(InputError, match="put quotes round"):
        load(path)


@pytest.mark.parametrize(
    ("shared", "simulator", "said"),
    [
        ({"base_frame": "{robot}/base"}, {}, "only {name} stands for"),
        ({"base": "turtlebot4", "radius": 0.05}, {}, "less than the 0.175 m"),
        ({"base": "turtlebot3_burger", "max_wheel_speed": 0.5}, {}, "above the 0.2 m/s"),
        ({"scan_topic": "scan", "steer": False}, {}, "is not used"),
        ({}, {"acceleration": 0.3}, "need 0.42 m to stop, and robots allow for 0.33 m"),
    ],
)
def test_doubtful_keys_are_warned_of_once(shared, simulator, said):
    (warning,) = drives(shared, None, {"max_turn": 1}, simulator=simulator).warnings
    assert said in warning
