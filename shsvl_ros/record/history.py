"""A run's course, in bounded memory."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from shsvl_ros.common.arrays import Array

_MOST_MOMENTS = 2000
LEAST_DRAWN = 1e-16
"""Stands in a chart for an error of 0, which has no logarithm."""


class Moment(NamedTuple):
    """The live robots at one time, by name."""

    time: float
    estimates: dict[str, Array]
    optima: dict[str, Array]
    errors: dict[str, float]
    poses: dict[str, tuple[float, float, float]]
    losses: Mapping[tuple[str, str], float] = {}
    """Of each link in use, by hearer and sender."""
    complaints: Mapping[str, Sequence[str]] = {}

    @property
    def error(self) -> float | None:
        """The largest distance from an estimate to its optimum; None with nobody alive."""
        return max(self.errors.values(), default=None)

    @property
    def team_optima(self) -> list[Array]:
        """One for each team. Teammates share the very same array."""
        return [*{id(x): x for x in self.optima.values()}.values()]


class History:
    """Moments at even steps. The step doubles whenever there are too many."""

    def __init__(self) -> None:
        self.last = Moment(0.0, {}, {}, {}, {})
        self._kept: list[Moment] = []
        self._count, self._step = 0, 1

    def add(self, moment: Moment) -> None:
        """Note the present."""
        self.last = moment
        if self._count % self._step == 0:
            self._kept.append(moment)
        self._count += 1
        if len(self._kept) > _MOST_MOMENTS:
            self._kept, self._step = self._kept[::2], self._step * 2

    def moments(self) -> list[Moment]:
        """Return those kept, ending with the last."""
        return [moment for moment in self._kept if moment is not self.last] + [self.last]
