"""Things that a scenario does to its swarm."""

from dataclasses import dataclass

ACTIONS = ("leave", "join", "set", "scramble", "partition", "heal")


@dataclass(frozen=True)
class Event:
    """At `at` seconds from the start, `do` one of `ACTIONS` to `robots`, given by number.

    `partition` cuts `robots` from the rest, `heal` mends every cut, and `set` changes whichever of
    `weight`, `loss` and `anchor` are given.
    """

    at: float
    do: str
    robots: tuple[int, ...] = ()
    weight: float | None = None
    loss: float | None = None
    anchor: tuple[float, ...] | None = None
