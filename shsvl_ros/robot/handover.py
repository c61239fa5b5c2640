"""The handover of an agent's result to the driving, as an immutable `Estimate`."""

from shsvl_ros.core.agent import Agent
from shsvl_ros.core.objectives import Formation
from shsvl_ros.drive.estimate import Estimate, Meeting
from shsvl_ros.drive.pose import plausible


class Handover:
    """Makes one robot's estimates. While its team lasts, they share one set of names."""

    def __init__(self) -> None:
        self.meeting: Meeting | None = None
        """The meeting that the agent is working on."""
        self.call = 0
        """The id of the latest call that the robot has obeyed."""
        self._keys: tuple[int, ...] = ()
        self._names: frozenset[str] = frozenset()

    def estimate_of(self, agent: Agent | None) -> Estimate:
        """Return the agent's present estimate, which is empty if the robot has no agent."""
        if agent is None:
            return Estimate()
        if (keys := agent.team.robots) != self._keys:
            self._keys, self._names = keys, frozenset(map(agent.topology.name_of, keys))
        (x, y), cost = agent.estimate.tolist()[:2], agent.objective
        return Estimate(
            complex(x, y) if agent.readout.known and plausible(x, y) else None,
            agent.has_team_estimate,
            self._names,
            bool(agent.late_senders),
            agent.readout.monitor.error,
            agent.transfer.holding,
            self.meeting,
            self.call,
            complex(*cost.anchor[:2]) if isinstance(cost, Formation) else None,
        )
