import math
import shutil
import subprocess
from xml.etree import ElementTree

import pytest
from support.maps import TWO_ROOMS, write_map

from shsvl_ros.errors import InputError
from shsvl_ros.gazebo.release import FORTRESS, HARMONIC
from shsvl_ros.gazebo.world import world_sdf
from shsvl_ros.scenario import load

FAR = [
    {"name": "ground", "start": [448_000.125, 4_640_000.25, 1.5]},
    {"name": "sun", "start": [451_000.0, 4_640_010.0]},
]


def world(source=None, release=HARMONIC, namespace=""):
    root = ElementTree.fromstring(world_sdf(load(source), release, namespace))
    assert (root.tag, root.attrib) == ("sdf", {"version": "1.8"})
    return root.find("world")


def robots(world):
    return {model.get("name"): model for model in world.findall("model[joint]")}


def numbers(element, path):
    return [float(word) for word in element.findtext(path).split()]


def plugin(model, name):
    (found,) = (p for p in model.findall("plugin") if p.get("name").endswith(f"::{name}"))
    return found


def publisher(model, topic):
    (found,) = model.findall(f"plugin[odom_topic='{topic}']")
    return found.get("name").rpartition("::")[2]


@pytest.mark.parametrize("count", [1, 7, 30])
def test_each_robot_has_a_model_and_a_colour_of_its_own(count):
    models = robots(world({"robots": count}))
    assert list(models) == [f"robot_{n + 1}" for n in range(count)]
    assert len({m.findtext("link/visual/material/diffuse") for m in models.values()}) == count


def test_robots_stand_exactly_at_their_starts_and_no_name_is_taken():
    made = world({"robots": FAR})
    assert numbers(robots(made)["ground"], "pose") == [448_000.125, 4_640_000.25, 0, 0, 0, 1.5]
    names = [child.get("name") for child in made if child.tag in ("model", "light")]
    assert len(set(names)) == len(names) == 4


def test_robots_without_a_start_stand_apart_and_report_their_true_pose():
    models = robots(world({"robots": [{"name": "a"}, {"name": "b"}]}))
    assert math.dist(*(numbers(model, "pose")[:2] for model in models.values())) > 0.3
    assert publisher(models["a"], "/a/odom") == "OdometryPublisher"


def test_the_reserved_name_is_refused():
    with pytest.raises(InputError, match="rename"):
        world({"robots": [{"name": "world", "start": [0, 0]}]})


# As registered in gz-sim's src/systems, at ignition-gazebo6_6.7.0 and gz-sim8_8.9.0.
@pytest.mark.parametrize(
    ("release", "library", "namespace", "window"),
    [
        (FORTRESS, "ignition-gazebo", "ignition::gazebo::systems", "ignition-gui"),
        (HARMONIC, "gz-sim", "gz::sim::systems", "gz-gui"),
    ],
)
def test_plugins_are_spelled_for_the_release(release, library, namespace, window):
    made = world({"robots": 1, "drive": {"pose_frame": "world"}}, release)
    plugins = made.findall("plugin") + made.findall("model/plugin")
    assert {p.get("filename"): p.get("name") for p in plugins} == {
        f"{library}-physics-system": f"{namespace}::Physics",
        f"{library}-user-commands-system": f"{namespace}::UserCommands",
        f"{library}-scene-broadcaster-system": f"{namespace}::SceneBroadcaster",
        f"{library}-diff-drive-system": f"{namespace}::DiffDrive",
        f"{library}-odometry-publisher-system": f"{namespace}::OdometryPublisher",
    }
    assert {p[0].tag for p in made.findall("gui/plugin")} == {window}


@pytest.mark.parametrize("radius", [0.05, 0.6])
def test_the_motors_know_the_joints_and_wheels_that_are_there(radius):
    model = robots(world({"robots": 1, "drive": {"radius": radius}}))["robot_1"]
    motors = plugin(model, "DiffDrive")
    (separation,), (size,) = numbers(motors, "wheel_separation"), numbers(motors, "wheel_radius")
    for side, y in (("left", separation / 2), ("right", -separation / 2)):
        joint = model.find(f"joint[@name='{motors.findtext(f'{side}_joint')}']")
        assert (joint.get("type"), numbers(joint, "axis/xyz")) == ("revolute", [0, 1, 0])
        assert model.find(f"link[@name='{joint.findtext('parent')}']") is model.find("link")
        wheel = model.find(f"link[@name='{joint.findtext('child')}']")
        assert numbers(wheel, "pose") == pytest.approx([0, y, size, 0, 0, 0])
        assert numbers(wheel, "collision/geometry/sphere/radius") == [size]


