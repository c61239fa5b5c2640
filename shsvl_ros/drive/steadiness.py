"""Whether an estimate is steady enough to drive at."""

import math

_SETTLE = 0.5
"""Seconds of driving by which the chaser may lag, and for which it must have kept up."""
_GIVE_UP = 1.2
"""The most that the chaser lags, in seconds of driving, so that one leap is soon forgiven."""


class Steadiness:
    """Trusts a point while an imaginary robot, chasing it at `speed`, keeps up with it.

    So a rendezvous that drifts can be followed, and one that is still being worked out cannot.
    """

    def __init__(self, speed: float) -> None:
        self._speed = speed
        self._chaser: complex | None = None
        self._then = 0.0
        self._doubted = math.inf

    def judge(self, now: float, point: complex | None) -> bool:
        """Take the latest point, or None when there is none, and say whether to trust it."""
        seconds, self._then = now - self._then, now
        if point is None or self._chaser is None:
            self._chaser, self._doubted = point, now
            return False
        behind = self._chaser - point
        lag = min(max(abs(behind) / self._speed - seconds, 0.0), _GIVE_UP)
        self._chaser = point + behind / abs(behind) * lag * self._speed if lag else point
        if lag > _SETTLE:
            self._doubted = now
        return now - self._doubted >= _SETTLE
