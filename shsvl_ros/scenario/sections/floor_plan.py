"""The `map` and `zone` sections, and the search space of a `travel` objective."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from shsvl_ros.common.wording import listed
from shsvl_ros.core.objectives import Anchored
from shsvl_ros.core.reformulations.base import Reformulation
from shsvl_ros.core.reformulations.zone import Zone
from shsvl_ros.drive.settings import Drive
from shsvl_ros.faults.events import Event
from shsvl_ros.scenario import limits
from shsvl_ros.scenario.model import RobotSpec
from shsvl_ros.scenario.reading.value import Value, quoted
from shsvl_ros.scenario.sections.objective import Costs
from shsvl_ros.scenario.sections.roster import point

if TYPE_CHECKING:
    from shsvl_ros.core.reformulations.travel.search_space import SearchSpace
    from shsvl_ros.maps.building import Building

_TYPES_WITH_ZONE = ("rendezvous", "formation", "travel")
_MOST_WARNINGS = 5
"""Warnings about anchors that are listed in full. Any more are only counted."""
_BOUNDARY_POINTS = 400
"""The most points of a zone's boundary that are candidate meeting points. The optimum is often on
the boundary, and each point adds to the cost of a search."""


@dataclass(frozen=True)
class FloorPlan:
    """Where robots may drive, and where they may meet."""

    building: Building | None = None
    zone: Zone | None = None
    travel: Reformulation | None = None
    warnings: tuple[str, ...] = ()


def read_floor_plan(
    root: Value, costs: Costs, robots: Sequence[RobotSpec], drive: Drive, folder: Path
) -> FloorPlan:
    """Return what a scenario's `map`, `zone` and `objective` say of the floor."""
    for key in ("map", "zone"):
        if root[key] and not costs.is_place:
            raise root[key].error(f"this {costs.type} objective is not a place in two dimensions")
    if root["zone"] and costs.type not in _TYPES_WITH_ZONE:
        raise root["zone"].error(
            f"is for `objective.type` {' or '.join(_TYPES_WITH_ZONE)}, not {costs.type}"
        )
    zone = _zone(root["zone"]) if root["zone"] else None
    places = {r.name: complex(*r.start[:2]) for r in robots if r.start}
    sites = _sites(root["objective"]["sites"], zone)
    if costs.type == "travel":
        anchors = {r.name: complex(*r.objective.guess()) for r in robots if not r.awaits_pose}
        places |= {f"the anchor of {n}": at for n, at in anchors.items() if places.get(n) != at}
        places |= {f"the site {quoted(name)}": at for name, at in sites.items()}
    plan = _with_map(root, drive, places, zone, folder) if root["map"] else FloorPlan(zone=zone)
    if costs.type != "travel":
        return plan
    # Imported late, since only `travel` needs it.
    from shsvl_ros.core.reformulations.travel.quickest import Quickest

    minimize = root["objective"]["minimize"]
    latest = bool(minimize) and minimize.choice(("total", "latest")) == "latest"
    return replace(plan, travel=Quickest(_search_space(plan.building, zone, sites), latest))


def anchor_warnings(
    plan: FloorPlan, robots: Sequence[RobotSpec], events: Sequence[Event]
) -> list[str]:
    """Return warnings for the anchors that are off the map or, for `travel`, out of reach."""
    if (building := plan.building) is None:
        return []
    warnings = [
        f"{whose}, {fault}"
        for at, whose in _anchors(robots, events)
        if (fault := building.anchor_fault(at, must_reach=plan.travel is not None))
    ]
    if (more := len(warnings) - _MOST_WARNINGS) > 1:
        warnings[_MOST_WARNINGS:] = [f"{more} more anchors are off the map or out of reach"]
    return warnings


def start_warnings(plan: FloorPlan, robots: Sequence[RobotSpec], drive: Drive) -> list[str]:
    """Return a warning if the body of any robot overlaps a wall at its `start`."""
    if not (plan.building and drive.enabled):
        return []
    names = [
        robot.name
        for robot in robots
        if robot.start
        if plan.building.gap(complex(*robot.start[:2]), (robot.drive or drive).radius) < -1e-6
    ]
    warning = (
        f"at its `start`, the body of {listed(names)} overlaps a wall, so Nav2 cannot move it; "
        "check that `start`, and `drive.radius`"
    )
    return [warning] if names else []


def _anchors(robots: Sequence[RobotSpec], events: Sequence[Event]) -> Iterator[tuple[complex, str]]:
    """Yield each anchor that is listed or set by an event, and its description for a warning."""
    for robot in robots:
        if isinstance(robot.objective, Anchored) and not robot.awaits_pose:
            yield complex(*robot.objective.anchor), f"the anchor of {robot.name}"
    for event in events:
        if event.anchor is not None:
            names = listed([robots[i].name for i in event.robots], 3)
            yield complex(*event.anchor), f"the anchor that is set for {names} at {event.at:g} s"


def _zone(value: Value) -> Zone:
    corners = [complex(*point(corner, [2])) for corner in value.items()]
    corners = [c for c, after in zip(corners, corners[1:] + corners[:1], strict=True) if c != after]
    if not 3 <= len(corners) <= limits.ZONE_CORNERS:
        raise value.error(f"must list 3 to {limits.ZONE_CORNERS} corners, each as [x, y]")
    zone = Zone(corners)
    if zone.crosses_itself:
        raise value.error("has sides that cross; list the corners in order round it")
    if not zone.area > 0:
        raise value.error("has no area: its corners are in one line")
    return zone


def _sites(value: Value, zone: Zone | None) -> dict[str, complex]:
    sites = {name: complex(*point(at)[:2]) for name, at in value.entries().items()}
    if value and not 1 <= len(sites) <= limits.SITES:
        raise value.error(f"must name 1 to {limits.SITES} places, as in {{dock: [3, 4]}}")
    inside = {name: at for name, at in sites.items() if not zone or abs(zone(at) - at) < 1e-6}
    if sites and not inside:
        raise value.error("are all outside the `zone`; move one in, or remove either key")
    return inside


def _with_map(
    root: Value, drive: Drive, places: dict[str, complex], zone: Zone | None, folder: Path
) -> FloorPlan:
    try:  # Only a robot with a map loads Pillow and scipy.
        from shsvl_ros.scenario.sections.map_section import read_building
    except ImportError as error:
        raise root["map"].error(f"needs scipy and Pillow ({error}); install them") from None
    building, warnings = read_building(root, drive, places, zone, folder)
    return FloorPlan(building, zone, warnings=tuple(warnings))


def _search_space(
    building: Building | None, zone: Zone | None, sites: dict[str, complex]
) -> SearchSpace:
    from shsvl_ros.core.reformulations.travel.area import Area
    from shsvl_ros.core.reformulations.travel.open_floor import OpenFloor
    from shsvl_ros.core.reformulations.travel.search_space import Sites

    if building is None:
        points = np.array([*sites.values()])
        return Sites(sites, lambda anchor: np.abs(points - anchor)) if sites else OpenFloor(zone)
    if sites:
        return Sites(sites, building.distances_to([*sites.values()]), building.signature)
    points = building.roadmap.points
    if zone is None:
        return Area(points, building.distances, building.signature)
    within, inside = building.within(zone), zone.holds(points)
    rim = within.rim[:: 1 + len(within.rim) // _BOUNDARY_POINTS]
    to_rim = building.distances_to(rim)
    return Area(
        np.append(points[inside], rim),
        lambda anchor: np.append(building.distances(anchor)[inside], to_rim(anchor)),
        within.signature,
    )
