"""One robot's driving, from its pose, the beacons and its estimate to a command and a beacon."""

import math
from collections.abc import Iterator

from shsvl_ros.core.wording import listed
from shsvl_ros.drive.aim import Aim
from shsvl_ros.drive.announcer import Announcer
from shsvl_ros.drive.beacon import Beacon
from shsvl_ros.drive.claim import Claim
from shsvl_ros.drive.crowd import Crowd, Survey
from shsvl_ros.drive.destination import Destination
from shsvl_ros.drive.pose import Command
from shsvl_ros.drive.pose_guard import Belief
from shsvl_ros.drive.probe import Probe
from shsvl_ros.drive.rules import SLOP, STRAYED, TICK, DriveRules
from shsvl_ros.drive.steadiness import Steadiness
from shsvl_ros.drive.steering import Obstacle, room_ahead, steer
from shsvl_ros.drive.tether import Tether

DRIVING, PARKED, HELD, GOALS_ONLY = "driving", "parked", "held", "sending goals only"

_ARRIVED = 0.01
"""A robot stops this near its goal, or within `STRAYED` once it has tried for `_NUDGING` s."""
_NUDGING = 3.0
_UNSETTLED = 0.2
"""Metres that an estimate may have yet to go, while a robot that has parked is well."""
_UNPROVEN_SPEED = 0.2
_LASTING, _LASTING_IN_TURN = 5.0, 20.0
"""Seconds after which one reason to stand, or several in turn, make a complaint."""


