"""`shsvl robot`: one process each, as on separate computers."""

import itertools
import math
import signal

import pytest
from support.default_swarm import NAMES, ROBOTS
from support.listener import Listener
from support.processes import ROOT

pytestmark = pytest.mark.usefixtures("ros")
OPTIMIZE = {"drive": {"enabled": False}, "network": {"loss": 0.3}}
THREE = [robot | {"weight": w} for robot, w in zip(ROBOTS, (1, 2, 4), strict=False)]


def start(place, robots, *words, **sections):
    config = place.scenario(robots=robots, **OPTIMIZE | sections)
    return [place.shsvl("robot", config, f"name:={robot['name']}", *words) for robot in robots]


def test_robots_started_seconds_apart_reach_the_optimum(place):
    config, listener = place.scenario(robots=ROBOTS, **OPTIMIZE), Listener(NAMES)
    for names, number in ((NAMES[:2], 0), (NAMES[2:5], 20), (NAMES[5:], 60)):
        listener.until(lambda number=number: number == 0 or listener.round(NAMES[0]) >= number)
        for name in names:
            place.shsvl("robot", config, f"name:={name}")
    listener.meets(ROBOTS)
    heard = listener.node.get_subscriber_names_and_types_by_node
    expected = {"/robot_1/anchor", "/robot_2/y", "/robot_4/y", "/robot_6/y"}
    listener.until(lambda: {topic for topic, _ in heard("shsvl", "/robot_1")} == expected)


def test_parameters_take_whole_numbers_and_refuse_with_a_reason_in_a_nested_namespace(place):
    listener = Listener(NAMES[:3], "/lab/team")
    start(place, THREE, "namespace:=/lab/team")
    listener.meets(THREE)
    assert listener.set("robot_1", "weight", 3).successful
    listener.meets([THREE[0] | {"weight": 3}, *THREE[1:]])
    for parameter, value, reason in [
        ("weight", 400.0, "algorithm.weight_range"),
        ("weight", math.nan, "outside"),
        ("weight", "heavy", "must be a number"),
        ("loss", 1.5, "from 0 to 1"),
    ]:
        result = listener.set("robot_1", parameter, value)
        assert not result.successful
        assert reason in result.reason
    assert listener.set("robot_1", "loss", 1).successful
    listener.meets(THREE[1:])
    listener.until(lambda: "no longer hears robot_2, robot_3" in listener.complaints["robot_1"])


def test_the_swarm_follows_an_anchor_that_another_node_moves(place):
    from geometry_msgs.msg import Point, PointStamped

    listener = Listener(NAMES[:3])
    start(place, THREE)
    anchor = listener.node.create_publisher(PointStamped, "/robot_2/anchor", 10)

    def send(x):
        message = PointStamped(point=Point(x=x, y=7.0))
        return listener.node.create_timer(0.2, lambda: anchor.publish(message))

    nonsense = send(math.inf)
    listener.until(lambda: "ignored the anchor" in place.output())
    nonsense.cancel()
    send(-3.0)
    listener.meets([THREE[0], THREE[1] | {"start": [-3, 7]}, THREE[2]])


def test_bad_packets_and_unheard_neighbours_are_named(place):
    from std_msgs.msg import Float64MultiArray

    config, listener = place.scenario(robots=THREE, **OPTIMIZE), Listener(NAMES[:3])
    for name in NAMES[:2]:
        place.shsvl("robot", config, f"name:={name}")
    listener.until(lambda: "never heard robot_3" in listener.complaints["robot_1"])
    publisher = listener.node.create_publisher(Float64MultiArray, "/robot_3/y", 10)
    garbage = itertools.cycle(
        [[], [2.0] * 10, [1.0] * 10, [1.0] + [math.nan] * 9, [1.0] + [1e300] * 9]
    )
    listener.node.create_timer(
        0.02, lambda: publisher.publish(Float64MultiArray(data=next(garbage)))
    )
    reasons = ("wrong length", "other version", "other parameters", "not finite", "huge")
    listener.until(lambda: all(reason in listener.complaints["robot_1"] for reason in reasons))
    assert int(listener.values["robot_1"]["rejected from robot_3: huge"]) > 0
    listener.meets(THREE[:2])


