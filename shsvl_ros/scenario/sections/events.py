"""The `events` list."""

from collections.abc import Sequence

from shsvl_ros.core.objectives import Anchored
from shsvl_ros.faults.events import ACTIONS, Event
from shsvl_ros.scenario.model import RobotSpec
from shsvl_ros.scenario.reading.long_job import progress_printer
from shsvl_ros.scenario.reading.value import Value
from shsvl_ros.scenario.sections.roster import number_of, point, read_weight

_CHANGES = ("weight", "loss", "anchor")
KEYS = ("at", "do", "robot", "robots", *_CHANGES)


def read_events(section: Value, robots: Sequence[RobotSpec], any_weight: bool) -> tuple[Event, ...]:
    """Return the events in order of time; those at one time keep the order they were listed in."""
    numbers = {robot.name: number for number, robot in enumerate(robots)}
    everyone, progress, events = tuple(numbers.values()), progress_printer(), []
    for item in section.items():
        events.append(_event(item.allow(KEYS), robots, numbers, everyone, any_weight))
        progress(f"checked {len(events):,} events")
    return tuple(sorted(events, key=lambda event: event.at))


def _event(
    item: Value,
    robots: Sequence[RobotSpec],
    numbers: dict[str, int],
    everyone: tuple[int, ...],
    any_weight: bool,
) -> Event:
    at, action = item["at"].number(minimum=0), item["do"].choice(ACTIONS)
    if item["robot"] and item["robots"]:
        raise item.error("has both `robot` and `robots`; keep one")
    named = item["robot"] or item["robots"]
    whom = tuple(sorted({number_of(name, numbers) for name in named.one_or_more()}))
    changes = [key for key in _CHANGES if item[key]]
    if changes and action != "set":
        raise item[changes[0]].error(f"goes with `do: set`, not {action}; make it its own event")
    if action == "set" and not changes:
        raise item.error(f"`set` needs at least one of {', '.join(_CHANGES)}")
    if changes == ["loss"] and not named:
        whom = everyone
    if action == "heal" and whom:
        raise named.error("`heal` mends every cut, so it takes no robot; remove this key")
    optional = action in ("meet", "hold") or changes == ["loss"]
    if action != "heal" and not whom and (named or not optional):
        raise item.error(f"`{action}` needs `robot: NAME` or `robots: [NAME, ...]`")
    if action == "partition" and len(whom) == len(robots):
        raise named.error("lists every robot, so nobody is left to cut them from; list one side")
    if item["anchor"] and not all(isinstance(robots[i].objective, Anchored) for i in whom):
        raise item["anchor"].error("this objective has no anchor to move; remove the key")
    return Event(
        at,
        action,
        whom,
        weight=read_weight(item["weight"], any_weight) if item["weight"] else None,
        loss=item["loss"].number(0, 1) if item["loss"] else None,
        anchor=point(item["anchor"], [robots[0].objective.dimension]) if item["anchor"] else None,
    )
