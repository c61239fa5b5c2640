"""Wrong poses, as functions from an honest reading to what a sensor reports."""

import math
from collections import deque
from itertools import chain, repeat
from random import Random

from shsvl_ros.drive.pose import Pose
from shsvl_ros.sim.floor import Fault


def frozen(stamps_go_on: bool = False) -> Fault:
    """Repeat the first reading."""
    first: list[tuple[Pose, float]] = []

    def fault(now: float, reading: Pose) -> tuple[Pose, float]:
        first[:] = first or [(reading, now)]
        return first[0][0], now if stamps_go_on else first[0][1]

    return fault


def silent() -> Fault:
    """Report nothing."""
    return lambda now, reading: None


def null() -> Fault:
    """Report the origin, with a null quaternion."""
    return lambda now, reading: (Pose(0.0, 0.0, math.nan), now)


def turned(angle: float) -> Fault:
    """Add `angle` to the yaw."""
    return lambda now, reading: (reading._replace(yaw=reading.yaw + angle), now)


def mirrored() -> Fault:
    """Report in a left-handed frame."""
    return lambda now, reading: (Pose(reading.x, -reading.y, -reading.yaw), now)


def scaled(factor: float) -> Fault:
    """Report positions in another unit."""
    return lambda now, at: (Pose(factor * at.x, factor * at.y, at.yaw), now)


def shifted(by: complex) -> Fault:
    """Report positions that are off by `by`."""
    return lambda now, at: (Pose(at.x + by.real, at.y + by.imag, at.yaw), now)


def flickering(by: complex, dice: Random) -> Fault:
    """Report another body, `by` away, at once and then a third of the time."""
    chances = chain([1.0], repeat(1 / 3))
    return lambda now, at: shifted(by * (dice.random() < next(chances)))(now, at)


def reset() -> Fault:
    """Count from zero again, from the first reading."""
    hold = frozen()
    return lambda now, reading: (reading.relative_to(hold(now, reading)[0]), now)


def late(seconds: float, stamped: bool = True) -> Fault:
    """Report each reading `seconds` late, with its honest stamp or with none."""
    queue: deque[tuple[Pose, float]] = deque()

    def fault(now: float, reading: Pose) -> tuple[Pose, float] | None:
        queue.append((reading, now))
        report = None
        while queue[0][1] <= now - seconds:
            report = queue.popleft()
        return report and (report[0], report[1] if stamped else 0.0)

    return fault


def drifting(share: float) -> Fault:
    """Count distance and turns too large by `share`, as worn wheels do. No fault, under AMCL."""
    state: list[Pose] = []

    def fault(now: float, reading: Pose) -> tuple[Pose, float]:
        last, counted = state or (reading, reading)
        step = Pose(*((1 + share) * part for part in reading.relative_to(last)))
        state[:] = reading, counted.compose(step)
        return state[1], now

    return fault
