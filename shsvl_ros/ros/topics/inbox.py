"""Subscriptions that their owner polls.

An executor wakes Python and rebuilds its wait set for every message, which costs several times more
than all else that a robot does. Here messages wait in the middleware's queue instead.
"""

import time
from collections.abc import Callable
from functools import partial
from itertools import islice
from typing import Any, ClassVar
from weakref import WeakSet

from rclpy.callback_groups import CallbackGroup
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy


def best_effort(depth: int) -> QoSProfile:
    """Return a best-effort, volatile profile. As a subscriber's, it matches any publisher."""
    return QoSProfile(depth=depth, reliability=ReliabilityPolicy.BEST_EFFORT)


def latched(depth: int = 1) -> QoSProfile:
    """Return a reliable, transient-local profile, so a late subscriber gets the last messages."""
    return QoSProfile(depth=depth, durability=DurabilityPolicy.TRANSIENT_LOCAL)


class Inbox:
    """A subscription that no executor serves. With `raw`, it gives serialized bytes."""

    _open: ClassVar[WeakSet["Inbox"]] = WeakSet()

    def __init__(
        self, node: Node, msg_type: type, topic: str, qos: QoSProfile | int, *, raw: bool = False
    ) -> None:
        self._node, self._arguments, self._raw = node, (msg_type, topic, lambda _: None, qos), raw
        self._subscribe()

    @classmethod
    def renew_all(cls, node: Node) -> None:
        """Close all of the inboxes of `node`, and then subscribe each afresh."""
        inboxes = [inbox for inbox in cls._open if inbox._node is node]
        for inbox in inboxes:
            inbox.close()
        for inbox in inboxes:
            inbox._subscribe()

    def take(self) -> list[Any]:
        """Return the messages that have come, oldest first."""
        return [message for message, _ in self.drain()]

    def close(self) -> None:
        """Unsubscribe."""
        self._node.destroy_subscription(self.subscription)
        self._open.discard(self)

    def _subscribe(self) -> None:
        self.subscription = self._node.create_subscription(
            *self._arguments, callback_group=Unserved(), raw=self._raw
        )
        self.drain = drainer(self.subscription)
        """A function like `take` that pairs each message with its message info (the timestamps)."""
        self._open.add(self)


class Unserved(CallbackGroup):
    """A callback group whose members an executor never waits on."""

    def can_execute(self, entity: Any) -> bool:
        """Return False, which keeps `entity` out of the executor's wait set."""
        return False


def drainer(subscription: Any) -> Callable[[], list[tuple[Any, dict[str, Any]]]]:
    """Return a function that takes each waiting message, as rclpy's executors do."""
    take = partial(subscription.handle.take_message, subscription.msg_type, subscription.raw)
    depth = subscription.qos_profile.depth  # The limit keeps a flood from blocking the caller.
    return lambda: list(islice(iter(take, None), depth))


def age(info: dict[str, Any]) -> float:
    """Return the seconds since a message arrived, or 0 if its `info` has no arrival time."""
    came = info["received_timestamp"]
    return max(time.time_ns() - came, 0) * 1e-9 if came else 0.0
