"""The swarm's namespace, when a parent launch file has pushed a namespace of its own."""

from collections.abc import Collection


def nested(pushed: str, given: str, robots: Collection[str] = ()) -> str:
    """Join a parent's `pushed` namespace to our `given` one, without repeating their overlap.

    Parents often push the very namespace that they pass on, or that we inherit from them:

    >>> nested("/lab", "east"), nested("/lab", "lab"), nested("/lab", "lab/east")
    ('lab/east', 'lab', 'lab/east')

    A robot's own bring-up does so with the robot's name, which is no part of the swarm's namespace:

    >>> nested("/tb1", "tb1", ["tb1", "tb2"]), nested("/lab/tb1", "tb1", ["tb1", "tb2"])
    ('', 'lab')
    """
    outer, inner = _parts(pushed, robots), _parts(given, robots)
    for start in range(len(outer)):
        shared = outer[start : start + len(inner)]
        if shared == inner[: len(shared)]:
            return "/".join(outer + inner[len(shared) :])
    return "/".join(outer + inner)


def _parts(namespace: str, robots: Collection[str]) -> list[str]:
    parts = [part for part in namespace.split("/") if part]
    while parts and parts[-1] in robots:
        parts.pop()
    return parts
