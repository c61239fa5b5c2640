"""How long a call takes to reach all seven robots of the default swarm, on DDS at 30% loss."""

import statistics
import time
from random import Random

import rclpy
from std_msgs.msg import String
from std_srvs.srv import Trigger
from support.default_swarm import NAMES
from support.listener import Listener

from benchmarks.processes import SHSVL, running
from shsvl_ros.ros.topics.inbox import latched

CALLS = 100


def delays(topology: str) -> list[float]:
    """Return the seconds from each request until every robot's `state` has shown it."""
    listener, dice, found = Listener(NAMES), Random(0), []
    listener.follow("state", String, latched())
    clients = {
        service: [listener.node.create_client(Trigger, f"{name}/{service}") for name in NAMES]
        for service in ("meet", "hold_team")
    }

    def held() -> int:
        return sum(state.data == "held" for state in listener.latest["state"].values())

    with running([(*SHSVL, "swarm", "hold:=true", f"topology:={topology}")]):
        listener.until(lambda: all(listener.values[n].get("team") == "7 of 7" for n in NAMES))
        listener.until(lambda: held() == len(NAMES))
        for k in range(CALLS):
            service, wanted = ("hold_team", len(NAMES)) if k % 2 else ("meet", 0)
            client = dice.choice(clients[service])
            listener.until(client.service_is_ready)
            time.sleep(dice.uniform(0.2, 0.3))  # Calls must not keep step with the rounds.
            began = time.monotonic()
            client.call_async(Trigger.Request())
            listener.until(lambda wanted=wanted: held() == wanted)
            found.append(time.monotonic() - began)
    listener.close()
    return found


def main() -> None:
    """Print a row for each topology."""
    rclpy.init(args=[])
    print("| Topology | Calls | Median | Longest |\n|---|---|---|---|")
    for topology in ("lattice", "auto", "cycle"):
        times = delays(topology)
        print(f"| `{topology}` | {CALLS} | {statistics.median(times):.2f} s | {max(times):.2f} s |")
    rclpy.shutdown()
