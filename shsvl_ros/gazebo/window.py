"""Gazebo's window, with its camera on the swarm.

Only a list of plugins can place the camera, and that list replaces the default one.
"""

import math
from xml.etree.ElementTree import Element

from shsvl_ros.gazebo.release import Release
from shsvl_ros.gazebo.sdf import element, value, values

_VIEW = "3D View"


def window(x: float, y: float, reach: float, release: Release) -> Element:
    """Return a window that shows all within `reach` of (x, y), with north at the top."""

    def plugin(name: str, layout: list[Element], **settings: object) -> Element:
        frame = element(release.window_tag, _property("showTitleBar", "bool", "false"), *layout)
        return element("plugin", frame, *values(**settings), filename=name, name=name)

    back, up = 1.5 * reach, 2.0 * reach
    return element(
        "gui",
        plugin(
            "MinimalScene",
            [value("title", _VIEW), _property("state", "string", "docked")],
            engine="ogre2",
            scene="scene",
            ambient_light=(0.4, 0.4, 0.4),
            background_color=(0.8, 0.8, 0.8),
            camera_pose=(x, y - back, up, 0, math.atan2(up, back), math.pi / 2),
        ),
        plugin("GzSceneManager", _floating(5, 5)),
        plugin("InteractiveViewControl", _floating(5, 5)),
        plugin(
            "WorldControl",
            [*_floating(121, 72), _bottom_corner("left")],
            play_pause="true",
            start_paused="false",
            step="true",
            use_event="true",
        ),
        plugin(
            "WorldStats",
            [*_floating(290, 110), _bottom_corner("right")],
            sim_time="true",
            real_time_factor="true",
        ),
    )


def _property(key: str, kind: str, content: object) -> Element:
    return value("property", content, key=key, type=kind)


def _floating(width: int, height: int) -> list[Element]:
    return [
        _property("state", "string", "floating"),
        _property("resizable", "bool", "false"),
        _property("width", "double", width),
        _property("height", "double", height),
        _property("z", "double", 1),
    ]


def _bottom_corner(side: str) -> Element:
    lines = [element("line", own=edge, target=edge) for edge in (side, "bottom")]
    return element("anchors", *lines, target=_VIEW)
