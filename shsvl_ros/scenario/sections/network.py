"""`network.links` and `network.range`, which can be checked only once the robots are known."""

from dataclasses import replace
from pathlib import Path

from shsvl_ros.common.wording import listed
from shsvl_ros.scenario.model import Scenario
from shsvl_ros.scenario.reading.text import locate
from shsvl_ros.scenario.reading.value import Value


def with_link_traces(scenario: Scenario, section: Value, folder: Path) -> Scenario:
    """Check `network.range`, and return the scenario with its links file read from `folder`."""
    if scenario.network.range:
        robots = enumerate(scenario.robots)
        if nowhere := [r.name for i, r in robots if not (r.start or scenario.needs_pose(i))]:
            raise section["range"].error(
                f"needs to know where the robots are; give {listed(nowhere)} a `start`"
            )
    if scenario.network.links is None:
        return scenario
    from shsvl_ros.scenario.data.links import read_links  # Imported late, as it is seldom used.

    with section["links"].error_context():
        path = locate(scenario.network.links, folder)
        traces, warnings = read_links(path, None if scenario.open else scenario.names)
    return replace(scenario, traces=traces, warnings=(*scenario.warnings, *warnings))
