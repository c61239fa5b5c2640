"""A node of your own that sends robots off on errands and calls them to meet, twice.

Run `shsvl swarm errands.yaml hold:=true`, and then `python3 errands.py`.
"""

import cmath
import math

import rclpy
from geometry_msgs.msg import Twist
from nav_msgs.msg import Odometry
from rclpy.qos import DurabilityPolicy, QoSProfile
from std_msgs.msg import Bool, String
from std_srvs.srv import Trigger

NAMES = ("ada", "bo", "cy")
LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
TOPICS = (("odom", Odometry, 1), ("state", String, LATCHED), ("met", Bool, LATCHED))


def wait(condition):
    """Serve the node until `condition()` is true."""
    while not condition():
        rclpy.spin_once(node, timeout_sec=0.1)


def call(client):
    """Call the team through one robot. DDS may lose an answer, so the call is then repeated."""
    client.wait_for_service()
    answer = None
    while not (answer and answer.done()):
        answer = client.call_async(Trigger.Request())
        rclpy.spin_until_future_complete(node, answer, timeout_sec=2.0)


def pose(name):
    """Return a robot's position as x + iy, and its yaw."""
    at = latest[name, "odom"].pose.pose
    return complex(at.position.x, at.position.y), 2 * math.atan2(at.orientation.z, at.orientation.w)


def leave(name, centre, metres):
    """Steer a robot away from `centre`, and return whether it has gone far enough."""
    (position, yaw), twist = pose(name), Twist()
    if not (done := abs(position - centre) > metres):
        error = cmath.phase((position - centre) / cmath.rect(1, yaw))
        twist.linear.x, twist.angular.z = 0.4 * (abs(error) < 0.4), max(-1.5, min(2 * error, 1.5))
    wheels[name].publish(twist)
    return done


def run_errands(distances):
    """Hold the team, and send each robot its own distance away."""
    call(hold_team)
    wait(lambda: all(latest[name, "state"].data == "held" for name in NAMES))
    wait(lambda: not latest["ada", "met"].data)
    centre = sum(pose(name)[0] for name in NAMES) / len(NAMES)
    wait(lambda: min(map(leave, NAMES, [centre] * len(NAMES), distances)))


rclpy.init()
node, latest = rclpy.create_node("errands"), {}
for name in NAMES:
    for topic, kind, qos in TOPICS:
        node.create_subscription(
            kind, f"{name}/{topic}", lambda new, key=(name, topic): latest.update({key: new}), qos
        )
wheels = {name: node.create_publisher(Twist, f"{name}/cmd_vel", 1) for name in NAMES}
hold_team, meet = (node.create_client(Trigger, f"ada/{name}") for name in ("hold_team", "meet"))
wait(lambda: len(latest) == len(NAMES) * len(TOPICS))
for distances in ((3.0, 1.5, 2.0), (1.0, 2.5, 1.0)):
    run_errands(distances)
    print("called from", *(f"{pose(name)[0]:.2f}" for name in NAMES), flush=True)
    call(meet)
    wait(lambda: latest["ada", "met"].data)
    print("met at", *(f"{pose(name)[0]:.2f}" for name in NAMES), flush=True)
