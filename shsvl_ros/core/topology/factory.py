"""The choice between the two topologies."""

from shsvl_ros.common.transitions import TransitionLog
from shsvl_ros.core.config import SwarmConfig
from shsvl_ros.core.topology.base import Topology
from shsvl_ros.core.topology.fixed import FixedTopology


def make_topology(config: SwarmConfig, robot: int, session: int, log: TransitionLog) -> Topology:
    """Return a new topology for the process `session` of the robot whose key is `robot`."""
    if not config.picks_links:
        return FixedTopology(config, robot, log)
    from shsvl_ros.core.topology.picked import PickedTopology  # Other robots start without it.

    return PickedTopology(config, robot, log, session)
