"""The log of state transitions, which goes to Python's logger `shsvl_ros.transitions` at DEBUG."""

import logging
from enum import Enum

LOGGER = logging.getLogger("shsvl_ros.transitions")


class TransitionLog:
    """Logs the transitions of the robot called `robot`. Its agent keeps `round` up to date."""

    def __init__(self, robot: str = "") -> None:
        self.round = 0
        self._robot = robot

    def note(self, subject: str, before: Enum, after: Enum, cause: str) -> None:
        """Log that `subject`, such as "link from ada", has gone from one state to another."""
        line = "%s, round %d, %s: %s -> %s, because %s"
        LOGGER.debug(line, self._robot, self.round, subject, before.name, after.name, cause)
