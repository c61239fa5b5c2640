"""A whole run in virtual time, watched."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count
from pathlib import Path

import numpy as np

from shsvl_ros.core.arrays import Array
from shsvl_ros.errors import InputError
from shsvl_ros.record.recorder import Recorder
from shsvl_ros.scenario.model import Scenario
from shsvl_ros.sim.swarm import VirtualSwarm

_SETTLING_ROUNDS = 600
_ROUNDS_PER_MEASUREMENT = 2


@dataclass(frozen=True)
class Result:
    """How a run ended, for the robots alive by name, and how it got there."""

    estimates: dict[str, Array]
    optima: dict[str, Array]
    """The central optimum of the robots that each is strongly connected to."""
    error: float
    """The largest distance from an estimate to its optimum; NaN with nobody alive."""
    times: Array
    errors: Array
    """That distance at each of `times`."""


def simulate(
    scenario: Scenario, duration: float | None = None, output: str | Path | None = None
) -> Result:
    """Run the robots' own agents for `duration` virtual seconds; `output` is a run folder.

    By default it runs until 600 rounds' time after the last event.
    """
    duration = default_duration(scenario) if duration is None else duration
    if not 0 < duration < math.inf:
        raise InputError(f"duration must be a positive number of seconds, not {duration}")
    swarm, recorder = VirtualSwarm(scenario), Recorder(scenario, Path(output) if output else None)
    for _ in measurements(scenario, swarm, recorder, duration):
        pass
    recorder.close()
    moments = recorder.history.moments()
    errors = np.array([moment.error for moment in moments], dtype=float)
    times = np.array([moment.time for moment in moments])
    return Result(moments[-1].estimates, moments[-1].optima, float(errors[-1]), times, errors)


def default_duration(scenario: Scenario) -> float:
    """Return a time by which most swarms have settled after their last event."""
    period = max(1 / scenario.algorithm.rate, scenario.network.delay + scenario.network.jitter)
    return max((event.at for event in scenario.events), default=0.0) + _SETTLING_ROUNDS * period


def measurements(
    scenario: Scenario, swarm: VirtualSwarm, recorder: Recorder, duration: float
) -> Iterator[float]:
    """Run `swarm` for `duration`, and yield the time whenever `recorder` has measured it."""
    names = scenario.names
    for k in count(1):
        now = min(k * _ROUNDS_PER_MEASUREMENT / scenario.algorithm.rate, duration)
        for agent in swarm.rounds(now):
            recorder.note(swarm.now, agent.robot, agent.round - 1, agent.estimate)
        recorder.losses = {
            (names[i], names[j]): link.loss
            for i, agent in swarm.agents.items()
            for j, link in agent.links.items()
            if link.up
        }
        recorder.measure(now, set(swarm.agents))
        yield now
        if now >= duration:
            return
