"""The parameters of driving: the tuned constants, and what a robot derives from its scenario."""

import math
import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from shsvl_ros.drive.pose import Pose
from shsvl_ros.drive.settings import Drive

if TYPE_CHECKING:
    from shsvl_ros.maps.building import Building

TICK = 0.1
"""Seconds between two commands to moving wheels."""
WATCHDOG = 0.5
"""Seconds for which a base drives on once its commands have stopped."""

# Beacons.
HEARTBEAT = 10
"""Beacon periods between the beacons of a quiet robot, whose news nobody needs."""
DESIGN_LOSS = (0.3, 0.9)
"""The least and the most loss that beacon timeouts are sized for."""
TIMEOUT_RISK = 1e-4
"""The chance that loss alone makes a running robot seem silent."""
OPEN_ROSTER_SIZE = 12
"""Robots among which an open roster is taken to share `drive.beacon_rate`."""
RELAYS = 3
"""Other robots' beacons that one beacon carries, while a neighbour lacks news."""
EAGER_RELAYS = 3
"""Times that a new robot's beacon is relayed out of turn. At 30% loss, 97% then get through."""
MOST_STRANGERS = 64
"""Robots outside the list and the team whose positions are remembered."""
RESTART_OVERLAP = 2.0
"""Seconds for which two processes of one name must both run, to be duplicates and no restart."""
VIEW_CHANGE = 1.0
"""Seconds after a change of team by which each member must still be running, to be counted."""
ANSWER_TIME = 1.5
"""Seconds within which some robot must have news of a teammate whose link has fallen silent."""
START_TOLERANCE = 0.6
"""Metres from its `start` beyond which an untested pose may be wrong, so both spots are avoided."""
DIGESTS = ("robots", "starts or offsets", "weights, anchors or objective", "drive limits")
"""The parts of a scenario that robots compare."""

# The estimate.
CHASE_LAG, CHASE_LIMIT = 0.5, 1.2
"""Seconds by which a robot may lag a trusted estimate, and the most lag that is remembered."""
CLEAR_DIRECTION = (0.7, 0.9)
"""The largest `Estimate.doubt`, as a share of the way to go: to set off, and to keep driving."""
NEARLY_SETTLED = 1.0
"""Metres that the estimate may have yet to go when a strung-out team sets off."""
AGREEMENT = 0.2
"""Metres within which most teammates' estimates must be, for a robot to drive to its own."""
SETTLED_WHEN_HOLDING = 0.002
"""Metres that an estimate may have to go, or differ from a teammate's, if it is held still. It
cannot then show by moving that it has further to go."""
UNSETTLED = 0.1
"""Metres that the estimate may have yet to go while a parked robot has no complaint."""

# Following a target, or anchors that move.
STREAM_MOVES, STREAM_TIME = 3, 3.5
"""A robot's anchor is a stream while it has moved this often within this many seconds."""
LEAST_DEVIATION = 0.001
"""Metres. A trend is taken to be no more exact than this."""
SMOOTHING, TRACK_SMOOTHING = 4.0, 2.0
"""Seconds over which a line is fitted to the estimate of streamed anchors, and to a track."""
DEADBAND = 2.0
"""Deviations by which a noisy estimate at rest must move, before robots go after it."""
SETTING_OFF = 1.25
"""Deviations a second at which a noisy estimate counts as moving. Below half of that, it counts as
at rest again."""
SLOWEST, SURELY_MOVING = 0.05, 0.2
"""The least speed at which a noisy estimate counts as moving, and that at which any track does, in
m/s. A late detector makes a track uncertain, but its velocity no noisier."""
LEAD = 2.25
"""Seconds by which a robot aims ahead of a moving place. Its goal is then well beyond the path that
it has reserved, so that noise in the goal hardly bends that path."""
CATCHING_UP = 1.2
"""The time constant in seconds with which a robot's pace closes the gap to a moving place."""
FILTER_SHARE = 0.4
"""The share of a track's own velocity in the one that robots follow. The rest is its trend, which
is steadier but later."""
KINK = 0.7
"""Radians between a reserved path and the route after it, at which a follower gives up the path."""
SHORTEST_ROUTE = 0.2
"""Metres below which a follower does not add a route to its path, since its direction is noise."""
FOLLOWING_REPLAN = 0.3
"""Seconds between two plans behind a moving place."""
KEEPING_UP = 0.5
"""Metres from a moving place within which a robot needs to get no nearer."""
OVERSHOOT = 0.35
"""Metres by which a robot may overshoot its place when the target stops, and stay. If it turned
back, it would face the wrong way when the target set off again."""
ROUGH, ROUGH_TIME = 0.2, 3.0
"""A noisy estimate is too rough to park by once its deviation has been above this many metres for
this many seconds."""
ROUGH_TRACK = 0.3
"""The same deviation for a track, whose covariance errs on the large side."""
TARGET_GAP = 0.2
"""Metres that robots keep from a target beyond their clearance; more if its deviation is."""
TURNING_ROOM = 0.8
"""Metres more for robots with no slots. They need it to turn round, if the target turns back."""
MOVING_GAP = 0.35
"""Metres more between places that move, as room for the robots' reservations."""
STOPS, STOPS_WITHIN = 4, 15.0
"""Stops for a moving estimate, and the seconds within which so many make a complaint."""

