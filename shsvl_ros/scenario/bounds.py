"""The reformulation of a swarm's costs, and the bounds on their curvature that all robots share.

Every robot works these out on its own computer, and all must get the same bits. So whatever came
from an eigenvalue solver is rounded outwards first, and only exact IEEE operations follow.
"""

import math
from collections.abc import Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from typing import NamedTuple

from shsvl_ros.common.arrays import Array
from shsvl_ros.core.objectives import (
    Formation,
    LeastSquares,
    MatrixRendezvous,
    Objective,
    Rendezvous,
    Sightings,
)
from shsvl_ros.core.objectives.regression import Fitted
from shsvl_ros.core.reformulations.base import PLAIN, Reformulation
from shsvl_ros.errors import InputError
from shsvl_ros.faults.events import Event
from shsvl_ros.scenario import limits
from shsvl_ros.scenario.model import Algorithm, RobotSpec
from shsvl_ros.scenario.sections.floor_plan import FloorPlan

_GOOD_ENOUGH, _MOST_FOR_GIVEN = 100, 1e6
"""The κ up to which data is used as it is, with automatic gains and with given ones. A logistic
cost's bound says little of its true curvature, which the preconditioner does even out."""
_USUAL_SIZE = 1e3
"""The size of an answer for which `STATE_LIMIT` was chosen. For a larger one, that limit is scaled
up in proportion, so that a huge answer is not taken for divergence."""
_LARGEST_SCALE = 1e130
"""The most by which it is scaled up. The square of the limit must still be a double."""


class Bounds(NamedTuple):
    """What holds of the costs in `reformulation`, at any weight from `low` to `high`."""

    reformulation: Reformulation
    low: float
    high: float
    flattest: float
    steepest: float
    """The least and the greatest curvature at a weight of 1; 0 if weights do not change it."""

    @property
    def mu(self) -> float:
        """The least curvature."""
        return self.low * self.flattest if self.steepest else 1.0

    @property
    def lipschitz(self) -> float:
        """The greatest curvature."""
        return self.high * self.steepest or 1.0

    @property
    def kappa(self) -> float:
        """The condition ratio."""
        return self.lipschitz / self.mu if self.mu else math.inf


def bounds_of(
    robots: Sequence[RobotSpec], algorithm: Algorithm, events: Sequence[Event], plan: FloorPlan
) -> Bounds:
    """Return the bounds for every weight that the scenario names."""
    if plan.travel:
        least, most = limits.WEIGHTS
        return Bounds(plan.travel, 0.0 if algorithm.any_weight else least, most, 0.0, 0.0)
    if isinstance(robots[0].objective, Sightings):
        from shsvl_ros.core.reformulations.information import Information

        return Bounds(Information(), 0.0, limits.WEIGHTS[1], 0.0, 0.0)
    bounds, objectives = _free(robots, algorithm, events), [robot.objective for robot in robots]
    walled = plan.building is not None and not any(robot.offset for robot in robots)
    if not (walled or plan.zone):
        return bounds
    from shsvl_ros.core.reformulations.projection import Projection

    if plan.zone and MatrixRendezvous in _kinds(objectives):  # Robots then need the mean matrix.
        bounds = bounds._replace(reformulation=_ratio(objectives), flattest=0.0, steepest=0.0)
    part = plan.building.within(plan.zone) if plan.building and walled else plan.zone
    assert part
    return bounds._replace(reformulation=Projection(bounds.reformulation, part))


def _free(robots: Sequence[RobotSpec], algorithm: Algorithm, events: Sequence[Event]) -> Bounds:
    objectives = [robot.objective for robot in robots]
    if algorithm.weight_range == "any":
        return Bounds(_ratio(objectives), 0.0, limits.WEIGHTS[1], 0.0, 0.0)
    weights = [robot.weight for robot in robots]
    weights += [event.weight for event in events if event.weight is not None]
    weights += algorithm.weight_range or ()
    low, high = min(weights), max(weights)
    flattest = rounded(min(objective.mu for objective in objectives), 5, ROUND_FLOOR)
    steepest = rounded(max(objective.lipschitz for objective in objectives), 5, ROUND_CEILING)
    plain = Bounds(PLAIN, low, high, flattest, steepest)
    fitted = [cost for cost in objectives if isinstance(cost, Fitted)]
    return _of_fits(fitted, plain, algorithm) if len(fitted) == len(objectives) else plain


def widened(bounds: Bounds, kappa: float) -> Bounds:
    """Return bounds that use the room up to `kappa`, shared between the weights' two ends."""
    if not (bounds.low and bounds.kappa < kappa):
        return bounds
    room = math.sqrt(kappa / bounds.kappa)
    low = min(bounds.low, rounded(bounds.low / room, 3, ROUND_CEILING))
    high = max(bounds.high, rounded(bounds.high * room, 3, ROUND_FLOOR))
    return bounds._replace(low=low, high=high)


def scale_of(robots: Sequence[RobotSpec], bounds: Bounds) -> float:
    """Return the factor by which a regression's answer outgrows the usual limit on a robot's state.

    The first gradient step, |∇f(0)| / L, is within a factor of κ of the answer's size.
    """
    costs = [robot.objective for robot in robots if isinstance(robot.objective, LeastSquares)]
    slopes = (bounds.reformulation.gradient_of_z(cost.gradient(cost.guess())) for cost in costs)
    largest = max((float(abs(slope).max()) for slope in slopes), default=0.0)
    return min(max(largest * bounds.high / bounds.lipschitz / _USUAL_SIZE, 1.0), _LARGEST_SCALE)


def rounded(number: float, digits: int, direction: str) -> float:
    """Round one way, after dropping the last digits, where 4 may have become 4.000000000000001."""
    return float(Context(digits, direction).create_decimal(f"{number:.12g}"))


def _of_fits(costs: Sequence[Fitted], given: Bounds, algorithm: Algorithm) -> Bounds:
    """Precondition the data only if that lowers a large κ. The costs' factors alone decide."""
    from shsvl_ros.core.reformulations.preconditioner import Preconditioner

    def within(reformulation: Reformulation, basis: Array) -> Bounds:
        least, greatest = zip(*(cost.curvature(basis) for cost in costs), strict=True)
        # Rounding in the basis is larger than elsewhere, and must not decide a tie.
        flattest = rounded(min(least) * (1 - 1e-5), 3, ROUND_FLOOR)
        steepest = rounded(max(greatest) * (1 + 1e-5), 3, ROUND_CEILING)
        return Bounds(reformulation, given.low, given.high, flattest, steepest)

    scaling = Preconditioner(costs)
    scaled = within(scaling, scaling.basis)
    if algorithm.parameters:  # The user's alpha was chosen for the data as it is.
        return given if given.kappa <= _MOST_FOR_GIVEN else scaled
    return given if given.kappa <= min(scaled.kappa, _GOOD_ENOUGH) else scaled


def _kinds(objectives: Sequence[Objective]) -> set[type]:
    return {type(cost.cost if type(cost) is Formation else cost) for cost in objectives}


def _ratio(objectives: Sequence[Objective]) -> Reformulation:
    from shsvl_ros.core.reformulations.ratio import Ratio

    kinds = _kinds(objectives)
    if not kinds <= {Rendezvous, MatrixRendezvous}:
        raise InputError(
            "`algorithm.weight_range: any` is for a rendezvous, a formation or travel; "
            "for other objectives give [low, high]"
        )
    return Ratio(objectives[0].dimension, MatrixRendezvous in kinds)
