"""The default swarm, seven robots at 30% loss, under the real `ros2 launch` in a real Gazebo."""

import math
import os
import re
import shutil
import signal
import subprocess
import time

import pytest
from support.default_swarm import read_run, spacing_of
from support.processes import ROOT, SHSVL
from support.ros import wait_for

from shsvl_ros import load
from shsvl_ros.gazebo.processes import commands
from shsvl_ros.run import process_tree

LAUNCH = ("ros2", "launch", "shsvl_ros", "gazebo.launch.py", "headless:=true")
SWARM = (*SHSVL, "swarm", "sim:=gazebo", "headless:=true")
PATIENCE = 600.0


@pytest.fixture
def built(gazebo, tmp_path, monkeypatch):
    """This checkout, built by colcon where `ros2 launch` finds it."""
    if not shutil.which("colcon"):
        pytest.skip("needs colcon")
    build = ["colcon", "build", "--merge-install", "--paths", ROOT]
    subprocess.run(build, cwd=tmp_path, check=True)
    monkeypatch.setenv("AMENT_PREFIX_PATH", str(tmp_path / "install"), prepend=os.pathsep)
    packages = next((tmp_path / "install").rglob("shsvl_ros/cli.py")).parents[1]
    monkeypatch.setenv("PYTHONPATH", str(packages), prepend=os.pathsep)


class Swarm:
    """The launched swarm: what each robot says, beside what Gazebo says."""

    def __init__(self, place, gazebo_node, follow):
        from geometry_msgs.msg import PoseStamped
        from std_msgs.msg import Float64MultiArray

        from shsvl_ros.ros.topics.inbox import Inbox

        scenario = load()
        assert (len(scenario.robots), scenario.network.loss) == (7, 0.3)
        self.place, self._radius = place, scenario.drive.radius
        self.living = {robot.name: robot for robot in scenario.robots}
        self._inboxes = {
            (name, topic): Inbox(gazebo_node, kind, f"/{name}/{topic}", 1)
            for name in scenario.names
            for topic, kind in (("goal_pose", PoseStamped), ("estimate", Float64MultiArray))
        }
        self._latest = {}
        self.truth = follow(scenario.names)
        self.launch = place.start(*LAUNCH)
        wait_for(lambda: min(self.truth.driven.values()) > 0.5, "every robot to set off", PATIENCE)

    def kill(self, name):
        (process,) = self.place.running(f"name:={name}")
        os.kill(process, signal.SIGKILL)
        del self.living[name]

    def news(self):
        """Return whether any robot has said anything since the last look."""
        new = {key: said[-1] for key, inbox in self._inboxes.items() if (said := inbox.take())}
        self._latest |= new
        return bool(new)

    def has_finished(self):
        """A standstill is not enough: a robot whose commands came late waits to test its pose."""
        parked = re.findall(r"parked (\d+)", self.place.output())[-1:] == [str(len(self.living))]
        return parked and min(map(self.truth.still_for, self.living)) > 10

    def assert_parked(self):
        truth, robots = self.truth, self.living.values()
        wait_for(self.has_finished, "all to park and stand", PATIENCE)
        self.news()
        optimum = sum(r.weight * complex(*r.start[:2]) for r in robots) / sum(
            r.weight for r in robots
        )
        misses = []
        for name in self.living:
            goal = self._latest[name, "goal_pose"].pose.position
            misses.append(abs(truth.positions[name] - complex(goal.x, goal.y)))
            assert abs(complex(*self._latest[name, "estimate"].data) - optimum) < 1e-3
            assert abs(complex(goal.x, goal.y) - optimum) < 1.0  # one ring of places
        gap = truth.closest - 2 * self._radius
        print(f"parked after {truth.time - 10:.0f} s, within {max(misses):.3f} m")
        print(f"least gap {gap:.3f} m, looking at least every {truth.longest_gap:.3f} s")
        assert max(misses) < 0.10
        assert gap > 0


