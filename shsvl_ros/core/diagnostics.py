"""An agent's state in words, for the robot's report in `/diagnostics`."""

from collections.abc import Iterator
from typing import NamedTuple

from shsvl_ros.core.agent import Agent
from shsvl_ros.core.gains.base import Gains, GainState
from shsvl_ros.core.graph.digraph import component
from shsvl_ros.core.reformulations.base import STILL_CHOOSING
from shsvl_ros.core.topology.base import Topology

DIVERGED = "diverged and restarted"
_NO_ANSWER = "has no answer: {}"
CHOOSING = _NO_ANSWER.format(STILL_CHOOSING)
"""The complaint with which every search of a map begins."""
_ON_TIME = 1.0
"""The mean lateness in rounds up to which packets count as on time. Phase alone gives that much."""
_CONVERGED = 1e-3
"""The error, in the units of x, within which a run counts as converged."""
_RESTART_MEMORY = 200
"""Rounds for which a restart stays among the complaints, so that a person has time to see it."""


class Health(NamedTuple):
    """A robot's report: its complaints, with the worst first, and its figures."""

    complaints: tuple[str, ...]
    values: dict[str, str]

    @property
    def ok(self) -> bool:
        """Whether nothing is wrong."""
        return not self.complaints


def health_of(agent: Agent) -> Health:
    """Return the agent's part of the robot's report."""
    gains, violation = agent.gains, _violated_assumption(agent)
    values = {
        "round": str(agent.round),
        "rate": f"{1 / agent.timer.period:.4g}",
        "team": f"{len(_effective_team(agent))} of {len(agent.topology.names)}",
        "sigma": f"{agent.team.sigma:.4f}",
        "certified": str(gains.state is GainState.CERTIFIED and violation is None).lower(),
        "certificate": _certificate(gains),
        "parameters": " ".join(f"{gain:.4g}" for gain in vars(gains.tuning.parameters).values()),
        "restarts": str(agent.restarts),
        **dict(_link_values(agent.topology)),
        **agent.topology.values(),
    }
    outside = [f"outside its certificate: {violation}"] if violation else []
    return Health((*_complaints(agent), *outside), values)


def has_just_diverged(agent: Agent) -> bool:
    """Return whether the agent's state has diverged so lately that it still complains."""
    return agent.restarts > 0 and agent.round - agent.restarted_in < _RESTART_MEMORY


def _link_values(topology: Topology) -> Iterator[tuple[str, str]]:
    links, used, name_of = topology.links, topology.admission.used, topology.name_of
    yield "live links", ", ".join(name_of(j) for j, link in links.items() if link.up)
    yield "links in use", ", ".join(map(name_of, used))
    for j, link in links.items():
        name = name_of(j)
        if link.up:
            yield f"loss from {name}", f"{link.quality.loss:.3f}"
            yield f"lateness from {name}", f"{link.lateness:.2f}"
        if j not in used:
            yield f"not using {name}", topology.admission.why_unused(j)
        for reason, count in link.rejected.items():
            yield f"rejected from {name}: {reason}", str(count)


def _effective_team(agent: Agent) -> tuple[int, ...]:
    """Return the team, less the robots that reach this one only through links that are too late."""
    if not (late := agent.late_senders):
        return agent.team.robots
    hears = {i: list(row) for i, row in agent.team.weights.items()}
    hears[agent.robot] = [j for j in hears[agent.robot] if j not in late]
    return component(hears, agent.robot)


def _certificate(gains: Gains) -> str:
    if (tuning := gains.tuning).rho is None:
        return "being proved" if gains.state is GainState.PROVING else "none"
    return f"rho {tuning.rho:.9g} at {tuning.loss:.0%} {tuning.model} loss"


def _complaints(agent: Agent) -> Iterator[str]:
    topology, named = agent.topology, agent.topology.named
    if has_just_diverged(agent):
        yield f"{DIVERGED}; {agent.fault or 'suspect its parameters, its gradient or bad packets'}"
    if not agent.readout.known:
        yield _NO_ANSWER.format(agent.readout.why_unknown)
    elif agent.transfer.prolonged and not agent.readout.monitor.has_settled(_CONVERGED):
        yield "its links keep changing, so its estimate is held before it has converged"
    for j, link in topology.links.items():
        if link.rejecting and not link.up:
            yield f"rejects packets from {named([j])} ({', '.join(sorted(link.rejecting))})"
    yield from topology.complaints()
    if late := named(sorted(agent.late_senders)):
        yield f"cannot use the packets of {late}, which come too late"
    if apart := named(j for j in topology.names if j not in agent.team.weights):
        yield f"not strongly connected to {apart}"


def _violated_assumption(agent: Agent) -> str | None:
    """Return why the certified rate may not hold now, or None if it holds."""
    loss, links = agent.gains.tuning.loss, agent.topology.links
    used = [links[j] for j in agent.team.weights[agent.robot] if j in links]
    if agent.gains.state is GainState.UNCERTIFIED:
        return "these parameters have none for the live graph"
    if any(link.quality.sure_loss > loss or link.is_overdue(loss) for link in used):
        return f"loss is above {loss:g}"
    if any(link.lateness > _ON_TIME for link in used):
        return "packets come late"
    return None
