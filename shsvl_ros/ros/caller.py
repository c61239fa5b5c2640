"""A short-lived node that calls a running swarm, for `shsvl meet` and `shsvl hold`."""

import contextlib
import math
import time
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from typing import Any

import rclpy
from rclpy.node import Node
from std_msgs.msg import Bool, String
from std_srvs.srv import Trigger

from shsvl_ros.common.activity import Activity
from shsvl_ros.ros.runtime.loop import start_ros
from shsvl_ros.ros.topics.inbox import Inbox, latched

_SEARCH = 20.0
"""Seconds for which robots are looked for, and for which an answer is awaited."""
_QUIET = 1.0
"""Seconds in which no further robot has appeared, after which the search ends."""
_RETRY = 2.0
"""Seconds after which a call is repeated. DDS can lose an answer while it still discovers us."""
_POLL = 0.05
"""Seconds between two looks."""
_STATES = {activity.value for activity in Activity}


class CallFailed(Exception):
    """The robots were not reached, or did not meet. The text says why."""


class Caller:
    """Calls the robots in the node's namespace, or only those in `names` if that is not None.

    Every wait ends with `CallFailed` once `interruption` returns a reason.
    """

    def __init__(
        self, node: Node, names: Collection[str] | None, interruption: Callable[[], str | None]
    ) -> None:
        self._node, self._names, self._interruption = node, names, interruption

    def call(self, service: str) -> dict[str, str]:
        """Call every robot that is found, and return the answers that came, by name.

        One would do for a whole team, but the one that is found first may be cut off from it.
        """
        clients = {n: self._node.create_client(Trigger, f"{n}/{service}") for n in self._find()}
        calls: list[tuple[str, Any]] = []
        called_at, answers = dict.fromkeys(clients, -math.inf), dict[str, str]()
        answered_at = math.inf
        for waited in self._polls():
            answers |= {name: call.result().message for name, call in calls if call.done()}
            answered_at = min(answered_at, waited) if answers else math.inf
            if len(answers) == len(clients) or waited > min(answered_at + _QUIET, _SEARCH):
                break
            for name, client in clients.items():
                due = name not in answers and waited - called_at[name] >= _RETRY
                if due and client.service_is_ready():
                    called_at[name] = waited
                    calls.append((name, client.call_async(Trigger.Request())))
        if not answers:
            raise CallFailed(f"no robot answered within {_SEARCH:.0f} s")
        return answers

    def await_meeting(self, answered: Collection[str]) -> Iterator[str]:
        """Yield what the robots are doing whenever that changes, until they have met.

        Only a robot that has `answered` the call is sure to have withdrawn its last `met`.
        """
        mets = [Inbox(self._node, Bool, f"{name}/met", latched()) for name in answered]
        inboxes, states, said = dict[str, Inbox](), dict[str, str](), ""
        for _ in self._polls():
            if any(message.data for inbox in mets for message in inbox.take()):
                return
            if set(running := self._robots()).isdisjoint(answered):
                raise CallFailed("the robots that were called have stopped running")
            for name in running:
                if name not in inboxes:
                    inboxes[name] = Inbox(self._node, String, f"{name}/state", latched())
            states |= {n: m.data for n in running for m in inboxes[n].take() if m.data in _STATES}
            if all(states.get(name) == Activity.HELD for name in running if name in answered):
                raise CallFailed("the team has been told to hold")
            counts = Counter(states[name] for name in running if name in states)
            line = ", ".join(f"{count} {state}" for state, count in sorted(counts.items()))
            if line != said and counts.total() == len(running):
                yield (said := line)

    def _find(self) -> list[str]:
        found, found_at = list[str](), 0.0
        for waited in self._polls():
            if (robots := self._robots()) != found:
                found, found_at = robots, waited
            complete = self._names is not None and len(found) == len(self._names)
            if found and (complete or waited - found_at >= _QUIET or waited >= _SEARCH):
                break
            if waited >= _SEARCH:
                raise CallFailed(
                    f"found no robot under {self._node.get_namespace()} within {_SEARCH:.0f} s; "
                    "check that the swarm runs, and its namespace, domain and discovery range"
                )
        return found

    def _robots(self) -> list[str]:
        """Return the names of the running robots. ROS lists a service that only has clients."""
        node, swarm = self._node, self._node.get_namespace().rstrip("/")
        paths = (path.rsplit("/", 2) for path, _ in node.get_service_names_and_types())
        named = (p[1] for p in paths if len(p) == 3 and (p[0], p[2]) == (swarm, "hold_team"))
        wanted = (name for name in named if self._names is None or name in self._names)
        return sorted(name for name in wanted if node.count_publishers(f"{name}/state"))

    def _polls(self) -> Iterator[float]:
        """Serve the node, and yield the seconds since the first look."""
        began = time.monotonic()
        while not (reason := self._interruption()):
            yield time.monotonic() - began
            rclpy.spin_once(self._node, timeout_sec=_POLL)
        raise CallFailed(reason)


@contextlib.contextmanager
def caller_node(namespace: str, ros_arguments: Sequence[str]) -> Iterator[Node]:
    """Start ROS, and yield a node in the swarm's `namespace`."""
    start_ros(ros_arguments)
    node = Node("shsvl_caller", namespace=f"/{namespace}", start_parameter_services=False)
    try:
        yield node
    finally:
        node.destroy_node()
        rclpy.shutdown()