class Pilot:
    """Takes its robot to its parking place. `state` says how that is going, in words."""

    def __init__(self, rules: DriveRules, session: int) -> None:
        self._rules, self.session = rules, session
        self.crowd = Crowd(rules, session)
        self.state = "stopped: no odometry"
        self.has_goal = False
        """Whether `goal` is to be driven to now."""
        self.claim = Claim(rules)
        self._remaining = 0.0
        self._announcer, self._tether = Announcer(rules), Tether(rules)
        self._steadiness = Steadiness(rules.drive.max_speed)
        self._destination = Destination(rules)
        self._indoors = None
        if rules.building:
            from shsvl_ros.drive.indoors import Indoors  # only a robot with a map loads scipy

            self._indoors = Indoors(rules, rules.building)
        self._command = Command()
        self._last: tuple[float, complex] | None = None  # when, and where the robot was
        self._roll_call_ends = math.inf
        self._arrived = False
        self._state_since = self._well_until = math.inf

    @property
    def goal(self) -> complex | None:
        """Where the robot means to park, or None before its first trusted estimate."""
        return self._destination.goal

    @property
    def at_rest(self) -> bool:
        """Whether it has promised to stand."""
        return self._announcer.still

    def status(self, now: float) -> dict[str, str]:
        """Return lines for the robot's diagnostics."""
        status = {"drive": self.state}
        if self._destination.displaced > SLOP:
            status["goal"] = f"{self._destination.displaced:.2f} m from its place, which is blocked"
        if silent := self.crowd.survey(now).silent:
            status["position not heard"] = ", ".join(silent)
        if suspects := self.crowd.suspects(now):
            status["position in doubt"] = ", ".join(suspects)
        return status

    def complaints(self, now: float) -> Iterator[str]:
        """Say why the robot is not at its place and not on its way there, unless that is brief."""
        if self.state in (PARKED, GOALS_ONLY) and self._destination.displaced > SLOP:
            yield "cannot get to its own place, which is blocked"
        if self.state in (PARKED, GOALS_ONLY) and self._remaining > _UNSETTLED:
            yield "its place is not final: the estimate is still on its way"
        if self.state == DRIVING and self._destination.route.stalled > _LASTING_IN_TURN:
            yield "finds no way to its place, and is still looking for one"
        lasting = now - self._state_since >= _LASTING or now - self._well_until >= _LASTING_IN_TURN
        lasting |= bool(self.crowd.survey(now).late)  # which comes and goes near the limit
        if lasting and self.state not in (DRIVING, PARKED, HELD, GOALS_ONLY):
            yield f"cannot drive: {self.state.partition(': ')[2]}"

    def stand(self, now: float, state: str) -> None:
        """Stop the wheels and send no beacon, in place of a step."""
        self._say(now, state)
        self._command, self._last, self.has_goal = Command(), None, False
        self._steadiness.judge(now, None)
        self._announcer.start_over()

    def step(
        self, now: float, belief: Belief, aim: Aim, probe: Probe | None = None, held: bool = False
    ) -> tuple[Command, Beacon | None]:
        """Return the command for now, and a beacon if one is due."""
        position = belief.pose.position
        seconds, speed = self._track(now, position)
        if self.crowd.expect(aim.team):
            self._roll_call_ends = now + self._rules.drive.roll_call
        survey = self.crowd.survey(now)
        strained = not (aim.team.isdisjoint(survey.silent) or self._roll_call(now, survey))
        self._tether.watch(now, position, survey.heard, strained)
        point = self._tether.rendezvous(aim.point, aim.remaining)
        steady = self._steadiness.judge(now, point)
        last, self._command = self._command, Command()
        target, state = None, HELD if held else self._reason_to_stop(belief, aim, survey, steady)
        if len(aim.team) < 2:
            self.claim.give_up()
        elif state is None and point is not None:
            self.claim.update(now, position - point, aim.claims)
        self.has_goal, self._remaining = False, aim.at_worst
        if state is None and point is not None and (place := self._place(point)) is not None:
            self.has_goal = True
            goal = self._destination.update(now, position, place, survey.obstacles)
            target, state = self._choose_target(belief, goal, survey.obstacles)
        elif state is None:
            state = "waiting: has no place yet"

        informed = survey.latency is not None or not self._rules.has_company
        self._announcer.watch(now, position, belief.spread, target is not None and informed)
        if probe:
            if not probe.run or (informed and not (survey.untimed or survey.twin)):
                room = self._room(belief, survey.obstacles)
                self._command = probe.command(now, belief.witness, room)
        elif target is not None:
            if reason := self._reason_to_wait(now, survey):
                state = f"waiting: {reason}"
            else:
                state = self._drive(belief, target, survey, last, seconds)
        self._say(now, state or DRIVING)
        needs_news = (target is not None or probe is not None) and (not informed or survey.untimed)
        speed = max(speed, last.speed, self._command.speed)
        return self._command, self._beacon(now, belief, aim, survey, speed, bool(needs_news))

    def _place(self, point: complex) -> complex | None:
        if self.claim.place is None:
            return None
        return self._indoors.place(point, self.claim) if self._indoors else point + self.claim.place

    def _say(self, now: float, state: str) -> None:
        if state != self.state or self._state_since > now:
            self.state, self._state_since = state, now
        if state in (DRIVING, PARKED, HELD, GOALS_ONLY) or self._well_until > now:
            self._well_until = now

    def _track(self, now: float, position: complex) -> tuple[float, float]:
        """Return the seconds since the last step and the speed over them, and notice a leap."""
        then, before = self._last or (now, position)
        self._last = (now, position)
        self._roll_call_ends = min(self._roll_call_ends, now + self._rules.drive.roll_call)
        seconds, moved = now - then, abs(position - before)
        if moved > self._rules.drive.radius + 2 * self._rules.drive.max_speed * seconds:
            self._announcer.start_over()
            self._destination.reroute()
            return seconds, 0.0
        return seconds, moved / max(seconds, TICK)

    def _reason_to_stop(self, belief: Belief, aim: Aim, survey: Survey, steady: bool) -> str | None:
        if belief.suspicion:
            return "stopped: its pose is in doubt"
        if survey.twin:
            return "stopped: another robot has its name"
        if aim.point is None:
            return "stopped: no estimate"
        if aim.unshaped or not survey.unshaped.isdisjoint(aim.team):
            return "stopped: its team's packets come too late to shape the estimate"
        if not aim.settled:
            return "stopped: links are down or changing"
        if self._tether.undecided:
            return "stopped: the team is strung out, and the estimate is still on its way"
        return None if steady else "stopped: the estimate is moving too fast"

    def _choose_target(
        self, belief: Belief, goal: complex, obstacles: list[Obstacle]
    ) -> tuple[complex | None, str | None]:
        """Return the point to drive at, or else the state in which to stay put."""
        if not self._rules.drive.steer:
            return None, GOALS_ONLY
        position, tried = belief.pose.position, self._destination.route.stalled > _NUDGING
        near = STRAYED + belief.spread if self._arrived or tried else _ARRIVED + belief.spread / 3
        target = goal if abs(goal - position) <= near else self._destination.beside(goal, obstacles)
        self._arrived = abs(target - position) <= near
        if not self._arrived:
            return target, None
        self._destination.reroute()
        return None, PARKED if target == goal else "waiting: another robot is at its place"

    def _reason_to_wait(self, now: float, survey: Survey) -> str | None:
        if self._roll_call(now, survey):
            return f"has not heard where {survey.never_heard[0]} is"
        if self._rules.has_company and survey.latency is None:
            if survey.late:
                return f"its news of {listed(sorted(survey.late))} is too old"
            return "hears no other robot's position"
        if survey.untimed:
            return f"does not know how old its news of {survey.untimed} is"
        if survey.missed_by is not None:
            return f"{survey.missed_by} does not hear where this robot is"
        if survey.obstacles and not self._announcer.warned(now, survey.latency or 0.0):
            return "telling the others that it will move"
        return None

    def _room(self, belief: Belief, obstacles: list[Obstacle]) -> float:
        keep = 2 * self._rules.drive.radius + self._rules.drive.clearance + belief.spread
        poses, indoors = {belief.pose, belief.witness}, self._indoors
        walls = (indoors.room_ahead(pose, belief.spread) for pose in poses) if indoors else ()
        return min([*walls, *(room_ahead(pose, obstacles, keep) for pose in poses)])

    def _drive(
        self, belief: Belief, target: complex, survey: Survey, last: Command, seconds: float
    ) -> str:
        """Set the command that leads towards `target`, and return the state."""
        way = self._destination.way(belief.pose.position, target, survey.obstacles, seconds)
        if not way:
            return "waiting: hemmed in"
        if not (way := self._tether.allow(way, self._destination.route.stalled > _NUDGING)):
            self._destination.pause(seconds)
            return f"waiting: would lose touch with {self._tether.held_by}"
        if self._indoors:
            way = self._indoors.slide(belief.pose.position, way, belief.spread)
        room = self._room(belief, survey.obstacles)
        speed, turn = steer(self._rules, belief.pose, way, room, last, seconds, belief.swing)
        self._command = Command(speed if belief.proven else min(speed, _UNPROVEN_SPEED), turn)
        return DRIVING

    def _roll_call(self, now: float, survey: Survey) -> bool:
        return now < self._roll_call_ends and bool(survey.never_heard)

    def _beacon(
        self, now: float, belief: Belief, aim: Aim, survey: Survey, speed: float, needs_news: bool
    ) -> Beacon | None:
        rules, announcer, roll_call = self._rules, self._announcer, self._roll_call(now, survey)
        calling = roll_call or needs_news
        if not announcer.speaks(now, urged=calling or survey.called or survey.moving):
            return None
        return Beacon(
            rules.index,
            announcer.position,
            speed,
            announcer.still,
            calling,
            rules.name,
            self.session,
            now,
            belief.doubt,
            rules.drive.radius,
            rules.digests,
            announcer.quiet,
            suspect=belief.suspicion is not None,
            proven=belief.proven,
            unshaped=aim.unshaped,
            echoes=self.crowd.next_echoes(hurry=calling or survey.called),
            silent=None if roll_call else self.crowd.next_to_name(now, survey.silent),
            seen=self.crowd.next_answer(now),
            strained=self._tether.strained,
        )
