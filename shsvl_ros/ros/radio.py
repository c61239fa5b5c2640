"""What a robot hears of the others' optimizers: its in-neighbours' `y`, and any hellos."""

import array

from rclpy.node import Node
from std_msgs.msg import Float64MultiArray, UInt8MultiArray

from shsvl_ros.core.rounds import Rounds
from shsvl_ros.ros import wire
from shsvl_ros.ros.inbox import Inbox, best_effort

_QUEUE, _HELLO_QUEUE = 16, 256


class Radio:
    """Subscribes to whomever the agent listens to. Their namespaces are beside the node's own."""

    def __init__(self, node: Node, rounds: Rounds) -> None:
        self._node, self._rounds = node, rounds
        self._swarm, terms = node.get_namespace().rpartition("/")[0], rounds.terms
        if terms.most_heard:
            topic = f"{self._swarm}/hellos"
            self._hellos = Inbox(node, UInt8MultiArray, topic, best_effort(_HELLO_QUEUE))
            self._hello = node.create_publisher(UInt8MultiArray, topic, best_effort(1))
        given = () if terms.most_heard else terms.graph.hears[rounds.robot]
        self._inboxes = {j: self._listen(terms.names[j]) for j in given}

    def read(self, now: float) -> None:
        """Give the robot's rounds all that has come."""
        rounds = self._rounds
        if rounds.terms.most_heard:
            self._follow()
            for message in self._hellos.take():
                rounds.receive_hello(now, bytes(message.data))
        for sender, inbox in self._inboxes.items():
            for raw, _ in inbox.drain():
                rounds.receive(now, sender, wire.deserialize(raw))

    def greet(self, hello: bytes) -> None:
        """Publish a hello."""
        self._hello.publish(UInt8MultiArray(data=array.array("B", hello)))

    def _follow(self) -> None:
        agent = self._rounds.agent
        wanted = agent.links.keys() if agent else set[int]()
        for sender in self._inboxes.keys() - wanted:
            self._inboxes.pop(sender).close()
        if agent:
            new = wanted - self._inboxes.keys()
            self._inboxes |= {j: self._listen(agent.name_of(j)) for j in new}

    def _listen(self, name: str) -> Inbox:
        topic = f"{self._swarm}/{name}/y"
        return Inbox(self._node, Float64MultiArray, topic, best_effort(_QUEUE), raw=True)
