import yaml
from support.inputs import CONFIG

from shsvl_ros.ros.monitor.rviz import rviz_config
from shsvl_ros.scenario import load


def test_the_shipped_file_is_the_default_swarm_s():
    shipped = (CONFIG / "swarm.rviz").read_text()
    assert yaml.safe_load(shipped) == yaml.safe_load(rviz_config(load()))


def test_the_camera_shows_every_robot_in_the_scenario_s_frame():
    robots = [{"name": "a", "start": [-310, 40]}, {"name": "b", "start": [-290, 80]}]
    config = yaml.safe_load(rviz_config(load({"robots": robots, "drive": {"goal_frame": "a: b"}})))
    manager = config["Visualization Manager"]
    camera = manager["Views"]["Current"]
    assert (camera["X"], camera["Y"]) == (-300, 60)
    assert 400 < 40 * camera["Scale"] < config["Window Geometry"]["Height"]
    assert manager["Global Options"]["Fixed Frame"] == "a: b"
    assert manager["Displays"][1]["Topic"]["Value"] == "markers"
