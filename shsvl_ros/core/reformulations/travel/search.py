"""One robot's part in the search: what it contributes to the means, and what it decides from them.

All levels are in every packet, so the robots have no stages to keep in step. z holds:

    survey | unit of time | level 0 | level 1 | ... | census | has an answer, x, y

A robot contributes zero to a level until it has decided the one before. Four properties hold:

- A level is decided only by a margin that is larger than the error of its means, and stays so until
  another choice wins by such a margin. So a near tie takes longer, and does not waver.
- The decision for exact means depends on nothing else, so robots that decided apart end alike.
- The last three numbers are the mean of the robots' answers, which shows each whether all agree.
- The census is the mean of `Readout.census`, and is 1 only once the means include every teammate.
  Before that, lost packets may leave the means standing still, so that they seem exact.
"""

import math
from itertools import accumulate, pairwise

import numpy as np

from shsvl_ros.common.arrays import Array
from shsvl_ros.core.reformulations.travel.constants import (
    AGREEMENT,
    MAX_CANDIDATES,
    MAX_POWER,
    MIN_WAY,
    NEAR_BEST,
    ROUGH_UNIT,
    TIME_UNIT,
    TOLERANCE,
    TYPICAL_TEAM,
    UNANSWERED_SHARE,
)
from shsvl_ros.core.reformulations.travel.search_space import Level, Regions, SearchSpace
from shsvl_ros.core.reformulations.travel.travel_time import TravelTime


class _LevelState:
    """One robot's regions at one level, and which of them it has chosen."""

    def __init__(self, level: Level, first: int, tie_break: float, latest: bool) -> None:
        self.level, self.first, self.power = level, first, level.power if latest else 1
        self._tie_factors = 1 + tie_break * np.arange(level.size)
        self.unit = 0.0
        """The time by which all times are divided before they are raised to `power`."""
        self.begin(())

    def begin(self, regions: Regions) -> None:
        self.regions, self.slots = regions, slice(self.first, self.first + len(regions))
        self.metres: Array | None = None
        self.chosen: list[int] = []
        self.judged: Array | None = None
        """The regions' times in three rows: the least, the likeliest and the most that the means
        allowed at the last `decide`. A time is the `power`-th root of a mean."""
        self.age, self.sure = 0.0, False
        self.beaten = False
        """Whether another region now seems better than a chosen one, by more than `TOLERANCE`."""

    def decide(self, means: Array, errors: Array) -> bool:
        """Choose the best regions if they win by more than `errors`. Return whether it is new."""
        powers = np.array([means - errors, means, means + errors])
        roots = np.copysign(np.abs(powers) ** (1 / self.power), powers)
        least, times, most = self.judged = roots * self._tie_factors[: len(means)]
        order = np.argsort(times, kind="stable")
        top, rest = order[: self.level.kept], order[self.level.kept :]
        self.sure = most[top].max() < least[rest].min(initial=np.inf)
        self.sure &= most[order[0]] < (1 + TOLERANCE) * times[order[0]]
        best = sorted(top.tolist())
        if best == self.chosen or self.sure:
            changed, self.chosen, self.beaten = best != self.chosen, best, False
            return changed
        self.beaten = times[self.chosen].max(initial=-np.inf) > (1 + TOLERANCE) * times[top[-1]]
        return False

    def in_the_running(self, however_rough: bool) -> Regions:
        """Return the regions that may yet prove best or hold the best point, with the best first.

        There are none while the means are too rough to narrow the choice. With `however_rough`, the
        likeliest few are returned even then.
        """
        if self.judged is None:
            return ()
        order = np.argsort(self.judged[1], kind="stable")
        least, times, most = self.judged[:, order]
        allowance = np.ones(len(order))
        allowance[: self.level.kept] += NEAR_BEST
        running = least <= allowance * most[0]
        narrow = most[0] < 2 * times[0] and running.sum() <= MAX_CANDIDATES
        likeliest = order[running][:MAX_CANDIDATES]
        return [self.regions[k] for k in likeliest] if narrow or however_rough else ()


