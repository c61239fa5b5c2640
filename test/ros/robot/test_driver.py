"""The driver on real rclpy and DDS. The tests pass the time in, so they need not wait for it."""

import math

import numpy as np
import pytest
from support.drive import ToldRobot, rules_at
from support.ros import wait_for

pytest.importorskip("rclpy")

import rclpy
from geometry_msgs.msg import PoseStamped, Twist, TwistStamped
from nav_msgs.msg import Odometry
from rclpy.qos import DurabilityPolicy, QoSProfile

from shsvl_ros.drive.estimate import Estimate
from shsvl_ros.drive.parameters import rules_for
from shsvl_ros.drive.pose import Pose
from shsvl_ros.drive.settings import Drive
from shsvl_ros.ros.robot.driver import Driver
from shsvl_ros.ros.topics.inbox import Inbox, best_effort
from shsvl_ros.ros.topics.messages import write_pose

AHEAD = np.array([50.0, 0.0])


@pytest.fixture
def base():
    """A node in a DDS participant of its own, as another process would have."""
    context = rclpy.Context()
    rclpy.init(args=[], context=context)
    node = rclpy.create_node("base", namespace="/lab/east", context=context)
    yield node
    node.destroy_node()
    rclpy.shutdown(context=context)


class Rig:
    """A driver in /lab/east/r0, whose base stands at `reading` and says so before every tick."""

    def __init__(self, base, rules=None, qos=1, odom="odom", remaps=(), **settings):
        rules = rules or rules_at([0j], **settings)[0]
        name = rules.names[rules.index]
        self.node = rclpy.create_node("shsvl", namespace=f"/lab/east/{name}", cli_args=[*remaps])
        self.robot = ToldRobot(rules, lambda: complex(*self.estimate))
        self.body = self.robot.body
        self.driver = Driver(self.node, self.robot, self.body)
        self.odometry = base.create_publisher(Odometry, f"{name}/{odom}", qos)
        self.now, self.reading, self.estimate = 0.0, (0.0, 0.0, 0.0), AHEAD

    def tick(self):
        if self.reading:
            message = Odometry()
            write_pose(self.reading, message.pose.pose)
            self.odometry.publish(message)
        self.driver.read(self.now)
        output = self.robot.tick(self.now)
        self.driver.write(output)
        if self.reading and output.command and Pose(*self.reading).plausible:
            self.reading = Pose(*self.reading).after(output.command, 0.1)
        self.now = self.robot.due

    @property
    def problem(self):
        return "; ".join([*self.driver.inspect(), *self.body.health().complaints])

    def status(self):
        return self.body.health().values

    def until(self, condition):
        return wait_for(lambda: self.tick() or condition())

    def speeds(self, inbox):
        return [getattr(message, "twist", message).linear.x for message in inbox.take()]


@pytest.fixture
def make(ros, base):
    """Makes rigs, and destroys their nodes afterwards."""
    rigs = []
    yield lambda *args, **options: rigs.append(Rig(base, *args, **options)) or rigs[-1]
    for rig in rigs:
        rig.node.destroy_node()


@pytest.mark.parametrize("qos", [1, best_effort(1)], ids=["reliable", "best effort"])
@pytest.mark.parametrize("kind", [Twist, TwistStamped])
@pytest.mark.slow
def test_any_base_is_driven(make, base, kind, qos):
    rig = make(qos=qos, stamped=kind is TwistStamped)
    wheels = Inbox(base, kind, "r0/cmd_vel", qos)
    rig.until(lambda: 0.5 in rig.speeds(wheels))
    rig.until(lambda: rig.now > 20 and not rig.problem and rig.status() == {"drive": "driving"})


@pytest.mark.parametrize(
    ("stamped", "wanted", "mend"), [(False, TwistStamped, "true"), (True, Twist, "false")]
)
def test_a_base_that_wants_the_other_twist_is_named(make, base, stamped, wanted, mend):
    rig = make(stamped=stamped, remaps=["--ros-args", "-r", "cmd_vel:=wheels"])
    Inbox(base, wanted, "r0/wheels", 1)
    rig.until(lambda: "base wants" in rig.problem)
    assert rig.problem.startswith("/lab/east/r0/wheels is sent as")
    assert rig.problem.endswith(f"base wants {wanted.__name__}: set drive.stamped to {mend}")


@pytest.mark.parametrize(
    ("frame", "world"), [("odom", (99.0, 52.0, math.pi / 2 + 0.5)), ("world", (2.0, 1.0, 0.5))]
)
def test_odometry_is_relative_to_the_start_pose_or_global(make, frame, world):
    drive = Drive(pose_frame=frame, odom_topic="base/odometry")
    rig = make(rules_for(drive, ["r0"], [(100.0, 50.0, math.pi / 2)])[0], odom="base/odometry")
    assert rig.body.pose is None
    rig.reading = (2.0, 1.0, 0.5)
    assert rig.until(lambda: rig.body.pose) == pytest.approx(world)


@pytest.mark.parametrize(
    ("reading", "said"),
    [
        (None, "has stopped"),
        ((math.nan, 0.0, 0.0), "not a pose"),
        ((1e300, 0.0, 0.0), "not a pose"),
    ],
)
def test_wheels_stop_when_odometry_ends_or_turns_to_nonsense(make, base, reading, said):
    rig = make()
    wheels = Inbox(base, Twist, "r0/cmd_vel", 1)
    rig.until(lambda: 0.5 in rig.speeds(wheels))
    rig.reading = reading
    rig.until(lambda: rig.speeds(wheels) == [0.0] and said in rig.problem)
    assert rig.status()["drive"] == "stopped: odometry is stale"


