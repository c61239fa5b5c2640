"""The stretch of its route that a robot has reserved, as a train reserves the block ahead.

A robot announces points, and may drive on a point only once it is *granted*: a quorum has
acknowledged the announcement, and the point is then clear of every other robot's region.

Two robots are never granted the same space. Their quorums share a robot, which knew of one
announcement before the other. Its acknowledgement of the later one carried the version of the
earlier. So the second robot either holds the first one's beacon, or has widened its region to cover
it. Loss and delay can postpone a grant, and cannot cause a wrong one.
"""

import cmath
import math
from bisect import bisect_right
from collections import deque
from collections.abc import Sequence

import numpy as np

from shsvl_ros.common.arrays import Array
from shsvl_ros.drive.localization.belief import Belief
from shsvl_ros.drive.localization.constants import AT_REST
from shsvl_ros.drive.neighbors.beacon import MOST_POINTS, NO_POINTS, points_from
from shsvl_ros.drive.neighbors.table import Region
from shsvl_ros.drive.parameters import (
    ARRIVED,
    LEEWAY,
    MOST_AHEAD,
    STEP,
    STRAYED,
    TICK,
    TUBE,
    UNPROVEN_SPEED,
    DriveRules,
)


def discs_of(regions: Sequence[Region], keep: float) -> tuple[Array, Array]:
    """Return the centres and the radii of discs that cover `regions`, each widened by `keep`."""
    points = [region.points for region in regions]
    radii = np.array([region.radius + keep for region in regions], dtype=float)
    return np.concatenate([NO_POINTS, *points]), radii.repeat([*map(len, points)])


def clear_count(
    points: Array, position: complex, regions: Sequence[Region], keep: float, strict: bool = False
) -> int:
    """Return how many of the first `points` stay `keep` from all `regions`.

    A robot whose `position` is already nearer than that may go on as long as it comes no nearer.
    If `strict`, that does not excuse a region's `lag`, within which the other may be on any side.
    """
    if not (len(points) and regions):
        return len(points)
    centres, radii = discs_of(regions, keep)
    apart = np.abs(centres - position)
    if strict:
        apart += np.array([r.lag for r in regions]).repeat([len(r.points) for r in regions])
    least = np.minimum(radii, apart - 1e-9)
    clear = (np.abs(points[:, None] - centres) >= least).all(axis=1)
    return len(points) if clear.all() else int(clear.argmin())


def _with_leeway(region: Region) -> Region:
    """Return a moving teammate's `region` widened by `LEEWAY`, and any other as it is."""
    moving = region.mobile and len(region.points) > 1
    return region._replace(radius=region.radius + LEEWAY) if moving else region


def _furthest_from(old: list[complex], new: list[complex]) -> float:
    """Return the greatest distance from one of the `new` points to the nearest of the `old`."""
    return max([0.0] + [min([abs(point - at) for at in old]) for point in new if point not in old])


