"""One robot's part in the search: its own terms of the means, and what it makes of the means.

All levels are in every packet, so there are no stages to keep in step:

    survey | unit | level 0 | level 1 | ... | ready, x, y

A level is zero until the one before it has been decided. These hold:

- A level is decided only by a margin larger than what its means may yet move, and stays so until
  another choice wins by such a margin. So a near tie takes longer, and does not waver.
- What exact means decide depends on nothing else. Robots that decided early, or apart, end alike.
- The last three are the mean of the robots' answers, by which each sees that all have the same.
"""

import math
from itertools import accumulate, pairwise

import numpy as np

from shsvl_ros.core.arrays import Array
from shsvl_ros.core.travel.ground import Ground, Level, Patches
from shsvl_ros.core.travel.traveller import Traveller

_UNIT = 2.0**-30
"""Of weighted seconds. It keeps the largest short of what counts as diverged."""
_HAIR = 1e-4
"""Metres added to every way, so that none takes no time."""
_STEEPEST = math.log(1e4)
"""Beyond this, a power grows as its logarithm. It takes rounds to forget each digit."""
_CROWD = 4
"""A mean of powers is taken to fall short of their largest as it would for so many robots."""
_ASTRAY = 0.01
"""A choice that is worse than another by this share is not to be believed, decided or not."""
_AGREED = 0.005
"""Metres; and the share of robots that may seem not to be ready."""


class _Step:
    """One level, as one robot has it."""

    def __init__(self, level: Level, first: int, tie: float, latest: bool) -> None:
        self.level, self.first, self.power = level, first, level.power if latest else 1
        self._handicap = (1 + tie * np.arange(level.size)) ** self.power
        self.unit = 0.0
        self.begin(())

    def begin(self, patches: Patches) -> None:
        self.patches, self.slots = patches, slice(self.first, self.first + len(patches))
        self.metres: Array | None = None
        self.chosen: list[int] = []
        self.age, self.sure, self.astray = 0.0, False, False

    def decide(self, means: Array, doubts: Array) -> bool:
        """Return whether the choice has changed."""
        handicap = self._handicap[: len(means)]
        means, doubts, kept = means * handicap, doubts * handicap, self.level.kept
        order = np.argsort(means, kind="stable")
        top, rest = order[:kept], order[kept:]
        self.sure = (means + doubts)[top].max() < (means - doubts)[rest].min(initial=np.inf)
        self.sure &= doubts[order[0]] < _ASTRAY * means[order[0]]
        best = sorted(top.tolist())
        if best == self.chosen or self.sure:
            changed, self.chosen, self.astray = best != self.chosen, best, False
            return changed
        worst = means[self.chosen].max(initial=-np.inf)
        self.astray = worst > means[top[-1]] * (1 + _ASTRAY) ** self.power
        return False


class Search:
    """`answer` is None until the last level has been decided."""

    def __init__(self, ground: Ground, latest: bool) -> None:
        self._ground, self._latest = ground, latest
        levels = ground.levels(latest)
        firsts = [*accumulate((level.size for level in levels), initial=ground.survey_size + 1)]
        self._steps = [_Step(*at, ground.tie, latest) for at in zip(levels, firsts, strict=False)]
        self._steps[0].begin(ground.patches(0, levels[0].size, ()))
        self._survey: Array = np.zeros(ground.survey_size)
        self._anchor: complex | None = None
        self.size = firsts[-1] + 3
        self.answer: complex | None = None
        self.agreed = False
        """Whether every robot has the same answer, and it is about the best."""

    @property
    def sure(self) -> bool:
        """Whether every level's choice wins by a margin, as of now."""
        return all(step.sure for step in self._steps)

    def terms(self, traveller: Traveller, weight: float) -> Array:
        """Return what one robot adds to the means."""
        ground, anchor = self._ground, complex(*traveller.anchor)
        pace = weight / traveller.speed * _UNIT
        terms = np.zeros(self.size)
        terms[: ground.survey_size] = ground.surveyed(anchor, pace, self._survey)
        moved, self._anchor = anchor != self._anchor or ground.survey_size > 0, anchor
        measure = ground.metres(anchor, self._survey)
        for step in self._steps:
            if not len(step.patches):
                break
            if moved or step.metres is None:
                step.metres = measure(step.patches) + _HAIR
            times = pace * step.metres
            if step is self._steps[0]:
                terms[ground.survey_size] = times.mean()
            terms[step.slots] = _raised(times, step.unit, step.power) if self._latest else times
        if self.answer is not None:
            terms[-3:] = 1.0, self.answer.real, self.answer.imag
        return terms

    def read(self, z: Array, doubts: Array, elapsed: float) -> None:
        """Take the means, each of which may yet move by its doubt.

        `elapsed` is the share of the time that a level needs before its doubts mean anything.
        """
        ground, steps = self._ground, self._steps
        self._survey, steps[0].unit = z[: ground.survey_size], z[ground.survey_size]
        for depth, step in enumerate(steps):
            step.age += elapsed
            if (
                len(step.patches)
                and step.age > 1
                and step.decide(z[step.slots], doubts[step.slots])
            ):
                for later in steps[depth + 1 :]:
                    later.begin(())
                for later in steps[depth + 1 : depth + 2]:
                    best = [step.patches[k] for k in step.chosen]
                    later.begin(ground.patches(depth + 1, later.level.size, best))
        for step, later in pairwise(steps if self._latest else ()):
            if step.chosen and (least := z[step.slots].min()) > 0:
                later.unit = step.unit * (_CROWD * least) ** (1 / step.power)
        self.answer, self.agreed, last = None, False, steps[-1]
        if last.chosen:
            self.answer = ground.place(last.patches, z[last.slots], last.chosen[0], self._survey)
            ready, x, y = z[-3:].tolist()
            alike = abs(ready - 1) < _AGREED and abs(complex(x, y) / ready - self.answer) < _AGREED
            self.agreed = alike and not any(step.astray for step in steps)

    def wait(self) -> None:
        """Decide nothing for a while, because the means are about to move."""
        for step in self._steps:
            step.age, step.sure = 0.0, False


def _raised(times: Array, unit: float, power: int) -> Array:
    """Return (times / unit) ** power, tamed where that is large."""
    if not (unit > 0 and times[0] > 0):
        return np.zeros(len(times))
    exponent = power * (np.log(times) - math.log(unit))
    return np.exp(np.clip(exponent, -500, _STEEPEST)) * np.maximum(1 + exponent - _STEEPEST, 1)
