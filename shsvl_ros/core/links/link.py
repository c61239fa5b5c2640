"""One in-link: which of its packets are new, whether its sender is still there, and its quality.

| From | To | Cause |
|---|---|---|
| `NEVER_HEARD` | `UP` | Three packets with rising rounds have come, each near the last. |
| `UP` | `DOWN` | The link has been silent for longer than loss can explain. |
| `DOWN` | `UP` | A newer packet has come. |
| Any | `UNSELECTED` | A robot that picks its links has given this one up. |
| `UNSELECTED` | `NEVER_HEARD` | Such a robot tries the link. |
"""

import math
from collections import Counter
from enum import Enum, auto
from itertools import pairwise

from shsvl_ros.common.transitions import TransitionLog
from shsvl_ros.core.links.constants import (
    BACKLOG,
    CONFIRMATIONS,
    FALSE_TIMEOUT_RISK,
    FRESH_ORIGIN,
    LATENESS_SMOOTHING,
    LOSS_AFTER_LOSS_RANGE,
    MIN_SKIP,
    MIN_TIMEOUT,
    QUALITY_WINDOW,
    SEQUENCE_WINDOW,
    SUSPECT_ROUNDS,
    SUSPECT_SECONDS,
)
from shsvl_ros.core.links.quality import LinkQuality
from shsvl_ros.core.wire.packet import ABSURD_ROUND, Packet, origin_round

_WINDOW_BITS = (2 << SEQUENCE_WINDOW) - 1
"""A bit for the newest round, and one for each earlier round in the window."""


class LinkState(Enum):
    """The module's table has the transitions."""

    UNSELECTED = auto()
    NEVER_HEARD = auto()
    UP = auto()
    DOWN = auto()


def timeout_rounds(loss_after_loss: float) -> int:
    """Return the run of lost packets that a live link reaches once in a billion runs.

    >>> timeout_rounds(0.3)
    18
    """
    least, most = LOSS_AFTER_LOSS_RANGE
    chance = min(max(loss_after_loss, least), most)
    return math.ceil(math.log(FALSE_TIMEOUT_RISK) / math.log(chance))


