"""Which settings a swarm gets, and what then leaves its computer."""

import os
import re
import xml.etree.ElementTree as ET
from pathlib import Path

import pytest
from support.processes import SHSVL
from support.ros import wait_for

from shsvl_ros.run.discovery import changed, discovery

RANGE, RMW = "ROS_AUTOMATIC_DISCOVERY_RANGE", "RMW_IMPLEMENTATION"
FAST, CYCLONE, ZENOH = "rmw_fastrtps_cpp", "rmw_cyclonedds_cpp", "rmw_zenoh_cpp"
SETTINGS = [
    {RANGE: "SUBNET"},
    {RANGE: "SYSTEM_DEFAULT"},
    {"ROS_LOCALHOST_ONLY": "0", "ROS_DISTRO": "humble"},
    {"ROS_STATIC_PEERS": "tb1.local"},
    {"ROS_DISCOVERY_SERVER": "tb1.local:11811"},
    {"ROS2_EASY_MODE": "tb1.local"},
    {"FASTRTPS_DEFAULT_PROFILES_FILE": "tb1.local.xml"},
    {"CYCLONEDDS_URI": "tb1.local.xml", RMW: CYCLONE},
    {RMW: ZENOH},
]


@pytest.fixture
def settle(monkeypatch, tmp_path):
    """Returns the swarm's environment and its `Discovery`, given the user's variables."""

    def settle(preset, asked=None, sim="kinematic", processes=9):
        monkeypatch.setattr(os, "environ", {RMW: FAST} | preset)
        found = discovery(asked, sim, processes, tmp_path)
        environment = changed(os.environ, found.changes)
        monkeypatch.undo()
        return environment, found

    return settle


@pytest.mark.parametrize(
    ("asked", "sim"), [(None, "kinematic"), (None, "gazebo"), ("localhost", "none")]
)
@pytest.mark.parametrize("preset", SETTINGS, ids=str)
def test_localhost_holds_whatever_is_preset(settle, preset, asked, sim):
    environment, found = settle(preset, asked, sim)
    assert environment[RANGE] == "LOCALHOST"
    assert environment.get("ROS_LOCALHOST_ONLY") == ("1" if "ROS_DISTRO" in preset else None)
    assert environment[RMW] != ZENOH
    assert "tb1.local" not in str(environment)
    (note,) = found.notes
    assert "export ROS_" in note
    assert "discovery:=inherit" in note


@pytest.mark.parametrize(("asked", "sim"), [(None, "none"), ("inherit", "gazebo")])
@pytest.mark.parametrize("preset", SETTINGS, ids=str)
@pytest.mark.parametrize("processes", [9, 52])
def test_a_setting_is_otherwise_never_overridden(settle, preset, asked, sim, processes):
    assert settle(preset, asked, sim, processes)[1] == ({}, (), ())


def test_without_any_setting_even_real_bases_are_sought_on_localhost(settle):
    assert settle({}, sim="none")[0][RANGE] == "LOCALHOST"


def test_gazebo_s_own_transport_is_kept_in_too(settle):
    environment, _ = settle({"GZ_IP": "tb1.local", "IGN_RELAY": "tb1.local"}, sim="gazebo")
    assert environment["GZ_IP"] == environment["IGN_IP"] == "127.0.0.1"
    assert "tb1.local" not in str(environment)


@pytest.mark.parametrize(("preset", "sim"), [("SUBNET", "kinematic"), ("LOCALHOST", "none")])
def test_fifty_robots_get_a_profile_with_a_port_for_each(settle, preset, sim):
    environment, found = settle({RANGE: preset}, sim=sim, processes=52)
    profile = ET.parse(environment["FASTDDS_DEFAULT_PROFILES_FILE"])
    assert len(profile.findall(".//{*}initialPeersList/{*}locator")) >= 52
    assert {address.text for address in profile.findall(".//{*}address")} == {"127.0.0.1"}
    assert environment[RANGE] == "SYSTEM_DEFAULT"  # LOCALHOST would add its shared memory
    assert not found.warnings


def test_cyclone_is_given_room_and_so_are_the_user_s_tools(settle):
    environment, found = settle({RMW: CYCLONE, "ROS_DISTRO": "humble"})
    index = ET.fromstring(environment["CYCLONEDDS_URI"]).findtext(".//MaxAutoParticipantIndex")
    assert int(index) > 10
    assert environment["CYCLONEDDS_URI"] in found.notes[0]


@pytest.mark.parametrize(
    ("preset", "asked", "fits", "too_many"),
    [
        ({RMW: CYCLONE, "ROS_DISTRO": "humble", "ROS_LOCALHOST_ONLY": "1"}, "inherit", 10, 11),
        ({RMW: CYCLONE, RANGE: "LOCALHOST"}, "inherit", 32, 34),
        ({RANGE: "LOCALHOST", "ROS_STATIC_PEERS": "tb1.local"}, "inherit", 32, 33),
        ({}, "localhost", 120, 121),
    ],
)
def test_a_swarm_that_will_not_fit_is_warned(settle, preset, asked, fits, too_many):
    assert not settle(preset, asked, processes=fits)[1].warnings
    (warning,) = settle(preset, asked, processes=too_many)[1].warnings
    assert f"{too_many} processes will not fit" in warning


def met(place, robots):
    close = rf"error +\d.\de-(0[4-9]|1\d) .* alive {robots}/{robots}"
    wait_for(lambda: re.search(close, place.output()), "everyone within 1 mm", timeout=300)


@pytest.mark.parametrize("robots", [2, 36])
def test_a_swarm_of_any_size_finds_itself_and_sends_nothing_off_the_machine(lan, place, robots):
    lan.add("robot")
    sent, robot = lan.sent("hub"), lan.address("robot")
    config = place.scenario(robots=robots, algorithm={"rate": 5}, drive={"enabled": robots == 2})
    presets = (f"{RANGE}=SUBNET", f"ROS_STATIC_PEERS={robot}", f"ROS_DISCOVERY_SERVER={robot}")
    swarm = place.start(*lan.on("hub"), *presets, *SHSVL, "swarm", config)
    met(place, robots)
    for process in set(place.running()) - {swarm.pid}:
        assert b"_PROFILES_FILE=" in Path(f"/proc/{process}/environ").read_bytes()
    place.ends_cleanly(swarm)
    assert sent() == 0
    assert place.output().count("keeps to localhost") == 1


@pytest.mark.parametrize(("words", "let_out"), [((), False), (("discovery:=inherit",), True)])
def test_a_real_robot_that_calls_this_computer_is_answered_only_if_asked(
    lan, place, words, let_out
):
    lan.add("robot")
    sent, config = lan.sent("hub"), place.scenario(robots=2)
    swarm = place.start(*lan.on("hub"), *SHSVL, "swarm", config, *words)
    met(place, 2)
    peer = f"ROS_STATIC_PEERS={lan.address('hub')}"
    place.start(*lan.apart("robot"), "env", peer, *SHSVL, "robot", config, "name:=robot_1")
    if let_out:
        wait_for(sent, "a packet to leave")
    else:
        wait_for(lambda: "never heard robot_2" in place.output(), "the robot to give up")
        assert sent() == 0
    assert swarm.poll() is None
