"""One robot's driving: from its pose, its estimate and the beacons to a command and a beacon."""

import math
from collections.abc import Collection, Iterator
from dataclasses import replace

import numpy as np

from shsvl_ros.common.activity import Activity
from shsvl_ros.common.wording import listed
from shsvl_ros.drive import parameters as tuned
from shsvl_ros.drive.agreement import Agreement
from shsvl_ros.drive.control.pursuit import pace, pursue
from shsvl_ros.drive.control.reservation import Reservation
from shsvl_ros.drive.control.safety import SafetyFilter
from shsvl_ros.drive.estimate import Estimate, Meeting
from shsvl_ros.drive.localization.belief import Belief
from shsvl_ros.drive.localization.constants import AT_REST
from shsvl_ros.drive.localization.diagnosis import STALE
from shsvl_ros.drive.localization.probe import Probe
from shsvl_ros.drive.neighbors.arrival import Arrival
from shsvl_ros.drive.neighbors.beacon import LAST_VERSION, NO_POINTS, Beacon, Claim, points_from
from shsvl_ros.drive.neighbors.connectivity import Connectivity, Link, first_taut, within_range
from shsvl_ros.drive.neighbors.quorum import Quorum
from shsvl_ros.drive.neighbors.table import NeighborTable, Region
from shsvl_ros.drive.neighbors.timer import BeaconTimer
from shsvl_ros.drive.parameters import DriveRules
from shsvl_ros.drive.planning.floor import floor_of
from shsvl_ros.drive.planning.obstacles import Obstacles
from shsvl_ros.drive.planning.places import Places
from shsvl_ros.drive.planning.planner import Planner
from shsvl_ros.drive.planning.target import target_regions
from shsvl_ros.drive.pose import Command
from shsvl_ros.drive.states import ACTIVITIES, State, Status, StatusMonitor

_NO_CLAIM = Claim()


