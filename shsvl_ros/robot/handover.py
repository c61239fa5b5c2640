"""The handover of an agent's result to the driving, as an immutable `Estimate`."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from shsvl_ros.core.agent import Agent
from shsvl_ros.core.objectives import Anchored
from shsvl_ros.drive.estimate import Estimate, Meeting
from shsvl_ros.drive.pose import plausible

if TYPE_CHECKING:
    from shsvl_ros.core.tracking.kalman import Track
    from shsvl_ros.core.tracking.tracker import Tracker


class Handover:
    """Makes one robot's estimates: from its `tracker` if it has one, and otherwise from its agent.

    While the robot's team lasts, its estimates share one set of names.
    """

    def __init__(self, tracker: Tracker | None = None) -> None:
        self.meeting: Meeting | None = None
        """The meeting that the agent is working on."""
        self.call = 0
        """The id of the latest call that the robot has obeyed."""
        self._tracker = tracker
        self._keys: tuple[int, ...] = ()
        self._names: frozenset[str] = frozenset()

    def estimate_of(self, agent: Agent | None) -> Estimate:
        """Return the agent's present estimate, which is empty if the robot has no agent."""
        if agent is None:
            return Estimate()
        if (keys := agent.team.robots) != self._keys:
            self._keys, self._names = keys, frozenset(map(agent.topology.name_of, keys))
        if self._tracker:
            return self._of_track(agent, self._tracker.track)
        (x, y), cost = agent.estimate.tolist()[:2], agent.objective
        known = agent.readout.known and plausible(x, y)
        candidates = () if known else agent.readout.candidates()
        return Estimate(
            complex(x, y) if known else None,
            agent.has_stable_team,
            self._names,
            bool(agent.late_senders),
            agent.readout.monitor.error,
            agent.transfer.holding,
            self.meeting,
            self.call,
            complex(*cost.anchor.tolist()[:2]) if isinstance(cost, Anchored) else None,
            candidates=candidates if all(plausible(at.real, at.imag) for at in candidates) else (),
            suspects=tuple(map(agent.topology.name_of, agent.silent_senders)),
        )

    def _of_track(self, agent: Agent, track: Track | None) -> Estimate:
        """Return a target's track. A change of team does not move it, so robots need not wait."""
        return Estimate(
            complex(*track.position) if track else None,
            not agent.is_alone,
            self._names,
            bool(agent.late_senders),
            meeting=self.meeting,
            call=self.call,
            deviation=math.sqrt(track.variance) if track else None,
            velocity=complex(*track.velocity) if track else 0j,
            lost=track is None or track.lost,
        )