def test_a_frozen_process_catches_up(place):
    listener = Listener(NAMES[:3])
    frozen, *_ = start(place, THREE)
    listener.meets(THREE)
    frozen.send_signal(signal.SIGSTOP)
    listener.meets(THREE[1:])
    frozen.send_signal(signal.SIGCONT)
    listener.meets(THREE)


def test_a_swarm_of_one_through_a_pause_a_step_back_and_a_reset(place):
    from rosgraph_msgs.msg import Clock

    listener = Listener(NAMES[:1])
    (robot,) = start(place, ROBOTS[:1], "use_sim_time:=true")
    clock, message = listener.node.create_publisher(Clock, "/clock", 10), Clock()
    running = True

    def advance():
        message.clock.sec += running
        clock.publish(message)

    def next_report():
        count = listener.reports
        listener.until(lambda: listener.reports > count, "a report")
        return listener.round("robot_1")

    listener.node.create_timer(0.02, advance)
    for origin in (1_000_000, 500_000, 0):
        message.clock.sec, running = origin, True
        before = listener.round("robot_1")
        listener.until(lambda before=before: listener.round("robot_1") > before + 20, "rounds")
        running = False
        listener.until(lambda: next_report() == next_report(), "the rounds to stand still")
    assert listener.complaints["robot_1"] == "ok"
    assert list(listener.latest["estimate"]["robot_1"].data) == ROBOTS[0]["start"][:2]
    place.ends_cleanly(robot)


@pytest.mark.parametrize("reanchor", [False, True])
def test_a_robot_with_no_start_is_anchored_by_its_pose(place, reanchor):
    from nav_msgs.msg import Odometry

    robots, listener = (
        [{"name": "robot_1"}, {"name": "robot_2", "start": [0, 0]}],
        Listener(NAMES[:2]),
    )
    drive = {"enabled": False, "pose_frame": "world"}
    start(place, robots, drive=drive, objective={"reanchor": reanchor})
    listener.until(lambda: listener.complaints["robot_1"] == "waiting for its first pose")
    odom, pose = listener.node.create_publisher(Odometry, "/robot_1/odom", 10), Odometry()
    listener.node.create_timer(0.05, lambda: odom.publish(pose))
    pose.pose.pose.position.x = 10.0
    listener.meets([robots[0] | {"start": [10, 0]}, robots[1]])
    pose.pose.pose.position.x = 20.0
    moved = listener.round("robot_1")
    listener.until(lambda: listener.round("robot_1") > moved + 40)
    listener.meets([robots[0] | {"start": [20 if reanchor else 10, 0]}, robots[1]])


@pytest.mark.parametrize(
    ("words", "cause"),
    [(["-p", "weight:=1000"], "algorithm.weight_range"), (["-r", "nonsense"], "nonsense")],
)
def test_bad_ros_arguments_get_a_message(place, words, cause):
    assert place.shsvl("robot", "name:=robot_1", "--ros-args", *words).wait(60) == 2
    assert cause in place.output()
    assert "Traceback" not in place.output()


def test_a_robot_loads_no_plotting_library_and_no_solver(place):
    config = f"config:={ROOT / 'config/default.yaml'}"
    robot = place.shsvl(
        "robot", config, "name:=robot_1", "duration:=0.1", PYTHONPROFILEIMPORTTIME="1"
    )
    assert robot.wait(60) == 0
    loaded = {line.split("|")[-1].strip().split(".")[0] for line in place.output().splitlines()}
    assert "rclpy" in loaded
    assert not loaded & {"matplotlib", "scipy"}


def test_a_robot_that_diverges_stops_its_wheels_and_says_why(place):
    from geometry_msgs.msg import Twist

    unstable = {"parameters": {"alpha": 6, "delta": 0.6, "zeta": 0.5, "eta": 0.1}}
    listener, commands = Listener(NAMES[:3]), []
    listener.node.create_subscription(Twist, "/robot_3/cmd_vel", commands.append, 100)
    place.shsvl("swarm", place.scenario(robots=THREE, algorithm=unstable))
    listener.until(lambda: int(listener.values["robot_3"].get("restarts", 0)) >= 3 and commands)
    assert "diverged and restarted" in listener.complaints["robot_3"]
    assert "have no certificate" in place.output()
    assert all(command == Twist() for command in commands)
