"""The planner: a route round walls and robots, and who gives way where there is no way round.

A route keeps clear of standing robots if a short detour allows, and passes moving ones on the
right. Otherwise it leads through a teammate, which is asked to give way. As in PIBT (Okumura and
others), a robot does so if it is at rest or has the lower priority, and then inherits a priority
above the asker's, with which it pushes others in turn.

| From | When | To |
|---|---|---|
| `TO_GOAL` | It is asked to give way. | `YIELDING` |
| `YIELDING` | Its own route no longer meets that of any robot that asked. | `TO_GOAL` |
| `YIELDING` | It has no refuge from which it could come back. | `ESCAPING` |
| `ESCAPING` | It has pushed those robots out, and passed them. | `YIELDING` |
"""

import cmath
import math
from collections.abc import Sequence
from enum import Enum, auto
from itertools import islice
from operator import attrgetter

import numpy as np

from shsvl_ros.common.arrays import Array
from shsvl_ros.drive import parameters as tuned
from shsvl_ros.drive.control.reservation import clear_count, discs_of
from shsvl_ros.drive.neighbors.beacon import NO_POINTS, Beacon
from shsvl_ros.drive.neighbors.connectivity import Link, nearest_in_range
from shsvl_ros.drive.neighbors.table import Region
from shsvl_ros.drive.parameters import DriveRules
from shsvl_ros.drive.planning.floor import Field, Floor
from shsvl_ros.drive.planning.search import Search, resampled, straightened

_RING = np.exp(2j * np.pi * np.arange(8) / 8)
_BATCH = 64
"""Cells that are tested at once for a refuge, which costs little more than testing one."""


class Mode(Enum):
    """What the route is for. The module's table has the transitions."""

    TO_GOAL = auto()
    YIELDING = auto()
    ESCAPING = auto()