@pytest.fixture
def swarm(place, built, gazebo_node, follow):
    return Swarm(place, gazebo_node, follow)


def test_all_park_without_touching_despite_a_pause(swarm):
    swarm.truth.pause(True)
    last_news = time.monotonic()

    def silent_for_long():
        nonlocal last_news
        if swarm.news():
            last_news = time.monotonic()
        return time.monotonic() - last_news > 5  # longer than any robot waits for another

    wait_for(silent_for_long, "the rounds to stop with the clock")
    swarm.truth.pause(False)
    swarm.assert_parked()
    swarm.place.ends_cleanly(swarm.launch)


def test_a_killed_robot_stops_and_the_rest_park_round_it(swarm):
    truth, victim = swarm.truth, "robot_4"
    wait_for(lambda: truth.driven[victim] > 2 and truth.still_for(victim) == 0, "speed", PATIENCE)
    swarm.kill(victim)
    killed_at = truth.positions[victim]
    swarm.assert_parked()
    print(f"the killed robot went {abs(truth.positions[victim] - killed_at):.2f} m further")
    assert 0.02 < abs(truth.positions[victim] - killed_at) < 0.5


@pytest.mark.parametrize(
    "ending", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL], ids=lambda s: s.name
)
@pytest.mark.parametrize("command", [LAUNCH, SWARM], ids=["launch", "shsvl"])
def test_nothing_outlives_the_launcher(place, built, follow, command, ending):
    truth = follow(["robot_1"])
    launcher = place.start(*command, "robots:=2")
    wait_for(lambda: truth.driven["robot_1"] > 0.05, "a robot to set off", PATIENCE)
    launcher.send_signal(ending)
    launcher.wait(PATIENCE)
    wait_for(lambda: not place.running(), "every process to end")


def test_ctrl_c_while_gazebo_starts_is_quiet(gazebo, place):
    tree = place.start(
        *process_tree.COMMAND, *commands(load(), place.folder, "", headless=True)["gazebo"]
    )
    wait_for(lambda: len(place.running()) > 1, "ros_gz_sim's launch to begin")
    place.ends_cleanly(tree)


def test_nothing_leaves_the_machine_and_the_run_folder_has_true_poses(place, built, lan):
    lan.add("robot")
    sent, ours = lan.sent("hub"), lan.address("hub")
    presets = [f"{family}_IP={ours}" for family in ("GZ", "IGN")]
    presets += [f"{family}_RELAY={lan.address('robot')}" for family in ("GZ", "IGN")]
    launch = place.start(*lan.on("hub"), *presets, *LAUNCH, "robots:=2", "output:=run")
    wait_for(lambda: "parked 2" in place.output(), "both to park", PATIENCE)
    place.ends_cleanly(launch)
    assert sent() == 0
    summary = read_run(place.folder / "run")[1]
    optimum = summary["optimum"]
    spacing = spacing_of([robot.start for robot in load(robots=2).robots], optimum)
    for robot in summary["robots"].values():
        assert math.dist(robot["pose"][:2], optimum) == pytest.approx(spacing / 2, abs=0.05)


def test_a_pushed_namespace_reaches_the_bridge_and_gazebo_s_end_spares_the_parent(place, built):
    (place.folder / "parent.launch.xml").write_text(
        """<launch><executable cmd="sleep 600"/><group><push-ros-namespace namespace="lab"/>
        <include file="$(find-pkg-share shsvl_ros)/launch/gazebo.launch.py"/></group></launch>"""
    )
    launch = place.start("ros2", "launch", "parent.launch.xml", "headless:=true", "robots:=2")
    wait_for(lambda: "parked 2" in place.output(), "both to park", PATIENCE)
    assert place.running("__ns:=/lab/robot_1")
    os.kill(max(set(place.running("__ns:=/lab")) & set(place.running("warn"))), signal.SIGINT)
    wait_for(lambda: set(place.running()) == {launch.pid, *place.running("600")}, "ours to end")
    assert place.running("600")
