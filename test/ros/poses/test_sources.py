"""Every pose source, with all nodes as plain clients of a Fast DDS discovery server.

Such a client learns only of the topics on which it has an endpoint. The bases are in a process of
their own, which is this file run as a script, since a process cannot change its network for DDS.
"""

import importlib.util
import math
import os
import sys

import pytest
from support.processes import ROOT, SHSVL

SERVER = """\
<profiles xmlns="http://www.eprosima.com/XMLSchemas/fastRTPS_Profiles">
  <participant profile_name="server" is_default_profile="true"><rtps>
    <prefix>44.53.00.5f.45.50.52.4f.53.49.4d.41</prefix>
    <builtin>
      <discovery_config><discoveryProtocol>SERVER</discoveryProtocol></discovery_config>
      <metatrafficUnicastLocatorList><locator><udpv4>
        <address>127.0.0.1</address><port>11811</port>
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


def test_every_source_parks_as_a_client_of_a_discovery_server(ros, lan, place):
    if "fastrtps" not in ros.get_rmw_implementation_identifier():
        pytest.skip("needs Fast DDS")
    (place.folder / "server.xml").write_text(SERVER)
    profile = [f"{name}_DEFAULT_PROFILES_FILE=server.xml" for name in ("FASTDDS", "FASTRTPS")]
    serve = "import rclpy; rclpy.init(); rclpy.spin(rclpy.create_node('server'))"
    place.start(*lan.on("hub"), *profile, sys.executable, "-c", serve)
    client = (*lan.on("hub"), "ROS_DISCOVERY_SERVER=127.0.0.1:11811")
    config = place.scenario(robots=ROBOTS, algorithm={"rate": 10})
    for robot in ROBOTS:
        place.start(*client, *SHSVL, "robot", config, f"name:={robot['name']}", "watchdog:=false")
    path = os.pathsep.join([str(ROOT), str(ROOT / "test"), os.environ.get("PYTHONPATH", "")])
    bases = place.start(*client, f"PYTHONPATH={path}", sys.executable, __file__)
    assert bases.wait(300) == 0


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


if __name__ == "__main__":
    carry_the_robots()
