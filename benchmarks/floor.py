"""Pilots on simulated bases in virtual time, with lossy beacons and a watch for contact."""

import math
import random
from collections.abc import Callable, Sequence

import numpy as np

from shsvl_ros.drive.base import Base
from shsvl_ros.drive.pilot import Pilot
from shsvl_ros.drive.pose import Command, Pose
from shsvl_ros.drive.rules import TICK, DriveRules


class SluggishBase(Base):
    """A base that obeys one tick late, and accelerates at 2 m/s² and 6 rad/s² at most."""

    _wanted = Command()

    def obey(self, command: Command) -> None:
        """Move towards the previous command, and remember this one."""
        limits = (2.0 * TICK, 6.0 * TICK)
        changes = zip(self.command, self._wanted, limits, strict=True)
        super().obey(Command(*(min(max(new, old - by), old + by) for old, new, by in changes)))
        self._wanted = command


class Floor:
    """A swarm whose robot i believes the rendezvous is at `rendezvous(i, now)`.

    Setting `pilots[i]` to None kills that robot's process. `gap` is the least distance there has
    been between two bodies, and `sent` counts beacons.
    """

    def __init__(
        self,
        rules: Sequence[DriveRules],
        rendezvous: Callable[[int, float], complex | None],
        base: type[Base] = Base,
    ) -> None:
        self.rules, self.rendezvous = rules, rendezvous
        self.bases = [base(start or Pose()) for start in rules[0].starts]
        self.pilots: list[Pilot | None] = [Pilot(rules) for rules in rules]
        dice = random.Random(rules[0].seed)
        self.lost: Callable[[int, int], bool] = lambda *_: dice.random() < rules[0].loss
        """Whether a beacon is lost, given its sender and its hearer."""
        self.now, self.gap, self.sent = 0.0, math.inf, 0
        self._due = [0.0] * len(rules)
        self._air: list[tuple[int, bytes]] = []

    @property
    def positions(self) -> np.ndarray:
        """Where the robots truly are."""
        return np.array([base.pose.position for base in self.bases])

    def step(self) -> None:
        """Let one tick pass. Beacons take that long to arrive."""
        air, self._air = self._air, []
        for i, (pilot, base) in enumerate(zip(self.pilots, self.bases, strict=True)):
            if pilot is None:
                continue
            for sender, beacon in air:
                if not self.lost(sender, i):
                    pilot.crowd.hear(self.now, beacon)
            if self.now >= self._due[i] - 1e-9:
                point = self.rendezvous(i, self.now)
                estimate = None if point is None else np.array([point.real, point.imag])
                orders = pilot.step(self.now, (self.now, base.pose), estimate, connected=True)
                base.obey(orders.command)
                self._due[i] = self.now + orders.wait
                if orders.beacon:
                    self._air.append((i, orders.beacon))
        self.sent += len(self._air)
        before = self.positions
        self.now += TICK
        for base in self.bases:
            base.advance(self.now)
        closest = _closest_approach(before, self.positions)
        self.gap = min(self.gap, closest - 2 * self.rules[0].drive.radius)

    def run(self, seconds: float) -> None:
        """Let `seconds` pass."""
        for _ in range(round(seconds / TICK)):
            self.step()

    def park(self, limit: float = 300.0) -> float:
        """Run until all who can have been parked for 3 s, and return when they parked, or inf."""
        since, end = self.now, self.now + limit
        while self.now - since < 3.0:
            if self.now > end:
                return math.inf
            self.step()
            if any(
                pilot and pilot.state != "parked" and self.rendezvous(i, self.now) is not None
                for i, pilot in enumerate(self.pilots)
            ):
                since = self.now
        return since


def _closest_approach(before: np.ndarray, after: np.ndarray) -> float:
    """Return the least distance between any two points as they move from `before` to `after`."""
    apart = before[:, None] - before
    change = after[:, None] - after - apart
    when = np.clip(-(apart * change.conj()).real / (np.abs(change) ** 2 + 1e-18), 0, 1)
    distances = np.abs(apart + when * change)
    np.fill_diagonal(distances, np.inf)
    return float(distances.min())