class Reservation:
    """One robot's reserved region: within `margin` of `position`, or of a point of `path`."""

    def __init__(self, rules: DriveRules) -> None:
        self.position, self.margin, self.path = 0j, 0.0, NO_POINTS
        self.version = 0
        """The version of the last announcement."""
        self.acknowledged = False
        """Whether a quorum knows the region about `position`, so that a probe may move in it."""
        self.pace = math.inf
        """The speed that the robot wants, in m/s. A slow robot commits itself to less."""
        self._rules, self._spread, self._deceleration = rules, 0.0, math.inf
        self._overrun = 0.0  # Metres that the base would still roll if it were told to stop.
        self._versions: Array = np.zeros(0)  # The version in which each point was first announced.
        self._granted = 0
        self._announced: tuple[list[complex], float] | None = None
        self._spread_in = 0  # The last version in which the region grew.
        self._sent: deque[tuple[int, float]] = deque(maxlen=100)  # Each version, with its time.
        self._latency = 2 * rules.period
        self._coasting = (0.0, -math.inf)  # Metres about `position` that are kept, and until when.
        self._braking = (0.0, -math.inf)  # The speed at the last `brake`, and when it will be 0.

    @property
    def granted(self) -> Array:
        """The points of `path` that the robot may drive on."""
        return self.path[: self._granted]

    @property
    def tip(self) -> complex:
        """The end of the reservation, from which the route goes on."""
        return self.path.item(-1) if len(self.path) else self.position

    @property
    def used_up(self) -> bool:
        """Whether the robot has come to the end of its path."""
        near = abs(self.tip - self.position) < STRAYED + self._spread
        return near and self._granted == len(self.path) < 3

    @property
    def moved(self) -> bool:
        """Whether the robot has left the position that it last announced, however it was moved."""
        return not self._announced or abs(self._announced[0][0] - self.position) > STEP

    @property
    def tolerance(self) -> float:
        """Metres by which the pose that is read may be off `path`."""
        return TUBE + self._spread / 2

    @property
    def length(self) -> float:
        """The metres to reserve: the stopping distance at `pace`, and the wait for a grant."""
        rules = self._rules
        speed = min(rules.top_speed, max(self.pace, UNPROVEN_SPEED))
        waiting = speed * (self._latency + rules.period + TICK)
        stopping = rules.stopping_distance(speed, self._deceleration)
        return stopping + min(waiting, MOST_AHEAD)

    def follow(self, now: float, belief: Belief, speed: float) -> None:
        """Give up the points that the robot has passed, or all of them if it has left the path."""
        position, self._spread = belief.pose.position, belief.spread
        self._deceleration, self._overrun = belief.response.braking, belief.overrun
        if self._granted or abs(position - self.position) >= belief.spread / 2:
            self.position = position  # Noise must not move a robot that stands.
        if len(self.path):
            apart = np.abs(self.path[: max(self._granted, 1)] - position)
            passed = int(apart.argmin())
            if apart[passed] > self.tolerance + ARRIVED:
                self.release(now, speed)
            else:
                self.path, self._versions = self.path[passed:], self._versions[passed:]
                self._granted -= passed
        coasting, until = self._coasting
        self.margin = belief.uncertainty_radius + belief.spread + (coasting if now < until else 0.0)

    def moving(self, now: float) -> bool:
        """Return whether a robot that has stopped its commands may not have come to rest yet."""
        return now < max(self._braking[1], self._coasting[1])

    def brake(self, now: float, speed: float) -> None:
        """Give up the path of a robot that is on it, except for the stretch in which it stops.

        The safety filter has kept that stretch within the grant. It goes once the robot is at rest.
        """
        metres = self._rules.stopping_distance(speed, self._deceleration)
        if metres > TUBE and self._granted:
            self._braking = speed, self._rest_time(now, speed)
            self._cut(min(self._granted, math.ceil(metres / STEP) + 1))
        elif now < self._braking[1]:
            self._cut(self._granted)
        else:
            self.release(now, speed)

    def release(self, now: float, speed: float) -> None:
        """Give up the whole path. The robot keeps its stopping distance free in every direction.

        That distance is for the commanded `speed`, or for the base's own if the base lags behind.
        """
        if len(self.path):
            rolling = self._rules.stoppable_speed(self._overrun, self._deceleration)
            speed = max(speed, rolling, self._braking[0] if now < self._braking[1] else 0.0)
            coasting = self._rules.stopping_distance(speed, self._deceleration)
            self._coasting = coasting, self._rest_time(now, speed)
            self.margin += coasting
            self._cut(0)

    def extend(self, route: Array, regions: Sequence[Region]) -> int:
        """Ask for as much of `route` as is needed and clear, and return how many points that is.

        A queue ends one point short of a robot that stands, which leaves that robot room to move. A
        path never doubles back, since pure pursuit would circle at the tip of the hairpin.
        """
        wanted = min(math.ceil(self.length / STEP) + 1, MOST_POINTS - 2) - len(self.path)
        if wanted <= 0 or self.bend_to(route) > math.pi / 2:
            return 0
        ahead = route[: wanted + 1]
        count = self._clear(ahead, [_with_leeway(region) for region in regions])
        standing = [region for region in regions if len(region.points) == 1]
        if count > wanted or (0 < count < len(ahead) and count == self._clear(ahead, standing)):
            count -= 1
        if count:
            more = route[:count] if len(self.path) else points_from(self.position, route[:count])
            self.path = np.concatenate([self.path, more])
            self._versions = np.concatenate([self._versions, [math.inf] * len(more)])
        return count

    def bend_to(self, route: Array) -> float:
        """Return the radians by which `route` turns away from the end of the path."""
        if len(self.path) < 2 or not len(route):
            return 0.0
        arriving, leaving = self.tip - self.path[-3:][0], route[:2][-1] - self.tip
        return abs(cmath.phase(leaving * arriving.conjugate() + 0.0))

    def grant(self, now: float, acknowledged: float, regions: Sequence[Region]) -> Array:
        """Grant what a quorum has `acknowledged`, and return any points that are withdrawn.

        Of two robots that ask for the same space at once, the one with the later name withdraws.
        """
        self.acknowledged = acknowledged >= self._spread_in > 0
        pending = self.path[self._granted :]
        if not len(pending):
            return NO_POINTS
        answered = bisect_right(self._sent, (acknowledged, math.inf))
        unanswered = self._sent[answered][1] if answered < len(self._sent) else now
        self._latency += 0.1 * (now - unanswered - self._latency)
        clear = kept = self._clear(pending, regions, strict=True)
        if clear < len(pending):
            own = self._rules.name
            binding = [
                r._replace(points=r.points[:1])
                if r.mobile and r.beacon and r.beacon.name > own
                else r
                for r in regions
            ]
            kept = self._clear(pending, binding)
        versions = self._versions[self._granted :][:clear]
        self._cut(self._granted + kept)
        self._granted += int(np.count_nonzero(versions <= min(acknowledged, self.version)))
        return pending[kept:]

    def announce(self, now: float, drift_room: float = 0.0) -> float:
        """Raise `version` for a beacon that is about to be sent, and return its margin."""
        points = [self.position, *self.path.tolist()]
        margin = self.margin + drift_room + (TUBE if len(self.path) else 0.0)
        before, before_margin = self._announced or (points, -0.001)
        spread = _furthest_from(before, points) + margin - before_margin
        millimetres = math.ceil(1000 * min(max(spread, 0.0), 1e3))
        self.version += 1 + millimetres
        self._spread_in = self.version if millimetres else self._spread_in
        self._announced = points, margin
        if len(self.path):
            self._versions = np.minimum(self._versions, self.version)
        self._sent.append((self.version, now))
        return margin

    def _rest_time(self, now: float, speed: float) -> float:
        braking = min(self._rules.braking, self._deceleration)
        return now + AT_REST + speed / braking if speed else now

    def _clear(self, points: Array, regions: Sequence[Region], strict: bool = False) -> int:
        start = complex(self.path[0]) if len(self.path) else self.position
        return clear_count(points, start, regions, self._rules.keep + self._spread, strict)

    def _cut(self, count: int) -> None:
        self.path, self._versions = self.path[:count], self._versions[:count]
        self._granted = min(self._granted, count)
