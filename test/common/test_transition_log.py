"""Every change of state in the core is logged, with its robot, its round and its cause."""

import logging
import re
from dataclasses import replace

import pytest
from support.agents import InLinks, Wired, config_for, picked_config

from shsvl_ros.analysis.proofs import Prover
from shsvl_ros.core.graph.named_graphs import complete

LOGGER = "shsvl_ros.transitions"


@pytest.fixture
def logged(caplog):
    """Returns the transitions so far of one robot's subject."""
    caplog.set_level(logging.DEBUG, LOGGER)

    def transitions(subject, robot="r0"):
        lines = [record.getMessage() for record in caplog.records if record.name == LOGGER]
        found = (re.fullmatch(rf"{robot}, round \d+, {subject}: (.*)", line) for line in lines)
        return [match[1] for match in found if match]

    return transitions


def test_a_line_has_the_robot_and_the_round_and_is_only_for_debugging(caplog):
    caplog.set_level(logging.DEBUG, LOGGER)
    Wired(config_for(complete(2))).run(6)
    line = "r1, round 3, admission of r0: CANDIDATE -> ADMITTED, because it is about as good as"
    assert any(message.startswith(line) for message in caplog.messages)
    assert {(record.name, record.levelname) for record in caplog.records} == {(LOGGER, "DEBUG")}


def test_a_link_that_comes_and_goes_is_logged_with_each_cause(logged):
    swarm = Wired(config_for(complete(2)))
    for loss in (0, 1, 0):
        swarm.run(30, loss)
    assert logged("link from r1") == [
        "NEVER_HEARD -> UP, because its packets are coming",
        "UP -> DOWN, because it has been silent for 21 rounds",
        "DOWN -> UP, because its packets are coming",
    ]
    assert logged("admission of r1")[1] == "ADMITTED -> CANDIDATE, because the link is down"


def test_a_link_that_is_picked_and_given_up_is_logged_with_each_cause(logged):
    swarm = Wired(picked_config(2))
    for loss in (0, 1):
        swarm.run(30, loss)
    lines = logged("link from r1")
    assert lines[0] == "UNSELECTED -> NEVER_HEARD, because this robot has few links"
    assert "DOWN -> UNSELECTED, because it is down" in lines


def test_each_step_of_a_link_s_admission_is_logged_with_its_cause(logged):
    robot = InLinks({1: [2]})
    robot.deliver(1, 1.0)
    for share in (1.0, 0.1, 1.0, 0.1, 0.1):
        robot.deliver(2, share)
        robot.run(30, own_turn=True)
    robot.upstream = {}
    robot.run(30)
    assert logged("admission of r2", robot="") == [
        "CANDIDATE -> ADMITTED, because it is about as good as the best link",
        "ADMITTED -> CANDIDATE, because it delivers 10%, and has a detour of 2 hops",
        "CANDIDATE -> ADMITTED, because it is about as good as the best link",
        "ADMITTED -> BACKING_OFF, because it delivers 10%, and has a detour of 2 hops",
        "BACKING_OFF -> CANDIDATE, because its wait is over",
        "CANDIDATE -> ADMITTED, because its sender has no other way to this robot",
    ]


def test_tabled_gains_are_logged_with_the_team_that_chose_their_row(logged):
    Wired().run(30)
    assert logged("gains")[-1].endswith(
        "-> CERTIFIED, because a team of 7 with σ = 0.562 takes row 0"
    )


def test_adaptive_gains_are_logged_from_their_choice_to_their_proof(logged):
    Wired(replace(config_for(complete(2)), prover=Prover(4.0, None))).run(60)
    alone, chosen, proved = logged("gains")
    assert alone.endswith("-> CERTIFIED, because the robot is alone")
    assert chosen.startswith("CERTIFIED -> PROVING, because the team's graph has changed: 5% loss")
    assert re.fullmatch(r"PROVING -> CERTIFIED, because the rate 0\.\d+ is proved", proved)
