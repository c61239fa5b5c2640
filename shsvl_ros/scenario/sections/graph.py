"""The `graph` section."""

from collections.abc import Sequence

from shsvl_ros.common.wording import listed
from shsvl_ros.core.graph.digraph import Graph
from shsvl_ros.core.graph.named_graphs import TOPOLOGIES, lattice
from shsvl_ros.errors import InputError
from shsvl_ros.scenario.reading.value import Value
from shsvl_ros.scenario.sections.roster import number_of

KEYS = ("topology", "offsets", "hears", "weight")

_CHOICES = (*TOPOLOGIES, "custom", "auto")
_MOST_HEARD = {"auto": 10, "complete": 128}
"""The most in-neighbours that a robot picks, by topology. The limit for `complete` is what a
robot's entry in the link-state database has room for."""


def stand_in_graph(size: int) -> Graph:
    """Return a stand-in for the graph that robots will pick, which mixes about as well."""
    return lattice(max(size, 1))


def read_graph(
    section: Value, names: Sequence[str], override: Value, open_roster: bool = False
) -> tuple[Graph, int]:
    """Return the graph, and the most in-neighbours that a robot may pick; 0 if the graph is fixed.

    If `override` names another topology, the section's keys that do not apply to it are ignored.
    """
    section.allow(KEYS)
    implied = "custom" if section["hears"] else "lattice"
    implied = "auto" if open_roster and not (section["hears"] or section["offsets"]) else implied
    topology = section["topology"].choice(_CHOICES) if section["topology"] else implied
    for key, owner in (("offsets", "lattice"), ("hears", "custom")):
        if section[key] and topology != owner:
            raise section[key].error(f"is for `topology: {owner}`, not {topology}; remove one")
    if override:
        topology = override.choice(_CHOICES)
    if open_roster and topology not in _MOST_HEARD:
        raise (override or section["topology"] or section).error(
            f"{topology} has no place for a robot that is not listed; with `roster: open`, use "
            "`topology: auto`"
        )
    if open_roster or topology == "auto":
        if section["weight"] and not override:
            raise section["weight"].error("cannot be set for links that robots pick; remove it")
        return stand_in_graph(len(names)), _MOST_HEARD[topology]
    weight = section["weight"].number(above=0, maximum=1e6) if section["weight"] else None
    if topology == "custom":
        if not section["hears"]:
            raise (override or section["topology"]).error(
                "`custom` needs the scenario's `graph.hears`, which lists whom each robot hears"
            )
        graph = Graph(_hears(section["hears"], names), weight)
    elif topology == "lattice" and section["offsets"]:
        graph = lattice(len(names), weight, [k.integer() for k in section["offsets"].one_or_more()])
    else:
        graph = TOPOLOGIES[topology](len(names), weight)
    with section.error_context():
        require_mixing(graph, names)
    return graph, 0


def require_mixing(graph: Graph, names: Sequence[str]) -> None:
    """Refuse a graph that is not strongly connected, or whose edge weight gives σ ≥ 1."""
    if not graph.strongly_connected:
        raise InputError(f"is not strongly connected: {_describe_cut(graph, names)}")
    if graph.weight is not None and graph.sigma >= 1 - 1e-12:
        raise InputError(
            f"the edge weight {graph.weight:g} gives σ = {graph.sigma:.4g}, and σ must be below 1; "
            f"leave `weight` out to have weights chosen (σ = {Graph(graph.hears).sigma:.4g}), "
            f"or try {1 / (1 + max(map(len, graph.hears))):.3g}"
        )


def _hears(section: Value, names: Sequence[str]) -> list[list[int]]:
    numbers = {name: number for number, name in enumerate(names)}
    hears: list[list[int]] = [[] for _ in names]
    for name, senders in section.entries().items():
        hearer = number_of(Value(name, senders.origin, senders.keys, senders.lines), numbers)
        hears[hearer] = [number_of(sender, numbers) for sender in senders.one_or_more()]
        if hearer in hears[hearer]:
            raise senders.error(f"{name} cannot hear itself; take it out of its own list")
    return hears


def _describe_cut(graph: Graph, names: Sequence[str]) -> str:
    """Say who is cut off from the largest group, and in which direction."""
    group: set[int] = set()
    unseen = set(range(graph.size))
    while len(unseen) > len(group):
        found = set(graph.component(min(unseen)))
        group, unseen = max(group, found, key=len), unseen - found
    rest = [i for i in range(graph.size) if i not in group]
    cut_off = f"{listed([names[i] for i in rest])} {'is' if len(rest) == 1 else 'are'} cut off"
    others = listed([names[i] for i in sorted(group)], 3)
    hearing = any(j in group for i in rest for j in graph.hears[i])
    heard = any(j not in group for i in group for j in graph.hears[i])
    if hearing == heard:
        return f"{cut_off} from {others}; add links both ways"
    if hearing:
        return f"{cut_off}, unheard by {others}; add a link on which one of those listens"
    return f"{cut_off}, hearing none of {others}; add a link on which one of those is heard"
