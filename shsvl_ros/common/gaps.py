"""The gap between a round body and the walls and obstacles about it."""

from collections.abc import Callable, Sequence


def wall_gap(
    at: complex,
    radius: float,
    obstacles: Sequence[Sequence[float]],
    to_walls: Callable[[complex, float], float] | None,
) -> float:
    """Return the least gap, in metres, of a body of `radius` whose centre is `at`.

    `obstacles` are discs, each given as x, y and radius. `to_walls` is a building's `gap`.
    """
    gaps = [abs(at - complex(x, y)) - size - radius for x, y, size in obstacles]
    return min(gaps + ([to_walls(at, radius)] if to_walls else []))
