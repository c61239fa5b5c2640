"""One in-link: which packets are news, whether the sender is still there, and how well we hear."""

from collections import Counter
from itertools import pairwise

from shsvl_ros.core.packet import ABSURD_ROUND, MAX_ROBOTS, Packet
from shsvl_ros.core.reception import Reception
from shsvl_ros.core.terms import patience

_WINDOW = 64
"""How far a packet's round may be from the link's newest before it needs witnesses."""
_WITNESSES = 3
_BACKLOG = 8
_JUST_NOW = 3
_SHORTEST_SILENCE = 0.5
"""Seconds. At a high rate, `forget` rounds pass in one hiccup of the sender's scheduler."""
_MEMORY = 128
"""Rounds over which loss is measured."""


class Link:
    """Filters one sender's packets and holds each until its round.

    A round far from the last one is believed only when three packets in a row count on from it.
    That is how a first contact, a restart and a catch-up look, and how a stray packet does not.
    """

    def __init__(self, forget: int) -> None:
        self.up = False
        self.newest: int | None = None
        """The sender's latest round; None if it was never heard."""
        self.period = 0.0
        """How long the sender's rounds last, in seconds."""
        self.lateness = 0.0
        """By how many rounds its packets come late, on average."""
        self.stalled = False
        """Whether its last silence ended as the sender's own stall would: with a new frame."""
        self.rejected: Counter[str] = Counter()
        """How many of its messages were bad, by reason."""
        self.rejecting: set[str] = set()
        """The reasons since its last good one."""
        self.reception = Reception(_MEMORY)
        self._forget, self._forgiven = forget, False
        self._seen = 0  # bit k: round `newest - k` has come
        self._doubted: list[int] = []
        self._waiting: list[Packet] = []
        self._taken = -1
        self._silent_rounds = self._silent_seconds = 0.0

    def accept(self, packet: Packet) -> bool:
        """Hold `packet` if it is news, and return whether it is the newest so far."""
        if self.newest is None or abs(packet.round - self.newest) > _WINDOW:
            if not (witnesses := self._witnesses(packet.round)):
                return False
            if self.newest is not None and witnesses[0] > self.newest:
                self._count(witnesses[0] - self.newest, packet, self.newest)
            for earlier, later in pairwise(witnesses[:-1]):
                self.reception.add(later - earlier - 1)
            self.newest, self._seen, self._waiting, self._taken = witnesses[-2], 0, [], -1
            self._forgiven = False
        elif self._doubted:
            self._dismiss(packet.round)
        ahead = packet.round - self.newest
        if ahead > 0:
            if not self.up:
                self.stalled = packet.round - packet.frame // MAX_ROBOTS <= _JUST_NOW
            self._count(ahead, packet, self.newest)
            self.newest, self.period, self.up = packet.round, packet.period / 1e6, True
            self.rejecting.clear()
            self._seen = (self._seen << ahead | 1) & ((2 << _WINDOW) - 1)
            self._silent_rounds = self._silent_seconds = 0.0
        elif self._seen >> -ahead & 1:
            return False
        else:
            self._seen |= 1 << -ahead
            self.reception.add_straggler()
        if packet.round > self._taken:
            self._waiting.append(packet)
            del self._waiting[:-_BACKLOG]
        return ahead > 0

    def reject(self, reason: str) -> None:
        """Count a bad message."""
        self.rejected[reason] += 1
        self.rejecting.add(reason)

    def take(self, current: int) -> Packet | None:
        """Return the newest unused packet from the `current` round or before."""
        best, early = None, []
        for packet in self._waiting:
            if packet.round > current:
                early.append(packet)
            elif best is None or packet.round > best.round:
                best = packet
        self._waiting = early
        if best is not None:
            self._taken = best.round
            self.lateness += 0.05 * (min(current - best.round, _WINDOW) - self.lateness)
        return best

    def age(self, seconds: float) -> None:
        """Count a round of `seconds`, and drop the link if it has been silent for too long."""
        if not self.up:
            return
        self._silent_rounds += min(seconds / self.period, 1.0)  # by the slower of the two robots
        self._silent_seconds += seconds
        if self._silent_rounds > self._forget:
            # A link that loses more than was planned for, or loses in bursts, earns more patience.
            self.up = (
                self._silent_rounds <= patience(self.reception.loss_after_loss)
                or self._silent_seconds <= _SHORTEST_SILENCE
            )

    def overdue(self, loss: float) -> bool:
        """Return whether it is still up after a silence that such `loss` cannot explain."""
        long = self._silent_rounds > self._forget and self._silent_seconds > _SHORTEST_SILENCE
        return self.up and long and self._silent_rounds > patience(loss)

    def forgive(self) -> None:
        """Measure afresh, because the silence is not this link's fault."""
        if not self._forgiven:
            self.reception, self._forgiven = Reception(_MEMORY), True

    def _count(self, ahead: int, packet: Packet, since: int) -> None:
        # A long gap in which a frame began is the sender skipping rounds, and no loss.
        skipped = ahead > 3 and packet.frame // MAX_ROBOTS > since and self.up
        self.reception.add(0 if skipped or self._forgiven else ahead - 1)
        self._forgiven = False

    def _witnesses(self, number: int) -> list[int]:
        """Return the rounds that bear each other out, once there are enough."""
        if self._doubted and abs(number - self._doubted[-1]) > _WINDOW:
            self._dismiss(number)
        if not self._doubted or number > self._doubted[-1]:
            self._doubted.append(number)
        if len(self._doubted) < _WITNESSES:
            return []
        witnesses, self._doubted = self._doubted, []
        return witnesses

    def _dismiss(self, number: int) -> None:
        """Drop the doubted rounds. Those behind `number` were only a restart, or stragglers."""
        for doubted in self._doubted:
            if doubted > number:
                self.reject(ABSURD_ROUND)
        self._doubted.clear()
