"""`sim:=kinematic`: whole robots drive in virtual time."""

import csv
import math

import numpy as np
import pytest
from support.default_swarm import spacing_of

from shsvl_ros import load, simulate
from shsvl_ros.cli import main
from shsvl_ros.sim.simulation import swarm_of

PAIR = [{"name": "a", "start": [0, 0]}, {"name": "b", "start": [60, 0, 3]}]


@pytest.mark.slow
def test_the_default_swarm_parks_on_a_hexagon_about_the_weighted_mean(tmp_path):
    scenario = load()
    result = simulate(scenario, output=tmp_path, sim="kinematic")
    weights = [robot.weight for robot in scenario.robots]
    optimum = np.average([robot.start[:2] for robot in scenario.robots], axis=0, weights=weights)
    away = sorted(math.dist(pose[:2], optimum) for pose in result.poses.values())
    spacing = spacing_of([robot.start for robot in scenario.robots], optimum)
    assert away == pytest.approx([0] + [spacing] * 6, abs=0.04)
    assert result.parked == scenario.names
    assert result.met
    assert result.least_gap > 0

    with (tmp_path / "poses.csv").open() as file:
        header, *rows = csv.reader(file)
    assert header == ["time", "robot", "x", "y", "yaw"]
    for robot in scenario.robots:
        own = np.array([[row[0], *row[2:]] for row in rows if row[1] == robot.name], dtype=float)
        assert own[0].tolist() == [0, *robot.start]
        assert own[-1, 1:].tolist() == list(result.poses[robot.name])
        assert np.diff(own[:, 0]).max() <= 0.1


@pytest.mark.slow
def test_a_seed_decides_every_path():
    first, again, other = (simulate(load(seed=s), 8, sim="kinematic").poses for s in (1, 1, 2))
    assert first == again != other


def test_the_command_drives_only_when_asked(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr("signal.signal", lambda *_: None)  # Ctrl-C stays pytest's
    for sim in ("none", "kinematic"):
        assert main(["simulate", "robots:=2", f"sim:={sim}", f"output:={tmp_path / sim}"]) == 0
        drove = capsys.readouterr().out.endswith("parked 2\n")
        assert drove == (tmp_path / sim / "poses.csv").exists() == (sim == "kinematic")


def test_robots_without_a_start_are_anchored_where_they_stand():
    scenario = load({"robots": [{"name": "a"}, {"name": "b"}], "drive": {"pose_frame": "world"}})
    result = simulate(scenario, sim="kinematic")
    assert result.error < 1e-6
    assert math.dist(*(pose[:2] for pose in result.poses.values())) == pytest.approx(0.55, abs=0.06)


def test_contact_is_seen_between_two_looks():
    floor = swarm_of(load({"robots": PAIR}), "kinematic").floor
    floor.look(0.0)
    floor.bases[0].pose = floor.bases[0].pose._replace(x=100.0)
    floor.look(0.1)
    assert floor.least_gap == pytest.approx(-0.3)


def beacons_heard(seconds=20.0, **sections):
    """Return when b sent each of its beacons, and when a heard each."""
    swarm = swarm_of(load({"robots": PAIR, **sections}), "kinematic")
    sent, heard, broadcast = [], [], swarm.broadcast
    table = swarm.robots[0].body.navigator.table
    hear = table.hear
    table.hear = lambda now, *news: (heard.append(now), hear(now, *news))
    swarm.broadcast = lambda by, data: (by and sent.append(swarm.now), broadcast(by, data))
    swarm.run(seconds)
    return np.array(sent), np.array(heard)


@pytest.mark.parametrize(
    ("network", "share"),
    [
        ({"loss": 0.3}, 0.7),
        ({"loss": 0.3, "model": "burst", "burst": 2}, 0.7),
        ({"loss": 0.3, "model": "synchronous"}, 0.7),
        ({"duplicate": 0.5}, 1.5),
    ],
    ids=str,
)
@pytest.mark.slow
def test_beacons_are_lost_and_doubled_as_packets_are(network, share):
    sent, heard = beacons_heard(50.0, network=network)
    assert len(heard) / len(sent) == pytest.approx(share, abs=0.08)


def test_beacons_are_delayed():
    sent, heard = beacons_heard(network={"delay": 0.7})
    late = heard - sent[: len(heard)]
    assert late.tolist() == pytest.approx([0.7] * len(heard))


@pytest.mark.parametrize(
    ("begins", "ends"),
    [
        ({"do": "partition", "robot": "a"}, {"do": "heal"}),
        ({"do": "leave", "robot": "a"}, {"do": "join", "robot": "a"}),
        ({"do": "leave", "robot": "b"}, {"do": "join", "robot": "b"}),
        ({"do": "set", "loss": 1}, {"do": "set", "loss": 0}),
    ],
    ids=str,
)
def test_events_silence_beacons_too(begins, ends):
    _, heard = beacons_heard(events=[{"at": 6, **begins}, {"at": 12, **ends}])
    assert np.histogram(heard, [0, 8.5, 12, 20])[0].astype(bool).tolist() == [True, False, True]
