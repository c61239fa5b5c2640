"""Seeded faults, added to the packets that reach one robot."""

from dataclasses import dataclass

from shsvl_ros.core.settings import setting


@dataclass(frozen=True)
class Network:
    """Faults added on top of the real network's own."""

    loss: float = setting(0.0, "Share of packets lost.", minimum=0, maximum=1)
    model: str = setting(
        "edgewise",
        "Which packets are lost: each by itself, a whole round at once, or in bursts on each link.",
        choices=("edgewise", "synchronous", "burst"),
    )
    burst: float = setting(4.0, "Mean length of a burst, in packets.", minimum=1, maximum=1000)
    delay: float = setting(0.0, "One-way delay, in seconds.", minimum=0, maximum=60)
    jitter: float = setting(
        0.0, "Each delay varies by up to this many seconds either way.", minimum=0, maximum=60
    )
    duplicate: float = setting(0.0, "Share of packets that come twice.", minimum=0, maximum=1)
