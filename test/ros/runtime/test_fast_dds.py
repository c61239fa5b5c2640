"""Which Fast DDS is loaded, and what follows from its release."""

from pathlib import Path

import pytest
from support.default_swarm import NAMES
from support.listener import Listener
from support.ros import wait_for

from shsvl_ros.ros.runtime import fast_dds


@pytest.mark.parametrize(
    ("files", "version"),
    [
        (["libfastrtps.so.2.6.12"], (2, 6, 12)),
        (["libfastrtps.so.2.14", "libfastrtps.so.2.14.5", "libfastrtps.so.2.6.1"], (2, 14, 5)),
        (["libfastdds.so"], ()),
    ],
)
def test_the_version_is_read_from_the_longest_name_of_the_library(tmp_path, files, version):
    for name in files:
        (tmp_path / name).touch()
    assert fast_dds.version_of(tmp_path / files[0]) == version


@pytest.mark.parametrize(("version", "rescans"), [((2, 6, 12), False), ((), False), (None, True)])
def test_only_a_release_that_updates_its_readers_is_rescanned(ros, monkeypatch, version, rescans):
    from shsvl_ros.ros.runtime import addresses

    node = ros.create_node("rescanned")
    if fast_dds.version_of(fast_dds.loaded_library()) < (2, 14, 4):
        assert "fastrtps" not in ros.get_rmw_implementation_identifier() or not addresses._rescan()
        pytest.skip("needs Fast DDS 2.14.4 or later")
    if version is not None:
        monkeypatch.setattr(fast_dds, "version_of", lambda _: version)
    assert addresses._rescan() == rescans
    node.destroy_node()


def looks_up_types(process):
    """Fast DDS 3 names its threads. Those of type lookup start before a participant is matched."""
    names = [path.read_text() for path in Path(f"/proc/{process}/task").glob("*/comm")]
    return any(name.startswith("dds.tls") for name in names)


@pytest.fixture
def listener(ros, monkeypatch):
    for name in fast_dds.PROFILE_VARIABLES:
        monkeypatch.delenv(name, raising=False)
    listener = Listener(NAMES[:2])
    if fast_dds.version_of(fast_dds.loaded_library()) < (3,):
        pytest.skip("needs Fast DDS 3, which is the first to look up types")
    return listener


@pytest.mark.parametrize("discovery", ["localhost", "inherit"])
def test_no_process_of_a_swarm_looks_up_types(listener, place, discovery):
    swarm = place.shsvl("swarm", "robots:=2", f"discovery:={discovery}")
    wait_for(lambda: "parked 2" in place.output(), "every node to be up", timeout=120)
    nodes = set(place.running()) - {swarm.pid}
    assert len(nodes) >= 4
    assert not any(map(looks_up_types, nodes))
    place.ends_cleanly(swarm)


@pytest.mark.parametrize("own_profile", [False, True])
def test_a_robot_looks_up_types_only_under_the_user_s_own_profile(listener, place, own_profile):
    profile = place.folder / "own.xml"
    profile.write_text('<profiles xmlns="http://www.eprosima.com"/>')
    variables = {"FASTDDS_DEFAULT_PROFILES_FILE": str(profile)} if own_profile else {}
    robot = place.shsvl("robot", place.scenario(robots=2), "name:=robot_1", **variables)
    listener.until(lambda: listener.node.count_publishers("/robot_1/y"), "the robot to be matched")
    assert looks_up_types(robot.pid) == own_profile
    place.ends_cleanly(robot)
