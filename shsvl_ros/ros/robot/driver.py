"""Carries poses, beacons, goals and commands between ROS and a robot's body."""

from geometry_msgs.msg import PoseStamped
from nav_msgs.msg import Odometry
from rclpy.node import Node
from std_msgs.msg import UInt8MultiArray

from shsvl_ros.robot.body import Body
from shsvl_ros.robot.robot import Output, Robot
from shsvl_ros.ros.poses.sources import PoseTopic, pose_source
from shsvl_ros.ros.runtime.fast_dds import uses_discovery_server
from shsvl_ros.ros.topics.inbox import Inbox, age, best_effort, latched
from shsvl_ros.ros.topics.wheels import Wheels
from shsvl_ros.ros.topics.wire import deserialize_bytes, serialize_bytes
from shsvl_ros.ros.watchdog.pipe import WatchdogLink

_SPARE_BEACONS = 30
"""Queue slots beyond one second of the roster's beacons, for robots that it does not list."""


class Driver:
    """The topics of `robot`'s `body`. If driving is disabled, only its poses are read."""

    def __init__(
        self, node: Node, robot: Robot, body: Body, watchdog: WatchdogLink | None = None
    ) -> None:
        rules = body.rules
        self._drive = drive = rules.drive.named(rules.name)
        self._node, self._robot, self._body, self._watchdog = node, robot, body, watchdog
        self._poses = pose_source(node, rules.drive, rules.name)
        self._wheels = self._base_clock = self._scans = None
        self._steered = self._commanding = False
        self._poses_read = self._beacons_read = 0.0
        if not drive.enabled:
            return
        if drive.scans and drive.scan_topic:
            from shsvl_ros.ros.topics.scans import ScanReader

            self._scans = ScanReader(node, drive.scan_topic)
        if drive.steer:
            self._wheels = Wheels(node, drive.cmd_vel_topic, drive.stamped)
            if watchdog:
                watchdog.start(
                    node.get_namespace(), self._wheels.publisher.topic_name, drive.stamped
                )
            # If the poses are not the base's own, its clock is read from its odometry instead.
            stamped_elsewhere = drive.pose_source == "tf" or (
                drive.pose_source == "pose" and drive.pose_topic != drive.odom_topic
            )
            if drive.stamped and stamped_elsewhere:
                self._base_clock = PoseTopic(node, drive.odom_topic, (Odometry,), 1)
        topic = node.get_namespace().rpartition("/")[0] + "/beacons"
        one_second = best_effort(round(len(rules.names) / rules.period) + _SPARE_BEACONS)
        self._beacons = Inbox(node, UInt8MultiArray, topic, one_second, raw=True)
        self._beacon = node.create_publisher(UInt8MultiArray, topic, best_effort(1))
        self._last_goal: PoseStamped | None = None
        self._open_goals()

    def read(self, now: float, beacons: bool = False) -> None:
        """Give the body its new poses and beacons if it is due to steer.

        With `beacons`, the beacons are read even if it is not.
        """
        self._steered = now >= self._body.due
        if self._steered:
            self._read_poses(now)
            if self._scans and (scanned := self._scans.take()):
                self._body.see(now - scanned[0], scanned[1])
        if self._body.navigator and (self._steered or beacons):
            since, self._beacons_read = self._beacons_read, now
            for raw, info in self._beacons.drain():
                self._robot.receive_beacon(max(now - age(info), since), deserialize_bytes(raw))

    def write(self, output: Output) -> None:
        """Publish what the body has decided since `read`."""
        if self._wheels and output.command:
            if self._watchdog:  # It is told first, in case the node dies between the two calls.
                self._watchdog.feed(any(output.command), self._wheels.ahead)
            self._wheels.send(output.command)
        if output.beacon:
            self._send_beacon(output.beacon)
        if self._steered and self._body.navigator:
            self._commanding = output.command is not None
            self._send_goal(output.goal)

    def inspect(self) -> list[str]:
        """Check the ROS graph and the watchdog, and return complaints that the body cannot make.

        A second publisher of poses also becomes the body's `host_fault`, which stops the robot.
        """
        self._body.source = self._poses.wanted
        self._body.host_fault, complaints = self._poses.inspect()
        troubles = [
            self._wheels and self._wheels.mismatch(),
            self._watchdog and self._watchdog.trouble(),
        ]
        return [*complaints, *(trouble for trouble in troubles if trouble)]

    def stop(self) -> None:
        """Stop the wheels before the node goes, unless `hold` has released them to another node."""
        if self._wheels and (self._commanding or not self._body.hold):
            self._wheels.stop()

    def say_goodbye(self) -> None:
        """Tell the other robots that this one is leaving, and is not merely cut off."""
        if goodbye := self._body.goodbye():
            for _ in range(self._body.rules.repeats):
                self._send_beacon(goodbye)

    def _send_beacon(self, beacon: bytes) -> None:
        self._beacon.publish(serialize_bytes(beacon))

    def _open_goals(self) -> None:
        self._goals = self._node.create_publisher(PoseStamped, self._drive.goal_topic, latched())
        self._goal_readers, self._has_latched = 0, False

    def _read_poses(self, now: float) -> None:
        since, self._poses_read = self._poses_read, now
        readings = self._poses.take()
        for pose, stamp, waited, smooth, repeats in readings:
            if smooth:
                self._body.locate(max(now - waited, since), pose, stamp)
            else:
                self._body.correct(pose, stamp, repeats)
        if self._wheels:
            for reading in self._base_clock.take() if self._base_clock else readings:
                if reading.smooth:
                    self._wheels.note_clock(reading.stamp, reading.waited)

    def _send_goal(self, goal: complex | None) -> None:
        """Publish a new `goal`, or repeat the current one when a subscriber appears.

        Nav2's subscription is volatile, so it does not receive the latched goal. A repeat keeps its
        stamp, because Nav2 takes a new stamp for a new goal, and starts its recoveries over.

        Only a new publisher forgets what it has latched, and DDS announces each to all other nodes.
        So nothing is latched before there is a subscriber. Under a discovery server it is unsafe to
        delete the publisher, and a withdrawn goal stays latched.
        """
        if self._body.goal is None:
            self._goal_readers = 0  # A goal that comes back is then sent at once.
            if self._has_latched and not uses_discovery_server():
                self._node.destroy_publisher(self._goals)
                self._open_goals()
            return
        readers, last = self._goals.get_subscription_count(), self._last_goal
        if goal is None and readers > self._goal_readers:
            goal = self._body.goal
        self._goal_readers = readers
        if goal is None or not (readers or self._has_latched):
            return
        if last is None or complex(last.pose.position.x, last.pose.position.y) != goal:
            last = self._last_goal = PoseStamped()
            last.header.stamp = self._node.get_clock().now().to_msg()
            last.header.frame_id = self._drive.goal_frame
            last.pose.position.x, last.pose.position.y = goal.real, goal.imag
        self._goals.publish(last)
        self._has_latched = True
