"""What a robot can say of itself, in words."""

from collections.abc import Iterable
from typing import NamedTuple

from shsvl_ros.core.agent import Agent
from shsvl_ros.core.graph import component
from shsvl_ros.core.rounds import Rounds
from shsvl_ros.core.tuning import Tuning
from shsvl_ros.core.wording import listed

_MOST_LATENESS = 1.0
_RECENT = 200
"""Rounds for which a restart stays in the complaints."""


class Health(NamedTuple):
    """A robot's report: what is wrong, worst first, and the figures."""

    complaints: tuple[str, ...]
    values: dict[str, str]

    @property
    def ok(self) -> bool:
        """Whether nothing is wrong."""
        return not self.complaints


def health(rounds: Rounds) -> Health:
    """Return the robot's report."""
    agent, names = rounds.agent, rounds.terms.names
    if agent is None:
        why = "away" if rounds.robot in rounds.schedule.absent else "starting"
        return Health(("waiting for its first pose" if rounds.awaits_anchor else why,), {})
    live = {j: link for j, link in agent.links.items() if link.up}
    doubt = _doubt(agent)
    values = {
        "round": str(agent.round),
        "rate": f"{1 / agent.pace.period:.4g}",
        "team": f"{len(_shaping(agent))} of {len(names)}",
        "sigma": f"{agent.team.sigma:.4f}",
        "certified": str(doubt is None).lower(),
        "certificate": _certificate(agent.terms.tunings[agent.team.rung]),
        "restarts": str(agent.restarts),
        "live links": ", ".join(names[j] for j in live),
    }
    for j, link in live.items():
        values[f"loss from {names[j]}"] = f"{link.loss:.3f}"
        values[f"lateness from {names[j]}"] = f"{link.lateness:.2f}"
    for j, link in agent.links.items():
        for reason, count in link.rejected.items():
            values[f"rejected from {names[j]}: {reason}"] = str(count)
    complaints = [*_faults(agent), *([f"outside its certificate: {doubt}"] if doubt else [])]
    return Health(tuple(complaints), values)


def _shaping(agent: Agent) -> tuple[int, ...]:
    """Return the team, less those that it reaches only through links whose packets go unused."""
    if not (unheeded := agent.unheeded):
        return agent.team.robots
    hears = [list(agent.team.weights.get(i, ())) for i in range(len(agent.terms.names))]
    hears[agent.robot] = [j for j in hears[agent.robot] if j not in unheeded]
    return component(hears, agent.robot)


def _certificate(tuning: Tuning) -> str:
    if tuning.rho is None:
        return "none"
    return f"rho {tuning.rho:.9g} at {tuning.loss:.0%} {tuning.model} loss"


def _faults(agent: Agent) -> Iterable[str]:
    names = agent.terms.names

    def named(robots: Iterable[int]) -> str:
        return listed([names[j] for j in robots])

    if agent.restarts and agent.round - agent.restarted_in < _RECENT:
        yield "diverged and restarted; suspect its parameters, its gradient or bad packets"
    for j, link in agent.links.items():
        if link.rejecting and not link.up:
            yield f"rejects packets from {names[j]} ({', '.join(sorted(link.rejecting))})"
    if never := named(j for j, link in agent.links.items() if link.newest is None):
        yield f"never heard {never}"
    if lost := named(j for j, k in agent.links.items() if k.newest is not None and not k.up):
        yield f"no longer hears {lost}"
    if late := named(sorted(agent.unheeded)):
        yield f"cannot use the packets of {late}, which come too late"
    if apart := named(sorted(set(range(len(names))) - set(agent.team.robots))):
        yield f"not strongly connected to {apart}"


def _doubt(agent: Agent) -> str | None:
    """Return why the certified rate may not hold now, if it may not."""
    tuning = agent.terms.tunings[agent.team.rung]
    links = [agent.links[j] for j in agent.team.weights[agent.robot]]
    if not agent.team.certified:
        return "these parameters have none for the live graph"
    if any(link.loses_more_than(tuning.loss) for link in links):
        return f"loss is above {tuning.loss:g}"
    if any(link.lateness > _MOST_LATENESS for link in links):
        return "packets come late"
    return None
