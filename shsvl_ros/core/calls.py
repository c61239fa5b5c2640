"""The latest call to meet or to hold, on which a team agrees with no leader.

This is a last-writer-wins register, spread by gossip. Every packet repeats the latest call that its
sender knows of, so a lost packet only delays a call, and a robot that was away catches up.

Calls are stamped by a hybrid logical clock, which runs on the robot's own clock and moves up to any
later reading that it hears. So a call beats every call that its robot had heard of, and of two
calls on either side of a cut the later one wins. Ids break a tie.

A robot that is called before it has heard such a clock starts one of its own, in a new *timebase*.
Where two timebases meet, the one with the lower number gives way, and its call keeps its age.

Every robot has the scenario's calls, and makes them again if it restarts. They are therefore
numbered, and one that the team has already made loses to whatever the team holds.
"""

import math

from shsvl_ros.common.checksum import checksum
from shsvl_ros.core.wire.call import CLOCK_MODULUS, FIRST_LIVE_ID, Call, CallReport


class CallRegister:
    """One robot's copy of the register. `now` is in seconds, and never goes back.

    `session` must differ from that of every other process.
    """

    def __init__(self, session: int) -> None:
        self.call: Call | None = None
        """The latest call, or None if there has been none."""
        self._session = self._timebase = session % 2**32
        self._offset = 0  # Milliseconds from the robot's own clock to that of the timebase.
        self._stamp = self._scripted = self._made = 0

    def make(self, now: float, meet: bool) -> None:
        """Make a call that replaces every call that the robot knows of."""
        self._made += 1
        self._replace(now, Call(checksum(f"{self._session} {self._made}") | FIRST_LIVE_ID, meet))

    def play(self, now: float, meet: bool, number: int) -> None:
        """Make the scenario's call `number`, unless the team has already come that far."""
        if number >= self._scripted:
            self._scripted = number + 1
            self._replace(now, Call(number, meet))

    def report(self, now: float) -> CallReport | None:
        """Return what the robot's next packet is to say."""
        if self.call is None:
            return None
        return CallReport(self.call, self._stamp, self._clock(now), self._timebase, self._scripted)

    def hear(self, now: float, heard: CallReport) -> None:
        """Take another robot's report."""
        ahead = _difference(heard.clock, self._clock(now))
        if self.call is None or heard.timebase > self._timebase:
            self._timebase, self._stamp = heard.timebase, (self._stamp + ahead) % CLOCK_MODULUS
        elif heard.timebase == self._timebase:
            ahead = max(ahead, 0)
        else:
            return  # The sender will take this robot's timebase, and then report again.
        self._offset = (self._offset + ahead) % CLOCK_MODULUS
        if self._loses_to(heard):
            self.call, self._stamp = heard.call, heard.stamp
        self._scripted = max(self._scripted, heard.scripted)

    def _loses_to(self, heard: CallReport) -> bool:
        own, theirs = self.call, heard.call
        if own is None:
            return True
        if own != theirs:  # A scenario's call loses to a robot that is known to have gone past it.
            own_is_past, theirs_is_past = own.id < heard.scripted, theirs.id < self._scripted
            if own_is_past != theirs_is_past:
                return own_is_past
        return (_difference(heard.stamp, self._stamp), theirs) > (0, own)

    def _replace(self, now: float, call: Call) -> None:
        clock = self._clock(now)
        later = self.call is None or _difference(clock, self._stamp) > 0
        self.call, self._stamp = call, clock if later else (self._stamp + 1) % CLOCK_MODULUS

    def _clock(self, now: float) -> int:
        return (math.floor(1000 * now) + self._offset) % CLOCK_MODULUS


def _difference(one: int, other: int) -> int:
    """Return the milliseconds by which `one` is later than `other`, on a clock that wraps round.

    >>> _difference(5, 3), _difference(0, CLOCK_MODULUS - 1), _difference(3, 5)
    (2, 1, -2)
    """
    return (one - other + CLOCK_MODULUS // 2) % CLOCK_MODULUS - CLOCK_MODULUS // 2