class Navigator:
    """Runs the four stages of driving. `session` tells its beacons from any other process's."""

    def __init__(self, rules: DriveRules, session: int) -> None:
        self.session = session
        self.goal: complex | None = None
        """Where the robot means to park; None while it must not drive."""
        self.table = NeighborTable(rules, session)
        self.quorum = Quorum(rules, self.table)
        self.obstacles = Obstacles(rules)
        self.arrival, self._slots = Arrival(self.table), None
        if rules.slots:
            from shsvl_ros.drive.neighbors.slot_agreement import SlotAgreement  # It loads scipy.

            self._slots = SlotAgreement(rules, self.table, session)
        # All robots must lay out the same places, so only routes know what this one has scanned.
        self._rules, self._floor = rules, floor_of(rules)
        self._scanned_floor = floor_of(rules) if rules.drive.scans else self._floor
        self._connectivity = Connectivity(rules, self.table)
        self._begin_meeting()
        self._plan_due = self._chosen_at = self._commanded_at = -math.inf
        self._forget_plans()
        self._reservation = Reservation(rules)
        self._safety = SafetyFilter(rules, self._reservation)
        self._monitor, self._timer = StatusMonitor(), BeaconTimer(rules)
        self._belief: Belief | None = None
        self._drift_room = self._berth = 0.0
        self._missed_since: dict[str, float] = {}
        self._near_since, self._stalled_at = math.inf, complex(math.inf)
        self._goodbyes = 0  # The beacons that are left in which to say goodbye.

    @property
    def state(self) -> State:
        """What the robot is doing."""
        return self._monitor.status.state

    @property
    def activity(self) -> Activity:
        """The same in one word. A robot is `parked` only at its own place, once that is final."""
        if self._falls_short:
            return Activity.FAULT
        if self.arrival.digest:  # A robot that only sends goals has no state for this.
            return Activity.PARKED
        if self.state is State.LINKS_CHANGING and len(self._agreement.estimate.team) == 1:
            return Activity.WAITING  # It has nobody to agree with.
        provisional = self.state is State.PARKED and self._agreement.unsettled
        return Activity.AGREEING if provisional else ACTIVITIES[self.state]

    @property
    def early(self) -> bool:
        """Whether the robot may drive because the direction is clear, though `goal` is not yet."""
        return self._agreement.early

    @property
    def meeting(self) -> Meeting | None:
        """The meeting that the last step was for."""
        return self._agreement.estimate.meeting

    @property
    def slot(self) -> complex | None:
        """The robot's offset from the meeting point; None if it may park at any place."""
        return self._rules.slot

    @property
    def exhausted(self) -> bool:
        """Whether the session has used up its versions, so that a new one must begin."""
        return self._reservation.version > LAST_VERSION

    @property
    def at_rest(self) -> bool:
        """Whether the robot has nowhere to go, so that it needs fewer ticks."""
        return not (len(self._reservation.path) or len(self._planner.route))

    def idle_tick(self, now: float) -> float:
        """Return the seconds until a robot at rest needs its next step."""
        if now - self._commanded_at <= AT_REST + tuned.TICK:  # The pose check must see it stop.
            return tuned.TICK
        dormant = self.state is State.PARKED and self._timer.quiet
        return self._rules.dormant_tick if dormant else self._rules.idle_tick

    def step(
        self,
        now: float,
        belief: Belief,
        estimate: Estimate,
        probe: Probe | None = None,
        held: bool = False,
        absent: Collection[str] = (),
    ) -> tuple[Command, Beacon | None]:
        """Return the command, and a beacon if one is due. The `absent` robots have not joined."""
        rules, table, reservation = self._rules, self.table, self._reservation
        announced = self._news
        table.update(now, estimate.team)
        self._follow_meeting(estimate, belief, released=self.state is State.HELD and not held)
        self.quorum.update(now, estimate.team, absent)
        self._connectivity.update(now, belief.pose.position)
        self._agreement.update(now, estimate)
        self._belief = belief
        self._drift_room = min(rules.drift_room(belief.drift), self._places.spare)
        # A probe keeps no berth, because a blocked probe would leave the robot standing.
        self._berth = 0.0 if probe else self._places.berth - belief.spread
        reservation.follow(now, belief, self._safety.last.speed)
        target = target_regions(rules, self._filter)
        if self.obstacles.has_news:
            robots = table.regions(belief.pose.position, tuned.HORIZON) + target
            self.obstacles.update(now, belief, self._safety.last, robots)
            self._safety.scanned = self.obstacles.seen
        awaited = self._roll_call(now, absent)

        status, replan = self._reason_to_stop(now, belief, held), now >= self._plan_due
        if status:
            self.goal, self._plan_due = None, now
        else:
            if replan:
                self._choose_place(now, belief)
            status = self._reason_to_wait(awaited) or self._plan(now, belief, replan)

        wanted, regions = Command(), []
        if status is None or probe:
            reach = rules.keep + reservation.length + belief.spread + belief.uncertainty_radius
            regions = self._regions(belief.pose.position, reach + tuned.STEP)
        if status is None:
            status, wanted = self._drive(now, belief, regions)
        else:
            self._halt(now)
        if probe:
            reservation.grant(now, self.quorum.acknowledged(now)[0], regions)
            wanted = probe.command(
                now, belief.dead_reckoned, self._safety.free_room(belief, regions)
            )
        command = self._safety.apply(now, wanted, belief, regions + target)
        # The robot needs another route, but keeps its blocker and its askers.
        if self._safety.stalled and not probe:
            reservation.release(now, command.speed)
            self._planner.route, self._stalled_at = NO_POINTS, belief.pose.position
        self._monitor.enter(now, status, self._falls_short)
        self._commanded_at = now if any(command) else self._commanded_at
        self._judge_arrival(now, belief, replan)

        disagreeing = status.state in (State.DISAGREEING, State.SHARING_SLOTS)
        listening = bool(awaited or probe or estimate.suspects) or disagreeing
        calling, self._goodbyes = listening or reservation.moved or not self.at_rest, rules.repeats
        has_news = announced != self._news
        due = self._timer.due(now, needed=calling or has_news or table.called(now))
        return command, self._beacon(now, calling) if due else None

    def stand(self, now: float, state: State, belief: Belief | None) -> Beacon | None:
        """Stop, in place of a step. A robot that has been running says goodbye until it stands."""
        self._halt(now)
        self._safety.last, self.goal, self._falls_short = Command(), None, False
        self.arrival.withdraw()
        self._filter.update(now, Estimate())
        self._monitor.enter(now, Status(state))
        if belief:
            self._reservation.follow(now, belief, 0.0)
        if self._reservation.moving(now):
            self._goodbyes = self._rules.repeats
        if not (self._goodbyes and self._timer.due(now, needed=True)):
            return None
        self._goodbyes -= 1
        return self.goodbye(now)

    def goodbye(self, now: float) -> Beacon | None:
        """Return the beacon in which the robot leaves its team, if it has ever had a pose."""
        last = self._belief and self._beacon(now, calling=False)
        return last and last._replace(still=True, goodbye=True, mobile=False)

    def values(self, now: float) -> dict[str, str]:
        """Return the lines for the robot's diagnostics."""
        values = {"drive": self._monitor.status.text}
        if self._slots and not self._slots.awaited:
            slot = self._rules.slot
            values["slot"] = "none is left" if slot is None else f"{slot.real:g} {slot.imag:g}"
        if (metres := self._shortfall()) is not None:
            values["goal"] = f"{metres:.2f} m from its place, which is blocked"
        if silent := self.table.silent(now):
            values["position not heard"] = ", ".join(silent)
        if suspects := [n.name for n in self.table.running(now) if n.beacon.suspect]:
            values["position in doubt"] = ", ".join(suspects)
        if self._belief:
            values.update(self._belief.values())
        return values

    def complaints(self, now: float) -> Iterator[str]:
        """Say why the robot is not at its place and not on its way there, unless that is brief."""
        if (metres := self._shortfall()) is not None:
            target = "the meeting point" if self._rules.slot is None else "its slot"
            stops = f"it stops {metres:.1f} m from {target}"
            yield f"cannot get to its own place, which is blocked: {stops}"
        if self._filter.rough and self._lag() <= self._filter.near:
            doubt = "jitters" if self._rules.target_radius is None else "is too uncertain"
            yield f"cannot tell just where its place is, because the estimate {doubt}"
        elif self.state in (State.PARKED, State.GOALS_ONLY) and self._agreement.unsettled:
            silent = self._agreement.suspicion.anyone_missing
            cause = "a teammate has fallen silent" if silent else "the estimate is still on its way"
            yield f"its place is not final: {cause}"
        if complaint := self._monitor.complaint(now):
            yield complaint

    @property
    def _claim(self) -> Claim:
        return self._slots.claim if self._slots else _NO_CLAIM

    @property
    def _news(self) -> tuple[object, ...]:
        """What teammates should soon hear of, if it changes."""
        anchor, suspicion = self._agreement.anchor, self._agreement.suspicion
        return self.arrival.digest, self._claim, anchor.streamed, suspicion.missing

    def _follow_meeting(self, estimate: Estimate, belief: Belief, released: bool) -> None:
        """Plan afresh for a new meeting or new slots, and for a robot that was held until now."""
        outdated = estimate.meeting != self._agreement.estimate.meeting
        if outdated:
            self._begin_meeting()
        if slots := self._slots:
            claim = slots.claim
            slots.update(estimate, belief.pose.position)
            if (slots.claim, slots.slot) != (claim, self._rules.slot):
                self._rules, outdated = replace(self._rules, slot=slots.slot), True
        if outdated or released:
            self._forget_plans()

    def _begin_meeting(self) -> None:
        self._agreement = Agreement(self._rules, self.table, self._connectivity, self._floor)
        self._filter = self._agreement.filter

    def _forget_plans(self) -> None:
        self._places = Places(self._rules, self._floor)
        self._planner = Planner(self._rules, self._scanned_floor, self.session)
        self._arrived, self._falls_short, self._plan_due = False, False, -math.inf
        self._agreement.forget_answer()
        self.arrival.withdraw()

    def _judge_arrival(self, now: float, belief: Belief, replan: bool) -> None:
        """Tell `arrival` whether the robot is at its final place, as often as it plans."""
        if self.goal is None or self.state not in (State.PARKED, State.GOALS_ONLY):
            self._falls_short = False
            self.arrival.withdraw()
        elif replan:
            near = abs(self.goal - belief.pose.position) <= tuned.GOAL_TOLERANCE
            self._falls_short = self._shortfall() is not None
            there = (near or self.state is State.PARKED) and not self._agreement.unsettled
            there = there and not (self._falls_short or self._filter.velocity)
            noise = 2 * self._filter.deadband
            self.arrival.update(now, there, belief, self._agreement.estimate, noise)

    def _roll_call(self, now: float, absent: Collection[str]) -> list[str]:
        """Return the robots that have never been heard, each for `drive.roll_call` seconds."""
        names = (name for name in self.table.never_heard() if name not in absent)
        self._missed_since = {name: self._missed_since.get(name, now) for name in names}
        patience = self._rules.drive.roll_call
        return [name for name, since in self._missed_since.items() if now - since < patience]

    def _reason_to_stop(self, now: float, belief: Belief, held: bool) -> Status | None:
        estimate, table = self._agreement.estimate, self.table
        mates = [neighbor.beacon for neighbor in table.teammates()]
        undecided = self._slots.holds_up if self._slots else []
        position, under_way = belief.pose.position, self.goal is not None
        waits = not self._agreement.allows_driving(position, self._places.offset, under_way)
        conditions = (
            (State.HELD, held),
            (State.POSE_STALE, belief.suspicion == STALE),
            (State.POSE_IN_DOUBT, belief.suspicion),
            (State.NO_SCAN, self.obstacles.blind(now)),
            (State.DUPLICATE_NAME, table.has_duplicate(now)),
            (State.TARGET_LOST, estimate.lost),
            (State.NO_ESTIMATE, waits and estimate.point is None),
            (State.LATE_PACKETS, estimate.late_packets or any(b.late_packets for b in mates)),
            (State.SHARING_SLOTS, undecided),
            (State.LINKS_CHANGING, not estimate.from_stable_team),
            (State.STRUNG_OUT, self._filter.point is None),
            (State.ESTIMATE_MOVING, waits and self._agreement.moving),
            (State.DISAGREEING, waits),
            (State.FENCED, self.quorum.fenced),
        )
        state = next((state for state, holds in conditions if holds), None)
        if state is State.SHARING_SLOTS:
            return Status(state, listed(undecided))
        about = listed(self.quorum.missing) if state is State.FENCED else ""
        return None if state is None else Status(state, about)

    def _choose_place(self, now: float, belief: Belief) -> None:
        assert self._filter.point is not None
        table = self.table
        immobile = [
            r
            for r in table.immobile_regions()
            if not r.beacon
            or r.beacon.still
            or not table.is_running(now, table.neighbors[r.beacon.session])
        ]
        self._floor.set_immobile(immobile)
        self._scanned_floor.set_immobile(immobile + self.obstacles.lasting)
        mates, tip, name = table.mobile_teammates(), self._reservation.tip, self._rules.name
        own = Beacon(0, tip, name=name, session=self.session, blocked_by=self._planner.blocked_by)
        obstacles, no_way = self.obstacles.lasting, self._planner.no_way
        moving = bool(self._filter.velocity)
        aim, deadband = self._filter.aim, 0.0 if moving else self._filter.deviation
        self._places.update(aim, own, mates, obstacles, no_way, belief.drift, deadband, moving)
        period = tuned.FOLLOWING_REPLAN if moving else tuned.REPLAN
        self.goal, self._chosen_at, self._plan_due = self._places.goal, now, now + period - 1e-6

    def _reason_to_wait(self, awaited: list[str]) -> Status | None:
        if self.goal is None:
            return Status(State.NO_PLACE)
        if not self._rules.drive.steer:
            return Status(State.GOALS_ONLY)
        return Status(State.ROLL_CALL, awaited[0]) if awaited else None

    def _plan(self, now: float, belief: Belief, replan: bool) -> Status | None:
        """Bring the route up to date, and return `PARKED` if the robot has nowhere to go."""
        planner, position = self._planner, belief.pose.position
        assert self.goal is not None
        arrived = self._has_arrived(now, abs(self.goal - position), belief.spread)
        if replan:
            if arrived and not (planner.askers or self.table.is_asked_to_give_way()):
                planner.reset()
            else:
                self._find_route(now, belief, self.goal, arrived)
            self._note_progress(now, position)
        return Status(State.PARKED) if arrived and not planner.askers else None

    def _find_route(self, now: float, belief: Belief, goal: complex, arrived: bool) -> None:
        planner, reservation, position = self._planner, self._reservation, belief.pose.position
        parked = self.state is State.PARKED and (arrived or planner.no_way)
        standing = parked or self.state in (State.AT_RANGE, State.YIELDING)
        resting = standing and not (len(reservation.path) or planner.blocker)
        around, links = self._regions(position, 2 * tuned.HORIZON), self._links(now)
        around += target_regions(self._rules, self._filter, passing=position)
        planner.plan(reservation.tip, resting, goal, arrived, around, links, belief.spread)
        brief = len(planner.route) * tuned.STEP < tuned.SHORTEST_ROUTE
        if self._filter.velocity and brief and len(reservation.path):
            planner.route = NO_POINTS
        elif self._filter.deviation and reservation.bend_to(planner.route) > tuned.KINK:
            reservation.release(now, self._safety.last.speed)  # The place has changed course.
            planner.plan(position, resting, goal, arrived, around, links, belief.spread)
        if not len(reservation.path):
            planner.leave_wall()

    def _note_progress(self, now: float, position: complex) -> None:
        if self._filter.deviation or self.early:
            self._monitor.note_lag(now, self._lag(), self._filter.near)
        else:
            place = (self._places.centre or 0j) + (self._rules.slot or 0j)
            left = self._floor.distance(position, place)
            self._monitor.note_distance(now, place, left, self._rules.spacing)

    def _lag(self) -> float:
        """Return the way to where the robot's place is now, which its goal may be ahead of."""
        if self.goal is None or self._belief is None:
            return math.inf
        place = self.goal - tuned.LEAD * self._filter.velocity
        return self._floor.distance(self._belief.pose.position, place)

    def _regions(self, position: complex, reach: float) -> list[Region]:
        """Return what to keep clear of. This robot's drift widens the others, and no obstacle."""
        robots = self.table.regions(position, reach, self._drift_room, self._berth)
        return robots + self.obstacles.lasting

    def _links(self, now: float) -> list[Link]:
        position, at_limit = self._reservation.position, self.state is State.AT_RANGE
        stuck = self._connectivity.is_stuck(now, position, at_limit)
        return self._connectivity.links(position, self._reservation.length, stuck)

    def _drive(self, now: float, belief: Belief, regions: list[Region]) -> tuple[Status, Command]:
        """Reserve and follow the route, and return the state and the command that is wanted."""
        planner, reservation, links = self._planner, self._reservation, self._links(now)
        goal = self.goal
        assert goal is not None
        reservation.pace = math.inf
        if (velocity := self._filter.velocity) and not planner.askers:
            moved_on = goal + velocity * (now - self._chosen_at)
            reservation.pace = pace(velocity, moved_on - belief.pose.position)
        route = within_range(planner.route, links)
        at_range = None if len(route) else first_taut(links, points_from(goal, planner.route))
        planner.route = planner.route[reservation.extend(route, regions) :]
        acknowledged, laggard = self.quorum.acknowledged(now)
        if len(withdrawn := reservation.grant(now, acknowledged, regions)):
            planner.route = np.concatenate([withdrawn, planner.route])
        if reservation.used_up and abs(reservation.tip - goal) > 1e-6:
            reservation.release(now, self._safety.last.speed)
        wanted = Command()
        if len(path := reservation.path):
            stalled = abs(belief.pose.position - self._stalled_at) < tuned.STEP / 2
            granted, last = len(reservation.granted), self._safety.last
            speed, turn = pursue(self._rules, belief, path, granted, last, stalled)
            wanted = Command(min(speed, reservation.pace), turn)
        return self._status_en_route(now, laggard, at_range), wanted

    def _status_en_route(self, now: float, laggard: str, at_range: str | None) -> Status:
        planner, reservation = self._planner, self._reservation
        if planner.askers:
            return Status(State.YIELDING, listed([b.name for b in planner.askers.values()]))
        if len(reservation.granted) >= min(len(reservation.path), 2) > 0:
            return Status(State.DRIVING)
        if len(reservation.path):
            return self._why_unacknowledged(now, laggard)
        if at_range:
            return Status(State.AT_RANGE, at_range)
        if planner.no_way and not len(planner.route):
            return Status(State.PARKED)
        blocker, goal = planner.blocker, self.goal or 0j
        taken = blocker and abs(blocker.position - goal) < self._rules.spacing / 2
        return Status(State.PLACE_TAKEN if taken else State.HEMMED_IN)

    def _why_unacknowledged(self, now: float, laggard: str) -> Status:
        silent = self.table.silent(now)
        if silent and self._agreement.estimate.team <= {self._rules.name, *silent}:
            return Status(State.DEAF)
        return Status(State.UNHEARD, laggard) if laggard in silent else Status(State.RESERVING)

    def _has_arrived(self, now: float, distance: float, spread: float) -> bool:
        if self._filter.velocity:  # Once its place stops, a robot that is near parks at once.
            self._near_since = -math.inf
            return False
        slack = self._filter.deadband
        if self._near_since == -math.inf and self._rules.target_radius is not None:
            slack = math.hypot(slack, tuned.OVERSHOOT)  # Noise and overshoot are independent.
        near = distance <= tuned.STRAYED + 2 * spread + slack
        self._near_since = min(self._near_since, now) if near else math.inf
        exact = distance <= tuned.ARRIVED + (spread + self._filter.deviation) / 3
        lingered = now - self._near_since > tuned.PARKING_PATIENCE
        self._arrived = near and (self._arrived or exact or lingered)
        return self._arrived

    def _halt(self, now: float) -> None:
        reservation, speed = self._reservation, self._safety.last.speed
        if self._belief and self._belief.suspicion:  # The robot may be heading off its path.
            reservation.release(now, speed)
        else:
            reservation.brake(now, speed)
        self._planner.reset()

    def _shortfall(self) -> float | None:
        """Return how far the robot stops from the meeting point or its slot, if that is too far."""
        point, belief = self._filter.point, self._belief
        if point is None or belief is None or self.state not in (State.PARKED, State.GOALS_ONLY):
            return None
        there = self.goal if self._arrived or self.state is State.GOALS_ONLY else None
        position = belief.pose.position if there is None else there
        return self._places.shortfall(self._filter.aim, position, 2 * self._filter.deadband)

    def _beacon(self, now: float, calling: bool) -> Beacon:
        rules, table, quorum, planner = self._rules, self.table, self.quorum, self._planner
        reservation, belief = self._reservation, self._belief
        margin = reservation.announce(now, self._drift_room)
        roams = self.state is State.HELD or self.meeting is not None
        return Beacon(
            robot=rules.index,
            position=reservation.position,
            speed=rules.top_speed,
            still=self.at_rest,
            calling=calling,
            name=rules.name,
            session=self.session,
            version=reservation.version,
            radius=rules.drive.radius,
            margin=margin,
            range=self._connectivity.furthest,
            digests=rules.digests,
            epoch=quorum.epoch,
            members=quorum.digest,
            blocked_by=planner.blocked_by,
            asking=planner.asking,
            priority=planner.priority,
            drift=self._places.drift,
            arrival=self.arrival.digest,
            claim=self._claim,
            goal=self._places.goal,
            centre=self._places.centre,
            estimate=self._agreement.estimate.point,
            path=reservation.path,
            route=planner.route[: round(tuned.HORIZON / tuned.STEP)][::-3][::-1],
            versions=table.versions(),
            relayed=table.relays(now),
            quiet=self._timer.quiet,
            mobile=self._monitor.mobile(now),
            has_slot=rules.slot is not None or self._places.displaced,
            suspect=bool(belief and belief.suspicion),
            maybe_at_start=rules.drive.steer and not (roams or (belief and belief.proven)),
            late_packets=self._agreement.estimate.late_packets,
            strung_out=self._connectivity.out_of_range,
            lagging=table.lagging(now),
            fenced=quorum.fenced,
            streamed=self._agreement.anchor.streamed,
            misses_teammate=self._agreement.suspicion.missing,
        )
