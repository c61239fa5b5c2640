"""Bases of the test's own making on real DDS, which know their true poses."""

import math
import posixpath
import time

from geometry_msgs.msg import (
    PoseStamped,
    PoseWithCovarianceStamped,
    TransformStamped,
    Twist,
    TwistStamped,
)
from nav_msgs.msg import Odometry

from shsvl_ros.drive.pose import Command, Pose
from shsvl_ros.ros.topics.inbox import Inbox, age, latched
from shsvl_ros.ros.topics.messages import stamp_of, write_pose


class MockBase:
    """A differential drive whose clock is `ahead` of ours. It reports through `sensors`.

    It keeps its last command for `timeout` seconds, and ignores a stamped one that is 2 s off.
    """

    def __init__(self, node, name, start, stamped=False, timeout=0.5, ahead=0.0):
        self.node, self.name, self.pose = node, name, Pose(*start)
        self.start, self.sensors, self.commands = self.pose, [], []
        self.velocity, self.driven = Command(), 0.0
        self._stamped, self._timeout, self.ahead = stamped, timeout, ahead
        self._wheels = Inbox(node, TwistStamped if stamped else Twist, f"/{name}/cmd_vel", 50)
        self._then = self._heard = time.monotonic()
        node.create_timer(0.04, self._step)

    def stamp(self, message):
        stamp = message.header.stamp
        stamp.sec, stamp.nanosec = divmod(time.time_ns() + round(self.ahead * 1e9), 10**9)
        return message

    def publishes(self, kind, topic, pose, qos=5):
        """Add a sensor. `pose()` is what it reads, or None to say nothing this time."""
        publisher = self.node.create_publisher(kind, posixpath.join("/", self.name, topic), qos)

        def sensor():
            if (reading := pose()) is not None:
                message = self.stamp(kind())
                inner = getattr(message.pose, "pose", message.pose)
                write_pose(reading, inner)
                if math.isnan(reading[2]):
                    inner.orientation.z = inner.orientation.w = 0.0
                publisher.publish(message)

        self.sensors.append(sensor)
        return self

    def with_odometry(self):
        return self.publishes(Odometry, "odom", lambda: self.pose.relative_to(self.start))

    def with_amcl(self, kind=PoseWithCovarianceStamped):
        """Its global pose is latched, and comes again only after it has moved."""
        last = []

        def fix():
            if last and self.pose.gap(last[0])[0] < 0.25 and self.pose.gap(last[0])[1] < 0.2:
                return None
            last[:] = [self.pose]
            return self.pose

        return self.with_odometry().publishes(kind, "amcl_pose", fix, latched())

    def with_tf(self, topic, chain):
        """It broadcasts the frames of `chain`: the world, perhaps odometry's, and its own."""
        from tf2_msgs.msg import TFMessage

        odom = Pose(-7.0, 3.0, 2.0)

        def transforms(frames, poses):
            message = TFMessage()
            for parent, child, (x, y, yaw) in zip(frames, frames[1:], poses, strict=False):
                link = self.stamp(TransformStamped(child_frame_id=child))
                link.header.frame_id = parent
                link.transform.translation.x, link.transform.translation.y = float(x), float(y)
                turn = link.transform.rotation
                turn.z, turn.w = math.sin(yaw / 2), math.cos(yaw / 2)
                message.transforms.append(link)
            return message

        if len(chain) > 2:
            fixed = self.node.create_publisher(TFMessage, f"{topic}_static", latched())
            fixed.publish(transforms(chain[-2:], [Pose()]))
        moving = self.node.create_publisher(TFMessage, topic, 10)
        decoy = self.node.create_publisher(TFMessage, "/tf", 10)

        def broadcast():
            poses = [odom, self.pose.relative_to(odom)] if len(chain) == 4 else [self.pose]
            moving.publish(transforms(chain, poses))
            decoy.publish(transforms(["map", "base_link"], [Pose(9.0, 9.0, 0.0)]))  # someone else's

        self.sensors.append(broadcast)
        return self

    def with_nav2(self, active):
        """It drops goals until `active()`, and then slides straight to each."""
        goals, self.goals = Inbox(self.node, PoseStamped, f"/{self.name}/goal_pose", 10), []

        self.offered = []

        def navigate():
            self.offered += (taken := goals.take())
            self.goals += [goal.pose.position for goal in taken if active()]
            if self.goals:
                way = complex(self.goals[-1].x, self.goals[-1].y) - self.pose.position
                point = self.pose.position + way * min(1, 0.015 / max(abs(way), 1e-9))
                self.pose = Pose(point.real, point.imag, self.pose.yaw)

        self.sensors.append(navigate)
        return self

    def _step(self):
        now = time.monotonic()
        seconds = max(min(now, self._heard + self._timeout) - self._then, 0.0)
        self.pose, self._then = self.pose.after(self.velocity, seconds), now
        self.driven += self.velocity.speed * seconds
        for message, info in self._wheels.drain():
            came = time.time() - age(info)  # A test may stall for seconds, and a base does not.
            if not self._stamped or abs(came + self.ahead - stamp_of(message)) < 2.0:
                twist = getattr(message, "twist", message)
                self.velocity, self._heard = Command(twist.linear.x, twist.angular.z), now
                self.commands.append(self.velocity)
        for sensor in self.sensors:
            sensor()
