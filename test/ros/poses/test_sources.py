"""Every pose source, with all nodes as plain clients of a Fast DDS discovery server.

Such a client learns only of the topics on which it has an endpoint. A process cannot change its
network for DDS, so each client is a function of this file, which runs in a process of its own.
"""

import importlib.util
import math
import os
import sys
from pathlib import Path

import pytest
from support.processes import ROOT, SHSVL
from support.ros import wait_for

SERVER = """\
<profiles xmlns="http://www.eprosima.com/XMLSchemas/fastRTPS_Profiles">
  <participant profile_name="server" is_default_profile="true"><rtps>
    <prefix>44.53.00.5f.45.50.52.4f.53.49.4d.41</prefix>
    <builtin>
      <discovery_config><discoveryProtocol>SERVER</discoveryProtocol></discovery_config>
      <metatrafficUnicastLocatorList><locator><udpv4>
        <address>{address}</address><port>11811</port>
      </udpv4></locator></metatrafficUnicastLocatorList>
    </builtin>
  </rtps></participant>
</profiles>
"""
SOURCES = [("odom", "Odometry"), ("pose", "PoseStamped"), ("pose", "PoseWithCovarianceStamped")]
SOURCES += [("amcl", "PoseWithCovarianceStamped"), ("amcl", "PoseStamped")]
SOURCES += [("tf", None)] * (importlib.util.find_spec("tf2_py") is not None)
ROBOTS = [
    {
        "name": f"r{k}",
        "start": [1.5 * math.cos(k), 1.5 * math.sin(k), 0.0],
        "drive": {"pose_source": source, "pose_frame": "world"},
    }
    for k, (source, _) in enumerate(SOURCES)
]


@pytest.fixture
def client(ros, lan, place):
    """Starts the server on `hub`, and gives a function that starts one of its clients on a host."""
    if "fastrtps" not in ros.get_rmw_implementation_identifier():
        pytest.skip("needs Fast DDS")
    (place.folder / "server.xml").write_text(SERVER.format(address=lan.address("hub")))
    profile = [f"{name}_DEFAULT_PROFILES_FILE=server.xml" for name in ("FASTDDS", "FASTRTPS")]
    serve = "import rclpy; rclpy.init(); rclpy.spin(rclpy.create_node('server'))"
    place.start(*lan.on("hub"), *profile, sys.executable, "-c", serve)
    path = os.pathsep.join([str(ROOT), str(ROOT / "test"), os.environ.get("PYTHONPATH", "")])
    variables = f"ROS_DISCOVERY_SERVER={lan.address('hub')}:11811", f"PYTHONPATH={path}"
    return lambda host, *command: place.start(*lan.on(host), *variables, *command)


def script(function):
    return sys.executable, __file__, function.__name__


def test_every_source_parks_as_a_client_of_a_discovery_server(client, place):
    config = place.scenario(robots=ROBOTS, algorithm={"rate": 10})
    for robot in ROBOTS:
        client("hub", *SHSVL, "robot", config, f"name:={robot['name']}", "watchdog:=false")
    assert client("hub", *script(carry_the_robots)).wait(300) == 0


def carry_the_robots():
    import rclpy
    from geometry_msgs import msg
    from nav_msgs.msg import Odometry
    from support.bases import MockBase
    from support.listener import Listener, weighted_mean

    rclpy.init(args=[])
    listener = Listener(robot["name"] for robot in ROBOTS)
    bases = [MockBase(listener.node, robot["name"], robot["start"]) for robot in ROBOTS]
    for base, (source, kind) in zip(bases, SOURCES, strict=True):
        if source == "tf":
            base.with_tf(f"/{base.name}/tf", ["map", "odom", "base_footprint", "base_link"])
        elif source == "amcl":
            base.with_amcl(getattr(msg, kind))
        else:
            base.publishes(getattr(msg, kind, Odometry), source, lambda base=base: base.pose)
    listener.until(lambda: all(listener.values[b.name].get("drive") == "parked" for b in bases))
    assert all(math.dist(base.pose[:2], weighted_mean(ROBOTS)) < 0.9 for base in bases)


def test_a_change_of_type_loses_no_subscription_that_is_still_being_announced(client, lan, place):
    """The base's computer hears nothing while the robot subscribes, and then changes its type."""
    lan.add("base")
    client("base", *script(publish_odometry))
    client("hub", *script(publish_amcl_s_other_type))
    robot = client("hub", *script(read_poses))
    wait_for((place.folder / "has met the base").exists)
    lan.drop_from("base", {"hub": 100})
    (place.folder / "may subscribe").touch()
    wait_for((place.folder / "has changed its type").exists)
    lan.mend("base")
    assert robot.wait(300) == 0


def publish_odometry():
    import rclpy
    from support.bases import MockBase

    rclpy.init(args=[])
    node = rclpy.create_node("base")
    for name in "ab":
        MockBase(node, name, (0, 0, 0)).with_odometry()
    rclpy.spin(node)


def publish_amcl_s_other_type():
    import rclpy
    from geometry_msgs.msg import PoseStamped
    from support.bases import MockBase

    rclpy.init(args=[])
    node = rclpy.create_node("localizer")
    MockBase(node, "a", (0, 0, 0)).publishes(PoseStamped, "amcl_pose", lambda: (0.0, 0.0, 0.0))
    rclpy.spin(node)


def read_poses():
    import rclpy

    from shsvl_ros.drive.settings import Drive
    from shsvl_ros.ros.poses.sources import pose_source

    rclpy.init(args=[])
    node = rclpy.create_node("shsvl")
    wait_for(pose_source(node, Drive(), "b", "b/").take)
    Path("has met the base").touch()
    wait_for(Path("may subscribe").exists)
    source = pose_source(node, Drive(pose_source="amcl", pose_topic="amcl_pose"), "a", "a/")
    assert not any(reading.smooth for reading in wait_for(source.take))
    Path("has changed its type").touch()
    wait_for(lambda: any(reading.smooth for reading in source.take()), "odometry")


if __name__ == "__main__":
    globals()[sys.argv[1]]()
