"""When a robot sends a beacon."""

import math

from shsvl_ros.drive.parameters import HEARTBEAT, DriveRules


class BeaconTimer:
    """A beacon is due each period while any robot needs news, and otherwise each heartbeat."""

    def __init__(self, rules: DriveRules) -> None:
        self._rules = rules
        self._sent_at = -math.inf
        self._unneeded = 0  # The beacons that were sent since one was last needed.

    @property
    def quiet(self) -> bool:
        """Whether the beacon after this one may wait for a heartbeat."""
        return self._unneeded > 1

    def due(self, now: float, needed: bool) -> bool:
        """Return whether a beacon is due, and if so count it as sent."""
        rules = self._rules
        self._unneeded = 0 if needed else self._unneeded
        period = rules.period * (HEARTBEAT if self._unneeded >= rules.repeats else 1)
        late = now - self._sent_at - period
        if late < -1e-9:
            return False
        # Counting from when the beacon was due keeps the mean rate.
        self._sent_at = now - late if late < rules.period else now
        self._unneeded += 1
        return True
