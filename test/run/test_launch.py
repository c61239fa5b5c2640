"""The launch files under the real `ros2 launch`, from a real colcon workspace."""

import os

import pytest
from support.default_swarm import NAMES, ROBOTS, meets_parks_and_stops, read_run
from support.listener import Listener
from support.workspace import build

from shsvl_ros.run.arguments import ROBOT, SWARM, meaning


def test_the_default_swarm_meets_and_parks(ros, ros2, place):
    meets_parks_and_stops(
        place, place.start(*ros2, "launch", "shsvl_ros", "swarm.launch.py", "output:=run")
    )


def test_the_same_with_symlink_install(ros, tmp_path, place):
    ros2 = build(tmp_path, "--symlink-install")
    meets_parks_and_stops(
        place, place.start(*ros2, "launch", "shsvl_ros", "swarm.launch.py", "output:=run")
    )


@pytest.mark.parametrize("duration", [0.01, 5])
def test_a_duration_ends_the_launch(ros2, place, duration):
    words = ("robots:=3", f"duration:={duration}", "output:=run")
    place.ends_cleanly(place.start(*ros2, "launch", "shsvl_ros", "swarm.launch.py", *words), False)
    assert list(read_run(place.folder / "run")[1]["robots"]) == NAMES[:3]


def test_robots_launched_one_by_one_meet(ros, ros2, place):
    config = place.scenario(robots=ROBOTS[:2], drive={"enabled": False})
    listener, words = Listener(NAMES[:2], "/lab"), (config, "namespace:=lab")
    place.start(*ros2, "launch", "shsvl_ros", "robot.launch.py", "name:=robot_1", *words)
    place.start(*ros2, "run", "shsvl_ros", "shsvl", "robot", "name:=robot_2", *words)
    listener.meets(ROBOTS[:2])


@pytest.mark.parametrize(("file", "names"), [("swarm", SWARM), ("gazebo", SWARM), ("robot", ROBOT)])
def test_every_argument_is_described(ros2, place, file, names):
    assert place.start(*ros2, "launch", "-s", "shsvl_ros", f"{file}.launch.py").wait(60) == 0
    for name in names:
        assert f"'{name}':{os.linesep}        {meaning(name)}" in place.output()


@pytest.mark.parametrize(
    ("word", "cause"),
    [
        ("loss:=2", "loss"),
        ("config:=nowhere.yaml", "nowhere.yaml"),
        ("robot:=3", "did you mean robots"),
    ],
)
def test_bad_input_gets_one_message_and_status_2(ros2, place, word, cause):
    assert place.start(*ros2, "launch", "shsvl_ros", "swarm.launch.py", word).wait(60) == 2
    (line,) = [
        line for line in place.output().splitlines() if not line.startswith("[INFO] [launch]")
    ]
    assert cause in line


def test_launch_s_own_options_are_no_typos(ros2, place):
    words = ("name:=robot_1", "duration:=1", "emulate_tty:=true", "--launch-prefix", "nice")
    place.ends_cleanly(place.start(*ros2, "launch", "shsvl_ros", "robot.launch.py", *words), False)
