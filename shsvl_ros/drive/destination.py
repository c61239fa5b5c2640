"""Where a robot is bound: its own place if it can be had, and otherwise the next best spot."""

import math
from typing import NamedTuple

from shsvl_ros.drive.places import nearest_free
from shsvl_ros.drive.route import Route
from shsvl_ros.drive.rules import SLOP, STRAYED, DriveRules, berth, spacing
from shsvl_ros.drive.steering import Obstacle

_GOAL_PERIOD = 0.5
"""Least seconds between two goals, since each one makes Nav2 plan afresh."""
_SEARCH = 4
"""Times a route's patience, after which a robot among the dead stays until one of those moves."""


class _MakeDo(NamedTuple):
    """With robots standing at `walls` there was no way to `place`, and `spot` was the nearest."""

    place: complex
    spot: complex
    walls: list[complex]
    jammed: bool
    """Whether others were moving. It then only gives way until they have all come to rest."""


class Destination:
    """A goal that changes only when it has really moved, and the route there."""

    def __init__(self, rules: DriveRules) -> None:
        self._rules, self._berth = rules, berth(rules.drive)
        self.goal: complex | None = None
        self.displaced = 0.0
        """Metres from the robot's own place to the best spot."""
        self.reroute()
        self._goal_set = -math.inf
        self._routed_to = 0j
        self._make_do: _MakeDo | None = None
        self._stood: list[Obstacle] = []
        self._closest = (0j, math.inf)  # a place, and the nearest that the robot has come to it
        self._searched = 0.0  # seconds since then, on all routes

    def update(
        self, now: float, position: complex, place: complex, obstacles: list[Obstacle]
    ) -> complex:
        """Return the goal, given where the robot's place now is."""
        if self.goal is not None and now - self._goal_set < _GOAL_PERIOD:
            return self.goal
        spot = self._best_spot(position, place, obstacles)
        self.displaced = abs(spot - place)
        step = self._rules.drive.goal_step
        if self._make_do or spot == position:  # the old goal is out of reach, however near it is
            step = min(step, STRAYED)
        if self.goal is None or abs(spot - self.goal) > step:
            self.goal, self._goal_set = spot, now
        if abs(self.goal - self._routed_to) > 2 * SLOP:
            self._routed_to = self.goal
            self.reroute()
        return self.goal

    def way(
        self, position: complex, target: complex, obstacles: list[Obstacle], seconds: float
    ) -> complex | None:
        """Go on along the route. See `Route.way`."""
        self._searched += seconds
        return self.route.way(position, target, obstacles, seconds)

    def pause(self, seconds: float) -> None:
        """Take back the last `seconds`, in which the robot had a way and chose to wait."""
        self._searched -= seconds
        self.route.stalled = max(self.route.stalled - seconds, 0.0)

    def reroute(self) -> None:
        """Forget the way so far."""
        self.route: Route = _route_for(self._rules)

    def beside(self, goal: complex, obstacles: list[Obstacle]) -> complex:
        """Return `goal`, or a spot at which to wait while another robot is passing over it."""
        if all(o.still or abs(o.centre - goal) >= self._berth for o in obstacles):
            return goal
        near = [o for o in obstacles if abs(o.centre - goal) < 2 * spacing(self._rules.drive)]
        return self._free(goal, [(o.centre, self._berth) for o in near])

    def _free(self, place: complex, discs: list[tuple[complex, float]]) -> complex:
        if (building := self._rules.building) is None:
            return nearest_free(place, discs, SLOP)
        place = building.nearest(place)
        return nearest_free(place, discs, SLOP, lambda point: bool(building.room.at(point)))

    def _note_progress(self, position: complex, place: complex) -> None:
        (wanted, nearest), distance = self._closest, abs(place - position)
        if distance < nearest - SLOP or abs(place - wanted) >= self._berth:
            self._closest, self._searched = (place, distance), 0.0
        elif self._rules.building:  # where the way may well lead further off
            self._searched = min(self._searched, self.route.stalled)

    def _best_spot(self, position: complex, place: complex, obstacles: list[Obstacle]) -> complex:
        standing = [o for o in obstacles if o.still]
        among_dead, busy = any(o.doubt for o in standing), len(standing) < len(obstacles)
        self._note_progress(position, place)
        if among_dead and self._searched > _SEARCH * self.route.patience:
            # Robots that search stir each other's goals, and no single route is ever hopeless.
            self._make_do = _MakeDo(place, position, [o.centre for o in standing if o.doubt], False)
            self._searched = 0.0
        elif self.route.hopeless:
            walls = [o.centre for o in standing]
            self._make_do = _MakeDo(place, self.route.nearest, walls, busy and not among_dead)
            self.reroute()
        if self._make_do:
            wanted, spot, walls, jammed = self._make_do
            # It tries again when a wall means to move. Among the dead, whose doubt never clears,
            # those who are hemmed in would only wake each other for ever, so the wall must go.
            bricks = obstacles if among_dead else standing
            intact = all(any(abs(o.centre - wall) < SLOP for o in bricks) for wall in walls)
            if intact and abs(place - wanted) < self._berth and (busy or not jammed):
                return position if abs(spot - position) < SLOP else spot
            self._make_do = None
        if among_dead:  # two that each took the other's notice for room would both stay, for ever
            about_to_go = [o.centre for o in obstacles if not o.still]
            standing += [
                o for o in self._stood if any(abs(o.centre - at) < SLOP for at in about_to_go)
            ]
        self._stood = standing
        spot = self._free(place, [(o.centre, self._berth + o.doubt) for o in standing])
        # A robot that is already there has the better claim.
        return position if spot != place and abs(place - position) < SLOP else spot


def _route_for(rules: DriveRules) -> Route:
    if rules.building is None:
        return Route(rules)
    from shsvl_ros.drive.map_route import MapRoute  # only a robot with a map loads scipy

    return MapRoute(rules, rules.building)