class Search:
    """A beam search of `space`. `answer` is None until the last level has been decided."""

    def __init__(self, space: SearchSpace, latest: bool) -> None:
        self._space, self._latest = space, latest
        plan = space.levels(latest)
        firsts = [*accumulate((level.size for level in plan), initial=space.survey_size + 1)]
        self._levels = [
            _LevelState(*at, space.tie_break, latest) for at in zip(plan, firsts, strict=False)
        ]
        self._levels[0].begin(space.regions(0, plan[0].size, ()))
        self._survey: Array = np.zeros(space.survey_size)
        self._anchor: complex | None = None
        self.size = firsts[-1] + 4
        self._covers_team = False
        self.answer: complex | None = None
        self.agreed = False
        """Whether every robot has the same answer, and it is about the best."""

    @property
    def sure(self) -> bool:
        """Whether every level's choice wins by a margin in the whole team's means, as of now."""
        return self._covers_team and all(state.sure for state in self._levels)

    def contribution(self, cost: TravelTime, weight: float, census: float = 1.0) -> Array:
        """Return what one robot adds to the means. The team's mean `census` must be 1."""
        space, anchor = self._space, complex(*cost.anchor)
        pace = weight / cost.speed * TIME_UNIT
        contribution = np.zeros(self.size)
        contribution[: space.survey_size] = space.surveyed(anchor, pace, self._survey)
        moved, self._anchor = anchor != self._anchor or space.survey_size > 0, anchor
        measure = space.metres(anchor, self._survey)
        for state in self._levels:
            if not len(state.regions):
                break
            if moved or state.metres is None:
                state.metres = measure(state.regions) + MIN_WAY
            times = pace * state.metres
            if state is self._levels[0]:
                contribution[space.survey_size] = times.mean()
            contribution[state.slots] = (
                _raised(times, state.unit, state.power) if self._latest else times
            )
        contribution[-4] = census * TIME_UNIT
        if self.answer is not None:
            contribution[-3:] = 1.0, self.answer.real, self.answer.imag
        return contribution

    def read(self, z: Array, errors: Array, elapsed: float) -> None:
        """Take the means, each of which may be off by its one of the `errors`.

        A level waits before it can be decided. `elapsed` is the share of that wait that has passed
        since the last call.
        """
        space, levels = self._space, self._levels
        self._survey, levels[0].unit = z[: space.survey_size], z[space.survey_size]
        self._covers_team = abs(z[-4] / TIME_UNIT - 1) < UNANSWERED_SHARE
        if space.survey_size and not levels[0].chosen:
            levels[0].unit = _first_unit(levels[0], errors[space.survey_size])
        for depth, state in enumerate(levels):
            state.age += elapsed
            if (
                len(state.regions)
                and state.age > 1
                and state.decide(z[state.slots], errors[state.slots])
            ):
                for later in levels[depth + 1 :]:
                    later.begin(())
                for later in levels[depth + 1 : depth + 2]:
                    best = [state.regions[k] for k in state.chosen]
                    later.begin(space.regions(depth + 1, later.level.size, best))
        for state, later in pairwise(levels if self._latest else ()):
            if state.chosen and (least := z[state.slots].min()) > 0:
                later.unit = state.unit * (TYPICAL_TEAM * least) ** (1 / state.power)
        self.answer, self.agreed, last = None, False, levels[-1]
        if last.chosen:
            self.answer = space.place(last.regions, z[last.slots], last.chosen[0], self._survey)
            ready, x, y = z[-3:].tolist()
            all_ready = abs(ready - 1) < UNANSWERED_SHARE
            alike = all_ready and abs(complex(x, y) / ready - self.answer) < AGREEMENT
            self.agreed = alike and not any(state.beaten for state in levels)

    def candidates(self) -> tuple[complex, ...]:
        """Return points that stand for the regions in the running, at the finest level with any.

        A level counts only while those before it are sure, since robots may otherwise differ in
        its regions. While even the first level is rough, a surveyed floor offers the swarm's
        middle, and any other floor its likeliest regions. Robots would otherwise stop and start
        with the noise in the estimated errors.
        """
        levels, surveyed = self._levels, self._space.survey_size > 0
        finest = next((k for k, state in enumerate(levels) if not state.sure), len(levels) - 1)
        for level in range(finest, -1, -1):
            if regions := levels[level].in_the_running(level == 0 and not surveyed):
                return self._space.points_of(level, regions, self._survey)
        has_middle = surveyed and levels[0].unit and levels[0].age > 1
        return self._space.points_of(0, levels[0].regions[:1], self._survey) if has_middle else ()

    def wait(self) -> None:
        """Decide nothing for a while, because the means are about to move."""
        for state in self._levels:
            state.age, state.sure, state.judged = 0.0, False, None


def _first_unit(first: _LevelState, error: float) -> float:
    """Return a unit that is not too small while the survey is under way, or 0 if none is known.

    A robot that has heard of few others takes the floor to be tiny. Its powers of times would then
    be thousands of times too large, and take seconds to fade from the means.
    """
    return first.unit + error if first.age > 1 and error < ROUGH_UNIT * first.unit else 0.0


def _raised(times: Array, unit: float, power: int) -> Array:
    """Return (times / unit) ** power, with logarithmic growth beyond `MAX_POWER`."""
    if not (unit > 0 and times[0] > 0):
        return np.zeros(len(times))
    exponent, steepest = power * (np.log(times) - math.log(unit)), math.log(MAX_POWER)
    return np.exp(np.clip(exponent, -500, steepest)) * np.maximum(1 + exponent - steepest, 1)