# Radio range.
RANGE_WINDOW, RANGE_OUTLIERS = 120, 3
"""Seconds over which the range is learned, and how many of them may hold a wrong pose."""
RANGE_SLACK = 1.2
"""The margin that links keep below the radio range, in seconds of driving at `max_speed`."""
RANGE_PATIENCE = 3.0
"""Seconds for which a robot waits at the limit of a link, before it uses half of that margin."""
STRAIN_MEMORY = 20.0
"""Seconds for which a team still counts as strung out, in case it has just split."""

# Places.
PARKING_GAP = 0.1
"""Metres between parked bodies beyond `drive.clearance`: room to pull in between two others."""
OPEN_GAP = 0.1
"""Metres more where the floor has room. Robots inside a pack can then still shuffle into place."""
BERTH = 0.04
"""Metres beyond `drive.clearance` that a robot keeps from a standing teammate. The robot asks
for room rather than use a tighter gap. Allowances for noise and drift count towards these
metres."""
SWAP_GAIN = 0.75
"""The least fall in squared distance for which robots swap places, in squared spacings."""
PLACE_CELLS = 20_000
"""Cells searched for places, besides those that the robots fill. It bounds a tick's work."""
LOOSE_PACK = 1.0
"""Metres from the meeting point within which a pack of places is tight enough."""
FAR = 0.7
"""Metres beyond the tightest packing at which a parked robot complains."""
OFF_SLOT = 0.1
"""Metres from its slot in a formation at which a parked robot complains."""
ARRIVED, STRAYED = 0.01, 0.03
"""Metres from its goal at which a robot parks, and at which it sets off again."""
GOAL_TOLERANCE = 0.3
"""Metres within which a robot that does not steer is at its goal. Nav2's default is 0.25 m."""
PARKING_PATIENCE = 3.0
"""Seconds within `STRAYED` of its goal after which a robot parks, since it may get no nearer."""
ARRIVAL_TIME = 1.0
"""Seconds for which a robot must rest at its place to have arrived. Its base has then stopped, and
a teammate that wanted that place has said so."""
STALE_PATIENCE = 3.0
"""Seconds without a pose after which a robot gives up its place to the others."""

# Planner.
REPLAN = 0.5
"""Seconds between two plans."""
HORIZON = 3.0
"""Metres by which a plan must shorten the way to the goal, unless it reaches the goal."""
LONGEST_LINE = 100.0
"""Metres of a straight way that are checked for obstacles."""
PLAN_MARGIN = 0.015
"""Metres that a route keeps beyond what the safety filter needs, for rounding to cells."""
COMFORT, COMFORT_COST = 0.15, 0.8
"""Metres beside another robot within which a metre of route costs more, and up to how much more."""
WALL_COSTS = (2.0, 1.25)
"""The cost of a metre with less than `STEP` to spare from a wall, and with less than a radius."""
SHORTCUT_COST = 1.3
"""The highest cost of a metre through which a route is straightened."""
PUSHING_COST = 4.0
"""The added cost of a metre over a standing robot, or out of radio range."""
CONFLICT_MISS, CONFLICT_END = 4.0, 1.0
"""Two straight ways conflict if the robots would pass within this many parking spacings, and at
least this many metres before either has arrived."""
VEER = (0.16, 0.56)
"""Radians that a robot veers to the right for each conflict, and in all."""
SWAP_TIME, SWAP_BEACONS = 2.5, 4
"""Seconds, and beacon periods more, that a swap of places gets before a robot is pushed aside."""
CONFRONT = (1.0, 0.8)
"""The distance in metres, and the heading error in radians, within which an oncoming robot is an
obstacle to the planner. The planner ignores other moving robots."""
ASKING_RANGE = 1.5
"""Metres of route within which a robot asks a standing one to give way."""
DETOUR_CELLS, SEARCH_CELLS = 1200, 6000
"""Cells searched for a way round standing robots, and for any way. They bound a tick's work."""
GREED = 1.3
"""The weight of A*'s heuristic. Above 1, it searches fewer cells for a slightly longer route."""

