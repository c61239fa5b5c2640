"""A robot's real Nav2, on its loopback simulator, which knows the true pose."""

import time
from pathlib import Path

import pytest
import yaml
from geometry_msgs.msg import PoseWithCovarianceStamped, Twist
from nav_msgs.msg import OccupancyGrid, Odometry

from shsvl_ros.drive.pose import Pose
from shsvl_ros.ros.topics.inbox import Inbox, latched
from shsvl_ros.ros.topics.messages import pose_of, write_pose

LOCALIZATION = {"map_server": "nav2_map_server", "amcl": "nav2_amcl"}
NAVIGATION = {
    "controller_server": "nav2_controller",
    "planner_server": "nav2_planner",
    "behavior_server": "nav2_behaviors",
    "bt_navigator": "nav2_bt_navigator",
}
PACKAGES = LOCALIZATION | NAVIGATION
PACKAGES |= {"lifecycle_manager": "nav2_lifecycle_manager"}
PACKAGES |= {"loopback_simulator": "nav2_loopback_sim"}


def programs():
    """Return the path of each program, or skip the test."""
    index = pytest.importorskip("ament_index_python")
    try:
        return {n: Path(index.get_package_prefix(p), "lib", p, n) for n, p in PACKAGES.items()}
    except (index.PackageNotFoundError, OSError):
        pytest.skip("needs Nav2 of Jazzy or later, with nav2_loopback_sim")


def _parameters(map_file, radius):
    """Return what differs from Nav2's own defaults."""
    inflation = {"plugin": "nav2_costmap_2d::InflationLayer", "inflation_radius": 0.55}
    costmap = {
        "robot_radius": radius,
        "plugins": ["static_layer", "inflation_layer"],
        "static_layer": {"plugin": "nav2_costmap_2d::StaticLayer"},
        "inflation_layer": inflation | {"cost_scaling_factor": 3.0},
    }
    pursuit = "nav2_regulated_pure_pursuit_controller::RegulatedPurePursuitController"
    nodes = {
        "loopback_simulator": {
            **dict.fromkeys(["base_frame_id", "scan_frame_id"], "base_link"),
            **dict.fromkeys(["publish_map_odom_tf", "publish_clock"], False),
            **{"update_duration": 0.04, "scan_publish_dur": 0.25, "scan_angle_increment": 0.07},
        },
        "map_server": {"yaml_filename": str(map_file)},
        "amcl": {"base_frame_id": "base_link"},
        "localization": {"autostart": True, "bond_timeout": 0.0, "node_names": [*LOCALIZATION]},
        "navigation": {"autostart": True, "bond_timeout": 0.0, "node_names": [*NAVIGATION]},
        "controller_server": {
            "controller_frequency": 10.0,
            "controller_plugins": ["FollowPath"],
            "FollowPath": {"plugin": pursuit, "desired_linear_vel": 0.3},
        },
        "bt_navigator": {"default_server_timeout": 1000, "wait_for_service_timeout": 20000},
        "global_costmap": costmap,
        "local_costmap": costmap | {"global_frame": "map"},
    }
    return {f"/**/{node}": {"ros__parameters": own} for node, own in nodes.items()}


class Nav2Robot:
    """Starts the map server, AMCL and the simulator in the namespace of `robot`."""

    def __init__(self, place, listener, robot, map_file, radius):
        from tf2_msgs.msg import TFMessage

        self.name, self.pose = robot.name, Pose(*robot.start)
        self._place, self._start, self._programs = place, self.pose, programs()
        self._file = place.folder / f"{robot.name}.yaml"
        text = yaml.safe_dump(yaml.safe_load(str(_parameters(map_file, radius))))  # no aliases
        self._file.write_text(text)
        node, here = listener.node, f"/{robot.name}"
        self._manage("localization", LOCALIZATION)
        # The simulator asks for the map once, and places its scanner only until it has a pose.
        listener.until(Inbox(node, OccupancyGrid, f"{here}/map", latched()).take, "the map")
        self._run("loopback_simulator", f"/map_server/map:={here}/map_server/map")
        listener.until(Inbox(node, TFMessage, f"{here}/tf", 1).take, "the simulator")
        initial = node.create_publisher(PoseWithCovarianceStamped, f"{here}/initialpose", 1)
        message = PoseWithCovarianceStamped()
        message.header.frame_id, message.pose.covariance[[0, 7, 35]] = "map", 0.01
        write_pose(self.pose, message.pose.pose)
        repeating = node.create_timer(0.5, lambda: initial.publish(message))
        located = Inbox(node, PoseWithCovarianceStamped, f"{here}/amcl_pose", latched())
        listener.until(located.take, "AMCL to take its initial pose")
        repeating.cancel()
        self._commanded = 0.0
        self._commands = Inbox(node, Twist, f"{here}/cmd_vel", 10)
        self._brake = node.create_publisher(Twist, f"{here}/cmd_vel", 1)
        self._odometry = Inbox(node, Odometry, f"{here}/odom", 1)
        node.create_timer(0.1, self._step)

    def navigate(self):
        """Start the planner, the controller, the behaviours and the navigator."""
        self._manage("navigation", NAVIGATION)

    def _step(self):
        """The simulator gives odometry only while it is commanded, and a real base always does."""
        if self._commands.take():
            self._commanded = time.monotonic()
        elif time.monotonic() - self._commanded > 0.4:
            self._brake.publish(Twist())
        for message in self._odometry.take():
            self.pose = self._start.compose(pose_of(message))

    def _manage(self, manager, names):
        for name in names:
            self._run(name)
        self._run("lifecycle_manager", f"__node:={manager}")

    def _run(self, program, *remaps):
        here = f"/{self.name}"
        remaps += (f"__ns:={here}", f"/tf:={here}/tf", f"/tf_static:={here}/tf_static")
        remaps += (
            f"{here}/global_costmap/map:={here}/map",
            f"{here}/local_costmap/map:={here}/map",
        )
        words = [word for remap in remaps for word in ("-r", remap)]
        options = ("--params-file", self._file, "--log-level", "warn", *words)
        self._place.start(self._programs[program], "--ros-args", *options)
