"""A robot's body: where it is and, if it drives, its beacons and its navigator."""

from collections.abc import Collection, Iterable, Iterator

from shsvl_ros.common.activity import Activity
from shsvl_ros.common.checksum import checksum
from shsvl_ros.core.diagnostics import Health
from shsvl_ros.drive.estimate import Estimate, Meeting
from shsvl_ros.drive.goals import Goals
from shsvl_ros.drive.localization.belief import Belief
from shsvl_ros.drive.localization.locator import Locator
from shsvl_ros.drive.localization.pose_guard import PoseGuard
from shsvl_ros.drive.navigator import Navigator
from shsvl_ros.drive.neighbors.beacon import Beacon, decode, encode, encode_for_old_releases
from shsvl_ros.drive.parameters import TICK, DriveRules
from shsvl_ros.drive.planning.obstacles import Scan
from shsvl_ros.drive.pose import Command, Pose, at_axle
from shsvl_ros.drive.states import State

_FIRST_POSE_TIMEOUT = 10.0
"""Seconds that discovery may take before a missing pose is a fault."""
_STOP_COMMANDS = 5
"""Zero commands that are sent before the robot stops publishing, so that teleoperation can take
over. One alone could be lost."""
_LOCALIZER_FAULT_MARGIN = 0.1
"""Metres added to the uncertainty radius while the localizer is suspect, for odometry's drift."""


