"""Ties a robot's body to its optimizer: the pose anchors the cost, and the estimate steers."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from shsvl_ros.core.health import Health, health
from shsvl_ros.core.objectives import Anchored
from shsvl_ros.core.packet import Message
from shsvl_ros.core.rounds import Rounds

if TYPE_CHECKING:
    from shsvl_ros.drive.pose import Command
    from shsvl_ros.robot.body import Body


class Output(NamedTuple):
    """What the host must pass on, each if there is one."""

    packet: Message | None = None
    """For the robots that hear this one."""
    hello: bytes | None = None
    """For every robot."""
    beacon: bytes | None = None
    """For every robot."""
    command: Command | None = None
    """For the wheels."""
    goal: complex | None = None
    """For whoever else may drive them."""


class Robot:
    """The host gives messages to `rounds` and poses to `body`, and calls `tick` when `due`.

    A robot that only optimizes has no body. With `reanchor`, its anchor follows its pose. On
    a map, `anchor_fault` says what is wrong with an anchor, if anything.
    """

    def __init__(
        self,
        rounds: Rounds,
        body: Body | None = None,
        reanchor: bool = False,
        start: tuple[float, float, float] | None = None,
        anchor_fault: Callable[[complex], str | None] | None = None,
    ) -> None:
        self._anchor_fault = anchor_fault
        self.rounds, self.body, self._reanchor, self._start = rounds, body, reanchor, start

    @property
    def due(self) -> float:
        """When `tick` next has work to do."""
        return min(self.rounds.due, self.body.due) if self.body else self.rounds.due

    def receive_beacon(self, now: float, payload: bytes) -> None:
        """Take a beacon, whatever it holds. It suffers all that the scenario does to a packet."""
        if self.body:
            self.body.receive(now, payload, self.rounds)

    def tick(self, now: float) -> Output:
        """End the round and steer, as each is due."""
        rounds, body = self.rounds, self.body
        packet, hello = rounds.tick(now)
        if body is None or now < body.due:
            return Output(packet, hello)
        output = Output(packet, hello, *body.tick(now, rounds))
        if pose := body.pose:
            rounds.positions[rounds.robot] = pose.position
            if self._reanchor or rounds.awaits_anchor:
                rounds.move_anchor(pose[:2])
        return output

    def health(self) -> Health:
        """Return the robot's report."""
        rounds = self.rounds
        complaints, values = health(rounds)
        values["weight"] = repr(float(rounds.weight))
        if isinstance(rounds.objective, Anchored) and not rounds.awaits_anchor:
            values["anchor"] = " ".join(map(repr, rounds.objective.anchor.tolist()))
            if self._anchor_fault and (
                fault := self._anchor_fault(complex(*rounds.objective.anchor))
            ):
                complaints += (f"its anchor, {fault}",)
        if self._start and rounds.terms.open:
            values["start"] = " ".join(map(repr, self._start))
        wheels = self.body.health() if self.body else Health((), {})
        return Health(complaints + wheels.complaints, values | wheels.values)
