"""What a robot can say of itself, in words."""

from collections.abc import Iterable
from dataclasses import astuple
from typing import NamedTuple

from shsvl_ros.core.agent import Agent
from shsvl_ros.core.graph import component
from shsvl_ros.core.rounds import Rounds
from shsvl_ros.core.tuner import Tuner
from shsvl_ros.core.wording import listed

DIVERGED = "diverged and restarted"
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
    agent = rounds.agent
    if agent is None:
        why = "away" if rounds.robot in rounds.schedule.absent else "starting"
        return Health(("waiting for its first pose" if rounds.awaits_anchor else why,), {})
    doubt = _doubt(agent)
    values = {
        "round": str(agent.round),
        "rate": f"{1 / agent.pace.period:.4g}",
        "team": f"{len(_shaping(agent))} of {len(agent.names)}",
        "sigma": f"{agent.team.sigma:.4f}",
        "certified": str(agent.tuner.certified and doubt is None).lower(),
        "certificate": _certificate(agent.tuner),
        "parameters": " ".join(f"{gain:.4g}" for gain in astuple(agent.tuner.tuning.parameters)),
        "restarts": str(agent.restarts),
        **dict(_links(agent)),
    }
    complaints = [*_faults(agent), *([f"outside its certificate: {doubt}"] if doubt else [])]
    return Health(tuple(complaints), values)


def losses(agent: Agent) -> dict[str, float]:
    """Return the measured loss from each robot that is heard, by its packets or else its hellos."""
    found = {j: link.reception.loss for j, link in agent.links.items() if link.up}
    if agent.choice:
        found = agent.choice.nearby.losses | found
    return {agent.name_of(j): loss for j, loss in found.items()}


def _links(agent: Agent) -> Iterable[tuple[str, str]]:
    used = agent.admission.used
    yield "live links", ", ".join(agent.name_of(j) for j, link in agent.links.items() if link.up)
    yield "links in use", ", ".join(agent.name_of(j) for j in used)
    for j, link in agent.links.items():
        name = agent.name_of(j)
        if link.up:
            yield f"loss from {name}", f"{link.reception.loss:.3f}"
            yield f"lateness from {name}", f"{link.lateness:.2f}"
        if j not in used:
            yield f"not using {name}", agent.admission.excuse(j, link)
        for reason, count in link.rejected.items():
            yield f"rejected from {name}: {reason}", str(count)
    if agent.choice:
        others = ((j, x) for j, x in agent.choice.nearby.losses.items() if j not in agent.links)
        yield "in range, not needed", ", ".join(f"{agent.name_of(j)} {x:.2f}" for j, x in others)


def _shaping(agent: Agent) -> tuple[int, ...]:
    """Return the team, less those that it reaches only through links whose packets go unused."""
    if not (unheeded := agent.unheeded):
        return agent.team.robots
    hears = {i: list(row) for i, row in agent.team.weights.items()}
    hears[agent.robot] = [j for j in hears[agent.robot] if j not in unheeded]
    return component(hears, agent.robot)


def _certificate(tuner: Tuner) -> str:
    if (tuning := tuner.tuning).rho is None:
        return "being proved" if tuner.proving else "none"
    return f"rho {tuning.rho:.9g} at {tuning.loss:.0%} {tuning.model} loss"


def _faults(agent: Agent) -> Iterable[str]:
    def named(robots: Iterable[int]) -> str:
        return listed([agent.name_of(j) for j in robots])

    links = agent.links
    if agent.restarts and agent.round - agent.restarted_in < _RECENT:
        yield f"{DIVERGED}; {agent.fault or 'suspect its parameters, its gradient or bad packets'}"
    if not agent.readout.known:
        yield f"has no answer: {agent.readout.excuse}"
    for j, link in links.items():
        if link.rejecting and not link.up:
            yield f"rejects packets from {named([j])} ({', '.join(sorted(link.rejecting))})"
    if choice := agent.choice:
        if twins := named([agent.robot] * choice.refused + choice.nearby.twins):
            yield f"more than one robot is named {twins}, and none of them takes part"
        if misfits := listed(choice.nearby.misfits):
            yield f"refuses {misfits}, whose scenario has other robots, settings or parameters"
        if choice.ledger.discord:
            yield "does not agree with its team on who hears whom"
        if agent.terms.open and len(agent.names) == 1:
            yield "hears no other robot"
    else:
        if never := named(j for j, link in links.items() if link.newest is None):
            yield f"never heard {never}"
        if lost := named(j for j, link in links.items() if link.newest is not None and not link.up):
            yield f"no longer hears {lost}"
    if late := named(sorted(agent.unheeded)):
        yield f"cannot use the packets of {late}, which come too late"
    if apart := named(j for j in agent.names if j not in agent.team.weights):
        yield f"not strongly connected to {apart}"


def _doubt(agent: Agent) -> str | None:
    """Return why the certified rate may not hold now, if it may not."""
    tuning = agent.tuner.tuning
    links = [agent.links[j] for j in agent.team.weights[agent.robot] if j in agent.links]
    if not (agent.tuner.certified or agent.tuner.proving):
        return "these parameters have none for the live graph"
    if any(k.reception.loses_more_than(tuning.loss) or k.overdue(tuning.loss) for k in links):
        return f"loss is above {tuning.loss:g}"
    if any(link.lateness > _MOST_LATENESS for link in links):
        return "packets come late"
    return None