class Link:
    """Filters the packets of the robot called `sender`, and keeps each until its round.

    The link times out after at least `forget` silent rounds.
    """

    def __init__(self, forget: int, sender: str = "", log: TransitionLog | None = None) -> None:
        self.state, self.sender = LinkState.NEVER_HEARD, sender
        self.up = False
        """Whether packets are coming, so that `state` is `UP`."""
        self.newest: int | None = None
        """The sender's latest round; None if it has never been heard."""
        self.period = 0.0
        """The length of the sender's rounds, in seconds."""
        self.lateness = 0.0
        """The mean number of rounds by which its packets are late."""
        self.sender_stalled = False
        """Whether the last silence ended with a new origin, as a pause of the sender does."""
        self.rejected: Counter[str] = Counter()
        """The number of bad messages, by reason."""
        self.rejecting: set[str] = set()
        """The reasons for which messages have been rejected since the last good one."""
        self.quality = LinkQuality(QUALITY_WINDOW)
        self._forget, self._log = forget, log or TransitionLog()
        self._gap_excused = False
        self._seen = 0  # Bit k is set if round `newest - k` has come.
        self._unconfirmed: list[int] = []
        self._waiting: list[Packet] = []
        self._taken = -1
        self._silent_rounds = self._silent_seconds = 0.0

    def accept(self, packet: Packet) -> bool:
        """Keep `packet` if it has not come before, and return whether it is the newest so far."""
        number = packet.round
        if self.newest is None or abs(number - self.newest) > SEQUENCE_WINDOW:
            if not (confirmed := self._confirm(number)):
                return False
            if self.newest is not None and confirmed[0] > self.newest:
                self._count_gap(confirmed[0] - self.newest, packet, self.newest)
            for earlier, later in pairwise(confirmed[:-1]):
                self.quality.add(later - earlier - 1)
            self.newest, self._seen, self._waiting, self._taken = confirmed[-2], 0, [], -1
            self._gap_excused = False
        elif self._unconfirmed:
            self._drop_unconfirmed(number)
        ahead = number - self.newest
        if ahead > 0:
            self._count_gap(ahead, packet, self.newest)
            if not self.up:
                self.sender_stalled = number - origin_round(packet.origin) <= FRESH_ORIGIN
                self.enter(LinkState.UP, "its packets are coming")
            self.newest, self.period = number, packet.period / 1e6
            self.rejecting.clear()
            self._seen = (self._seen << ahead | 1) & _WINDOW_BITS
            self._silent_rounds = self._silent_seconds = 0.0
        elif self._seen >> -ahead & 1:
            return False
        else:
            self._seen |= 1 << -ahead
            self.quality.add_reordered()
        if number > self._taken:
            self._waiting.append(packet)
            if len(self._waiting) > BACKLOG:
                del self._waiting[0]
        return ahead > 0

    def reject(self, reason: str) -> None:
        """Count a bad message."""
        self.rejected[reason] += 1
        self.rejecting.add(reason)

    def take(self, current: int) -> Packet | None:
        """Return the newest unused packet from the `current` round or an earlier one."""
        if not self._waiting:
            return None
        best, early = None, []
        for packet in self._waiting:
            if packet.round > current:
                early.append(packet)
            elif best is None or packet.round > best.round:
                best = packet
        self._waiting = early
        if best is not None:
            self._taken = best.round
            late = 0 if self._taken == current else min(current - self._taken, SEQUENCE_WINDOW)
            self.lateness += LATENESS_SMOOTHING * (late - self.lateness)
        return best

    def age(self, seconds: float) -> None:
        """Count a round of `seconds`, and time the link out if it has been silent for too long.

        A link that loses more than was planned for, or loses in bursts, gets a longer timeout.
        """
        if not self.up:
            return
        # The slower robot's rounds count. This runs for every link, and `min` takes longer.
        self._silent_rounds += seconds / self.period if seconds < self.period else 1.0
        self._silent_seconds += seconds
        if self._silent_rounds > self._forget and self.is_overdue(self.quality.loss_after_loss):
            self.enter(LinkState.DOWN, f"it has been silent for {self._silent_rounds:.0f} rounds")

    @property
    def is_silent(self) -> bool:
        """Whether the link is not up, or has been silent for long enough to suspect its sender."""
        long = self._silent_rounds > SUSPECT_ROUNDS and self._silent_seconds > SUSPECT_SECONDS
        return long or not self.up

    def is_overdue(self, loss_after_loss: float) -> bool:
        """Return whether the link is up, after a silence too long for such a loss to explain."""
        long = self._silent_rounds > self._forget and self._silent_seconds > MIN_TIMEOUT
        return self.up and long and self._silent_rounds > timeout_rounds(loss_after_loss)

    def excuse_gap(self) -> None:
        """Measure the quality afresh, because the sender has gone and the link is not at fault."""
        if not self._gap_excused:
            self.quality, self._gap_excused = LinkQuality(QUALITY_WINDOW), True

    def enter(self, state: LinkState, cause: str) -> None:
        """Change to another state, and log why."""
        self._log.note(f"link from {self.sender}", self.state, state, cause)
        self.state, self.up = state, state is LinkState.UP

    def _count_gap(self, ahead: int, packet: Packet, since: int) -> None:
        # A long gap in which an origin began is a skip by the sender, and is no loss.
        skipped = ahead >= MIN_SKIP and origin_round(packet.origin) > since and self.up
        self.quality.add(0 if skipped or self._gap_excused else ahead - 1)
        self._gap_excused = False

    def _confirm(self, number: int) -> list[int]:
        """Note a round outside the window, and return the run of them once it is long enough."""
        if self._unconfirmed and abs(number - self._unconfirmed[-1]) > SEQUENCE_WINDOW:
            self._drop_unconfirmed(number)
        if not self._unconfirmed or number > self._unconfirmed[-1]:
            self._unconfirmed.append(number)
        if len(self._unconfirmed) < CONFIRMATIONS:
            return []
        confirmed, self._unconfirmed = self._unconfirmed, []
        return confirmed

    def _drop_unconfirmed(self, number: int) -> None:
        """Reject those ahead of round `number`. The others were a restart, or merely late."""
        for unconfirmed in self._unconfirmed:
            if unconfirmed > number:
                self.reject(ABSURD_ROUND)
        self._unconfirmed.clear()