# Lidar.
SCAN_TIMEOUT = 1.0
"""Seconds without a scan after which a robot stops. Common lidars give five or more a second."""
SCAN_TOLERANCE = 0.1
"""Metres within which a point is taken to be on a wall of the map, or on another robot."""
OBSTACLE_CELL = 0.07
"""The width in metres of the cells in which obstacles are remembered."""
OBSTACLE_PATIENCE = 1.0
"""Seconds for which a cell must be hit before routes lead round it. A walker has passed by then."""
OBSTACLE_MEMORY = 120.0
"""Seconds for which an obstacle is remembered out of sight. It may have been taken away."""
SMEARING_TURN = 0.8
"""The turn rate in rad/s above which a scan is too smeared to mark or to clear cells."""
SHADOW = 1.0
"""Metres behind an obstacle in which no place is chosen, since they may be inside it."""

# Controller and safety filter.
STEP = 0.05
"""Metres between the points of a route."""
TUBE = 0.05
"""Metres by which a robot may stray from the path that it has reserved."""
LEEWAY = 0.03
"""Metres more than a grant requires that a robot keeps from a moving teammate's reservation.
Without them, the teammate's own filter would stop the teammate for the slightest heading error."""
MOST_AHEAD = 1.5
"""Metres that a robot reserves beyond its stopping distance, when acknowledgements are slow."""
REACTION = 0.4
"""Seconds from a command to a base's braking."""
LEAST_BRAKING = 1.0
"""The deceleration that a base is trusted with, in m/s², until it is seen to be slower."""
LEAST_OVERRUN = 0.01
"""Metres that a base may have left to roll, and count as stopped."""
LOOKAHEAD = (0.15, 0.5)
"""Lookahead distance = the first value, in metres, + the second, in seconds, × speed."""
CORNER_CUT = 0.02
"""Metres by which pure pursuit may cut a corner."""
TURN_GAIN = 3.0
"""Turn rate for each radian of heading error, in 1/s."""
LEAST_TURN_GAIN = 0.25
"""The least share of a turn that the controller makes up for, by commanding more."""
CALIBRATION_TURN = 1.2
"""The least turn rate, in rad/s, with which a robot finds its axle."""
TURN_ACCELERATION = 8.0
"""How fast the turn rate may rise, in rad/s². A base cannot follow a brief full turn."""
WORST_AIM, BEHIND = 0.7, 2.3
"""Radians of heading error at which a robot only turns, and at which it keeps turning one way."""
STANDSTILL = 0.01
"""The share of the speed that is wanted below which the filter has stopped a robot."""
ALIGNED = 0.1
"""The turn rate below which a robot faces along its path, in rad/s."""
WALL_SHARE = 0.5
"""The share of its clearance from a wall that a robot may use up before it must stop."""
STEERING_TIME = 2.0
"""Seconds. Speed ≤ this × turn gain × wheel acceleration. Any faster, a slow skid-steer's wheels
are so busy with steering that they cannot brake."""
UNPROVEN_SPEED = 0.2
"""The speed limit until a pose has been seen to follow the commands, in m/s."""

# Complaints.
PROGRESS = 0.15
"""Metres by which a robot must beat its shortest way so far, to count as getting nearer."""
RESTED = 3.0
"""Seconds for which a robot must be parked or held, before its progress is measured afresh."""
LASTING, NO_PROGRESS = 5.0, 20.0
"""Seconds in one stopped state, and seconds without getting nearer, that make a complaint."""


