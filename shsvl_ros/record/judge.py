"""Whether the robots have met, judged from the scenario and their true positions alone.

Each live robot has a *target*: the central optimum, or its slot about that in a formation. It also
has an *allowance*, the path length from the target within which it has arrived. The robots have
*met* while they form one team, are at rest, and are each within their allowance. Robots that
follow a moving target have its true position as their optimum, and need not be at rest.

A robot is *wrong while ok* if it has no complaint, is outside its allowance, and either says that
it has parked or has long made no progress. It is also wrong if it says `met` while its team has
not. Beyond that, its word counts only for the moment at which a call to meet reached it.
"""

import cmath
import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from shsvl_ros.common.arrays import Array
from shsvl_ros.record.claims import REPORT_DELAY, Report, Tracks
from shsvl_ros.record.contacts import Contacts
from shsvl_ros.record.optimum import FOLLOWING_ALLOWANCE, CentralOptimum
from shsvl_ros.record.target import Target
from shsvl_ros.scenario.model import Scenario

PERIOD = 0.5
"""Seconds between two judgements. Each may search the map, so not every observation is judged."""
_SLOT_ALLOWANCE, _UNSTEERED_SLOT_ALLOWANCE = 0.15, 0.35
"""The allowance about a slot, in metres, for robots that steer themselves and for those that do
not. By default Nav2 stops up to 0.25 m from its goal."""
_FOLLOWING_GAP = 0.5
"""Metres between followers that have no slots. They may stand in half a circle about the target."""
_MARGIN, _FACTOR = 1.0, 1.35
"""Without slots, allowance = max(r + margin in metres, factor × r) for a packing of radius r."""
_REST_TIME = 0.5
"""Seconds for which a robot must keep its position to be at rest."""
_STILL, _STILL_AS_REPORTED = 0.02, 0.15
"""Metres that a position may vary at rest: a true position, and a reported one, which has noise."""
_GRACE, _GRACE_ROUNDS = 5.0, 50
"""Seconds and rounds. A robot may wrongly report `parked` for the longer of the two, since news of
a changed optimum takes time to reach it."""
_STALL_TIMEOUT = 30.0
"""Seconds without progress after which a robot must complain, on a network with no delay."""
_RESUME_TIME = 10.0
"""The least seconds that a robot has to set off again once its complaint is over."""
_MIN_PROGRESS = 0.1
"""Metres by which a robot must shorten its best path so far for that to count as progress."""
_RETREAT, _RETURN_SPEED = 1.5, 0.02
"""Metres and m/s. A robot that has retreated this far, and approaches again at this speed, is
returning and has not stalled."""
_NEW_TARGET = 0.3
"""Metres that a target must move to count as another one."""


class Standing(NamedTuple):
    """One robot's position relative to its target. Lengths are in metres."""

    target: complex
    distance: float
    """The length of the shortest path from the robot to its target."""
    packing: float
    """The radius of the tightest packing about the target; 0 for a slot."""
    allowance: float
    at_rest: bool
    slot: complex | None = None
    """Its offset from the meeting point, in a formation."""

    @property
    def there(self) -> bool:
        """Whether the robot is within its allowance."""
        return self.distance <= self.allowance


