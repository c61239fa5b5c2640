"""From a scenario to one robot's share of it."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from shsvl_ros.core.channel import Channel
from shsvl_ros.core.rounds import Rounds
from shsvl_ros.core.terms import Terms, patience
from shsvl_ros.robot.robot import Robot
from shsvl_ros.scenario.model import Scenario

if TYPE_CHECKING:
    from shsvl_ros.drive.rules import DriveRules

_LEAST_LOSS = 0.3
"""Links are given the patience for this much, even by a scenario that expects none."""


def terms_of(scenario: Scenario) -> Terms:
    """Return what the scenario's robots share."""
    algorithm, network = scenario.algorithm, scenario.network
    loss = max(algorithm.design_loss, network.loss if network.loss < 1 else 0.0, _LEAST_LOSS)
    _, loss_after_loss = network.chances(loss)
    return Terms(
        scenario.names,
        scenario.graph,
        scenario.tunings,
        scenario.lipschitz,
        scenario.dimension,
        algorithm.rate,
        algorithm.forget or patience(loss_after_loss),
    )


def rounds_of(scenario: Scenario, terms: Terms, number: int) -> Rounds:
    """Return a robot's rounds. They hold nothing of another's cost, not even in their events."""
    robot = scenario.robots[number]
    events = [
        event if number in event.robots else replace(event, weight=None, anchor=None)
        for event in scenario.events
    ]
    return Rounds(
        terms,
        number,
        robot.objective,
        robot.weight,
        scenario.network,
        events,
        scenario.seed,
        awaits_anchor=robot.awaits_pose,
    )


def rules_of(scenario: Scenario) -> tuple[DriveRules, ...]:
    """Return what each robot must know to drive."""
    from shsvl_ros.drive.rules import rules_for

    starts, offsets = zip(*((robot.start, robot.offset) for robot in scenario.robots), strict=True)
    return rules_for(scenario.drive, scenario.names, starts, offsets, scenario.network.loss)


def robot_of(scenario: Scenario, terms: Terms, number: int, rules: DriveRules | None) -> Robot:
    """Return robot `number`, which has a body if it is given `rules`."""
    rounds = rounds_of(scenario, terms, number)
    if rules is None:
        return Robot(rounds)
    from shsvl_ros.robot.body import Body  # a robot that only optimizes loads none of this

    body = Body(rules, Channel(scenario.network, scenario.seed, number, "beacons"))
    return Robot(rounds, body, scenario.reanchor)
