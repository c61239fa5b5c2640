"""Parking places: where they lie around the rendezvous, who gets which, and what if it is taken."""

import cmath
import math
from collections.abc import Callable, Sequence
from functools import lru_cache

_RIM = [cmath.rect(1.0, k * math.tau / 24) for k in range(24)]


@lru_cache(maxsize=4)
def cells(count: int) -> list[tuple[int, complex]]:
    """Return the innermost points of a unit hexagonal lattice, each after its squared distance."""
    reach = math.isqrt(count) + 1
    span = range(-reach, reach + 1)
    # Whole numbers, so that ties fall the same way on every computer.
    found = sorted((a * a + a * b + b * b, a, b) for a in span for b in span)[:count]
    return [(ring, complex(a + b / 2, b * math.sqrt(3) / 2)) for ring, a, b in found]


def honeycomb(count: int, spacing: float) -> list[complex]:
    """Return a compact patch of a hexagonal lattice, whose mean is the origin."""
    points = [spacing * point for _, point in cells(count)]
    mean = sum(points) / count
    return [point - mean for point in points]


def match(starts: Sequence[complex], places: Sequence[complex]) -> list[complex]:
    """Return a place for each start, such that few paths cross.

    The western half of the robots gets the western half of the places, then each half is split
    into north and south, and so on. Only the order matters, so the rendezvous need not be known.
    """
    matched = list(places)

    def split(robots: list[int], spots: list[complex], axis: complex) -> None:
        if len(robots) == 1:
            matched[robots[0]] = spots[0]
            return
        robots = sorted(robots, key=lambda robot: (starts[robot] * axis).real)
        spots = sorted(spots, key=lambda spot: (spot * axis).real)
        half = len(robots) // 2
        split(robots[:half], spots[:half], axis * 1j)
        split(robots[half:], spots[half:], axis * 1j)

    split(list(range(len(starts))), list(places), 1 + 0j)
    return matched


def nearest_free(
    place: complex,
    discs: Sequence[tuple[complex, float]],
    room: float,
    fits: Callable[[complex], bool] = lambda _: True,
) -> complex:
    """Return `place` if no disc (centre, radius) covers it, else a near point `room` outside all.

    The room keeps a robot that parks there from seeming to cover its neighbour's place in turn. If
    the robot `fits` on no such point, it is `place` after all.
    """
    if all(abs(place - centre) >= radius for centre, radius in discs):
        return place
    rims = (centre + (radius + room) * way for centre, radius in discs for way in _RIM)
    free = (
        point
        for point in sorted(rims, key=lambda point: round(abs(point - place), 3))
        if all(abs(point - centre) > radius + 0.99 * room for centre, radius in discs)
    )
    return next(filter(fits, free), place)
