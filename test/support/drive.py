"""Small swarms for the tests of driving."""

from benchmarks.floor import Floor
from shsvl_ros.drive.base import Base
from shsvl_ros.drive.rules import rules_for
from shsvl_ros.drive.settings import Drive


def rules_at(points, places=None, loss=0.3, seed=0, **settings):
    """Return rules for robots r0, r1, ... that start at `points`, facing east."""
    names = [f"r{i}" for i in range(len(points))]
    starts = [None if point is None else (point.real, point.imag, 0.0) for point in points]
    offsets = places and [(place.real, place.imag) for place in places]
    return rules_for(Drive(**settings), names, starts, offsets, loss, seed)


def floor_at(points, rendezvous, base=Base, **details):
    """Return a floor. `rendezvous` is a point, or a function of the robot and the time."""
    where = rendezvous if callable(rendezvous) else lambda *_: rendezvous
    return Floor(rules_at(points, **details), where, base)