class Judge:
    """Scores a run from positions that it gets at 10 Hz or more. Robots are given by number.

    A simulator that checks for contacts more often passes its own `contacts`. `true_poses` is
    false if the positions are only those that the robots report.
    """

    def __init__(
        self, scenario: Scenario, contacts: Contacts | None = None, true_poses: bool = True
    ) -> None:
        self._obstacles = scenario.simulator.obstacles if true_poses else ()
        self.contacts = contacts or Contacts(scenario.radii, scenario.building, self._obstacles)
        self.true_poses = true_poses
        self.delay = scenario.network.longest_delay
        """The network's longest delay, in seconds. It may be reassigned."""
        self.met: bool | None = None
        """Whether the robots have met; None until there is a position."""
        self.one_team = False
        """Whether the live robots are strongly connected."""
        self.standings: dict[int, Standing] = {}
        """Where each live robot stands, with respect to the optimum of all that are alive."""
        self.wrong: dict[int, str] = {}
        """For each robot that was ever wrong while ok, the first such occasion in words."""
        self.last_motion = 0.0
        """When a live robot last moved, in seconds."""
        self._scenario, self._optimum = scenario, CentralOptimum(scenario)
        self._optimum.share_slots()
        self._tracks, self._anchorings = Tracks(), dict[int, tuple[str, complex]]()
        self._team_met_at: dict[int, float] = {}  # When each robot's own team last stood together.
        self._gathered: list[tuple[list[int], float]] = []  # Teams that were just seen together.
        self._watches_contacts = contacts is None
        self._now, self._judged = 0.0, -math.inf
        self._positions: Mapping[int, complex] = {}
        self._alive: Collection[int] = ()
        self._rest_points: dict[int, tuple[complex, float]] = {}
        self._targets: dict[object, Target] = {}
        self._old_targets: dict[object, Target] = {}
        self._progress: dict[int, _Progress] = {}
        self._gathered_since: float | None = None

    @property
    def spread(self) -> float | None:
        """The longest path from a live robot to its target, in metres."""
        return max((one.distance for one in self.standings.values()), default=None)

    @property
    def excess(self) -> float | None:
        """The most by which a robot is further out than the tightest packing needs, in metres."""
        return max((one.distance - one.packing for one in self.standings.values()), default=None)

    @property
    def time_to_meet(self) -> float | None:
        """The time since which the robots have been at rest within their allowances, in seconds."""
        if not self.met or self._gathered_since is None:
            return None
        return max(self._gathered_since, 0.0 if self._scenario.tracking else self.last_motion)

    @property
    def round_time(self) -> float:
        """The seconds that a round takes, which the delay stretches."""
        return max(1 / self._scenario.algorithm.rate, self.delay)

    def follow(self, scenario: Scenario) -> None:
        """Take in the robots that have joined an open roster."""
        self._scenario, self.contacts.radii = scenario, scenario.radii
        self._optimum.follow(scenario)

    def revise(self, robot: int, weight: float | None, anchor: Sequence[float] | None) -> None:
        """Note a weight or an anchor that the user has given to a running robot."""
        _, at = self._anchorings.get(robot, ("", complex(math.nan)))
        from_pose = self._scenario.reanchor or list(anchor or ()) == [at.real, at.imag]
        self._optimum.revise(robot, weight, None if from_pose else anchor)

    def locate_target(self, position: complex) -> None:
        """Note the true position of the target that the robots follow."""
        self._optimum.locate_target(position)

    def due(self, now: float) -> bool:
        """Return whether `observe` would judge at `now`, and so has a use for reports."""
        return now - self._judged >= PERIOD - 1e-6

    def observe(
        self,
        now: float,
        positions: Mapping[int, complex],
        alive: Collection[int],
        reports: Mapping[int, Report] | None = None,
    ) -> None:
        """Take the position of every body, dead or alive, and judge if that is due."""
        self._now, self._positions, self._alive = now, positions, alive
        if self._watches_contacts:
            # A real robot that no longer reports may have been carried away.
            known = (i for i in positions if self.true_poses or i in alive)
            self.contacts.look({i: positions[i] for i in known})
        still = _STILL if self.true_poses else _STILL_AS_REPORTED
        for i, at in positions.items():
            if i not in self._rest_points:
                self._rest_points[i] = at, now
                if self._scenario.robots[i].awaits_pose:
                    self._optimum.revise(i, None, (at.real, at.imag))
            elif abs(at - self._rest_points[i][0]) > still:
                self._rest_points[i] = at, now
                self.last_motion = now if i in alive else self.last_motion
        if self.true_poses:
            self._tracks.add(now, positions)
        if self.due(now):
            self._follow_meetings(reports or {})
            seconds, self._judged = min(now - self._judged, 2 * PERIOD), now
            self._audit(self._assess(), reports or {}, seconds)

    def conclude(self) -> None:
        """Bring `met` and the standings up to the last observation."""
        if self._now > self._judged:
            self._assess()

    def _follow_meetings(self, reports: Mapping[int, Report]) -> None:
        """Anchor each robot that has been called to a new meeting where it truly stood."""
        self._optimum.advance(self._now)  # An earlier event must not move that anchor again.
        for i, report in reports.items():
            if report.anchoring and report.anchoring != self._anchorings.get(i):
                self._anchorings[i] = report.anchoring
                anchor = self._tracks.checked(i, report.anchoring[1])
                for event in self._scenario.events:  # One may have moved it just after the call.
                    lately = i in event.robots and 0 <= self._now - event.at <= REPORT_DELAY
                    if lately and event.anchor and complex(*event.anchor) == report.anchor:
                        anchor = complex(*event.anchor)
                self._optimum.anchor_for_meeting(i, anchor)

    def _assess(self) -> dict[int, Standing]:
        """Judge the meeting, and return where each robot stands with respect to its own team."""
        optimum, positions = self._optimum, self._positions
        if not positions or (self._scenario.tracking and optimum.target is None):
            return {}
        for i, at in positions.items():
            optimum.locate(self._scenario.robots[i].name, at)
        optimum.advance(self._now)
        alive = sorted(set(self._alive) - optimum.absent)
        for i in positions if self._scenario.reanchor else ():
            optimum.revise(i, None, (positions[i].real, positions[i].imag))
        optima, teams = optimum.optima(alive), dict[int, list[int]]()
        for i in sorted(optima):
            teams.setdefault(id(optima[i]), []).append(i)  # Teammates share one array.
        self._old_targets, self._targets = self._targets, {}
        own: dict[int, Standing] = {}
        for team in teams.values():
            own |= self._standings_of(team, optima[team[0]])
        self._note_meetings(
            [t for t in teams.values() if all(i in own and own[i].there for i in t)]
        )
        self.one_team = [*teams.values()] == [alive]
        if self.one_team:
            self.standings = own
        else:
            whole = optimum.of_all(alive)
            self.standings = {} if whole is None else self._standings_of(alive, whole)
        if not (self.one_team and all(i in own and own[i].there for i in alive)):
            self._gathered_since = None
        elif self._gathered_since is None:
            self._gathered_since = self._now
        self.met = self._gathered_since is not None and all(one.at_rest for one in own.values())
        return own

    def _note_meetings(self, gathered: Sequence[list[int]]) -> None:
        """Note when each team last stood together. The `gathered` are now within their allowances.

        Rest shows only in hindsight, by when a team may have merged with another. So the teams of
        the last judgement count too, if they have not moved since.
        """
        before, self._gathered = self._gathered, [(team, self._now) for team in gathered]
        for team, seen in before + self._gathered:
            if all(self._rests(i) and self._rest_points[i][1] <= seen for i in team):
                self._team_met_at |= dict.fromkeys(team, seen)

    def _standings_of(self, team: Sequence[int], optimum: Array) -> dict[int, Standing]:
        """Return the standing of each robot of `team` whose position is known."""
        scenario, positions = self._scenario, self._positions
        drive, offsets = scenario.largest, self._optimum.slots_of(tuple(team))
        point, members = complex(*optimum), frozenset(team)
        slots = {i: point + offset for i, offset in offsets.items()}
        places = {
            i: (self._target((members, i), at), 0.0, self._slot_allowance(i))
            for i, at in slots.items()
        }
        if loose := members - slots.keys():
            target = self._target(members, point)
            obstacles = [at for i, at in positions.items() if i not in members] + [*slots.values()]
            obstacles += self._simulated_obstacles()
            spacing = 2 * drive.radius + drive.clearance
            radius = target.packing(len(loose), spacing, obstacles)
            if scenario.tracking:
                half_circle = len(loose) * (spacing + _FOLLOWING_GAP) / math.pi
                radius = max(
                    radius, half_circle, scenario.tracking.radius + spacing + _FOLLOWING_GAP
                )
            allowance = max(radius + _MARGIN, _FACTOR * radius)
            places |= dict.fromkeys(sorted(loose), (target, radius, allowance))
        return {
            i: Standing(
                goal.point, goal.way(positions[i]), packing, most, self._rests(i), offsets.get(i)
            )
            for i, (goal, packing, most) in places.items()
            if i in positions
        }

    def _slot_allowance(self, robot: int) -> float:
        if self._scenario.tracking:
            return FOLLOWING_ALLOWANCE
        return _SLOT_ALLOWANCE if self._scenario.drives[robot].steer else _UNSTEERED_SLOT_ALLOWANCE

    def _simulated_obstacles(self) -> list[complex]:
        """Return points at which robots would cover the simulator's obstacles."""
        own, points = self._scenario.largest.radius, []
        for x, y, radius in self._obstacles:
            rim = (cmath.rect(radius - own, k * math.tau / 8) for k in range(8 * (radius > own)))
            points += [complex(x, y) + offset for offset in (0, *rim)]
        return points

    def _rests(self, robot: int) -> bool:
        still_for = self._now - self._rest_points[robot][1]
        return bool(self._scenario.tracking) or still_for >= _REST_TIME - 1e-6

    def _target(self, key: object, point: complex) -> Target:
        """Return a target at `point`, or the last one of that `key` if it is near enough.

        Under `reanchor` the optimum moves with every pose. While robots drive, a stale target saves
        a search of the map. At rest, only a reported pose's noise is ignored.
        """
        scenario, slack = self._scenario, 0.0
        if scenario.reanchor and self._now - self.last_motion < _REST_TIME - 1e-6:
            slack = _NEW_TARGET
        elif scenario.reanchor and not self.true_poses:
            slack = _STILL
        target = self._old_targets.get(key)
        if target is None or abs(target.point - point) > slack:
            target = Target(point, scenario.building)
        self._targets[key] = target
        return target

    def _audit(
        self, standings: Mapping[int, Standing], reports: Mapping[int, Report], seconds: float
    ) -> None:
        """Compare what each robot has said for the last `seconds` with where it stands."""
        grace = max(_GRACE, _GRACE_ROUNDS * self.round_time)
        before, self._progress = self._progress, {}
        for i, standing in standings.items():
            apart_for = self._now - self._team_met_at.get(i, -math.inf)
            if i in reports and reports[i].met and apart_for > grace + 1e-6:
                self.wrong.setdefault(
                    i, f"at {self._now:.1f} s it said `met`, and its team had not"
                )
            if standing.there or i not in reports or reports[i].drive == "held":
                continue
            if self._scenario.tracking:  # A follower must gain on its target, however that moves.
                standing = standing._replace(target=0j)
            progress = self._progress[i] = before.get(i) or _Progress(standing, standing.distance)
            progress.follow(standing, reports[i], seconds, grace)
            if i not in self.wrong and (fault := progress.fault):
                goal = "the meeting point" if standing.slot is None else "its slot"
                where = f"{standing.distance:.2f} m from {goal}"
                self.wrong[i] = f"at {self._now:.1f} s it {fault}, {where}, and had no complaint"


