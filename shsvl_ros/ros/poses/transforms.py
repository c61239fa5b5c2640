"""`drive.pose_source: tf`. Only this file loads tf's packages."""

from typing import Any

from rclpy.node import Node
from rclpy.time import Time

from shsvl_ros.drive.pose import Pose
from shsvl_ros.drive.settings import NAME, Drive
from shsvl_ros.errors import InputError
from shsvl_ros.ros.poses.base import Reading
from shsvl_ros.ros.topics.inbox import Inbox, best_effort, latched
from shsvl_ros.ros.topics.messages import planar, stamp_of

try:
    from tf2_msgs.msg import TFMessage
    from tf2_py import BufferCore, TransformException
except ImportError:
    raise InputError(
        "drive.pose_source: tf needs the packages tf2_msgs and tf2_py, which the wheels lack: "
        "sudo apt install ros-$ROS_DISTRO-tf2-ros-py, or choose the source amcl or pose"
    ) from None

_QUEUE = 100
"""Messages kept between two reads. A tf topic carries many frames that are not the robot's."""
_REWOUND = 1.0
"""Seconds by which a frame's stamps must go back to count as a reset, and not as reordering."""


class Transforms:
    """A `PoseSource` that looks up the transform from the world's frame to the robot's.

    If the tree has an odometry frame, odom → base is the smooth reading, and world → odom corrects
    it. Frames may be prefixed with the robot's name. On the shared `/tf` they must be, since a bare
    `base_link` there could be any robot's. A frame that holds `{name}` is taken as it is.
    """

    def __init__(self, node: Node, drive: Drive, name: str, prefix: str) -> None:
        own, shared = _Tree(node, f"{prefix}tf", ""), _Tree(node, "/tf", name)
        filled = drive.named(name)
        self._trees, self._world = (own, shared), filled.goal_frame
        frames = filled.odom_frame, filled.base_frame
        odom, base = (
            frame.replace(NAME, name) if NAME in frame else f"{name}/{frame}"
            for frame in (drive.odom_frame, drive.base_frame)
        )
        self._choices = [(own, *frames), (own, odom, base), (shared, odom, base)]
        self._stamps: dict[bool, float] = {}
        self.wanted = (
            f"transform from {self._world} to {frames[1]} has come on {own.topic}, "
            f"nor to {base} on {shared.topic}"
        )

    def take(self) -> list[Reading]:
        """Return the transforms that are newer than those last returned."""
        for tree in self._trees:
            tree.update()
        for choice in self._choices:
            tree, odom, base = choice
            if whole := tree.lookup(self._world, base):
                self._choices = [choice]
                break
        else:
            return []
        smooth, correction = tree.lookup(odom, base), tree.lookup(self._world, odom)
        if smooth and correction and smooth[1]:
            # AMCL dates its correction ahead, so it is applied to the latest odometry as it is.
            located = Reading(correction[0].compose(smooth[0]), 0.0, smooth=False, repeats=True)
            news = [(Reading(*smooth), smooth[1]), (located, correction[1] or smooth[1])]
        else:  # With no odometry frame, as in motion capture, one pose serves as both kinds.
            news = [
                (Reading(*whole), whole[1]),
                (Reading(whole[0], 0.0, 0.0, False, True), whole[1]),
            ]
        fresh = [reading for reading, stamp in news if stamp != self._stamps.get(reading.smooth)]
        self._stamps = {reading.smooth: stamp for reading, stamp in news}
        return fresh

    def inspect(self) -> tuple[None, list[str]]:
        """Return no complaints, since it is normal for a tf topic to have many publishers."""
        return None, []


class _Tree:
    """The tf tree that `topic` and its `_static` counterpart carry.

    It starts afresh when the stamps go back on a frame whose name holds `owner`, as they do when a
    simulator is reset. tf2 would prefer the transforms from before, whose stamps are later.
    """

    def __init__(self, node: Node, topic: str, owner: str) -> None:
        self._buffer, self._owner = BufferCore(), owner
        self._stamps: dict[str, float] = {}
        self._moving = Inbox(node, TFMessage, topic, best_effort(_QUEUE))
        self._fixed = Inbox(node, TFMessage, f"{topic}_static", latched(_QUEUE))
        self.topic = self._moving.subscription.topic_name

    def update(self) -> None:
        for message in self._fixed.take():
            for transform in message.transforms:
                self._buffer.set_transform_static(transform, "shsvl")
        for message in self._moving.take():
            for transform in message.transforms:
                if self._owner in transform.child_frame_id:
                    self._note_stamp(transform.child_frame_id, stamp_of(transform))
                self._buffer.set_transform(transform, "shsvl")

    def lookup(self, parent: str, child: str) -> tuple[Pose, float] | None:
        try:
            found: Any = self._buffer.lookup_transform_core(parent, child, Time())
        except TransformException:
            return None
        return planar(found.transform.translation, found.transform.rotation), stamp_of(found)

    def _note_stamp(self, frame: str, stamp: float) -> None:
        if stamp < self._stamps.get(frame, stamp) - _REWOUND:
            self._buffer.clear()  # That leaves the static transforms.
            self._stamps.clear()
        self._stamps[frame] = stamp
