"""A scenario once it is read and checked."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from shsvl_ros.analysis.choose import adaptive_tuning, prover_for
from shsvl_ros.analysis.proofs import Prover
from shsvl_ros.common.settings import setting
from shsvl_ros.common.wording import listed
from shsvl_ros.core.gains.tuning import Tuning
from shsvl_ros.core.graph.digraph import Graph
from shsvl_ros.core.objectives import Anchored, Objective
from shsvl_ros.core.reformulations.base import PLAIN, Reformulation
from shsvl_ros.core.reformulations.zone import Zone
from shsvl_ros.core.shsvl.update import Parameters
from shsvl_ros.drive.settings import Drive, Simulator, largest_of
from shsvl_ros.errors import InputError
from shsvl_ros.faults.channel import Network
from shsvl_ros.faults.events import Event
from shsvl_ros.faults.loss_trace import LossTrace
from shsvl_ros.scenario.limits import WEIGHTS

if TYPE_CHECKING:
    from shsvl_ros.maps.building import Building


@dataclass(frozen=True)
class RobotSpec:
    """One robot, as the scenario describes it. Its cost is `weight` times `objective`."""

    name: str
    objective: Objective
    weight: float = 1.0
    start: tuple[float, float, float] | None = None
    """x, y and yaw in the world."""
    offset: tuple[float, float] | None = None
    """Its place in a formation, relative to the meeting point. With `Scenario.slots`, it is the
    slot that the listed anchors give it."""
    awaits_pose: bool = False
    """Whether its anchor is unknown until its first pose comes."""
    speed: float | None = None
    """The robot's own speed limit in m/s, if it has one."""
    drive: Drive | None = None
    """Its settings, if it has `drive` keys of its own."""


@dataclass(frozen=True)
class Data:
    """What a regression is fitted to."""

    target: str
    features: tuple[str, ...]
    rows: int
    skipped: int
    warnings: tuple[str, ...]
    elsewhere: Mapping[str, Path]
    """The files of which this computer has only a summary, by robot."""


@dataclass(frozen=True)
class Tracking:
    """The keys of the `objective` section for `type: track`."""

    acceleration: float = setting(
        0.3, "How much the target's velocity changes in a second, in m/s.", above=0, maximum=100
    )
    radius: float = setting(0.25, "The target's radius, in metres.", minimum=0, maximum=100)


class _Unset(float):
    """A default, which can be told from the same number given."""


@dataclass(frozen=True)
class Algorithm:
    """The scenario's `algorithm` section."""

    rate: float = setting(20.0, "Rounds per second.", minimum=0.01, maximum=100_000)
    design_loss: float = setting(
        _Unset(0.3),
        "The loss to certify parameters for; measured when left out.",
        minimum=0,
        maximum=0.99,
    )
    parameters: Parameters | None = setting(None, "The four gains; chosen when left out.")
    forget: int | None = setting(
        None, "Silent rounds after which a link is dropped; chosen when left out.", minimum=2
    )
    weight_range: tuple[float, float] | Literal["any"] | None = setting(
        None,
        "Weights to certify besides the scenario's own, or `any`.",
        minimum=WEIGHTS[0],
        maximum=WEIGHTS[1],
        choices=("any",),
    )

    @property
    def measures_loss(self) -> bool:
        """Whether `design_loss` was left out, so that robots plan for the loss that they find."""
        return isinstance(self.design_loss, _Unset)

    @property
    def any_weight(self) -> bool:
        """Whether weights may be anything from 0 up."""
        return self.weight_range == "any"


