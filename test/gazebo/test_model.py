"""One robot, driven by hand in a real Gazebo, through the real bridge."""

import cmath

import pytest
from support.ros import wait_for

from shsvl_ros.gazebo.processes import commands
from shsvl_ros.scenario import load

# m/s, rad/s and seconds: over 10 m, with arcs, turns on the spot and sudden stops.
COURSE = [(0.5, 0, 5), (0, 2, 1), (0.5, -1, 3), (0, 0, 0.5), (0.5, 0.3, 6), (0, -2, 2), (0.5, 0, 8)]


@pytest.mark.parametrize(
    ("drive", "start"),
    [
        ({}, [100.0, 50.0, 2.0]),
        ({"radius": 0.05, "cmd_vel_topic": "base/go"}, [448_000.0, 4_640_000.0, -1.0]),
        ({"radius": 0.6, "pose_frame": "world", "stamped": True}, [-30.0, 5.0, 1.0]),
    ],
    ids=["default", "small-at-utm", "large-world-stamped"],
)
def test_odometry_stays_true_and_silence_stops_the_robot(
    gazebo, gazebo_node, follow, place, tmp_path, drive, start
):
    from geometry_msgs.msg import Twist, TwistStamped
    from nav_msgs.msg import Odometry

    from shsvl_ros.ros.topics.inbox import Inbox, best_effort

    sections = {"robots": [{"name": "ada", "start": start}], "drive": drive}
    scenario, config = load(sections), place.scenario(**sections)
    folder = tmp_path / 'it\'s a "folder": #1 $HOME; é'
    for command in commands(scenario, folder, "lab/east", headless=True).values():
        place.start(*command)
    place.shsvl("node", "watchdog", config, "namespace:=lab/east", "use_sim_time:=true")
    truth = follow(["ada"])
    message = TwistStamped() if scenario.drive.stamped else Twist()
    twist = getattr(message, "twist", message)
    wheels = gazebo_node.create_publisher(
        type(message), f"/lab/east/ada/{scenario.drive.cmd_vel_topic}", 1
    )
    odometry = Inbox(gazebo_node, Odometry, "/lab/east/ada/odom", best_effort(1))
    wait_for(odometry.take, "odometry")
    wait_for(lambda: wheels.get_subscription_count() == 2, "the bridge and the watchdog")
    wait_for(lambda: truth.positions, "true poses")

    for speed, turn, seconds in COURSE:
        twist.linear.x, twist.angular.z = float(speed), float(turn)
        end = truth.time + seconds
        while truth.time < end:
            wheels.publish(message)
            truth.wait(0.05)
    abandoned_at = truth.positions["ada"]
    wait_for(lambda: truth.still_for("ada") > 1, "the robot to stop")

    position = wait_for(odometry.take, "odometry")[-1].pose.pose.position
    believed = complex(position.x, position.y)
    if scenario.drive.pose_frame == "odom":
        believed = complex(*start[:2]) + believed * cmath.rect(1, start[2])
    error, coasted = (
        abs(believed - truth.positions["ada"]),
        abs(truth.positions["ada"] - abandoned_at),
    )
    print(
        f"drove {truth.driven['ada']:.1f} m, odometry off by {error:.4f} m, coasted {coasted:.2f} m"
    )
    assert truth.driven["ada"] > 10
    assert error < 0.03
    assert coasted < 0.5
