"""`shsvl swarm`: real processes on real DDS."""

import os
import signal

import numpy as np
import pytest
from support.default_swarm import NAMES, ROBOTS, meets_parks_and_stops, read_run
from support.listener import Listener
from support.processes import ROOT
from support.ros import wait_for

from shsvl_ros.scenario import load

pytestmark = pytest.mark.usefixtures("ros")
OPTIMIZE = {"drive": {"enabled": False}, "network": {"loss": 0.3}}


def test_the_default_swarm_meets_and_parks(place):
    meets_parks_and_stops(place, place.shsvl("swarm", "output:=run"))
    assert "PROFILES_FILE" not in place.output()  # Fast DDS 3 warns of the old variable.


def test_ctrl_c_stops_moving_wheels(place):
    from geometry_msgs.msg import Twist

    listener = Listener(NAMES[:2])
    listener.follow("cmd_vel", Twist)
    commands = listener.latest["cmd_vel"]
    robots = [{"name": NAMES[0], "start": [0, 0]}, {"name": NAMES[1], "start": [80, 0]}]
    swarm = place.shsvl("swarm", place.scenario(robots=robots))
    listener.until(lambda: sum(c.linear.x > 0.1 for c in commands.values()) == 2, "driving")
    place.ends_cleanly(swarm)
    listener.until(lambda: all(c == Twist() for c in commands.values()), "a last zero")


@pytest.mark.parametrize("duration", [0.01, 2])
def test_a_duration_ends_the_run_even_while_it_starts(place, duration):
    swarm = place.shsvl("swarm", "robots:=2", f"duration:={duration}", "output:=run")
    place.ends_cleanly(swarm, interrupt=False)
    assert list(read_run(place.folder / "run")[1]["robots"]) == NAMES[:2]


def test_the_swarm_outlives_its_monitor_and_a_robot_but_not_its_launcher(place):
    listener = Listener(NAMES)
    swarm = place.shsvl("swarm", place.scenario(robots=ROBOTS, **OPTIMIZE))
    listener.meets(ROBOTS)
    for word in ("monitor", "name:=robot_1"):
        os.kill(*place.running(word), signal.SIGKILL)
    listener.meets(ROBOTS[1:])
    assert "robot_1 was ended by a signal" in place.output()
    swarm.kill()
    wait_for(lambda: not place.running(), "the orphans to end")


def test_events_delay_and_a_nested_namespace(place):
    robots = ROBOTS[:4]
    events = [
        {"at": 0, "do": "partition", "robots": NAMES[:1]},
        {"at": 0.5, "do": "heal"},
        {"at": 1, "do": "join", "robot": NAMES[1]},
        {"at": 2, "do": "scramble", "robot": NAMES[1]},
        {"at": 3, "do": "set", "robot": NAMES[0], "weight": 3.5},
        {"at": 4, "do": "leave", "robot": NAMES[3]},
    ]
    network = {"loss": 0.3, "model": "burst", "burst": 2, "delay": 0.05, "jitter": 0.02}
    config = place.scenario(
        robots=robots,
        events=events,
        network=network,
        algorithm={"rate": 100},
        drive=OPTIMIZE["drive"],
    )
    listener = Listener(NAMES[:4], "/lab/team")
    swarm = place.shsvl("swarm", config, "namespace:=lab/team", "output:=run")
    listener.meets([robots[0] | {"weight": 3.5}, *robots[1:3]], tolerance=1e-5)
    listener.until(lambda: float(listener.values[NAMES[0]].get("rate", 100)) < 50, "longer rounds")
    listener.until(lambda: "alive 3/4" in place.output().splitlines()[-1])
    place.ends_cleanly(swarm)
    assert read_run(place.folder / "run")[1]["error"] < 1e-3


def test_the_logistic_example_on_ros_nodes(place):
    path = ROOT / "config/logistic.yaml"
    scenario = load(path)
    listener = Listener(scenario.names)
    swarm = place.shsvl("swarm", f"config:={path}", "rate:=100")

    def stationary():
        estimates = [message.data for message in listener.latest["estimate"].values()]
        return len(estimates) == len(scenario.names) and all(
            abs(sum(r.objective.gradient(np.array(x)) for r in scenario.robots)).max() < 1e-6
            for x in estimates
        )

    listener.until(stationary, "a zero gradient", timeout=240)
    assert scenario.dimension == 28
    place.ends_cleanly(swarm)


def test_a_stranger_gets_a_simulated_base_and_parks_with_a_swarm_of_short_range(place):
    robots = [{"name": name, "start": [x, 0]} for name, x in (("a", 0), ("b", 3), ("c", 6))]
    config = place.scenario(
        robots=robots, roster="open", network={"range": 4}, drive={"roll_call": 3}
    )
    swarm = place.shsvl("swarm", config, "output:=run")
    listener = Listener("abcz")
    listener.meets(robots)
    stranger = place.shsvl("robot", config, "name:=z", "start:=3,3,0", "weight:=3")
    listener.meets([*robots, {"name": "z", "start": [3, 3], "weight": 3}])
    poses = place.folder / "run/poses.csv"

    def centre():
        rows = (line.split(",") for line in poses.read_text().split()[1:-1])
        last = {name: complex(float(x), float(y)) for _, name, x, y, _ in rows}
        return sum(last.values()) / 4

    listener.until(lambda: listener.values["z"].get("drive") == "parked", "z to park")
    listener.until(lambda: abs(centre() - (3 + 1.5j)) < 0.04, "all to park about the optimum")
    stranger.terminate()
    assert stranger.wait(60) == 0
    place.ends_cleanly(swarm)


def test_mixed_bases_with_lidars_go_round_an_obstacle(place):
    robots = [{"start": [0, 0], "weight": 0.1}, {"start": [3, 0], "drive": {"base": "turtlebot4"}}]
    drive = {"scan_topic": "/lidars/{name}", "cmd_vel_topic": "/wheels/{name}"}
    config = place.scenario(robots=robots, drive=drive, simulator={"obstacles": [[1.2, 0, 0.2]]})
    swarm = place.shsvl("swarm", config, "output:=run")
    wait_for(lambda: "parked 2" in place.output(), "both to park", 120)
    place.ends_cleanly(swarm)
    summary = read_run(place.folder / "run")[1]
    assert all(abs(robot["pose"][0] - 3 / 1.1) < 0.5 for robot in summary["robots"].values())
    assert 0 < summary["least_wall_gap"] < 0.4
