"""The watchdog process that a robot's node starts, to stop the wheels if the node dies.

Its arguments are `TOPIC STAMPED --ros-args ...`.
"""

import sys

from shsvl_ros.run.stopping import Stop


def main(topic: str, stamped: str, *ros_arguments: str) -> None:
    """Guard `topic` until the node's pipe on stdin closes and the wheels have stopped."""
    stop = Stop()
    from shsvl_ros.ros.runtime import loop
    from shsvl_ros.ros.watchdog.robot import RobotWatchdog

    watchdog = RobotWatchdog(sys.stdin.fileno(), topic, stamped == "True")
    loop.run(watchdog, ros_arguments, stopped=lambda: stop.requested or watchdog.finished)


if __name__ == "__main__":
    main(*sys.argv[1:])
