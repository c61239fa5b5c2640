"""Robots that no list names, each with the shared settings alone."""

import math
from random import Random

import numpy as np
import pytest
from support.room import Room
from support.trials import rosters

from shsvl_ros import Peer, load

SHARED = {"roster": "open", "drive": {"enabled": False}}
STARTS = {"a": (0, 0), "b": (4, 0), "c": (0, 4), "d": (8, 8)}


class Air:
    """Peers that all hear each other at 30% loss, unless `apart`."""

    def __init__(self, *names, **settings):
        self.scenario, self.dice, self.step = load(SHARED | settings), Random(0), 0
        self.peers = [Peer(self.scenario, name, start=STARTS[name]) for name in names]
        self.apart = lambda *_: False

    def run(self, seconds):
        for _ in range(round(seconds * 20)):
            self.step += 1
            for speaker in self.peers:
                data = speaker.tick(self.step / 20)
                for hearer in self.peers if data else ():
                    if self.dice.random() >= 0.3 and not self.apart(speaker, hearer):
                        hearer.receive(self.step / 20, speaker.name, data)

    def error(self, optimum, peers=None):
        return max(math.dist(peer.estimate, optimum) for peer in peers or self.peers)


@pytest.fixture(autouse=True)
def _same_sessions_every_time(monkeypatch):
    dice = Random(0)
    monkeypatch.setattr("shsvl_ros.robot.share.SystemRandom", lambda: dice)


def says(peer):
    return "; ".join(peer.health.complaints)


@pytest.mark.parametrize("graph", [{}, {"topology": "complete"}], ids=["auto", "complete"])
@pytest.mark.slow
def test_a_stranger_joins_and_is_missed_and_then_forgotten(graph):
    air = Air("a", "b", "c", graph=graph)
    air.run(20)
    assert air.error((4 / 3, 4 / 3)) < 1e-6
    own = load(SHARED | {"graph": graph, "robots": [{"name": "z", "start": [9, 2], "weight": 3}]})
    air.peers.append(Peer(own, "z"))
    air.run(10)
    assert air.error((31 / 6, 10 / 6)) < 1e-3
    assert {says(peer) for peer in air.peers} == {""}
    assert "z" in air.peers[0].hears
    del air.peers[-1]
    air.run(10)
    assert air.error((4 / 3, 4 / 3)) < 1e-3
    assert says(air.peers[0]) == "not strongly connected to z"
    air.run(15)
    assert (says(air.peers[0]), air.peers[0].health.values["team"]) == ("", "3 of 3")


def test_a_robot_alone_is_not_well():
    air = Air("a")
    air.run(2)
    assert says(air.peers[0]) == "hears no other robot"


@pytest.mark.parametrize("hidden", [False, True], ids=["in range", "out of each other's range"])
@pytest.mark.slow
def test_two_robots_of_one_name_are_refused_and_named_until_one_goes(hidden):
    air = Air("a", "b", "c", "d")
    air.run(5)
    air.peers.append(Peer(air.scenario, "d", start=(-50, 0)))
    air.apart = lambda one, other: hidden and one.name == other.name
    air.run(15)
    assert air.error((4 / 3, 4 / 3), air.peers[:3]) < 1e-3
    assert all("more than one robot is named d" in says(peer) for peer in air.peers[:3])
    assert not any(peer.health.ok for peer in air.peers)
    del air.peers[-1]
    air.run(35)
    assert air.error((3, 3)) < 1e-3
    assert {says(peer) for peer in air.peers} == {""}


def test_twins_whom_nobody_hears_both_of_are_found_by_their_entries():
    air = Air("d", "a", "b", "c")
    air.peers.append(Peer(air.scenario, "d", start=(-50, 0)))
    air.apart = lambda one, other: abs(air.peers.index(one) - air.peers.index(other)) > 1
    air.run(10)
    assert all("more than one robot is named d" in says(air.peers[k]) for k in (0, 1, 3, 4))


@pytest.mark.slow
def test_a_restart_is_no_twin():
    air = Air("a", "b", "c")
    for _ in range(5):
        air.peers[0] = Peer(air.scenario, "a", start=STARTS["a"])
        for _ in range(8):
            air.run(0.5)
            assert not any("more than one" in says(peer) for peer in air.peers)
    air.run(8)
    assert air.error((4 / 3, 4 / 3)) < 1e-3


def test_a_stranger_with_other_settings_is_refused_by_name():
    air = Air("a", "b")
    air.peers.append(
        Peer(load(SHARED | {"algorithm": {"weight_range": [1, 50]}}), "z", start=(9, 9))
    )
    air.run(10)
    assert air.error((2, 0), air.peers[:2]) < 1e-3
    assert "refuses z, whose scenario has other" in says(air.peers[0])
    assert "refuses a, b" in says(air.peers[2])


@pytest.mark.slow
def test_spoilt_datagrams_raise_nothing_and_the_swarm_comes_back():
    air, dice = Air("a", "b", "c"), Random(1)
    air.run(3)
    for _ in range(600):
        air.step += 1
        for speaker in air.peers:
            data = bytearray(speaker.tick(air.step / 20) or b"?")
            data[dice.randrange(len(data))] ^= (1 << dice.randrange(8)) * (dice.random() < 0.3)
            for hearer in air.peers:
                hearer.receive(air.step / 20, speaker.name, data)
                assert isinstance(hearer.health.ok, bool)
    air.run(60)
    assert air.error((4 / 3, 4 / 3)) < 1e-6


@pytest.mark.slow
def test_visitors_leave_a_robot_s_memory_and_packets_flat():
    (_, _, memory, largest), *_, (_, joined, later, last) = rosters.churn(120, every=40)
    assert joined > 30
    assert later < 1.1 * memory
    assert last < 1.2 * largest


@pytest.mark.slow
def test_places_follow_the_team_and_stay_centred_on_the_optimum():
    starts = {f"r{k}": [5 * math.cos(k), 5 * math.sin(k)] for k in range(6)}
    events = [{"at": 45, "do": "join", "robot": "r5"}, {"at": 80, "do": "leave", "robot": "r5"}]
    room = Room(starts, roster="open", events=events)
    for until, count in ((45, 5), (80, 6), (105, 5)):
        room.run(until - room.now - 0.2)
        assert room.parked == set(range(count))
        assert room.trial.outcome.clean
        at = room.floor.positions[:count]
        optimum = np.mean([complex(*start) for start in list(starts.values())[:count]])
        if until < 100:  # after that, one that has left lies in the way
            assert abs(at.mean() - optimum) < 0.03