class Body:
    """Tracks the robot's pose, and steers if driving is enabled.

    `session` tells this run's beacons from those of any other process.
    """

    def __init__(self, rules: DriveRules, session: int) -> None:
        self.rules = rules
        self.navigator = Navigator(rules, session) if rules.drive.enabled else None
        self.hold = False
        """While true, the robot sends no velocity commands, so that another node may drive it."""
        self.on_split = rules.drive.on_split
        """The setting `drive.on_split`. With "drive", a robot cut off from the majority goes on."""
        self.host_fault: str | None = None
        """A fault that only the host can see, during which no pose is to be believed."""
        self.source = f"pose has come on {rules.drive.odom_topic}"
        """The rest of the complaint "no ...", which names the topic on which no pose has come."""
        self.due = 0.0
        """The time at which `tick` should next be called."""
        self._goals = Goals(rules.drive)
        self.belief: Belief | None = None
        """The robot's pose in the world and its uncertainty, as of the last `tick`."""
        self._implausible = self._old_format = self._was_held = False
        self._zeros: int | None = None
        self._began: float | None = None
        self._now = 0.0
        self.relocate()

    @property
    def pose(self) -> Pose | None:
        """The x, y and yaw in the world, or None while the pose is missing or in doubt."""
        return self.belief.pose if self.belief and not self.belief.suspicion else None

    @property
    def goal(self) -> complex | None:
        """Where the robot means to park, if it knows. One that has set off early does not yet."""
        navigator = self.navigator
        return navigator.goal if navigator and not navigator.early else None

    @property
    def has_wheels(self) -> bool:
        """Whether this robot, and no other node, commands the wheels."""
        return self.rules.drive.steers and not self.hold

    def activity(self, meeting: Meeting | None) -> Activity:
        """Return what a body that is not held is doing about `meeting`."""
        navigator = self.navigator
        if self.belief is None:
            return Activity.FAULT if any(self._pose_complaints()) else Activity.STARTING
        if navigator is None or navigator.meeting != meeting or navigator.state is State.HELD:
            return Activity.AGREEING
        return Activity.WAITING if self._goals.complaint else navigator.activity

    def has_met(self, meeting: Meeting | None) -> bool:
        """Return whether the whole team has arrived at `meeting`, as of the last `tick`."""
        navigator = self.navigator
        if navigator is None or navigator.meeting != meeting or self.hold:
            return False
        return navigator.arrival.team_has_met(self._now)

    def relocate(self) -> None:
        """Restart localization and its checks, as is needed after a simulator's reset."""
        drive, start = self.rules.drive, self.rules.starts[self.rules.index]
        self._locator = Locator(drive, start, cautious=drive.steers)
        is_global = drive.pose_frame == "world" and drive.pose_source in ("odom", "pose")
        self._guard = PoseGuard(drive, start.position if start and is_global else None)

    def locate(self, now: float, reading: Pose, stamp: float = 0.0) -> None:
        """Take a smooth reading that arrived at `now`. An implausible one is dropped."""
        self._implausible = not reading.plausible
        if not self._implausible:
            reading = at_axle(self.rules.drive, reading, smooth=True)
            self._locator.locate(reading, stamp)
            self._guard.add(now, reading, stamp, self.has_wheels)

    def correct(self, pose: Pose, stamp: float = 0.0, repeats: bool = False) -> None:
        """Take a global pose from `amcl` or `tf`. See `Locator.correct`."""
        if pose.plausible:
            self._locator.correct(at_axle(self.rules.drive, pose, smooth=False), stamp, repeats)

    def see(self, now: float, scan: Scan) -> None:
        """Take a lidar's scan that arrived at `now`."""
        if self.navigator:
            self.navigator.obstacles.take(now, scan)

    def decode_beacon(self, payload: bytes) -> tuple[str, Beacon] | None:
        """Return the sender's name and its beacon, or None if it is garbage or our own."""
        navigator = self.navigator
        if navigator and (beacon := decode(payload)) and beacon.session != navigator.session:
            return navigator.table.name_of(beacon), beacon
        return None

    def tick(
        self,
        now: float,
        estimate: Estimate,
        beacons: Iterable[tuple[float, Beacon]] = (),
        absent: Collection[str] = (),
    ) -> tuple[bytes | None, Command | None, complex | None]:
        """Steer by `estimate`, and return any beacon, command and goal to send.

        `beacons` pairs each new beacon's arrival time with the beacon. The robots named in `absent`
        have left or have not yet joined, and this one may be among them.
        """
        self._now, self.due = now, now + TICK
        if self._began is None:
            self._began = now
            self._zeros = _STOP_COMMANDS if self.hold else None  # A held start sends no zeros.
        away = self.rules.name in absent
        belief = self.belief = self._current_belief(now, self.has_wheels and not away)
        if (navigator := self.navigator) is None:
            return None, None, None
        if navigator.exhausted:
            navigator = self.navigator = Navigator(self.rules, checksum(str(navigator.session)))
        for arrival, heard in beacons:
            navigator.table.hear(arrival, heard)
        command, goal = Command(), None
        if away or belief is None:
            beacon = navigator.stand(now, State.NO_ESTIMATE if away else State.NO_POSE, belief)
        else:
            navigator.quorum.on_split = self.on_split
            command, beacon = navigator.step(
                now, belief, estimate, self._guard.probe, self.hold, absent
            )
            goal = self._goals.due(now, self.goal, belief.pose)
        self._guard.told(now, command)
        if any(command):
            self._locator.settle()
        elif navigator.at_rest and not self._guard.probe:
            self.due = now + navigator.idle_tick(now)
        payload = beacon and self._encode(navigator, beacon)
        return payload, self._unless_released(navigator, command), goal

    def goodbye(self) -> bytes | None:
        """Return the beacon to send as the process ends, so that it is not taken for cut off."""
        beacon = self.navigator.goodbye(self._now) if self.navigator else None
        return beacon and encode(beacon)

    def health(self) -> Health:
        """Return the body's part of the robot's report."""
        complaints, navigator = [*self._pose_complaints()], self.navigator
        if navigator is None:
            return Health(tuple(complaints), {})
        values = navigator.values(self._now)
        complaints += navigator.table.complaints(self._now)
        if self.pose:
            complaints += navigator.complaints(self._now)
        if self._goals.complaint:
            complaints.append(self._goals.complaint)
        return Health(tuple(complaints), values)

    def _encode(self, navigator: Navigator, beacon: Beacon) -> bytes:
        """Return the beacon's bytes. Formats alternate while a robot of an old release is heard."""
        self._old_format = not self._old_format and navigator.table.hears_other_release(self._now)
        return encode_for_old_releases(beacon) if self._old_format else encode(beacon)

    def _current_belief(self, now: float, in_control: bool) -> Belief | None:
        locator = self._locator
        if locator.frame is None:
            return None
        belief = self._guard.review(now, in_control and not self.host_fault, locator.suspicion)
        if self.host_fault:
            belief = belief._replace(suspicion=belief.suspicion or self.host_fault)
        elif locator.suspicion:
            belief = belief._replace(
                uncertainty_radius=belief.uncertainty_radius + _LOCALIZER_FAULT_MARGIN
            )
        return belief.within(locator.frame, locator.drift)

    def _unless_released(self, navigator: Navigator, command: Command) -> Command | None:
        """Return `command`, or None once a parked or held robot has sent its stop commands."""
        resumed, self._was_held = self._was_held and not self.hold, self.hold
        if any(command) or resumed:  # Another node's last command may still be in force.
            self._zeros = None
        elif self._zeros is not None:
            self._zeros += 1
        elif navigator.state in (State.PARKED, State.HELD) or self.hold:
            self._zeros = 0
        released = self._zeros is not None and self._zeros >= _STOP_COMMANDS
        return None if released or not self.rules.drive.steer else command

    def _pose_complaints(self) -> Iterator[str]:
        belief, stale = self.belief, self._guard.stale(self._now)
        if self.host_fault:
            yield self.host_fault
        if self._implausible and (stale or belief is None):
            yield "its pose is not a pose: a null quaternion, or not finite; has a tracker lost it?"
        elif belief is None:
            if self.navigator and self._now - (self._began or 0.0) >= _FIRST_POSE_TIMEOUT:
                yield f"no {self.source}: start its publisher, or check drive.pose_source"
        elif stale:
            if self.navigator:
                yield "its pose is stale: its source has stopped, so the wheels have too"
        elif belief.suspicion and belief.suspicion != self.host_fault:
            yield f"its pose does not follow its commands; it suspects that {belief.suspicion}"
        if self._locator.warning:
            yield self._locator.warning
