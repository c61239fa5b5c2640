"""The states of driving. `Navigator` chooses one in every tick, and all messages are made from it.

The transitions are an ordered list of conditions: from any state, the next is the first in `State`
whose condition holds. `Navigator._reason_to_stop` tests those down to `FENCED`, `Navigator.step`
the next three, and `Navigator._drive` the rest.
"""

from enum import Enum
from typing import NamedTuple


class State(str, Enum):
    """Each value is the `drive` text in the diagnostics, with {} for the robots it names."""

    NO_POSE = "stopped: no odometry"
    HELD = "held"
    POSE_STALE = "stopped: odometry is stale"
    POSE_IN_DOUBT = "stopped: its pose is in doubt"
    TWIN = "stopped: another robot has its name"
    NO_ESTIMATE = "stopped: no estimate"
    LATE_PACKETS = "stopped: its team's packets come too late to shape the estimate"
    LINKS_CHANGING = "stopped: links are down or changing"
    STRUNG_OUT = "stopped: the team is strung out, and the estimate is still on its way"
    ESTIMATE_MOVING = "stopped: the estimate is moving too fast"
    DISAGREEING = "stopped: its teammates have other estimates"
    FENCED = "stopped: cut off from {}, and only the majority may drive"

    NO_PLACE = "waiting: has no place yet"
    GOALS_ONLY = "sending goals only"
    ROLL_CALL = "waiting: has not heard where {} is"

    YIELDING = "waiting: giving way to {}"
    PARKED = "parked"
    DRIVING = "driving"
    DEAF = "waiting: hears no other robot's position"
    UNHEARD = "waiting: {} does not hear where this robot is"
    RESERVING = "waiting: telling the others that it will move"
    AT_RANGE = "waiting: would lose touch with {}"
    PLACE_TAKEN = "waiting: another robot is at its place"
    HEMMED_IN = "waiting: hemmed in"


WELL = frozenset({State.DRIVING, State.PARKED, State.HELD, State.GOALS_ONLY})
"""The states that may last without a complaint."""
IMMOBILE = frozenset(
    {State.NO_POSE, State.HELD, State.POSE_STALE, State.POSE_IN_DOUBT, State.TWIN, State.FENCED}
)
"""The states in which a robot takes no place and does not give way, so others plan round it."""


class Status(NamedTuple):
    """A state, and the names of the robots that it is about."""

    state: State
    about: str = ""

    @property
    def text(self) -> str:
        """The `drive` value in the diagnostics."""
        return self.state.value.format(self.about)

    @property
    def complaint(self) -> str:
        """What the robot says once the state has lasted."""
        cause = f"cannot drive: {self.text.partition(': ')[2]}"
        if self.state is State.FENCED:
            return f"{cause}; if they are switched off, set its parameter on_split to drive"
        return cause
