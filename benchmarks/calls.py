"""How long a call takes to reach all seven robots of the default swarm, on DDS at 30% loss."""

import statistics
import time
from collections.abc import Callable
from random import Random

import rclpy
from rclpy.node import Node
from std_msgs.msg import String
from std_srvs.srv import Trigger

from benchmarks.processes import SHSVL, running
from shsvl_ros import load
from shsvl_ros.ros.topics.inbox import Inbox, latched
from shsvl_ros.ros.topics.reports import Reports

CALLS = 100


def until(node: Node, condition: Callable[[], bool]) -> None:
    """Serve `node` until `condition` holds, looking every 5 ms."""
    deadline = time.monotonic() + 60
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError("the swarm did not do as it was told within a minute")
        rclpy.spin_once(node, timeout_sec=0.005)


def delays(node: Node, topology: str) -> list[float]:
    """Return the seconds from each request until every robot's `state` has shown it."""
    reports, dice, found = Reports(load()), Random(0), []
    names, states, teams = reports.scenario.names, {}, {}
    reports.connect(node)
    inboxes = {name: Inbox(node, String, f"{name}/state", latched()) for name in names}
    clients = {
        service: [node.create_client(Trigger, f"{name}/{service}") for name in names]
        for service in ("meet", "hold_team")
    }

    def held() -> int:
        states.update({name: m.data for name, inbox in inboxes.items() for m in inbox.take()})
        return [*states.values()].count("held")

    def one_team() -> bool:
        teams.update({number: values.get("team") for number, values in reports.take()})
        return [*teams.values()] == ["7 of 7"] * len(names)

    with running([(*SHSVL, "swarm", "hold:=true", f"topology:={topology}")]):
        until(node, lambda: one_team() and held() == len(names))
        for k in range(CALLS):
            service, wanted = ("hold_team", len(names)) if k % 2 else ("meet", 0)
            client = dice.choice(clients[service])
            until(node, client.service_is_ready)
            time.sleep(dice.uniform(0.2, 0.3))  # Calls must not keep step with the rounds.
            began = time.monotonic()
            client.call_async(Trigger.Request())
            until(node, lambda wanted=wanted: held() == wanted)
            found.append(time.monotonic() - began)
    return found


def main() -> None:
    """Print a row for each topology."""
    rclpy.init(args=[])
    print("| Topology | Calls | Median | Longest |\n|---|---|---|---|")
    for topology in ("lattice", "auto", "cycle"):
        node = rclpy.create_node("probe")
        times = delays(node, topology)
        node.destroy_node()
        print(f"| `{topology}` | {CALLS} | {statistics.median(times):.2f} s | {max(times):.2f} s |")
    rclpy.shutdown()
