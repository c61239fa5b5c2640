"""Parking places: the free spots nearest to the meeting point, and which robot takes which.

Every robot lays out the same places about the same centre. Robots of a rendezvous are
interchangeable, so two of them swap places whenever that lowers the sum of their squared way
lengths. A robot whose way leads over a parked one always gains by that swap, as in TSWAP (Okumura
and Défago). So a pack fills from the inside, and no lane need be left open.

Robots do not share their scans. One that finds an obstacle at its place is *displaced*: it picks a
spot of its own, and announces that as a slot, which the others keep free.

Robots that follow a target keep out of a disc about it. Without slots, their places are an arc on
the side that they come from, so that none has to overtake the target or to stand in its way.

On an open floor, the places are set further apart for the drift that the robots' odometry will have
when they arrive. A robot keeps no more room for its drift than its place affords.
"""

import cmath
import math
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import islice

import numpy as np

from shsvl_ros.common.arrays import Array
from shsvl_ros.drive.control.reservation import discs_of
from shsvl_ros.drive.neighbors.beacon import NO_POINTS, Beacon
from shsvl_ros.drive.neighbors.table import Region
from shsvl_ros.drive.parameters import (
    BERTH,
    FAR,
    LOOSE_PACK,
    MOVING_GAP,
    OBSTACLE_CELL,
    OFF_SLOT,
    OPEN_GAP,
    PARKING_GAP,
    PLACE_CELLS,
    PLAN_MARGIN,
    SHADOW,
    STEP,
    STRAYED,
    SWAP_GAIN,
    TARGET_GAP,
    DriveRules,
)
from shsvl_ros.drive.planning.floor import Field, Floor
from shsvl_ros.drive.planning.search import Search
from shsvl_ros.drive.planning.target import arc

_SWEEPS = np.exp(1j * (0.01 + np.arange(4) * np.pi / 2))
"""Directions in which a pack is filled, each a little off the cells' rows so that none tie."""


@lru_cache(maxsize=4)
def honeycomb(count: int, spacing: float) -> tuple[complex, ...]:
    """Return a compact patch of a hexagonal lattice, whose mean is the origin."""
    span = range(-math.isqrt(count) - 1, math.isqrt(count) + 2)
    # Whole numbers, so that ties fall the same way on every computer.
    cells = sorted((a * a + a * b + b * b, a, b) for a in span for b in span)[:count]
    points = [spacing * complex(a + b / 2, b * math.sqrt(3) / 2) for _, a, b in cells]
    mean = sum(points) / count
    return tuple(point - mean for point in points)


def nearest_spots(
    floor: Floor,
    centre: complex,
    count: int,
    spacing: float,
    taken: tuple[Array, Array] = (NO_POINTS, np.zeros(0)),
    start: complex | None = None,
    pattern: Array | None = None,
) -> Array:
    """Return up to `count` spots, `spacing` apart and the shortest way from `centre`.

    They are outside the discs `taken`, and a robot at `start` can get to them. Where nothing is
    in the way, they are the `pattern` about `centre`, which by default is a hexagonal patch.
    """
    centres, radii = taken

    def free(points: Array) -> Array:
        outside = (np.abs(points[:, None] - centres) >= radii).all(axis=1)
        return outside if start is None else outside & floor.reachable(start, points)

    patch = centre + (np.array(honeycomb(count, spacing)) if pattern is None else pattern)
    spokes = centre + np.outer(patch - centre, np.linspace(0, 1, 4 * math.isqrt(count) + 4))
    if np.isfinite(floor.cost(spokes)).all() and floor.fits(patch) and free(patch).all():
        return patch
    if start is not None:
        entrance = floor.nearest_reachable(start, centre)
        centre = entrance if abs(entrance - centre) > 4 * spacing else centre
    search = Search(floor, centre, lambda points: np.where(floor.cost(points) < np.inf, 1, np.inf))
    cells = islice(search.cells(), PLACE_CELLS + 100 * count)
    points, ways, spots = NO_POINTS, NO_POINTS.real, NO_POINTS
    while len(spots) < count and (batch := [*islice(cells, 50 * count + len(points))]):
        more = np.array([search.point(cell) for cell, _, _ in batch])
        usable = free(more)
        points = np.append(points, more[usable])
        ways = np.append(ways, np.array([way for _, way, _ in batch])[usable])
        spots = _packed(points, count, spacing)
    # That leaves one line down the middle of a corridor which has room for a zigzag.
    enough = ways[points == spots[-1]][0] if len(spots) else 0.0
    while len(spots) == count and (enough := enough - STEP) > LOOSE_PACK:
        near = points[ways <= enough]
        sweeps = (near[np.argsort((near * turn).real, kind="stable")] for turn in _SWEEPS)
        tighter = max((_packed(sweep, count, spacing) for sweep in sweeps), key=len)
        if len(tighter) < count:
            break
        spots = tighter
    return spots


