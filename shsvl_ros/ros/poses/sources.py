"""The topics behind each `drive.pose_source`."""

from collections.abc import Iterator
from typing import Any

from geometry_msgs.msg import PoseStamped, PoseWithCovarianceStamped
from nav_msgs.msg import Odometry
from rclpy.node import Node

from shsvl_ros.drive.settings import Drive
from shsvl_ros.ros.poses.base import PoseSource, Reading
from shsvl_ros.ros.runtime.fast_dds import uses_discovery_server
from shsvl_ros.ros.topics.inbox import Inbox, age, best_effort, latched
from shsvl_ros.ros.topics.messages import pose_of, stamp_of

_POSE_TYPES = (PoseStamped, PoseWithCovarianceStamped)
_WHY_NO_GLOBAL_POSE = (
    "AMCL needs an initial pose first, and slam_toolbox needs the source tf instead"
)


def pose_source(
    node: Node, drive: Drive, name: str, prefix: str = "", depth: int = 1
) -> PoseSource:
    """Return the pose source of robot `name`, whose relative topics begin with `prefix`."""
    if drive.pose_source == "tf":
        from shsvl_ros.ros.poses.transforms import Transforms

        return Transforms(node, drive, name, prefix)
    drive = drive.named(name, prefix)
    odom, pose = drive.odom_topic, drive.pose_topic
    if drive.pose_source == "pose":
        return Topics(PoseTopic(node, pose, _POSE_TYPES, depth))
    smooth = PoseTopic(node, odom, (Odometry,), depth)
    if drive.pose_source == "odom":
        return Topics(smooth)
    return Topics(smooth, PoseTopic(node, pose, _POSE_TYPES[::-1], depth, smooth=False))


class PoseTopic:
    """A subscription to poses, whose type is whichever of `kinds` a publisher is seen to use.

    It begins with the first kind and does not wait, because a discovery server tells a client only
    of the topics on which it already has an endpoint.
    """

    def __init__(
        self, node: Node, topic: str, kinds: tuple[type, ...], depth: int, smooth: bool = True
    ) -> None:
        self.name = node.resolve_topic_name(topic)
        self.kinds = {
            f"{kind.__module__.partition('.')[0]}/msg/{kind.__name__}": kind for kind in kinds
        }
        """The types that are still possible, by name."""
        self.smooth, self.heard = smooth, False
        self._node, self._topic, self._depth = node, topic, depth
        self._subscribe(next(iter(self.kinds)))

    def types(self) -> list[str]:
        """Return the type of each publisher."""
        return [
            str(info.topic_type) for info in self._node.get_publishers_info_by_topic(self._topic)
        ]

    def take(self) -> Iterator[Reading]:
        """Yield the readings that have arrived since the last call."""
        if len(self.kinds) > 1 and (kind := next(filter(self.kinds.get, self.types()), None)):
            if kind != next(iter(self.kinds)):
                self._unsubscribe()  # A topic can have only one type in a process.
                self._subscribe(kind)
            self.kinds = {kind: self.kinds[kind]}
        for inbox in self._inboxes:
            for message, notes in inbox.drain():
                self.heard = True
                yield Reading(pose_of(message), stamp_of(message), age(notes), self.smooth)

    def _subscribe(self, kind: str) -> None:
        """Subscribe best-effort, which matches any publisher.

        A localizer's poses are rare and must not be missed, so they also get a reliable and a
        latched subscription.
        """
        profiles: list[Any] = [best_effort(self._depth)] + ([] if self.smooth else [1, latched()])
        self._inboxes = [Inbox(self._node, self.kinds[kind], self._topic, qos) for qos in profiles]

    def _unsubscribe(self) -> None:
        for inbox in self._inboxes:
            inbox.close()
        if uses_discovery_server():  # The server now announces none of the node's subscriptions.
            Inbox.renew_all(self._node)


class Topics:
    """A `PoseSource` that reads a smooth topic and, for `amcl`, the localizer's topic too."""

    def __init__(self, *topics: PoseTopic) -> None:
        self._topics = topics

    @property
    def wanted(self) -> str:
        """The rest of the complaint "no ...", which names the topics that have been silent."""
        silent = [topic for topic in self._topics if not topic.heard] or self._topics
        text = ", or no ".join(
            f"{' or '.join(topic.kinds).replace('/msg', '')} has come on {topic.name}"
            for topic in silent
        )
        return text if silent[0].smooth else f"{text} ({_WHY_NO_GLOBAL_POSE})"

    def take(self) -> list[Reading]:
        """Return the readings that have arrived since the last call, the smooth ones first."""
        return [reading for topic in self._topics for reading in topic.take()]

    def inspect(self) -> tuple[str | None, list[str]]:
        """Return a complaint if a topic has a second publisher, and one for each wrong type."""
        duplicate, complaints = None, []
        for topic in self._topics:
            types = topic.types()
            if sum(kind in topic.kinds for kind in types) > 1:
                duplicate = f"{topic.name} has a second publisher: another base, or a recording"
            complaints += [
                f"{topic.name} carries {kind}, where {' or '.join(topic.kinds)} is wanted: "
                "set drive.pose_source, or name another topic"
                for kind in sorted(set(types) - set(topic.kinds))
            ]
        return duplicate, complaints
