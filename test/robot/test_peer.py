"""`Peer`, as an outside program uses it."""

import math
from random import Random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.processes import ROOT

from shsvl_ros import InputError, Peer, load
from shsvl_ros.drive.pose import Pose

ROBOTS = [
    {"name": name, "start": [3.0 * k, float(k * k % 5)], "weight": 1 + k / 2}
    for k, name in enumerate("abcde")
]
FIVE = load({"robots": ROBOTS})
OPTIMUM = np.average([r["start"] for r in ROBOTS], axis=0, weights=[r["weight"] for r in ROBOTS])


def run(peers, seconds, clocks=(0.0,) * 5, each=lambda now, peer: None):
    """Wake each peer when it is due, on its own clock, and broadcast with 30% loss."""
    dice, now = Random(0), 0.0
    for peer, offset in zip(peers, clocks, strict=False):
        peer.tick(offset)
    while now < seconds:
        now, k = min((peer.due - clocks[k], k) for k, peer in enumerate(peers))
        each(now, peers[k])
        if data := peers[k].tick(peers[k].due):
            for hearer, offset in zip(peers, clocks, strict=False):
                if dice.random() >= 0.3:
                    hearer.receive(now + offset, peers[k].name, data)


@pytest.mark.parametrize("clocks", [(0.0,) * 5, (1.8e9, -5.0, 0.01, 86_400.0, 3.0)])
def test_five_reach_the_optimum_through_loss_on_clocks_of_their_own(clocks):
    peers = [Peer(FIVE, name) for name in "abcde"]
    assert not peers[0].health.ok
    run(peers, 20, clocks)
    for peer in peers:
        assert math.dist(peer.estimate, OPTIMUM) < 1e-6
        assert peer.health.ok
        assert peer.health.values["live links"] == ", ".join(peer.hears)


def test_garbage_and_mangled_packets_are_counted_and_healed_from():
    peers, dice = [Peer(FIVE, name) for name in "abcde"], Random(1)
    sample = Peer(FIVE, "b").tick(0.0)

    def mangle(now, peer):
        if now < 5:
            data = bytearray(sample)
            data[dice.randrange(len(data))] = dice.randrange(256)
            for junk in (data, data[: dice.randrange(len(data))], dice.randbytes(70)):
                peer.receive(now, dice.choice("abcdez"), junk)

    run(peers, 40, each=mangle)
    assert max(math.dist(peer.estimate, OPTIMUM) for peer in peers) < 1e-6
    assert any(key.startswith("rejected from") for key in peers[0].health.values)


@given(st.sampled_from([b"", b"SV", b"SV\x08\x00\x0a\x00", b"SV\0\0\0\0"]), st.binary(max_size=120))
def test_any_bytes_are_taken_without_raising(start, rest):
    peer = Peer(FIVE, "a", drive=True)
    peer.tick(0.0)
    peer.receive(0.0, peer.hears[0], start + rest)
    peer.tick(1.0)
    assert np.isfinite(peer.estimate).all()


def test_a_sender_that_is_no_in_neighbour_is_ignored():
    scenario = load({"robots": ROBOTS, "graph": {"topology": "cycle"}})
    a, c = Peer(scenario, "a"), Peer(scenario, "c")
    for step in range(50):
        a.tick(step)
        for name in ("c", "a", "nobody"):
            a.receive(step, name, c.tick(step) or b"")
    assert a.estimate.tolist() == ROBOTS[0]["start"]
    assert not any("rejected" in key for key in a.health.values)


def test_a_round_comes_when_it_is_due_even_after_the_clock_is_set_back():
    peer = Peer(FIVE, "a")
    assert peer.tick(1000.0)
    assert peer.due == pytest.approx(1000.05)
    assert peer.tick(1000.02) is None
    peer.tick(7.0)
    assert 7.0 < peer.due <= 7.05
    assert peer.tick(peer.due)