def _packed(points: Array, count: int, spacing: float) -> Array:
    """Return up to `count` of `points`: in order, each that is `spacing` from those before."""
    spots: list[complex] = []
    while len(points) and len(spots) < count:
        spots.append(points[0])
        points = points[np.abs(points - points[0]) > spacing - 1e-6]
    return np.array(spots, dtype=complex)


def assign(costs: Array, preferred: Sequence[int], least_gain: float) -> Array:
    """Return a column of the square `costs` for each row, such that no swap gains `least_gain`.

    It starts from each row's `preferred` column, which is -1 for none, and changes only what gains.

    >>> assign(np.array([[9.0, 1.0], [1.0, 9.0]]), [0, 0], 0.1).tolist()
    [1, 0]
    """
    rows = np.arange(len(costs))
    distinct = len({-1, *preferred}) > len(costs)
    chosen = np.array(preferred) if distinct else _without_conflicts(costs, preferred)
    while True:
        gains = costs[rows, chosen][:, None] - costs[:, chosen]
        gains = gains + gains.T
        partners = gains.argmax(axis=1)
        swapping = (partners[partners] == rows) & (gains[rows, partners] > least_gain)
        if not swapping.any():
            return chosen
        chosen = np.where(swapping, chosen[partners], chosen)


def _without_conflicts(costs: Array, preferred: Sequence[int]) -> Array:
    """Give each column to the cheapest row that prefers it, and the other rows what is left."""
    chosen: Array = np.full(len(costs), -1)
    free = np.ones(len(costs), dtype=bool)
    for row in np.argsort(costs[np.arange(len(costs)), preferred], kind="stable").tolist():
        if preferred[row] >= 0 and free[preferred[row]]:
            chosen[row], free[preferred[row]] = preferred[row], False
    for row in np.flatnonzero(chosen < 0).tolist():
        chosen[row] = np.where(free, costs[row], np.inf).argmin()
        free[chosen[row]] = False
    return chosen


def _shadows(obstacles: Sequence[Region], position: complex) -> list[Region]:
    """Return the obstacles with `SHADOW` metres behind them, as they are seen from `position`.

    They are a cell wider, so that the next scan's marks do not cover a spot that was just chosen.
    """
    depths = np.linspace(0, SHADOW, 5)[:, None]
    behind = (r.points + depths * np.exp(1j * np.angle(r.points - position)) for r in obstacles)
    pairs = zip(behind, obstacles, strict=True)
    return [Region(points.ravel(), r.radius + OBSTACLE_CELL) for points, r in pairs]


