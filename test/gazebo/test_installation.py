import pytest

from shsvl_ros.errors import InputError
from shsvl_ros.gazebo.installation import find_installation


@pytest.fixture
def prefix(tmp_path, monkeypatch):
    """The only place where packages and programs are looked for."""
    monkeypatch.setenv("AMENT_PREFIX_PATH", str(tmp_path))
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setenv("ROS_DISTRO", "jazzy")
    return tmp_path


def put(path, text=""):
    path.parent.mkdir(parents=True)
    path.write_text(text)


def test_a_missing_package_is_named_with_what_to_install(prefix):
    with pytest.raises(InputError, match=r"ros_gz_sim.*apt install ros-jazzy-ros-gz`"):
        find_installation()
    put(prefix / "share/ros_gz_sim/launch/gz_sim.launch.py")
    with pytest.raises(InputError, match="ros_gz_bridge"):
        find_installation()


@pytest.mark.parametrize(
    ("declaration", "sought"),
    [
        ("'gz_version', default_value='6'", "ign gazebo --force-version 6"),
        ("'gz_version', default_value='8'", "gz sim --force-version 8"),
        ('"gz_version",\n    default_value="10"', "gz sim --force-version 10"),
        ("", "gz sim --versions"),
    ],
)
def test_the_gazebo_sought_is_the_one_ros_gz_was_built_for(prefix, declaration, sought):
    put(prefix / "share/ros_gz_sim/launch/gz_sim.launch.py", declaration)
    put(prefix / "lib/ros_gz_bridge/parameter_bridge")
    with pytest.raises(InputError, match=sought):
        find_installation()
