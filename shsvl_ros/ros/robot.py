"""The node `<name>/shsvl`: one robot's optimizer, and its wheels if it drives."""

from __future__ import annotations

import time
from typing import TYPE_CHECKING

from rclpy.node import Node
from std_msgs.msg import Float64MultiArray

from shsvl_ros.core.health import Health, health
from shsvl_ros.core.objectives import Anchored
from shsvl_ros.core.rounds import Rounds
from shsvl_ros.ros import diagnostics, wire
from shsvl_ros.ros.inbox import Inbox, best_effort
from shsvl_ros.ros.live_settings import LiveSettings
from shsvl_ros.scenario.model import Scenario
from shsvl_ros.scenario.share import rounds_of, terms_of

if TYPE_CHECKING:
    from shsvl_ros.ros.body import Body

_QUEUE = 16
_DELAY_RESOLUTION = 0.005
"""Seconds. Added delay counts from when a packet is read, so packets are then read this often."""


def build(scenario: Scenario, number: int) -> Robot:
    """Return the node of robot `number`, which is given its own share of the scenario alone."""
    node, body = Node("shsvl"), None
    if scenario.drive.enabled or scenario.reanchor or scenario.robots[number].awaits_pose:
        from shsvl_ros.ros.body import Body  # a robot that only optimizes loads none of this

        body = Body(node, scenario, number)
    rounds = rounds_of(scenario, terms_of(scenario), number)
    delayed = bool(scenario.network.delay or scenario.network.jitter)
    return Robot(node, rounds, scenario.weight_range, body, delayed)


class Robot:
    """Carries messages and time to a robot. Its neighbours' namespaces are beside its own."""

    def __init__(
        self,
        node: Node,
        rounds: Rounds,
        weight_range: tuple[float, float],
        body: Body | None,
        delayed: bool,
    ) -> None:
        self.node, self._rounds, self._body, self._delayed = node, rounds, body, delayed
        names, swarm = rounds.terms.names, node.get_namespace().rpartition("/")[0]
        self._y = node.create_publisher(Float64MultiArray, "y", best_effort(_QUEUE))
        self._estimate = node.create_publisher(Float64MultiArray, "estimate", _QUEUE)
        self._inboxes = {
            j: Inbox(
                node, Float64MultiArray, f"{swarm}/{names[j]}/y", best_effort(_QUEUE), raw=True
            )
            for j in rounds.terms.graph.hears[rounds.robot]
        }
        self._settings = LiveSettings(node, rounds, weight_range)
        self._diagnostics = diagnostics.Diagnostics(node, names[rounds.robot])
        self._report_due = 0.0

    def tick(self, now: float) -> float:
        """End the round, steer and report, as each is due."""
        rounds = self._rounds
        if now >= rounds.due or self._delayed:
            self._exchange(now)
        wait = rounds.due - now
        if self._body:
            wait = min(wait, self._body.tick(now, rounds))
        if time.monotonic() >= self._report_due:  # so that a paused robot still reports
            self._report_due = time.monotonic() + diagnostics.PERIOD
            self._report()
        return min(wait, _DELAY_RESOLUTION if self._delayed else diagnostics.PERIOD)

    def close(self) -> None:
        """Stop the wheels."""
        if self._body:
            self._body.stop()

    def _exchange(self, now: float) -> None:
        rounds = self._rounds
        for sender, inbox in self._inboxes.items():
            for raw, _ in inbox.drain():
                rounds.receive(now, sender, wire.deserialize(raw))
        message = rounds.tick(now)
        if message and rounds.agent:
            self._y.publish(wire.serialize(*message))
            if self._estimate.get_subscription_count():
                self._estimate.publish(wire.serialize(rounds.agent.estimate.tolist()))

    def _report(self) -> None:
        rounds = self._rounds
        self._settings.refresh()
        own = health(rounds)
        values = own.values | {"weight": repr(float(rounds.weight))}
        if isinstance(rounds.objective, Anchored) and not rounds.awaits_anchor:
            values["anchor"] = " ".join(map(repr, rounds.objective.anchor.tolist()))
        wheels = self._body.health() if self._body else Health((), {})
        self._diagnostics.publish(
            Health(own.complaints + wheels.complaints, values | wheels.values)
        )
