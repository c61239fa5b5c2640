"""What a robot's optimizer has to say to its pilot."""

from collections.abc import Sequence
from typing import NamedTuple

from shsvl_ros.core.agent import Agent
from shsvl_ros.core.arrays import Array
from shsvl_ros.drive.pose import plausible


class Aim(NamedTuple):
    """Robots are given by name."""

    estimate: Array | None = None
    settled: bool = False
    """Whether the estimate is a lasting team's, and not one robot's own opinion."""
    team: frozenset[str] = frozenset()
    unshaped: bool = False
    """Whether some teammate's packets come too late to be used."""
    claims: Sequence[tuple[int, bool]] = ()
    """In an open roster, the cell that each teammate claims, and whether it is the senior."""
    remaining: float = 0.0
    """About how far the estimate has yet to go; inf if that is not known."""
    keys: tuple[int, ...] = ()
    """Those of `team`."""
    at_worst: float = 0.0
    """How far it may have to go, if it has only paused."""

    @property
    def point(self) -> complex | None:
        """The estimate's x and y, unless they are nonsense."""
        if self.estimate is None or not plausible(self.estimate[0], self.estimate[1]):
            return None
        return complex(self.estimate[0], self.estimate[1])


def aim_of(agent: Agent, last: Aim) -> Aim:
    """Return the agent's present aim. Its `team` is the very one of `last` if that still holds."""
    team, own = agent.team, agent.robot
    names = last.team if team.robots == last.keys else frozenset(map(agent.name_of, team.robots))
    claims = []
    if agent.choice and agent.terms.open:
        entries = agent.choice.ledger.entries
        claims = [(entries[j].place, j < own) for j in team.robots if j != own and j in entries]
    late, progress = bool(agent.unheeded), agent.readout.progress
    estimate = agent.estimate if agent.readout.known else None
    return Aim(
        estimate,
        agent.in_company,
        names,
        late,
        claims,
        progress.remaining,
        team.robots,
        progress.at_worst,
    )
