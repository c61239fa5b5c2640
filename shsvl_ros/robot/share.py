"""From a scenario to one robot's share of it."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import partial
from random import SystemRandom
from typing import TYPE_CHECKING

from shsvl_ros.core.events import Event
from shsvl_ros.core.objectives import Anchored
from shsvl_ros.core.rounds import Rounds
from shsvl_ros.core.terms import Terms, patience
from shsvl_ros.robot.robot import Robot
from shsvl_ros.scenario.model import Scenario

if TYPE_CHECKING:
    from shsvl_ros.drive.parameters import DriveRules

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
        scenario.most_heard,
        scenario.open,
        scenario.encoding,
        scenario.prover,
    )


def rounds_of(scenario: Scenario, terms: Terms, number: int, session: int = 0) -> Rounds:
    """Return a robot's rounds. They hold nothing of another's cost, not even in their events."""
    robot, keys = scenario.robots[number], terms.keys
    events = [_own_part(event, number, keys) for event in scenario.events]
    heard = scenario.traces.get(robot.name, {})
    rounds = Rounds(
        terms,
        keys[number],
        robot.objective,
        robot.weight,
        scenario.network,
        events,
        scenario.seed,
        awaits_anchor=robot.awaits_pose,
        session=session,
        traces={j: trace for name, trace in heard.items() if (j := terms.key(name)) is not None},
    )
    if scenario.network.range:
        rounds.positions = {keys[i]: at for i, at in scenario.positions.items()}
    return rounds


def _own_part(event: Event, number: int, keys: tuple[int, ...]) -> Event:
    """Return the event by keys, and with no word of another robot's cost."""
    if len(event.robots) == len(keys):
        return replace(event, robots=keys)
    own = event if number in event.robots else replace(event, weight=None, anchor=None)
    return replace(own, robots=tuple(keys[i] for i in event.robots))


def rules_of(scenario: Scenario) -> tuple[DriveRules, ...]:
    """Return what each robot must know to drive."""
    from shsvl_ros.drive.parameters import rules_for

    starts, offsets = zip(*((robot.start, robot.offset) for robot in scenario.robots), strict=True)
    anchors = [
        r.objective.anchor.tolist() for r in scenario.robots if isinstance(r.objective, Anchored)
    ]
    weights = [robot.weight for robot in scenario.robots]
    moved = [a for a, start in zip(anchors, starts, strict=False) if not start or a != [*start[:2]]]
    costs = scenario.objective_type, scenario.reanchor, weights, moved
    building, loss, names = scenario.building, scenario.network.loss, scenario.names
    shared = (costs[:2] if scenario.open else costs) + (building.signature if building else ())
    rules = rules_for(scenario.drive, names, starts, offsets, loss, shared, scenario.open)
    speeds = (robot.speed or math.inf for robot in scenario.robots)
    return tuple(
        replace(own, building=building, speed=speed, reanchor=scenario.reanchor)
        for own, speed in zip(rules, speeds, strict=True)
    )


def robot_of(
    scenario: Scenario,
    terms: Terms,
    number: int,
    rules: DriveRules | None,
    session: int | None = None,
) -> Robot:
    """Return robot `number`, which has a body if it is given `rules`.

    `session` must differ from that of every other process, and is random by default.
    """
    session = SystemRandom().getrandbits(32) if session is None else session
    rounds, start = rounds_of(scenario, terms, number, session), scenario.robots[number].start
    building, travels = scenario.building, scenario.objective_type == "travel"
    anchor_fault = partial(building.anchor_fault, must_reach=travels) if building else None
    if rules is None:
        return Robot(rounds, start=start, anchor_fault=anchor_fault)
    from shsvl_ros.robot.body import Body  # a robot that only optimizes loads none of this

    return Robot(rounds, Body(rules, session), scenario.reanchor, start, anchor_fault)
