"""A driving swarm in virtual time, scored by a `Judge`. Tests and benchmarks share this."""

import math
from typing import NamedTuple

from shsvl_ros.record.claims import report_of
from shsvl_ros.record.judge import Judge
from shsvl_ros.sim.swarm import VirtualSwarm

STEP = 0.1
"""Seconds between two observations. The judge needs ten a second."""
_PARKED_TIME = 3.0
"""Seconds for which robots that have met must all report `parked`, so a pause ends no trial."""
_STANDSTILL, _STANDSTILL_ROUNDS = 40.0, 600
"""Seconds and rounds. A swarm has given up once it has not moved for the longer of the two."""


class Outcome(NamedTuple):
    """A trial's result so far. Lengths are in metres, times in seconds, and robots are named."""

    met: bool
    spread: float
    """The longest path from a live robot to the meeting point or its slot; inf if none exists."""
    excess: float
    """The most by which a robot's path exceeds the radius of the tightest packing."""
    time_to_meet: float | None
    least_gap: float
    least_wall_gap: float
    wrong: dict[str, str]
    """The robots that were ever *wrong while ok* (see `record/judge.py`), and the first
    occasion."""
    complaints: dict[str, tuple[str, ...]]
    """The complaints of each robot that keeps the swarm from meeting; empty once it has met."""
    time_to_park: float | None
    """The time since which all live robots have reported `parked`, whether or not they have met."""

    @property
    def touched(self) -> bool:
        """Whether a body ever touched another, or a wall."""
        return min(self.least_gap, self.least_wall_gap) <= 0

    @property
    def unexplained(self) -> bool:
        """Whether the swarm has not met, and none of the robots that prevent it complains."""
        return not self.met and not any(self.complaints.values())

    @property
    def clean(self) -> bool:
        """Whether the robots met, touched nothing, and were never wrong while ok."""
        return self.met and not self.touched and not self.wrong


class Trial:
    """Runs a `swarm` that has a floor. Between calls, the caller may do anything to the swarm."""

    def __init__(self, swarm: VirtualSwarm) -> None:
        if swarm.floor is None:
            raise ValueError("a trial needs a swarm that stands on a floor")
        scenario = swarm.scenario
        self.swarm, self._floor = swarm, swarm.floor
        self.judge = Judge(scenario, swarm.floor.contacts)
        self._parked_since: float | None = None
        changes = [event.at for event in scenario.events]
        changes += [t for row in scenario.traces.values() for k in row.values() for t in k.times]
        self._last_event = max(changes, default=0.0)
        self.observe()

    def step(self, seconds: float = STEP) -> None:
        """Run on to the next observation."""
        self.swarm.run(seconds)
        self.observe()

    def run(self, seconds: float) -> Outcome:
        """Run on for `seconds`."""
        end = self.swarm.now + seconds
        while (left := end - self.swarm.now) > 1e-9:
            self.step(min(STEP, left))
        return self.outcome

    def until_met(self, limit: float = 300.0) -> Outcome:
        """Run on for at most `limit` seconds.

        After the scenario's last event, the run ends once the robots have met and have all said
        `parked` for 3 s. It also ends once none has moved for 40 s and 600 rounds, if every robot
        that keeps them from meeting complains.
        """
        swarm, judge = self.swarm, self.judge
        begin, end = max(swarm.now, self._last_event), swarm.now + limit
        while (left := end - swarm.now) > 1e-9:
            judged = judge.due(swarm.now + min(STEP, left))
            self.step(min(STEP, left))
            if judged and (self._settled(begin) or self._given_up(begin)):
                break
        return self.outcome

    @property
    def outcome(self) -> Outcome:
        """The trial's result so far."""
        judge, floor, names = self.judge, self._floor, self.swarm.scenario.names
        judge.conclude()
        return Outcome(
            bool(judge.met),
            math.inf if judge.spread is None else judge.spread,
            math.inf if judge.excess is None else judge.excess,
            judge.time_to_meet,
            floor.least_gap,
            floor.least_wall_gap,
            {names[i]: text for i, text in sorted(judge.wrong.items())},
            {names[i]: self.swarm.robots[i].health().complaints for i in self._unmet()},
            self._parked_since,
        )

    def observe(self) -> None:
        """Show the judge the swarm as it is now. A caller that runs the swarm itself does this."""
        swarm, judge, reports = self.swarm, self.judge, {}
        alive = swarm.agents.keys()
        if judge.due(swarm.now):
            judge.delay = max(robot.faults.network.longest_delay for robot in swarm.robots)
            healths = ((i, swarm.robots[i].health()) for i in alive)
            reports = {i: report_of(said.ok, said.values) for i, said in healths}
        positions = {i: base.pose.position for i, base in enumerate(self._floor.bases)}
        if swarm.target:
            judge.locate_target(swarm.target.path.at(swarm.now))
        judge.observe(swarm.now, positions, alive, reports)
        if not (alive and alive <= swarm.parked):
            self._parked_since = None
        elif self._parked_since is None:
            self._parked_since = swarm.now

    def _unmet(self) -> list[int]:
        """Return the robots that prevent the meeting: those outside their allowance, else all."""
        judge = self.judge
        outside = [i for i, standing in judge.standings.items() if not standing.there]
        return [] if judge.met else sorted((judge.one_team and outside) or self.swarm.agents)

    def _settled(self, begin: float) -> bool:
        met = self.judge.time_to_meet
        parked = self._parked_since if self.swarm.scenario.largest.steers else met
        if met is None or parked is None:
            return False
        return self.swarm.now - max(begin, met, parked) >= _PARKED_TIME - 1e-6

    def _given_up(self, begin: float) -> bool:
        swarm, judge = self.swarm, self.judge
        patience = max(_STANDSTILL, _STANDSTILL_ROUNDS * judge.round_time)
        if judge.met or swarm.now - max(begin, judge.last_motion) < patience:
            return False
        complain = [not swarm.robots[i].health().ok for i in self._unmet()]
        # The larger side of a split may have no complaint: an open roster forgets the other side.
        return all(complain) if judge.one_team or not complain else any(complain)