@dataclass(frozen=True)
class DriveRules:
    """What robot number `index` of `names` must know to drive."""

    drive: Drive
    index: int
    names: tuple[str, ...]
    starts: tuple[Pose | None, ...]
    slot: complex | None = None
    """Its offset from the meeting point in a formation; None if it may park at any place."""
    loss: float = 0.0
    digests: tuple[int, ...] = (0,) * len(DIGESTS)
    open: bool = False
    """Whether others than `names` may join."""
    building: "Building | None" = None
    speed: float = math.inf
    """The robot's own limit, in m/s."""
    reanchor: bool = False
    """Whether the meeting point follows the robots' poses."""
    largest_listed: Drive | None = None
    """The `largest_of` all listed robots; None if all have this robot's settings."""
    slots: tuple[complex, ...] = ()
    """The slots that the team shares out, if any. `slot` is then only the first that it tries."""
    target_radius: float | None = None
    """The radius in metres of the target that the team follows, if it follows one."""

    @cached_property
    def largest(self) -> Drive:
        """The size for which places are laid out, and which is assumed of a robot never heard."""
        return self.largest_listed or self.drive

    @cached_property
    def name(self) -> str:
        """The robot's own name."""
        return self.names[self.index]

    @cached_property
    def listed_starts(self) -> dict[str, complex | None]:
        """The position of each listed robot's `start`, by name."""
        return {n: at and at.position for n, at in zip(self.names, self.starts, strict=True)}

    @cached_property
    def period(self) -> float:
        """Seconds between a moving robot's beacons. The swarm shares one budget of them."""
        count = OPEN_ROSTER_SIZE if self.open else len(self.names)
        return max(TICK, count / self.drive.beacon_rate)

    @cached_property
    def idle_tick(self) -> float:
        """Seconds between the steps of a robot at rest. A large swarm's beacons need fewer."""
        return max(TICK, min(self.period / 2, self.dormant_tick))

    @cached_property
    def dormant_tick(self) -> float:
        """Seconds between the steps of a parked robot, while no other needs its beacons."""
        return max(TICK, min(self.drive.odom_timeout, WATCHDOG) / 2)

    @cached_property
    def repeats(self) -> int:
        """The number of beacons in a row that are all lost with a chance of `TIMEOUT_RISK`."""
        least, most = DESIGN_LOSS
        return math.ceil(math.log(TIMEOUT_RISK, min(max(self.loss, least), most)))

    @cached_property
    def beacon_timeout(self) -> float:
        """Seconds without a moving robot's beacon that loss alone cannot explain."""
        return self.repeats * self.period

    @cached_property
    def top_speed(self) -> float:
        """The robot's speed limit, in m/s."""
        return min(self.drive.max_speed, self.speed)

    @cached_property
    def braking(self) -> float:
        """The deceleration that the base is trusted with, in m/s²."""
        return max(LEAST_BRAKING, self.drive.max_acceleration)

    @cached_property
    def keep(self) -> float:
        """Metres from the robot's centre to any space that another body may occupy."""
        return _keep(self.drive)

    @cached_property
    def spacing(self) -> float:
        """Metres between parking places. Nav2 stops less exactly, and gets the clearance twice."""
        drive = self.largest
        return drive.radius + _keep(drive) + PARKING_GAP + (0.0 if drive.steer else drive.clearance)

    def drift_room(self, drift: float, metres_to_go: float = 0.0) -> float:
        """Return the room to keep for a `drift` in metres, once `metres_to_go` have been driven.

        Half of the clearance counts towards it. On a map there is none, since it would close doors.
        """
        drive = self.drive
        if self.building or not (drive.drifts and drive.steer):
            return 0.0
        return max(drift + drive.drift * metres_to_go - drive.clearance / 2, 0.0)

    def stopping_distance(self, speed: float, acceleration: float = math.inf) -> float:
        """Return speed × `REACTION` + speed² / 2b. b is `braking`, or `acceleration` if less."""
        return speed * (REACTION + speed / (2 * min(self.braking, acceleration)))

    def stoppable_speed(self, metres: float, acceleration: float = math.inf) -> float:
        """Return the speed whose stopping distance is `metres`."""
        braking = min(self.braking, acceleration)
        return braking * (math.sqrt(REACTION**2 + 2 * metres / braking) - REACTION)


def _keep(drive: Drive) -> float:
    """Return `DriveRules.keep` for a robot with these settings."""
    return drive.radius + max(drive.clearance, TUBE)


def wall_standoff(building: "Building") -> float:
    """Return the least metres from a robot's centre to a wall's corner that the filter allows."""
    return building.margin - WALL_SHARE * building.clearance


def standoff(drive: Drive, target_radius: float) -> float:
    """Return the least metres between the centres of a target and of a robot that follows it."""
    return target_radius + TARGET_GAP + _keep(drive) + STRAYED


def rules_for(
    drive: Drive,
    names: Sequence[str],
    starts: Sequence[tuple[float, float, float] | None] | None = None,
    offsets: Sequence[tuple[float, float] | None] | None = None,
    loss: float = 0.0,
    costs: object = (),
    open: bool = False,
) -> tuple[DriveRules, ...]:
    """Return every robot's rules. `costs` is whatever else their files must agree on."""
    names, unknown = tuple(names), [None] * len(names)
    poses = tuple(Pose(*start) if start else None for start in starts or unknown)
    slots = tuple(complex(*offset) if offset else None for offset in offsets or unknown)
    limits = (drive.radius, drive.clearance, drive.max_speed, drive.max_acceleration)
    timing = (drive.beacon_rate, DriveRules(drive, 0, names, poses, loss=loss).repeats)
    roster = ((), ()) if open else (names, (poses, slots))
    parts = (*roster, costs, (limits, timing))
    digests = tuple(zlib.crc32(repr(part).encode()) & 0xFFFF for part in parts)
    return tuple(
        DriveRules(drive, i, names, poses, slot, loss, digests, open)
        for i, slot in enumerate(slots)
    )