@pytest.mark.slow
def test_peers_that_are_given_poses_drive_and_park():
    scenario = load({"robots": ROBOTS, "drive": {"pose_frame": "world"}})
    peers = [Peer(scenario, name, drive=True) for name in "abcde"]
    bases = {robot["name"]: (0.0, Pose(*robot["start"])) for robot in ROBOTS}

    def roll(now, peer):
        then, pose = bases[peer.name]
        bases[peer.name] = now, pose.after(peer.command, now - then)
        peer.locate(now, *bases[peer.name][1])

    run(peers, 40, each=roll)
    assert {peer.health.values["drive"] for peer in peers} == {"parked"}
    assert math.dist(np.mean([pose[:2] for _, pose in bases.values()], axis=0), OPTIMUM) < 0.03


@pytest.mark.parametrize(
    ("misuse", "cause"),
    [
        (lambda: Peer(FIVE, "z"), "robots are a, b, c, d, e"),
        (lambda: Peer("swarm.yaml", "a"), "from load or assemble"),
        (lambda: Peer(FIVE, "a").tick(math.nan), "finite"),
        (lambda: Peer(FIVE, "a").locate(0, 0, 0, 0), "drive=True"),
        (lambda: Peer(load({"robots": [{"name": "a"}]}), "a"), "`start`"),
    ],
)
def test_misuse_is_named(misuse, cause):
    with pytest.raises(InputError, match=cause):
        misuse()


def test_a_call_on_one_peer_reaches_all_on_clocks_of_their_own():
    peers, clocks = [Peer(FIVE, name) for name in "abcde"], np.array([1.8e9, -5, 0.01, 86_400, 3])
    assert {peer.state for peer in peers} == {"starting"}
    peers[1].hold_team()
    run(peers, 2, clocks)
    assert {(peer.state, peer.met) for peer in peers} == {("held", False)}
    peers[3] = Peer(FIVE, "d")  # It restarts, and is called before it has heard anyone.
    peers[3].meet()
    run(peers, 2, clocks + 2.1)
    assert {(peer.state, peer.met) for peer in peers} == {("agreeing", False)}


def test_a_peer_that_is_never_called_sends_the_released_layout():
    peer = Peer(FIVE, "a")
    quiet = peer.tick(0.0)
    peer.meet()
    assert (len(quiet), len(peer.tick(peer.due))) == (87, 87 + 48)


def test_a_new_anchor_and_a_new_weight_move_the_optimum():
    peers = [Peer(FIVE, name) for name in "abcde"]
    peers[0].set_anchor(np.array([-7, 9]))
    peers[4].set_weight(1)
    run(peers, 20)
    anchors = [[-7, 9], *(robot["start"] for robot in ROBOTS[1:])]
    optimum = np.average(anchors, axis=0, weights=[1, 1.5, 2, 2.5, 1])
    assert max(math.dist(peer.estimate, optimum) for peer in peers) < 1e-6


@pytest.mark.parametrize(
    ("method", "value", "why"),
    [
        ("set_anchor", [1, 2, 3], "a list of 2 numbers"),
        ("set_anchor", (0, math.nan), "finite"),
        ("set_anchor", [1e300, 0], "at most"),
        ("set_anchor", None, "a list of 2 numbers"),
        ("set_anchor", "12", "a list of 2 numbers"),
        ("set_weight", 400, "algorithm.weight_range"),
        ("set_weight", 0, "outside"),
        ("set_weight", math.nan, "finite"),
        ("set_weight", "heavy", "finite number"),
        ("set_weight", True, "finite number"),
    ],
)
def test_a_bad_anchor_or_weight_is_refused_and_changes_nothing(method, value, why):
    peer = Peer(FIVE, "a")
    before = peer.health
    with pytest.raises(InputError, match=why):
        getattr(peer, method)(value)
    assert peer.health == before


def test_a_regression_has_no_anchor_to_set():
    with pytest.raises(InputError, match="no anchor"):
        Peer(load(ROOT / "config/logistic.yaml"), "robot_1").set_anchor([0, 0])