def test_the_whole_robot_lies_within_its_radius():
    model = robots(world({"robots": 1, "drive": {"radius": 0.4}}))["robot_1"]
    reaches = [
        math.hypot(*numbers(part, "pose")[:2])
        + (math.hypot(*numbers(link, "pose")[:2]) if link.findtext("pose") else 0)
        + numbers(part, "geometry/*/radius")[0]
        for link in model.findall("link")
        for part in link.findall("collision")
    ]
    assert max(reaches) == 0.4


def test_the_motors_keep_the_scenarios_limits():
    made = world({"robots": 1, "drive": {"max_speed": 0.22, "max_turn": 1.5}})
    motors = plugin(robots(made)["robot_1"], "DiffDrive")
    limits = {"linear_velocity": 0.22, "angular_velocity": 1.5, "linear_acceleration": 2}
    for what, limit in limits.items():
        assert numbers(motors, f"min_{what}") + numbers(motors, f"max_{what}") == [-limit, limit]


@pytest.mark.parametrize(
    ("frame", "source"), [("odom", "DiffDrive"), ("world", "OdometryPublisher")]
)
def test_one_plugin_alone_publishes_odom(frame, source):
    made = world({"robots": 1, "drive": {"pose_frame": frame}}, namespace="lab/east")
    model = robots(made)["robot_1"]
    assert publisher(model, "/lab/east/robot_1/odom") == source
    assert publisher(model, "/lab/east/robot_1/ground_truth") == "OdometryPublisher"
    assert plugin(model, "DiffDrive").findtext("topic") == "/lab/east/robot_1/cmd_vel"


def test_the_ground_lies_under_every_place_that_a_robot_may_go():
    call = {"at": 1, "do": "set", "robot": "sun", "anchor": [440_000, 4_650_000]}
    ground = world({"robots": FAR, "events": [call]}).find("model[static='true']")
    x, y, z = numbers(ground, "pose")[:3]
    width, length, depth = numbers(ground, "link/collision/geometry/box/size")
    assert z + depth / 2 == 0
    for east, north, *_ in (FAR[0]["start"], FAR[1]["start"], call["anchor"]):
        assert abs(east - x) < width / 2 - 10
        assert abs(north - y) < length / 2 - 10


def test_the_camera_sees_every_robot():
    made = world()
    x, y, z, _, pitch, yaw = numbers(made, "gui/plugin/camera_pose")
    ahead = (math.cos(pitch) * math.cos(yaw), math.cos(pitch) * math.sin(yaw), -math.sin(pitch))
    for model in robots(made).values():
        ray = [to - at for to, at in zip(numbers(model, "pose")[:3], (x, y, z), strict=True)]
        cosine = sum(a * b for a, b in zip(ahead, ray, strict=True)) / math.hypot(*ray)
        assert cosine > math.cos(math.radians(25))


def test_nothing_is_fetched():
    assert not [e.tag for e in world().iter() if e.tag in ("include", "uri", "mesh")]


@pytest.mark.parametrize("release", [FORTRESS, HARMONIC], ids=["fortress", "harmonic"])
@pytest.mark.parametrize("source", [None, {"robots": FAR, "drive": {"pose_frame": "world"}}])
@pytest.mark.slow
def test_sdformat_finds_it_valid(tmp_path, source, release):
    def run(*command):
        return subprocess.run(command, capture_output=True, text=True, timeout=60)

    tools = [t for t in ("ign", "gz") if shutil.which(t) and "sdf" in run(t, "--commands").stdout]
    if not tools:
        pytest.skip("needs `gz sdf` or `ign sdf`")
    path = tmp_path / "world.sdf"
    path.write_text(world_sdf(load(source), release))
    checked = run(tools[0], "sdf", "--check", path)
    assert checked.stdout.strip() == "Valid.", checked.stderr
    assert "Warning" not in checked.stderr


def test_walls_cover_the_map_s_occupied_cells_and_nothing_else(tmp_path):
    floor = write_map(tmp_path, origin=[10, 20, math.pi / 2])
    made = world({"robots": [{"start": [9, 21]}], "map": str(floor)})
    walls = made.find("model[@name='the-walls']")
    assert numbers(walls, "pose") == pytest.approx([10, 20, 0, 0, 0, math.pi / 2])
    boxes = [
        (numbers(box, "pose"), numbers(box, "geometry/box/size"))
        for box in walls.findall("link/collision")
    ]
    for row, letters in enumerate(TWO_ROOMS.split()[::-1]):
        for column, letter in enumerate(letters):
            point = column / 2 + 0.25, row / 2 + 0.25
            over = [all(abs(point[k] - at[k]) < size[k] / 2 for k in (0, 1)) for at, size in boxes]
            assert sum(over) == (letter == "#")
