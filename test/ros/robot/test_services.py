"""Meetings on command, as an outside program and a user at a shell see them."""

import json
import re
import signal
import sys
from itertools import permutations

import numpy as np
import pytest
from support.default_swarm import NAMES
from support.listener import Listener
from support.processes import ROOT

pytest.importorskip("rclpy")

from geometry_msgs.msg import PoseStamped, Twist
from std_msgs.msg import Bool, String

from shsvl_ros import load
from shsvl_ros.ros.topics.inbox import latched

pytestmark = pytest.mark.usefixtures("ros")
PAIR = [{"name": "ada", "start": [0, 0, 0]}, {"name": "bo", "start": [2, 0, 3]}]


def listen(names, namespace=""):
    listener = Listener(names, namespace)
    listener.follow("state", String, latched())
    listener.follow("met", Bool, latched())
    return listener


def all_say(listener, topic, value):
    def said():
        return [m.data for m in listener.latest[topic].values()] == [value] * len(listener.names)

    listener.until(said, f"{topic} to be {value}")


def test_a_call_on_any_robot_reaches_all_seven_and_one_that_restarts(place):
    listener = listen(NAMES)
    config = place.scenario(robots=7, network={"loss": 0.3}, drive={"enabled": False})
    robots = [place.shsvl("robot", config, f"name:={name}") for name in NAMES]
    all_say(listener, "state", "agreeing")
    assert listener.trigger("robot_3", "hold_team").success
    all_say(listener, "state", "held")
    robots[4].kill()
    listener.latest["state"].pop("robot_5")
    place.shsvl("robot", config, "name:=robot_5")
    all_say(listener, "state", "held")
    assert listener.set("robot_2", "hold", False).successful
    listener.until(lambda: listener.latest["state"]["robot_2"].data == "agreeing")
    assert "do not drive" in listener.trigger("robot_5", "meet").message
    all_say(listener, "state", "agreeing")
    all_say(listener, "met", False)


def test_a_swarm_that_starts_held_is_quiet_until_shsvl_meet_which_waits_for_it(place):
    listener, config = listen(["ada", "bo"], "/lab"), place.scenario(robots=PAIR)
    listener.follow("cmd_vel", Twist)
    listener.follow("goal_pose", PoseStamped, latched())
    swarm = place.shsvl("swarm", config, "hold:=true", "namespace:=lab", "output:=run")
    all_say(listener, "state", "held")
    listener.until(
        lambda: listener.round("ada") > 60 and listener.values["ada"]["team"] == "2 of 2"
    )
    assert not (listener.latest["cmd_vel"] or listener.latest["goal_pose"])
    assert place.shsvl("meet", "namespace:=lab").wait(120) == 0
    assert re.search(r"team of 2 to meet\n(.*\n)*met after", place.output())
    late = listen(["ada", "bo"], "/lab")
    all_say(late, "met", True)
    all_say(late, "state", "parked")
    other = place.scenario(robots=[*PAIR, {"name": "typo"}])
    assert place.shsvl("hold", other, "namespace:=lab").wait(120) == 0
    assert re.search(r"has not found typo\n(.*\n)*held: ada, bo", place.output())
    all_say(listener, "state", "held")
    all_say(listener, "met", False)
    listener.until(lambda: "held 2" in place.output().rpartition("held: ada")[2])
    place.ends_cleanly(swarm)
    assert re.search("^held +ada, bo$", place.output(), re.M)
    assert json.loads((place.folder / "run/summary.json").read_text())["met"]


def test_shsvl_meet_fails_with_the_reason_unless_the_robots_have_met(place):
    assert place.shsvl("meet", "--timeout", "1").wait(120) == 1
    assert "gave up after 1 s, and found no robot under /;" in place.output()
    listener = listen(["ada", "bo"])
    swarm = place.shsvl("swarm", place.scenario(robots=PAIR), "sim:=none")
    for count, (end, reason) in enumerate(
        [
            (lambda meet: meet.send_signal(signal.SIGINT), "interrupted; the call has been sent"),
            (lambda meet: listener.trigger("bo", "hold_team"), "told to hold"),
            (lambda meet: swarm.send_signal(signal.SIGINT), "stopped running"),
        ]
    ):
        meet = place.shsvl("meet")
        waiting = re.compile(r"to meet.*\n(?:.*\n)*?t .* (?:starting|fault): ada, bo\b")
        listener.until(lambda n=count, line=waiting: len(line.findall(place.output())) > n)
        end(meet)
        assert meet.wait(120) == 1
        assert reason in place.output()
    assert "Traceback" not in place.output()


def test_the_example_runs_errands_and_meets_twice(place):
    file = ROOT / "config/errands.yaml"
    swarm = place.shsvl("swarm", str(file), "hold:=true", "output:=run")
    assert place.start(sys.executable, ROOT / "config/errands.py").wait(240) == 0
    place.ends_cleanly(swarm)
    lines = re.findall(r"(?:called from|met at) (.*)", place.output())
    called, met = (np.array([[*map(complex, x.split())] for x in lines[k::2]]) for k in (0, 1))
    assert len(called) == len(met) == 2
    for stood, parked in zip(called, met, strict=True):
        slots = min(map(np.array, permutations(load(file).slots)), key=lambda s: np.var(s - stood))
        assert np.abs(stood - parked).max() > 1
        assert parked == pytest.approx(slots + np.mean(stood - slots), abs=0.15)
    summary = json.loads((place.folder / "run/summary.json").read_text())
    assert (summary["met"], summary["least_gap"] > 0) == (True, True)
    assert not any(robot["wrong_while_ok"] for robot in summary["robots"].values())