class Costmap:
    """The cost of a metre of route, for a robot at `start` that stays `keep` from other bodies.

    `solid` regions are not entered, though a robot that starts within one may leave it. Driving
    over a `movable` one, or beyond the length of one of the radio `links`, costs more.
    """

    def __init__(
        self,
        floor: Floor,
        start: complex,
        keep: float,
        links: Sequence[Link],
        solid: Sequence[Region],
        movable: Sequence[Region] = (),
    ) -> None:
        self._floor, self._links = floor, links
        self._centres, self._radii = discs_of([*solid, *movable], keep)
        self._solid = np.minimum(self._radii, np.abs(self._centres - start) - 1e-6)
        self._solid[sum(len(region.points) for region in solid) :] = 0.0

    def __call__(self, points: Array) -> Array:
        """Return the cost at each point."""
        cost = self._floor.cost(points)
        for link in self._links:
            cost += tuned.PUSHING_COST * (np.abs(points - link.centre) > link.length)
        middle = points[len(points) // 2]
        reach = np.abs(points - middle).max() + tuned.COMFORT
        near = np.flatnonzero(np.abs(self._centres - middle) < reach + self._radii)
        if not len(near):
            return cost
        apart, radii = np.abs(points[:, None] - self._centres[near]), self._radii[near]
        depth = radii - apart
        added = tuned.COMFORT_COST * (1 + depth / tuned.COMFORT).clip(0, 1)
        added += tuned.PUSHING_COST * (depth > 0) * (0.5 + 2 * depth / radii)
        added[apart < self._solid[near]] = np.inf
        return cost + added.max(axis=1)


class Planner:
    """One robot's route, from the end of its reservation on. `session` is that of its beacons."""

    def __init__(self, rules: DriveRules, floor: Floor, session: int) -> None:
        self.route = NO_POINTS
        self.mode, self.priority = Mode.TO_GOAL, 0
        self.blocker: Beacon | None = None
        """The first teammate that stands on the route."""
        self._blocked_plans = 0
        self.askers: dict[int, Beacon] = {}
        """The teammates that this robot gives way to, by session."""
        self.no_way = False
        """Whether the route only comes as near to the goal as walls and immobile robots allow."""
        self._rules, self._floor, self._session = rules, floor, session
        self._record = (complex(math.inf), math.inf)  # A goal, and the shortest way to it so far.
        self._refuge = 0j
        self._start, self._keep = 0j, 0.0
        self._regions: Sequence[Region] = ()
        self._links: Sequence[Link] = ()

    @property
    def blocked_by(self) -> int:
        """The session of `blocker`, or 0 if there is none."""
        return self.blocker.session if self.blocker else 0

    @property
    def asking(self) -> bool:
        """Whether `blocker` is asked to give way. One that could swap places first gets time to."""
        if self.blocker is None:
            return False
        may_swap = self._rules.slot is None and not self.blocker.has_slot and not self.askers
        patience = tuned.SWAP_TIME + tuned.SWAP_BEACONS * self._rules.period
        return not may_swap or self._blocked_plans * tuned.REPLAN >= patience

    def reset(self) -> None:
        """Forget the route, and give way to nobody."""
        self.route, self.blocker, self.askers = NO_POINTS, None, {}
        self.mode, self.priority = Mode.TO_GOAL, 0

    def plan(
        self,
        start: complex,
        resting: bool,
        goal: complex,
        arrived: bool,
        regions: Sequence[Region],
        links: Sequence[Link],
        spread: float,
    ) -> None:
        """Plan from `start`, the end of the reservation. A `resting` robot always gives way."""
        self._start, self._regions, self._links = start, regions, links
        self._keep = self._rules.keep + spread + tuned.PLAN_MARGIN
        self._hear_askers(resting)
        if self.mode is Mode.ESCAPING:
            self.route = self._route_to(self._refuge)
            if not any(self._lies_ahead(asker) for asker in self.askers.values()):
                self.mode = Mode.YIELDING
        if self.mode is not Mode.ESCAPING:
            self.route = NO_POINTS if arrived else self._route_to(self._waypoint(goal))
            self.askers = {s: b for s, b in self.askers.items() if self._still_in_the_way_of(b)}
            self.mode = Mode.YIELDING if self.askers else Mode.TO_GOAL
            if self.askers:
                self.route, self.no_way = self._route_to_refuge(goal), False
            else:
                self.priority = 0
        before, self.blocker = self.blocker, self._first_blocker()
        same = before and self.blocker and before.session == self.blocker.session
        self._blocked_plans = self._blocked_plans + 1 if same else 0

    def leave_wall(self) -> None:
        """Lead a robot that stands at a wall to the middle of its cell on the map.

        The middles of free cells keep clear of the walls, and their rims may not. So the safety
        filter can refuse a route that sets off along a rim, or across one. The route is changed
        only if a tenth of its first step already comes too near a wall.
        """
        start, route = self._start, self.route
        if len(route) and not self._floor.fits(start + (route[:1] - start) / 10):
            onward = route[min(2, len(route) - 1) :]
            self.route = resampled(np.array([start, self._floor.middle_of(start), *onward]))

    def _hear_askers(self, resting: bool) -> None:
        mates = {r.beacon.session: r.beacon for r in self._regions if r.mobile and r.beacon}
        self.askers = {session: mates[session] for session in self.askers if session in mates}
        # The robot is in a deadlock with an asker that it waits for, directly or through others.
        awaited, mate = set(), self.blocker and mates.get(self.blocker.session)
        while mate and mate.session not in awaited:
            awaited.add(mate.session)
            mate = mates.get(mate.blocked_by)
        for session, mate in mates.items():
            first = (mate.priority, self._rules.name) > (self.priority, mate.name)
            if (
                mate.asking
                and mate.blocked_by == self._session
                and (resting or (session in awaited and first))
            ):
                self.askers[session] = mate
                self.priority = min(max(self.priority, mate.priority + 1), 255)
                self.mode = Mode.YIELDING

    def _still_in_the_way_of(self, asker: Beacon) -> bool:
        if asker.priority > self.priority:  # The asker gives way in turn, and will be back.
            return True
        own = np.append(self._start, self.route)[:, None]
        reach = self._keep + asker.radius + tuned.COMFORT
        return not asker.still and bool((np.abs(own - _track(asker)) < reach).any())

    def _lies_ahead(self, asker: Beacon) -> bool:
        return int(np.abs(np.append(self._start, self.route) - asker.position).argmin()) > 0

    def _first_blocker(self) -> Beacon | None:
        standing = [r for r in self._regions if r.mobile and _stands(r)]
        ahead = self.route[: round(tuned.ASKING_RANGE / tuned.STEP)]
        if not (standing and len(ahead)):
            return None
        # The filter also stops a robot that is too near another, and sets off slightly towards it.
        ahead = np.append(self._start + (ahead[:3] - self._start) / 100, ahead)
        keep = self._keep - tuned.PLAN_MARGIN / 2  # A route that only just fits cannot be tracked.
        blocked = ahead[clear_count(ahead, self._start, standing, keep) :][:1]
        near = (r for r in standing if clear_count(blocked, self._start, [r], keep) < len(blocked))
        return min((r.beacon for r in near if r.beacon), key=attrgetter("name"), default=None)

    def _waypoint(self, goal: complex) -> complex:
        """Return `goal`, or a point in plain sight that avoids traffic and keeps radio range."""
        point = nearest_in_range(self._keeping_right(goal), self._links)
        if point != goal:
            line = np.append(point, resampled(np.array([self._start, point])))
            point = point if self._floor.cost(line).max() <= 1 else goal
        self._links = [link for link in self._links if abs(point - link.centre) <= link.length]
        return point

    def _keeping_right(self, goal: complex) -> complex:
        """Return `goal`, or a point to the right of it if straight lines to the goals conflict.

        All robots veer alike, and further for more conflicts, so a crowd forms a roundabout.
        """
        way, conflicts = goal - self._start, 0
        for mate in (r.beacon for r in self._regions if r.mobile and r.beacon):
            theirs = 0j if mate.goal is None else mate.goal - mate.tip
            if (shorter := min(abs(way), abs(theirs)) - tuned.CONFLICT_END) > 0:
                apart, closing = mate.tip - self._start, way / abs(way) - theirs / abs(theirs)
                nearest = (apart * closing.conjugate()).real / (abs(closing) ** 2 + 1e-9)
                miss = abs(apart - nearest * closing)
                conflicts += (
                    0 < nearest < shorter and miss < tuned.CONFLICT_MISS * self._rules.spacing
                )
        if not conflicts:
            return goal
        veer = min(conflicts * tuned.VEER[0], tuned.VEER[1])
        return self._start + cmath.rect(min(abs(way), tuned.HORIZON), cmath.phase(way) - veer)

    def _route_to(self, goal: complex) -> Array:
        start, regions = self._start, self._regions
        self.no_way = False
        if abs(goal - start) < 1e-6:
            return NO_POINTS
        solid = [r for r in regions if not r.mobile]
        standing = [r for r in regions if r.mobile and (_stands(r) or _confronts(r, start))]
        at_goal = [r for r in standing if abs(r.points[0] - goal) < r.radius + self._keep]
        others = [r for r in standing if not any(r is other for other in at_goal)]
        cost = self._costmap([*solid, *others], at_goal)
        share = tuned.LONGEST_LINE / abs(goal - start)
        line = resampled(np.array([start, goal if share >= 1 else start + share * (goal - start)]))
        short = len(line) * tuned.STEP < self._rules.spacing / 2
        if cost(line).max() <= (
            tuned.WALL_COSTS[0] + tuned.COMFORT_COST if short else tuned.SHORTCUT_COST
        ):
            return line[: round(2 * tuned.HORIZON / tuned.STEP)]
        way, found = self._search(goal, cost, tuned.DETOUR_CELLS if others else tuned.SEARCH_CELLS)
        if others and not found:
            cost = self._costmap(solid, standing)
            way, found = self._search(goal, cost, tuned.SEARCH_CELLS)
        self.no_way = not found
        return self._smoothed(way, cost)

    def _search(self, goal: complex, cost: Costmap, budget: int) -> tuple[list[complex], bool]:
        """Return a way to `goal`, or `HORIZON` nearer than ever; failing that, to the nearest cell.

        Each plan must beat the record, so a robot that has left a pocket does not turn back.
        """
        lengths, cell_size = self._floor.lengths_to(goal), abs(self._floor.cell)
        left = float(lengths(np.array([self._floor.nearest(self._start)]))[0])
        same = abs(goal - self._record[0]) < self._rules.spacing and self.mode is Mode.TO_GOAL
        self._record = goal, min(left, self._record[1]) if same else left
        search, nearest = Search(self._floor, self._start, cost, lengths), (left - cell_size, 0)
        for cell, _, remaining in islice(search.cells(), budget):
            if remaining <= 1.5 * cell_size:
                return [*search.way_to(cell), goal], True
            if remaining <= self._record[1] - tuned.HORIZON:
                return search.way_to(cell), True
            nearest = min(nearest, (remaining, cell))
        return search.way_to(nearest[1]), False

    def _route_to_refuge(self, goal: complex) -> Array:
        """Return a route to the nearest spot off the askers' routes, or else one past them."""
        askers = [r for r in self._regions if r.beacon and r.beacon.session in self.askers]
        solid = [r for r in self._regions if not r.mobile]
        mates = [r for r in self._regions if r.mobile and not any(r is a for a in askers)]
        radius = max(asker.radius - asker.lag for asker in askers) + self._keep
        tracks = np.concatenate([_track(asker) for asker in self.askers.values()])

        def clear(points: Array, spare: float = tuned.STEP) -> Array:
            return np.abs(points[:, None] - tracks).min(axis=1) >= radius + spare

        if clear(np.array([self._start]), spare=0.0).item():
            return NO_POINTS
        cost = self._costmap([*solid, *askers], mates)
        way, found = self._nearest(cost, clear)
        parked = [r for r in mates if r.beacon and r.beacon.still and not r.beacon.priority]
        if not (found and self._can_return(way[-1], goal, [*solid, *parked])):
            walls, cost = self._costmap(solid), self._costmap(solid, [*mates, *askers])
            from_here = self._floor.lengths_to(self._start)
            from_askers = [self._floor.lengths_to(asker.position) for asker in self.askers.values()]

            def passing_place(points: Array) -> Array:
                """Return whether each point has room to pass, and lies behind some asker."""
                rings = (points[:, None] + radius * _RING).ravel()

                def about_each(field: Field) -> Array:
                    return field(rings).reshape(len(points), len(_RING))

                wide = clear(points) & np.isfinite(about_each(walls)).all(axis=1)
                from_nearest_asker = np.hstack([*map(about_each, from_askers)]).min(axis=1)
                return wide & (from_nearest_asker < about_each(from_here).min(axis=1))

            way, _ = self._nearest(cost, passing_place)
            self.mode, self._refuge = Mode.ESCAPING, way[-1] if way else self._start
        return self._smoothed(way, cost)

    def _can_return(self, refuge: complex, goal: complex, solid: Sequence[Region]) -> bool:
        """Return whether the way from `refuge` to `goal` stays open once the askers have parked."""
        parking = [
            Region(np.array([asker.goal]), asker.radius)
            for asker in self.askers.values()
            if asker.has_slot and asker.goal is not None and not asker.priority
            if abs(_track(asker)[-1] - asker.goal) < tuned.STEP
        ]
        if not parking:
            return True
        cost = Costmap(self._floor, refuge, self._keep, (), [*solid, *parking])
        lengths = self._floor.lengths_to(goal)
        enough = max(lengths(np.array([refuge]))[0] - tuned.HORIZON / 2, self._rules.spacing / 2)
        cells = islice(Search(self._floor, refuge, cost, lengths).cells(), tuned.DETOUR_CELLS)
        return any(remaining <= enough for _, _, remaining in cells)

    def _nearest(self, cost: Costmap, suits: Field) -> tuple[list[complex], bool]:
        """Return the way to the nearest cell that `suits`; failing that, to the furthest.

        The robot's own cell is skipped. Its middle may suit though the robot's position does not,
        and the way to that cell is empty.
        """
        search, furthest = Search(self._floor, self._start, cost), 0
        cells = (cell for cell, _, _ in islice(search.cells(), 1, tuned.SEARCH_CELLS))
        while batch := list(islice(cells, _BATCH)):
            suitable = suits(np.array([search.point(cell) for cell in batch]))
            if suitable.any():
                return search.way_to(batch[suitable.argmax()]), True
            furthest = batch[-1]
        return search.way_to(furthest), False

    def _costmap(self, *regions: Sequence[Region]) -> Costmap:
        return Costmap(self._floor, self._start, self._keep, self._links, *regions)

    def _smoothed(self, way: list[complex], cost: Costmap) -> Array:
        return resampled(straightened(np.array([self._start, *way]), cost)) if way else NO_POINTS


def _stands(region: Region) -> bool:
    """Return whether a robot has reserved no way to go, or is about to be blocked."""
    return region.beacon is None or bool(region.beacon.blocked_by) or len(region.points) < 4


def _confronts(region: Region, position: complex) -> bool:
    """Return whether a moving robot is near `position` and heads towards it."""
    start, tip = region.points[0], region.points[-1]
    towards = (position - tip) / (tip - start + 1e-9)
    return abs(position - tip) < tuned.CONFRONT[0] and abs(cmath.phase(towards)) < tuned.CONFRONT[1]


def _track(beacon: Beacon) -> Array:
    """Return points along the way that a robot means to go."""
    return np.concatenate([[beacon.position], beacon.path[::-3][::-1], beacon.route])
