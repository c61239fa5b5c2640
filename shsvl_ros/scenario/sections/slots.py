"""The key `objective.slots`: a formation whose robots share out its places."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from shsvl_ros.common.wording import coordinates
from shsvl_ros.core.objectives import Anchored, Formation, Objective
from shsvl_ros.scenario import limits
from shsvl_ros.scenario.model import RobotSpec
from shsvl_ros.scenario.reading.value import Value
from shsvl_ros.scenario.sections.roster import Entry, point


def read_slots(
    value: Value, entries: Sequence[Entry], costs: Sequence[Objective]
) -> tuple[tuple[complex, ...], dict[str, complex]]:
    """Return the slots, if there are any, and the one that each robot's anchor gives it."""
    if not value:
        return (), {}
    if not (value.is_list and 1 <= len(value.data) <= limits.ROBOTS):
        raise value.error(f"must list 1 to {limits.ROBOTS:,} points, as in [[0, 0], [-1, 1]]")
    slots = tuple(complex(*point(item, [2])) for item in value.items())
    for entry, cost in zip(entries, costs, strict=True):
        if offset := entry.value["offset"]:
            raise offset.error("cannot go with `objective.slots`, which robots share out; keep one")
        if cost.dimension != 2:
            raise entry.value["anchor"].error("must be [x, y], as `objective.slots` are")
    try:
        from shsvl_ros.common.slots import share_slots
    except ImportError as error:
        raise value.error(f"needs scipy ({error}); install it") from None
    anchors = {e.name: complex(*cost.guess()) for e, cost in zip(entries, costs, strict=True)}
    return slots, share_slots(anchors, slots)


def with_slot(robot: RobotSpec, slot: complex | None) -> RobotSpec:
    """Return the robot with the cost of standing at `slot`, or else at the meeting point."""
    assert isinstance(robot.objective, Anchored)
    offset = None if slot is None else (slot.real, slot.imag)
    return replace(robot, objective=Formation(robot.objective, offset or (0, 0)), offset=offset)


def require_room(value: Value, slots: Sequence[complex], robots: int, radius: float) -> None:
    """Refuse slots that are too few for `robots`, or too near for two bodies of this `radius`."""
    if len(slots) < robots:
        raise value.error(f"lists {len(slots)} for {robots} robots; give each robot a slot")
    for later, item in enumerate(value.items()[1:], 1):
        apart = np.abs(np.array(slots[:later]) - slots[later])
        if apart.min() < 2 * radius * (1 - 1e-6):
            other = slots[apart.argmin()]
            raise item.error(
                f"is {apart.min():.3g} m from {coordinates([other.real, other.imag])}, and two "
                f"robots need {2 * radius:g} m; move one, or lower `drive.radius`"
            )
