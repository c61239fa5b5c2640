"""Real rclpy and real DDS, kept on this machine and apart from other runs."""

import contextlib
import os
import socket
import time

_CLAIM = socket.socket(socket.AF_UNIX)


def isolate():
    """Keep this process and its children on localhost, in a DDS domain of their own."""
    os.environ["ROS_AUTOMATIC_DISCOVERY_RANGE"] = "LOCALHOST"
    os.environ.pop("ROS_STATIC_PEERS", None)
    if os.environ.get("ROS_DISTRO") == "humble":
        os.environ["ROS_LOCALHOST_ONLY"] = "1"
    for domain in range(50, 100):  # a name in Linux's abstract namespace is ours until we end
        with contextlib.suppress(OSError):
            _CLAIM.bind(f"\0shsvl-tests-{domain}")
            break
    os.environ["ROS_DOMAIN_ID"] = str(domain)


def wait_for(condition, what="the condition", timeout=60.0, step=None):
    """Return `condition()` once it is true. Between looks, call `step`, or else rest briefly."""
    deadline = time.monotonic() + timeout
    while not (result := condition()):
        assert time.monotonic() < deadline, f"waited {timeout} s for {what}"
        if step:
            step()
        else:
            time.sleep(0.01)
    return result