@dataclass
class _Progress:
    """One robot's progress since it was last within its allowance. Times are in seconds."""

    best: Standing
    """The robot's standing when it last made progress."""
    distance: float
    """The length of its path to the target at the last judgement, in metres."""
    parked: float = -math.inf
    """For how long it has reported `parked` without a break or a complaint; otherwise -inf."""
    stalled: float = 0.0
    """For how long it has made no progress with no complaint."""
    grace: float = 0.0
    """The longest grace period that has applied since it last made progress."""

    def follow(self, standing: Standing, report: Report, seconds: float, grace: float) -> None:
        """Update the timers for the `seconds` since the last judgement.

        A robot may have to retreat, so the way back does not count as a stall. Nor does time
        with a complaint.
        """
        self.grace = max(self.grace, grace)
        claims = report.ok and report.drive == "parked"
        self.parked = max(self.parked + seconds, 0.0) if claims else -math.inf
        retreated = standing.distance > self.best.distance + _RETREAT
        returning = retreated and self.distance - standing.distance > _RETURN_SPEED * seconds
        self.distance = standing.distance
        moved = abs(standing.target - self.best.target) > _NEW_TARGET
        if moved or standing.distance < self.best.distance - _MIN_PROGRESS:
            self.best, self.stalled, self.grace = standing, 0.0, grace
        elif not report.ok:
            self.stalled = min(self.stalled, _STALL_TIMEOUT - _RESUME_TIME)
        elif not returning:
            self.stalled += seconds

    @property
    def fault(self) -> str | None:
        """What the robot has done wrong, if anything."""
        if self.parked >= self.grace - 1e-6:
            return "said that it had parked"
        if self.stalled > _STALL_TIMEOUT + self.grace - _GRACE + 1e-6:
            return f"had made no progress for {self.stalled:.0f} s"
        return None
