"""The baseline: a node on the stock executor that moves a robot's y traffic and computes nothing.

`python -m benchmarks.bare NUMBER RATE`. At rate 0 it runs in lock step over reliable links: it
sends the next round as soon as all three in-neighbours have sent this one.
"""

import contextlib
import sys

import rclpy
from rclpy.executors import ExternalShutdownException
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy
from std_msgs.msg import Float64MultiArray


def main(number: int, rate: float) -> None:
    """Be robot `number` of the seven on the lattice."""
    rclpy.init(args=[])
    node = rclpy.create_node("bare", namespace=f"robot_{number + 1}")
    if rate:
        qos = QoSProfile(depth=16, reliability=ReliabilityPolicy.BEST_EFFORT)
    else:
        qos = QoSProfile(depth=16, durability=DurabilityPolicy.TRANSIENT_LOCAL)
    publisher = node.create_publisher(Float64MultiArray, "y", qos)
    heard = {(number + offset) % 7: -1.0 for offset in (1, 3, 5)}
    sent = -1.0

    def send() -> None:
        nonlocal sent
        sent += 1
        publisher.publish(Float64MultiArray(data=[sent] * 10))

    def hear(sender: int, message: Float64MultiArray) -> None:
        heard[sender] = message.data[0]
        while not rate and min(heard.values()) >= sent:
            send()

    for j in heard:
        node.create_subscription(
            Float64MultiArray, f"/robot_{j + 1}/y", lambda m, j=j: hear(j, m), qos
        )
    if rate:
        node.create_timer(1 / rate, send)
    send()
    with contextlib.suppress(KeyboardInterrupt, ExternalShutdownException):
        rclpy.spin(node)


if __name__ == "__main__":
    main(int(sys.argv[1]), float(sys.argv[2]))