class Places:
    """One robot's choice of a place."""

    def __init__(self, rules: DriveRules, floor: Floor) -> None:
        self.goal: complex | None = None
        """Where the robot is to park; None if there is no place for it."""
        self.centre: complex | None = None
        """The point about which the places lie. It follows the estimate in steps."""
        self.displaced = False
        """Whether an obstacle has taken the robot's place about this centre."""
        self.drift = 0.0
        """Metres of room that the robot will want about its place, for its drift by then."""
        self.spare = 0.0
        """The metres of such room that its place affords."""
        self.berth = BERTH
        """As much of `BERTH` as lets the robot reach its place between its teammates' slots."""
        self._drift_room = 0.0  # The most that any teammate wants, in metres.
        self._own_rules, self._floor = rules, floor
        self._in_arc = rules.target_radius is not None and rules.slot is None
        self._point, self._gap = 0j, 0.0  # The last estimate, and the metres added to the spacing.
        self._rules = self._sized_for(rules.largest.radius)
        self._key: tuple[object, ...] = ()  # What the places were laid out for.
        self._situation: tuple[object, ...] = ()  # What they were shared out for.
        self._places, self._count = NO_POINTS, 1
        self._lengths: Field | None = None
        self._tightest = lru_cache(maxsize=1)(self._packing_radius)

    @property
    def offset(self) -> complex:
        """The robot's place as seen from the meeting point, as far as that is known yet."""
        if self.goal is None or self.centre is None:
            return self._rules.slot or 0j
        return self.goal - self.centre

    def update(
        self,
        point: complex,
        own: Beacon,
        mates: Sequence[Beacon],
        obstacles: Sequence[Region] = (),
        no_way: bool = False,
        drift: float = 0.0,
        deadband: float = 0.0,
        moving: bool = False,
    ) -> None:
        """Choose, given the estimate `point` and the last beacons of the mobile teammates.

        `obstacles` are those that the lidar has found. `no_way` says that the planner has found no
        way to the last goal. `drift` is the metres by which the pose may have drifted so far.
        The centre stays while `point` is within `deadband` metres of it. Places that are `moving`
        are further apart.
        """
        self._fit_largest(mates)
        own = own._replace(goal=self.goal, centre=self.centre, drift=self.drift)
        team = sorted([own, *mates], key=lambda beacon: beacon.name)
        group = [b for b in team if not b.has_slot and self._floor.joins(own.position, b.tip)]
        self._point, self._gap = point, MOVING_GAP * moving
        if self._in_arc:
            side = sum(b.position - point for b in group)
            point += cmath.rect(arc(self._rules, len(group))[0], cmath.phase(side))
        centre, position = self._common_centre(point, team, deadband), own.position
        moved = self.centre is None or abs(centre - self.centre) >= self._rules.spacing
        self.centre, target = centre, centre + (self._rules.slot or 0j)
        if moved:  # The forecast then stands, since each change of it would move all the places.
            self.drift = self._own_rules.drift_room(drift, abs(target - position))
        self._drift_room = max(self.drift, *(beacon.drift for beacon in team))
        slotted = [b for b in team if b.has_slot]
        self._count = len(group) + (len(slotted) if obstacles else 0)  # Some may be displaced.
        if self.displaced and (moved or self._has_cleared(target, position, obstacles)):
            self.displaced = no_way = False
        if (blocked := self._is_blocked(position, obstacles, no_way)) or self.displaced:
            self._displace(target, position, mates, obstacles, blocked)
        elif self._rules.slot is not None:
            # Of two slots that are too close, the first name keeps its own.
            self._take_nearest(target, position, [b for b in slotted if b.name < own.name])
        else:
            self._lay_out(centre, len(group), position, slotted)
            self.goal = self._own_place(group, [b is own for b in group].index(True))
        slots = [b.goal for b in slotted if b is not own and b.goal is not None]
        self.berth = self._berth_among(slots)
        if self._own_rules.drift_room(drift):
            self.spare = self._spare_room(slots)

    def shortfall(self, point: complex, position: complex, slack: float = 0.0) -> float | None:
        """Return the metres from the meeting `point` or the slot, if that is too far to park.

        A noisy `point` allows for `slack` metres more.
        """
        rules, floor = self._rules, self._floor
        if rules.slot is not None:
            distance = floor.distance(position, point + rules.slot)
            distance = max(distance, abs(point + rules.slot - position))
            return distance if distance > OFF_SLOT + rules.drive.goal_step + slack else None
        distance = floor.distance(position, point)
        if distance <= FAR + slack + (arc(self._rules, self._count)[0] if self._in_arc else 0.0):
            return None
        spacing = 2 * rules.drive.radius + rules.drive.clearance
        tightest = self._tightest(self.centre or point, self._count, spacing)
        allowed = max(tightest + FAR, tightest * rules.spacing / spacing + OFF_SLOT)
        return distance if distance > allowed else None

    def _is_blocked(self, position: complex, obstacles: Sequence[Region], no_way: bool) -> bool:
        """Return whether an obstacle is at the robot's goal, or bars the last stretch to it."""
        if self.goal is None or not obstacles:
            return False
        centres, radii = discs_of(obstacles, self._own_rules.keep + PLAN_MARGIN)
        near = abs(self.goal - position) < SHADOW + self._rules.spacing
        return (no_way and near) or bool((np.abs(centres - self.goal) < radii).any())

    def _has_cleared(self, target: complex, position: complex, obstacles: Sequence[Region]) -> bool:
        """Return whether a displaced robot is too far from its `target`, and now sees that free."""
        centres, radii = discs_of(_shadows(obstacles, position), self._own_rules.keep + PLAN_MARGIN)
        reach = 0.0 if self._rules.slot is not None else abs((self.goal or target) - target)
        clear = bool((np.abs(centres - target) >= radii + reach).all())
        return clear and self.shortfall(self.centre or 0j, self.goal or position) is not None

    def _displace(
        self,
        target: complex,
        position: complex,
        mates: Sequence[Beacon],
        obstacles: Sequence[Region],
        blocked: bool,
    ) -> None:
        """Keep the robot's own spot, or pick the nearest that it can see and nobody else wants."""
        name, spacing = self._rules.name, self._rules.spacing
        goals = [(b, b.goal) for b in mates if b.goal is not None and self.goal is not None]
        rivals = [at for b, at in goals if b.has_slot and b.name < name]
        if blocked or any(abs(at - (self.goal or 0j)) < spacing - PARKING_GAP for at in rivals):
            others = [b for b in mates if b.has_slot or b.still]
            self._take_nearest(target, position, others, _shadows(obstacles, position))
        self.displaced = self.goal is not None

    def _take_nearest(
        self,
        target: complex,
        position: complex,
        slotted: Sequence[Beacon],
        obstacles: Sequence[Region] = (),
    ) -> None:
        self._lay_out(target, 1, position, slotted, obstacles)
        self.goal = complex(self._places[0]) if len(self._places) else None

    def _berth_among(self, slots: list[complex]) -> float:
        """Return the berth that `slots` leave. Unlike places, they may be nearer than `spacing`."""
        if self.goal is None or not slots:
            return BERTH
        gap = min(abs(at - self.goal) for at in slots) - self._rules.spacing + PARKING_GAP
        return min(max(gap - PLAN_MARGIN - STRAYED, 0.0), BERTH)

    def _spare_room(self, slots: list[complex]) -> float:
        """Return the robot's half of the space about its goal that parking does not need."""
        if self.goal is None:
            return 0.0
        rules = self._rules
        others = [place for place in self._places.tolist() if place != self.goal] + slots
        rooms = [(abs(at - self.goal) - rules.spacing - OPEN_GAP) / 2 for at in others]
        if self._floor.immobile:
            centres, radii = discs_of(self._floor.immobile, rules.keep + PARKING_GAP)
            rooms += (np.abs(centres - self.goal) - radii).tolist()
        return max(min(rooms, default=math.inf), 0.0)

    def _fit_largest(self, mates: Sequence[Beacon]) -> None:
        """Size the places for the largest teammate, which may have joined with its own file."""
        listed = self._own_rules.largest.radius
        radius = max((b.radius for b in mates if b.radius > listed + 1e-6), default=listed)
        if radius != self._rules.drive.radius:
            self._rules = self._sized_for(radius)

    def _sized_for(self, radius: float) -> DriveRules:
        """Return the rules of the team's largest robot, for which all lay out the same places."""
        rules = self._own_rules
        return replace(rules, drive=replace(rules.largest, radius=radius), largest_listed=None)

    def _packing_radius(self, centre: complex, count: int, spacing: float) -> float:
        """Return the way length to the furthest place, were no robot standing in the way."""
        spots = nearest_spots(self._floor, centre, count, spacing).tolist()
        return max((self._floor.distance(spot, centre) for spot in spots), default=0.0)

    def _common_centre(self, point: complex, team: Sequence[Beacon], deadband: float) -> complex:
        """Return the centre of the first-named robot whose centre is near the estimate.

        Under `reanchor` the estimate is some mean of the places, and moves when they do. The centre
        therefore stays for as long as the estimate is among them.
        """
        tolerance = max(self._rules.drive.goal_step, deadband)
        if self._rules.reanchor and self._rules.slot is None and self.centre is not None:
            tolerance += float(np.abs(self._places - self.centre).max(initial=0)) + STRAYED
        centres = (b.centre for b in team if b.centre is not None)
        return next((centre for centre in centres if abs(centre - point) <= tolerance), point)

    def _lay_out(
        self,
        centre: complex,
        count: int,
        position: complex,
        slotted: Sequence[Beacon],
        obstacles: Sequence[Region] = (),
    ) -> None:
        rules, floor = self._rules, self._floor
        slots = [Region(np.array([b.goal]), b.radius) for b in slotted if b.goal is not None]
        key: tuple[object, ...] = (
            centre,
            count,
            rules.spacing,
            self._drift_room,
            self._gap,
            floor.signature,
            [slot.points[0] for slot in slots],
        )
        key += tuple(region.points.tobytes() for region in obstacles)
        if key != self._key:
            spare = PARKING_GAP / 2 if rules.slot is None else STRAYED / 2
            wide = max(rules.spacing, self._open_spacing(count)) + self._gap
            pattern = np.array(honeycomb(count, wide))
            occupied = [*floor.immobile, *slots, *obstacles]
            if rules.target_radius is not None:
                target = self._point if self._in_arc else self.centre
                occupied.append(Region(np.array([target]), rules.target_radius + TARGET_GAP))
            if self._in_arc and count > 1:
                radius, points = arc(self._rules, count)
                pattern = (points - radius) * cmath.rect(1.0, cmath.phase(centre - self._point))
            taken = discs_of(occupied, rules.keep + spare)
            self._places = nearest_spots(
                floor, centre, count, rules.spacing, taken, position, pattern
            )
            self._key, self._lengths = key, None

    def _open_spacing(self, count: int) -> float:
        """Return the spacing with `OPEN_GAP` and room for drift, unless that is too far out."""
        rules, radius = self._rules, max(map(abs, honeycomb(count, 1.0)))
        tightest = 2 * rules.drive.radius + rules.drive.clearance
        wanted = rules.spacing + OPEN_GAP + 2 * self._drift_room
        return min(wanted, tightest + (FAR - OFF_SLOT) / max(radius, 1.0))

    def _own_place(self, group: Sequence[Beacon], own: int) -> complex | None:
        places = self._places
        if not len(places):
            return None
        situation = (self._key, own, [(b.session, b.tip, b.goal, b.blocked_by) for b in group])
        if situation == self._situation:  # Once all have parked, nothing changes.
            return self.goal
        self._situation = situation
        self._lengths = self._lengths or self._floor.lengths_to_each(places)
        # A column beyond the places stands for having none.
        costs = np.zeros((len(group), len(group)))
        costs[:, : len(places)] = self._lengths(np.array([b.tip for b in group])) ** 2
        goals = np.array([np.nan if b.goal is None else b.goal for b in group], dtype=complex)
        preferred = np.where(np.isnan(goals), -1, np.abs(goals[:, None] - places).argmin(axis=1))
        rows = {beacon.session: row for row, beacon in enumerate(group)}
        # Of two robots in a queue, the one in front goes further.
        for row, beacon in enumerate(group):
            if (front := rows.get(beacon.blocked_by)) is not None:
                ours, theirs = preferred[row], preferred[front]
                if (
                    min(ours, theirs) >= 0
                    and costs[row, ours] > costs[front, ours] > costs[front, theirs]
                ):
                    preferred[row], preferred[front] = theirs, ours
        chosen = assign(costs, preferred.tolist(), SWAP_GAIN * self._rules.spacing**2)[own]
        return complex(places[chosen]) if chosen < len(places) else None
