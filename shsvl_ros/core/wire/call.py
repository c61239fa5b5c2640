"""What a packet says of the latest call to meet or to hold, once there has been one."""

from collections.abc import Sequence
from typing import NamedTuple

FIELDS = 6
"""The doubles that a `CallReport` adds to a packet's header."""
CLOCK_MODULUS = 2**48 - 1
"""Milliseconds after which a clock wraps round, so that no reading is the last: 8,900 years. It is
odd, so that of any two readings one is the later."""
FIRST_LIVE_ID = 2**31
"""An id below this is the number of one of the scenario's calls, counted from 0."""
_BOUNDS = (2**32, 2, CLOCK_MODULUS, CLOCK_MODULUS, 2**32, FIRST_LIVE_ID)


class Call(NamedTuple):
    """A call on the whole team."""

    id: int
    meet: bool
    """True for `meet`, and false for `hold_team`."""

    def __str__(self) -> str:
        return f"{'meet' if self.meet else 'hold'} {self.id:x}"


class CallReport(NamedTuple):
    """The latest call that the sender knows of, and how to tell it from a later one."""

    call: Call
    stamp: int
    """The reading of the clock when the call was made, in milliseconds."""
    clock: int
    """The reading of the clock as the packet was sent."""
    timebase: int
    """Names the clock. Readings of different timebases cannot be compared."""
    scripted: int
    """How many of the scenario's calls have been made."""


def encode(report: CallReport) -> tuple[int, ...]:
    """Return the fields for a packet's header."""
    return (*report.call, *report[1:])


def decode(fields: Sequence[float]) -> CallReport | None:
    """Return the report in `FIELDS` finite numbers, or None if any is out of range."""
    if not all(0 <= x < bound and x == int(x) for x, bound in zip(fields, _BOUNDS, strict=True)):
        return None
    id_, meet, *rest = map(int, fields)
    return CallReport(Call(id_, bool(meet)), *rest)