@dataclass(frozen=True)
class Scenario:
    """A whole swarm, with what follows from it. Robot i is node i of `graph`."""

    robots: tuple[RobotSpec, ...]
    graph: Graph
    gain_table: tuple[Tuning, ...]
    """The gains that were given; or else the table for teams that `prover` does not take."""
    mu: float
    lipschitz: float
    """`mu` and this bound the curvature of each reformulated cost, at any allowed weight."""
    weight_range: tuple[float, float]
    algorithm: Algorithm
    network: Network
    drive: Drive
    events: tuple[Event, ...] = ()
    """The events, in order of time."""
    reanchor: bool = False
    """Whether each anchor follows its robot's live pose."""
    seed: int = 0
    path: Path | None = None
    warnings: tuple[str, ...] = ()
    objective_type: str | None = None
    """The file's `objective.type`; None when the objectives were made in Python."""
    simulator: Simulator = Simulator()
    traces: Mapping[str, Mapping[str, LossTrace]] = field(default_factory=dict)
    """What `network.links` holds, by hearer and then by sender."""
    max_in_degree: int = 0
    """Unless 0, robots pick up to this many in-neighbours, and `graph` is only like theirs."""
    newcomer: RobotSpec | None = None
    """What a robot that is not listed starts from. Only an open roster has one."""
    reformulation: Reformulation = PLAIN
    data: Data | None = None
    building: "Building | None" = None
    zone: Zone | None = None
    scale: float = 1.0
    """The factor on the size at which a robot's state has diverged. Only huge data raises it."""
    slots: tuple[complex, ...] = ()
    """The places in a formation that the robots share out, relative to the meeting point."""
    tracking: Tracking | None = None
    """What is known of the target, if the robots track one."""

    @property
    def prover(self) -> Prover | None:
        """What proves the parameters that robots choose, if they choose."""
        algorithm = self.algorithm
        loss = None if algorithm.measures_loss else algorithm.design_loss
        return None if algorithm.parameters else prover_for(self.kappa, loss, self.network.model)

    @cached_property
    def tuning(self) -> Tuning:
        """The parameters of the whole swarm on `graph`, at `design_loss`. This may take a proof."""
        loss = float(self.algorithm.design_loss)
        return adaptive_tuning(self.graph, self.prover, loss) or self.gain_table[0]

    @property
    def open(self) -> bool:
        """Whether robots that are not listed may join."""
        return self.newcomer is not None

    @property
    def may_hear(self) -> Sequence[Sequence[int]]:
        """Whom each robot may listen to."""
        everyone = range(len(self.robots))
        picked = ([j for j in everyone if j != i] for i in everyone)
        return list(picked) if self.max_in_degree else self.graph.hears

    @property
    def positions(self) -> dict[int, complex]:
        """Where those robots start that have a `start`, by number."""
        return {i: complex(*r.start[:2]) for i, r in enumerate(self.robots) if r.start}

    @property
    def names(self) -> tuple[str, ...]:
        """The robots' names, in order."""
        return tuple(robot.name for robot in self.robots)

    def number(self, name: str) -> int:
        """Return the place of the robot `name` in `robots`, or raise `InputError`."""
        if name not in self.names:
            raise InputError(
                f"there is no robot {name!r}; the scenario's robots are {listed(self.names)}"
            )
        return self.names.index(name)

    def require_weight(self, weight: float) -> None:
        """Refuse a weight that the swarm's parameters are not certified for."""
        if reason := objection_to_weight(weight, self.weight_range):
            raise InputError(reason)

    def require_data(self, names: Iterable[str]) -> None:
        """Refuse to run a robot whose data is not on this computer."""
        for name in names:
            if self.data and name in self.data.elsewhere:
                raise InputError(
                    f"{name} cannot run on this computer, which has only a summary of "
                    f"{self.data.elsewhere[name]}"
                )

    @cached_property
    def drives(self) -> tuple[Drive, ...]:
        """Each robot's settings: the shared `drive`, with any keys of its own."""
        return tuple(robot.drive or self.drive for robot in self.robots)

    @cached_property
    def radii(self) -> tuple[float, ...]:
        """Each robot's radius, in metres."""
        return tuple(drive.radius for drive in self.drives)

    @cached_property
    def largest(self) -> Drive:
        """The settings of a robot that needs as much room as any that is listed or may join."""
        return largest_of([*self.drives, *[self.drive] * self.open])

    def on_odometry(self) -> "Scenario":
        """Return the scenario for a host with one smooth source of poses, and no localization."""
        return self.with_drive(pose_source="odom")

    def with_drive(self, **keys: Any) -> "Scenario":
        """Return the scenario with these `drive` keys changed for every robot."""
        robots = tuple(
            replace(robot, drive=replace(robot.drive, **keys)) if robot.drive else robot
            for robot in self.robots
        )
        return replace(self, robots=robots, drive=replace(self.drive, **keys))

    def needs_pose(self, number: int) -> bool:
        """Return whether a robot has any use for its pose."""
        return self.drive.enabled or self.reanchor or self.robots[number].awaits_pose

    @property
    def needs_poses(self) -> bool:
        """Whether any robot has a use for its pose."""
        return self.drive.enabled or any(map(self.needs_pose, range(len(self.robots))))

    @property
    def dimension(self) -> int:
        """The length of an estimate."""
        return (self.newcomer or self.robots[0]).objective.dimension

    @property
    def world_frame(self) -> str:
        """The name of the world's frame. If it holds `{name}`, the first robot's is used."""
        return self.drive.named(next(iter(self.names), "")).goal_frame

    @property
    def spatial(self) -> bool:
        """Whether an estimate is a point in metres, rather than, say, a model's coefficients."""
        cost = (self.newcomer or self.robots[0]).objective
        return self.drive.enabled or bool(self.tracking) or isinstance(cost, Anchored)

    @property
    def kappa(self) -> float:
        """The condition ratio L / μ, over the whole of `weight_range`."""
        return self.lipschitz / self.mu if self.mu else math.inf

    @property
    def own_kappa(self) -> float:
        """The condition ratio of the costs at the robots' first weights; at most `kappa`."""
        if not self.robots or self.reformulation is not PLAIN:
            return self.kappa
        steepest = max(robot.weight * robot.objective.lipschitz for robot in self.robots)
        return steepest / min(robot.weight * robot.objective.mu for robot in self.robots)


def objection_to_weight(weight: float, weight_range: tuple[float, float]) -> str | None:
    """Return why a robot may not have this weight, or None if it may."""
    low, high = weight_range
    if low <= weight <= high:
        return None
    return (
        f"the weight {weight:g} is outside {low:g} to {high:g}, the range that the swarm's "
        "parameters are certified for; widen algorithm.weight_range in every robot's scenario"
    )
