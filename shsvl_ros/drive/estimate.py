"""What the optimizer hands to the driving, and whether that estimate is fit to drive to."""

import math
from typing import NamedTuple

from shsvl_ros.drive.parameters import CHASE_LAG, CHASE_LIMIT, NEARLY_SETTLED


class Meeting(NamedTuple):
    """A call to meet, as one robot has obeyed it."""

    id: int
    stood_at: complex
    """Where the robot then stood."""


class Estimate(NamedTuple):
    """The optimizer's state, as far as driving needs it. Robots are given by name."""

    point: complex | None = None
    from_stable_team: bool = False
    """Whether the estimate is a lasting team's, and not one robot's own opinion."""
    team: frozenset[str] = frozenset()
    late_packets: bool = False
    """Whether some teammate's packets come too late to be used."""
    error: float = 0.0
    """About how many metres the estimate has yet to go; inf if that is not known."""
    holding: bool = False
    """Whether the optimizer holds the estimate still while links change."""
    meeting: Meeting | None = None
    """The meeting that the estimate is for; None until one has been called."""
    call: int = 0
    """The id of the team's latest call. A robot may know that, and have missed the last meeting."""
    anchor: complex | None = None
    """The anchor of the robot's cost, if it is in a formation."""


class EstimateFilter:
    """Passes an estimate on once a robot at `speed` could keep up with it.

    So a meeting point that drifts is followed, and one that is still being worked out is not. The
    estimate of a team that is strung out is slow, and driving stirs it. Such a team sets off only
    once the estimate has nearly arrived, or is held so that waiting would not improve it. The team
    keeps to that point until the estimate is at rest again, or until robots join that had no part
    in it.
    """

    def __init__(self, speed: float) -> None:
        self.point: complex | None = None
        """The meeting point to use; None if there is none yet."""
        self.steady = False
        """Whether `point` has kept slow enough to drive to."""
        self._speed = speed
        self._settled: complex | None = None
        self._settled_team: frozenset[str] = frozenset()
        self._chaser: complex | None = None
        self._time, self._lagged_at = 0.0, math.inf

    def update(self, now: float, estimate: Estimate, strung_out: bool = False) -> None:
        """Take the latest estimate."""
        if not (strung_out and estimate.team <= self._settled_team):
            self._settled = None
        final = estimate.error < NEARLY_SETTLED or (estimate.holding and self._settled is None)
        if final or estimate.point is None:
            self._settled, self._settled_team = estimate.point, estimate.team
        self.point = point = self._settled if strung_out else estimate.point
        seconds, self._time = now - self._time, now
        if point is None or self._chaser is None:
            self._chaser, self._lagged_at, self.steady = point, now, False
            return
        behind = self._chaser - point
        lag = min(max(abs(behind) / self._speed - seconds, 0.0), CHASE_LIMIT)
        self._chaser = point + behind / abs(behind) * lag * self._speed if lag else point
        if lag > CHASE_LAG:
            self._lagged_at = now
        self.steady = now - self._lagged_at >= CHASE_LAG
