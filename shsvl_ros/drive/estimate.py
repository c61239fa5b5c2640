"""What the optimizer hands to the driving, and whether that estimate is fit to drive to."""

import math
from collections import deque
from collections.abc import Callable
from typing import NamedTuple

from shsvl_ros.drive import parameters as tuned
from shsvl_ros.drive.parameters import CHASE_LAG, CHASE_LIMIT, NEARLY_SETTLED
from shsvl_ros.drive.trend import Fit, Trend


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
    """The anchor of the robot's cost, if it has one."""
    deviation: float | None = None
    """If `point` is a target's track, its root mean square error in metres."""
    velocity: complex = 0j
    """The velocity of that track, in m/s."""
    lost: bool = False
    """Whether the robots track a target that nobody sees."""
    candidates: tuple[complex, ...] = ()
    """While the team is still choosing `point`, where it may come to lie; the likeliest first."""
    suspects: tuple[str, ...] = ()
    """The teammates whose packets have stopped coming, though the estimate still counts them."""

    def doubt(self, start: complex, way: Callable[[complex, complex], float]) -> float:
        """Return the most metres that a robot may drive in vain, if it heads for the estimate.

        That is `error`, or else half of the longest detour that the likeliest candidate would be on
        the `way` to another. Ways that begin alike leave less doubt than their ends suggest.

        >>> Estimate(candidates=(10 + 0j, 12 + 0j, 7 + 0j)).doubt(0j, lambda a, b: abs(a - b))
        3.0
        """
        if not self.candidates:
            return self.error
        first = self.candidates[0]
        detours = (way(start, first) + way(first, to) - way(start, to) for to in self.candidates)
        return max(detours) / 2


class AnchorWatch:
    """Tells whether a robot's own anchor comes as a stream, as it does from a detector."""

    def __init__(self) -> None:
        self.streamed = False
        self._anchor: complex | None = None
        self._moves = deque([-math.inf], tuned.STREAM_MOVES)

    def update(self, now: float, anchor: complex | None) -> None:
        """Take the present anchor."""
        if anchor != self._anchor and self._anchor is not None:
            self._moves.append(now)
        self._anchor, self.streamed = anchor, now - self._moves[0] <= tuned.STREAM_TIME


class EstimateFilter:
    """Passes an estimate on once a robot at `speed` could keep up with it.

    So a meeting point that drifts is followed, and one that is still being worked out is not. The
    estimate of a team that is strung out is slow, and driving stirs it. Such a team sets off only
    once the estimate has nearly arrived, or is held so that waiting would not improve it. The team
    keeps to that point until the estimate is at rest again, or until robots join that had no part
    in it. A lull can pass for rest, so a held estimate also replaces a point that it rules out.

    A *noisy* estimate is a target's track, or the optimum of anchors that come as a stream. The
    latter is replaced by its trend. Robots aim ahead of a noisy estimate that moves, and let one at
    rest wander within a deadband.
    """

    def __init__(self, speed: float) -> None:
        self.point: complex | None = None
        """The meeting point to use; None if there is none yet."""
        self.steady = False
        """Whether `point` has kept slow enough to drive to."""
        self.deviation = 0.0
        """The root mean square error of a noisy `point`, in metres; 0 for any other."""
        self.velocity = 0j
        """The velocity of a noisy `point` that clearly moves, in m/s; 0 for any other."""
        self.rough = False
        """Whether that deviation has long been too large for a robot's place to count as final."""
        self._fine_at = math.inf
        self._speed, self._least_speed = speed, math.inf
        self._trend, self._track = Trend(tuned.SMOOTHING), Trend(tuned.TRACK_SMOOTHING)
        self._settled: complex | None = None
        self._settled_team: frozenset[str] = frozenset()
        self._chaser: complex | None = None
        self._time, self._lagged_at = 0.0, math.inf

    @property
    def aim(self) -> complex:
        """The point about which places are laid out: where `point` will be in `LEAD` seconds."""
        return (self.point or 0j) + tuned.LEAD * self.velocity

    @property
    def deadband(self) -> float:
        """The metres by which noise alone may move `point`. Robots that ignore more complain."""
        most = math.inf if self.rough else tuned.KEEPING_UP / 2
        return min(tuned.DEADBAND * self.deviation, most)

    @property
    def near(self) -> float:
        """The metres from its place within which a robot keeps up with a noisy `point`."""
        return tuned.KEEPING_UP + self.deadband * self.rough

    def update(
        self, now: float, estimate: Estimate, strung_out: bool = False, streamed: bool = False
    ) -> None:
        """Take the latest estimate, and whether any teammate's anchor is `streamed`."""
        point, tracked = estimate.point, estimate.deviation is not None
        self._trend.add(now, point if streamed and not strung_out else None)
        self._track.add(now, point if tracked and not estimate.lost else None)
        if point is not None and estimate.deviation and not estimate.lost:
            trend = self._track.fit().velocity
            velocity = trend + tuned.FILTER_SHARE * (estimate.velocity - trend)
            self._take_noisy(now, Fit(point, velocity, estimate.deviation), tuned.SURELY_MOVING)
        elif self._trend.ready:
            self._take_noisy(now, fit := self._trend.fit())
            self.steady = abs(fit.velocity) <= self._speed + tuned.SETTING_OFF * fit.deviation
        else:
            self.deviation, self.velocity = 0.0, 0j
            self._take_exact(now, estimate, strung_out)
        fine = self.deviation <= (tuned.ROUGH_TRACK if tracked else tuned.ROUGH)
        self._fine_at = now if fine else min(self._fine_at, now)
        self.rough = now - self._fine_at >= tuned.ROUGH_TIME

    def _take_noisy(self, now: float, fit: Fit, surely_moving: float = math.inf) -> None:
        point, velocity, deviation = fit
        least = min(max(tuned.SETTING_OFF * deviation, tuned.SLOWEST), surely_moving)
        # A track that coasts grows uncertain, which is no sign that its target has stopped.
        self._least_speed = min(least / 2, self._least_speed) if self.velocity else least
        moving = abs(velocity) > self._least_speed
        self.point, self.deviation, self.steady = point, deviation, True
        self._chaser, self._time, self._lagged_at = point, now, -math.inf
        self.velocity = velocity * min(self._speed / abs(velocity), 1.0) if moving else 0j

    def _take_exact(self, now: float, estimate: Estimate, strung_out: bool) -> None:
        if not (strung_out and estimate.team <= self._settled_team):
            self._settled = None
        final = estimate.error < NEARLY_SETTLED or (estimate.holding and not self._fits(estimate))
        if final or estimate.point is None:
            self._settled, self._settled_team = estimate.point, estimate.team
        likeliest = next(iter(estimate.candidates), estimate.point)
        self.point = point = self._settled if strung_out else likeliest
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

    def _fits(self, estimate: Estimate) -> bool:
        """Return whether a point is being kept, and it and `estimate` agree within their errors."""
        if self._settled is None or estimate.point is None:
            return False
        return abs(estimate.point - self._settled) <= estimate.error + NEARLY_SETTLED