def test_odometry_that_never_comes_is_named(make):
    rig = make(odom="elsewhere")
    assert "no nav_msgs/Odometry has come on /lab/east/r0/odom" in rig.until(lambda: rig.problem)


def test_the_last_command_is_zero_even_if_the_node_goes_at_once(make, base):
    rig = make()
    wheels = Inbox(base, Twist, "r0/cmd_vel", 1)
    rig.until(lambda: 0.5 in rig.speeds(wheels) and rig.status()["drive"] == "driving")
    rig.driver.stop()
    rig.node.destroy_node()
    wait_for(lambda: rig.speeds(wheels) == [0.0])


@pytest.mark.parametrize(
    "durability", [DurabilityPolicy.VOLATILE, DurabilityPolicy.TRANSIENT_LOCAL]
)
def test_nav2_gets_the_goal_however_late_and_keeps_the_wheels(make, base, durability):
    rig = make(steer=False, goal_frame="floor_2", goal_step=0.2)
    rig.until(lambda: rig.status()["drive"] == "sending goals only")
    goals = Inbox(base, PoseStamped, "r0/goal_pose", QoSProfile(depth=100, durability=durability))
    first = rig.until(goals.take)[0]
    assert (first.header.frame_id, first.pose.position.x) == ("floor_2", 50.0)
    assert first.pose.orientation.w == 1.0
    assert base.count_publishers("r0/cmd_vel") == 0

    rig.estimate, then = np.array([50.1, 0.0]), rig.now
    rig.until(lambda: rig.now > then + 5)
    rig.estimate, seen = np.array([51.0, 0.0]), []
    rig.until(lambda: seen.extend(goal.pose.position.x for goal in goals.take()) or 51.0 in seen)
    assert seen in ([51.0], [50.0, 51.0])  # A robot that stands for 5 s repeats its goal.


def test_robots_hear_each_other_in_a_nested_namespace_and_suffer_the_loss(make):
    one, two = (make(rules) for rules in rules_at([0j, 5j]))

    def unheard():
        one.tick()
        return two.status().get("position not heard")

    assert unheard() == "r0"
    two.until(lambda: not unheard())
    assert two.node.count_publishers("/lab/east/beacons") == 2
    two.robot.faults.loss = 1.0
    two.until(lambda: unheard())


def test_a_robot_that_ends_says_goodbye(make):
    one, two = (make(rules) for rules in rules_at([0j, 5j]))
    known = one.body.navigator.table.neighbors
    one.until(lambda: two.tick() or known)
    two.driver.say_goodbye()
    one.until(lambda: [neighbor.beacon.goodbye for neighbor in known.values()] == [True])


def test_a_goal_that_no_longer_holds_is_not_given_to_a_new_subscriber(make, base):
    rig = make(steer=False)
    rig.until(Inbox(base, PoseStamped, "r0/goal_pose", 1).take)
    rig.body.hold = True
    rig.until(lambda: rig.status()["drive"] == "held")
    history = QoSProfile(depth=100, durability=DurabilityPolicy.TRANSIENT_LOCAL)
    goals = Inbox(base, PoseStamped, "r0/goal_pose", history)
    rig.until(lambda: rig.node.count_subscribers("goal_pose") == 2)
    rig.estimate, rig.body.hold = np.array([51.0, 0.0]), False
    assert rig.until(goals.take)[0].pose.position.x == 51.0


def test_a_goal_that_is_withdrawn_and_comes_back_keeps_its_stamp(make, base):
    rig = make(steer=False)
    goals = Inbox(base, PoseStamped, "r0/goal_pose", 100)
    first = rig.until(goals.take)[0]
    rig.body.hold = True
    rig.until(lambda: rig.status()["drive"] == "held")
    rig.body.hold = False
    assert rig.until(Inbox(base, PoseStamped, "r0/goal_pose", 100).take)[0] == first


def test_a_client_of_a_discovery_server_keeps_its_publisher_of_goals(make, base, monkeypatch):
    rig = make(steer=False)
    monkeypatch.setenv("ROS_DISCOVERY_SERVER", "127.0.0.1")  # DDS has already read its settings.
    publishers = list(rig.node.publishers)
    goals = Inbox(base, PoseStamped, "r0/goal_pose", 1)
    rig.reading = (50.0, 0.0, 0.0)  # A robot at its goal does not repeat it.
    rig.until(goals.take)
    rig.body.hold = True
    rig.until(lambda: rig.status()["drive"] == "held")
    assert list(rig.node.publishers) == publishers
    rig.body.hold = False
    assert rig.until(goals.take)[0].pose.position.x == 50.0


def test_a_robot_that_sets_off_early_publishes_no_goal_before_it_has_the_answer(make, base):
    rig = make()
    goals = Inbox(base, PoseStamped, "r0/goal_pose", 100)
    wheels = Inbox(base, Twist, "r0/cmd_vel", 1)
    rig.robot.estimate_of = lambda _: Estimate(None, True, frozenset(["r0"]), candidates=(50, 52))
    rig.until(lambda: rig.node.count_subscribers("goal_pose") and 0.5 in rig.speeds(wheels))
    del rig.robot.estimate_of
    rig.estimate = np.array([52.0, 0.0])
    assert rig.until(goals.take)[0].pose.position.x == 52.0


def test_a_robot_whose_goal_nobody_reads_keeps_its_publisher_when_it_stops(make):
    """A new publisher is announced to every participant, which can overload a large swarm."""
    rig = make(steer=False)
    publishers = list(rig.node.publishers)
    rig.until(lambda: rig.status()["drive"] == "sending goals only")
    rig.body.hold = True
    rig.until(lambda: rig.status()["drive"] == "held")
    assert list(rig.node.publishers) == publishers
