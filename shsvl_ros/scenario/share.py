"""From a scenario to one robot's share of it."""

from dataclasses import replace

from shsvl_ros.core.rounds import Rounds
from shsvl_ros.core.terms import Terms, patience
from shsvl_ros.scenario.model import Scenario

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
    """Return robot `number`. It holds nothing of another robot's cost, not even in its events."""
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
