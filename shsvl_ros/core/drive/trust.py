"""Whether an estimate is steady enough to drive at."""

from collections import deque

_WINDOW = 0.5


class Trust:
    """Trusts a point that, for the last half second, has kept within a robot's reach.

    A rendezvous that drifts more slowly than `speed` stays trusted, so the swarm can follow it.
    """

    def __init__(self, speed: float) -> None:
        self._speed = speed
        self._past: deque[tuple[float, complex]] = deque()

    def judge(self, now: float, point: complex | None) -> bool:
        """Take the latest point, or None when there is none, and say whether to trust it."""
        past = self._past
        if point is None:
            past.clear()
            return False
        if past and past[-1][0] == now:  # time is paused, and memory must not grow
            past.pop()
        past.append((now, point))
        while len(past) > 1 and now - past[1][0] >= _WINDOW:
            past.popleft()
        span = now - past[0][0]
        return span >= _WINDOW and all(abs(point - old) <= self._speed * span for _, old in past)
