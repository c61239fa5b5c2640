"""A scenario's world: its robots at their starts, on flat ground, among the walls of any map."""

import cmath
import colorsys
from typing import TYPE_CHECKING
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import numpy as np

from shsvl_ros.common.arrays import Array
from shsvl_ros.errors import InputError
from shsvl_ros.gazebo.bridge import WORLD_NAME
from shsvl_ros.gazebo.model import GRIP, robot_model
from shsvl_ros.gazebo.release import Release
from shsvl_ros.gazebo.sdf import collision, element, geometry, place, system, value, values, visual
from shsvl_ros.gazebo.window import window
from shsvl_ros.physics.base import initial_poses
from shsvl_ros.scenario import Scenario

if TYPE_CHECKING:
    from shsvl_ros.maps.grid import Grid

STEP = 0.004
"""The physics step, in simulated seconds. Gazebo's default of 1 ms costs four times as much."""

_SPARE_GROUND = 100.0
"""Metres of ground beyond the furthest goal, for goals that the scenario does not name."""
_VIEW_MARGIN = 10
"""Robot radii that the camera shows beyond the outermost robot."""
_WALL_HEIGHT = 3
"""Robot radii. Walls are taller than a robot, and low enough for the camera to see over."""


def world_sdf(scenario: Scenario, release: Release, namespace: str = "") -> str:
    """Return the world as SDF 1.8, which Fortress and all later releases read."""
    if "world" in scenario.names:
        raise InputError("Gazebo keeps the name `world` for itself; rename that robot")
    stands = initial_poses(
        scenario.largest, [robot.start for robot in scenario.robots], scenario.building
    )
    spots = np.array(stands)[:, :2]
    centre = (spots.min(axis=0) + spots.max(axis=0)) / 2
    reach = np.linalg.norm(spots - centre, axis=1).max() + _VIEW_MARGIN * scenario.largest.radius
    x, y = centre
    world = element(
        "world",
        element(
            "physics", *values(max_step_size=STEP, real_time_factor=1), name="fixed", type="ignored"
        ),
        *(system(release, name) for name in ("physics", "user-commands", "scene-broadcaster")),
        window(x, y, reach, release),
        _sun(),
        _ground(x, y, 2 * (reach + _furthest_goal(scenario, centre) + _SPARE_GROUND)),
        name=WORLD_NAME,
    )
    if scenario.building and scenario.building.walls.marked.any():
        world.append(_walls(scenario.building.walls, _WALL_HEIGHT * scenario.largest.radius))
    for number, (robot, stand) in enumerate(zip(scenario.robots, stands, strict=True)):
        colour = colorsys.hsv_to_rgb(number / len(stands), 0.75, 0.9)
        world.append(robot_model(robot, stand, colour, scenario.drives[number], release, namespace))
    root = element("sdf", world, version="1.8")
    ElementTree.indent(root)
    return ElementTree.tostring(root, encoding="unicode") + "\n"


def _furthest_goal(scenario: Scenario, centre: Array) -> float:
    """Return a bound on how far from `centre` costs, events, offsets and maps may send a robot."""
    points = [robot.objective.guess() for robot in scenario.robots]
    points += [np.array(event.anchor) for event in scenario.events if event.anchor]
    if building := scenario.building:
        rows, columns = building.walls.marked.shape
        corners = building.walls.to_world(np.array([0, columns, 1j * rows, columns + 1j * rows]))
        points += list(np.column_stack([corners.real, corners.imag]))
    pulls = [np.linalg.norm(point - centre) for point in points if len(point) == 2]
    offsets = [np.linalg.norm(robot.offset) for robot in scenario.robots if robot.offset]
    return float(max(pulls, default=0.0) + 2 * max(offsets, default=0.0))


# The sun, the ground and the walls have hyphens in their names, which no robot's name can have.
def _sun() -> Element:
    light = values(direction=(-0.4, 0.3, -0.9), diffuse=(0.9, 0.9, 0.9, 1), cast_shadows="true")
    return element("light", *light, name="the-sun", type="directional")


def _ground(x: float, y: float, side: float) -> Element:
    """Return a slab, since the physics engine gives a plane a size of its own choosing."""
    slab = geometry("box", size=(side, side, 1))
    link = element(
        "link", collision("slab", slab, GRIP), visual("look", slab, (0.8, 0.8, 0.8)), name="ground"
    )
    return element("model", value("static", "true"), place(x, y, -0.5), link, name="the-ground")


def _walls(walls: "Grid", height: float) -> Element:
    """Return the occupied cells as boxes, in the map's own frame."""
    link, origin = element("link", name="walls"), walls.origin
    for k, (centre, *size) in enumerate(walls.boxes()):
        box, at = (
            geometry("box", size=(*size, height)),
            (centre - origin) / cmath.rect(1, walls.yaw),
        )
        pose = at.real, at.imag, height / 2
        link.append(collision(f"wall-{k}", box, 0.0, *pose))
        link.append(visual(f"look-{k}", box, (0.3, 0.3, 0.35), *pose))
    frame = place(origin.real, origin.imag, 0, 0, 0, walls.yaw)
    return element("model", value("static", "true"), frame, link, name="the-walls")
