"""Runs a scenario in virtual time, and records the result."""

import math
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path

import numpy as np

from shsvl_ros.common.arrays import Array
from shsvl_ros.core.agent import Agent
from shsvl_ros.core.objectives import Anchored
from shsvl_ros.errors import InputError
from shsvl_ros.record.link_log import LinkReport
from shsvl_ros.record.recorder import Recorder
from shsvl_ros.robot.share import rules_of
from shsvl_ros.scenario.joining import require_robots
from shsvl_ros.scenario.model import Scenario
from shsvl_ros.sim.floor import PERIOD, Floor
from shsvl_ros.sim.swarm import VirtualSwarm

_SETTLING_ROUNDS = 600
"""Rounds that a run lasts by default after its last event. Most swarms have converged by then."""
_ROUNDS_PER_MEASUREMENT = 2
"""Rounds between two measurements of the error if there are no bases, which saves processor
time."""
_LINKS_PERIOD, _HEALTH_PERIOD = 0.5, 1.0
"""Seconds between two samples of the links' losses, and of the robots' complaints. The second is
the rate at which a robot reports on ROS."""


@dataclass(frozen=True)
class Result:
    """The outcome of a run. Robots are given by name, and estimates are those of the live ones."""

    estimates: dict[str, Array]
    optima: dict[str, Array]
    """For each robot, the central optimum of the robots that it is strongly connected to."""
    error: float
    """The largest distance from an estimate to its optimum; NaN with nobody alive."""
    times: Array
    errors: Array
    """The value that `error` had at each of `times`."""
    poses: dict[str, tuple[float, float, float]] = field(default_factory=dict)
    """The true x, y and yaw of every robot, if they had bases."""
    parked: tuple[str, ...] = ()
    least_gap: float = math.inf
    """The least distance that there was between two bodies; below zero, they touched."""
    least_wall_gap: float = math.inf
    """The least distance between a moving body and a wall, in metres, up to one radius."""
    complaints: dict[str, list[str]] = field(default_factory=dict)
    """Each robot's complaints that lasted, and those that it has at the end."""
    met: bool | None = None
    """Whether the true poses show one team at rest at its optimum; None if robots do not drive."""
    spread: float | None = None
    """The longest path from a live robot to the meeting point, or to its slot, in metres."""
    time_to_meet: float | None = None
    """The time from which `met` stayed true, in seconds."""


def simulate(
    scenario: Scenario,
    duration: float | None = None,
    output: str | Path | None = None,
    *,
    sim: str = "none",
) -> Result:
    """Run the robots' own code for `duration` virtual seconds; `output` is a run folder.

    With `sim="kinematic"` they drive as well. By default it runs until 600 rounds' time after the
    last event, and the time that any driving should take.
    """
    swarm = swarm_of(scenario, sim)
    duration = default_duration(swarm) if duration is None else duration
    if not 0 < duration < math.inf:
        raise InputError(f"duration must be a positive number of seconds, not {duration}")
    recorder = recorder_of(swarm, Path(output) if output else None)
    with closing(recorder):
        for _ in measurements(swarm, recorder, duration):
            pass
    moments = recorder.history.moments()
    errors = np.array([moment.error for moment in moments], dtype=float)
    times, last = np.array([moment.time for moment in moments]), moments[-1]
    parked = tuple(scenario.names[i] for i in sorted(swarm.parked))
    gaps = (swarm.floor.least_gap, swarm.floor.least_wall_gap) if swarm.floor else (math.inf,) * 2
    said = {
        name: texts for name in scenario.names if (texts := recorder.episodes.complaints_of(name))
    }
    judge = recorder.judge
    judge.conclude()
    return Result(
        last.estimates,
        last.optima,
        float(errors[-1]),
        times,
        errors,
        last.poses,
        parked,
        *gaps,
        said,
        judge.met,
        judge.spread,
        judge.time_to_meet,
    )


def swarm_of(scenario: Scenario, sim: str) -> VirtualSwarm:
    """Return the scenario's swarm. It has bases if `sim` is "kinematic" and robots need poses."""
    if sim not in ("none", "kinematic"):
        raise InputError(
            f"sim must be none or kinematic in virtual time, not {sim}; "
            "`shsvl swarm sim:=gazebo` runs Gazebo"
        )
    require_robots(scenario)
    bases = sim == "kinematic" and scenario.needs_poses
    return VirtualSwarm(scenario, floor=Floor(scenario) if bases else None)


def recorder_of(swarm: VirtualSwarm, output: Path | None) -> Recorder:
    """Return a recorder for `swarm`, which takes the contacts from its floor."""
    return Recorder(swarm.scenario, output, swarm.floor.contacts if swarm.floor else None)


def default_duration(swarm: VirtualSwarm) -> float:
    """Return a time by which most swarms have settled, and parked, after their last event."""
    scenario = swarm.scenario
    period = max(1 / scenario.algorithm.rate, scenario.network.longest_delay)
    settled = max((event.at for event in scenario.events), default=0.0) + _SETTLING_ROUNDS * period
    settled = max(settled, swarm.target.path.duration) if swarm.target else settled
    if not (swarm.floor and scenario.drive.enabled):
        return settled
    positions = swarm.floor.positions
    across = 2 * float(np.abs(positions - positions.mean()).max())
    if building := scenario.building:
        across = 2 * float(building.distances(complex(positions[0])).max())
    speed = min(rules.top_speed for rules in rules_of(scenario))
    return settled + math.ceil(across / speed)


def measurements(swarm: VirtualSwarm, recorder: Recorder, duration: float) -> Iterator[float]:
    """Run `swarm` for `duration`, and yield the time whenever `recorder` has measured it."""
    names, floor = swarm.scenario.names, swarm.floor
    rate = swarm.scenario.algorithm.rate
    reported, asked = 0.0, -_HEALTH_PERIOD
    for k in count(0 if floor else 1):
        now = min(k * PERIOD if floor else k * _ROUNDS_PER_MEASUREMENT / rate, duration)
        for number, agent in swarm.rounds(now):
            robot = swarm.robots[number]
            recorder.note(swarm.now, number, agent.round - 1, robot.estimate)
            if track := robot.track:
                recorder.note_track(swarm.now, number, track)
        if swarm.target:
            recorder.note_target(now, swarm.target.path.at(now))
        if floor:
            for number, base in enumerate(floor.bases):
                base.advance(now)
                recorder.note_pose(now, number, base.pose)
            # A robot's anchor may come from its pose.
            for number, robot in enumerate(swarm.robots):
                cost = robot.objective
                if isinstance(cost, Anchored) and not robot.awaits_anchor:
                    recorder.optimum.revise(number, None, cost.anchor.tolist())
            recorder.parked = swarm.parked if swarm.scenario.drive.enabled else None
        agents = swarm.agents
        if now >= min(reported + _LINKS_PERIOD, duration):
            reported = now
            recorder.note_links(now, {names[i]: _links(agent) for i, agent in agents.items()})
        if now >= min(asked + _HEALTH_PERIOD, duration):
            asked = now
            for i, agent in agents.items():
                complaints, values = swarm.robots[i].health()
                recorder.note_health(now, i, complaints, agent.restarts, values)
        recorder.measure(now, set(agents))
        yield now
        if now >= duration:
            return


def _links(agent: Agent) -> LinkReport:
    topology = agent.topology
    losses = {topology.name_of(j): loss for j, loss in topology.losses().items()}
    return LinkReport(losses, [topology.name_of(j) for j in topology.admission.used])
