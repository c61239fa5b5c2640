"""Writes the SDF world and the bridge's configuration to a folder."""

from pathlib import Path

from shsvl_ros.errors import InputError
from shsvl_ros.gazebo.bridge import bridge_yaml
from shsvl_ros.gazebo.release import Release
from shsvl_ros.gazebo.world import world_sdf
from shsvl_ros.scenario import Scenario


def write_files(
    scenario: Scenario, folder: Path, release: Release, namespace: str, *, replace: bool = False
) -> tuple[Path, Path]:
    """Write the world and the bridge file, and return their paths.

    Unless `replace` is set, nothing is written if either would replace a file that differs from it.
    """
    world, bridge = folder / "world.sdf", folder / "bridge.yaml"
    contents = {
        world: world_sdf(scenario, release, namespace).encode(),
        bridge: bridge_yaml(scenario, namespace).encode(),
    }
    try:
        for path, content in contents.items():
            if not replace and path.exists() and path.read_bytes() != content:
                raise InputError(f"{path} exists and differs; name another folder, or give --force")
        folder.mkdir(parents=True, exist_ok=True)
        for path, content in contents.items():
            path.write_bytes(content)
    except OSError as error:
        raise InputError(f"cannot write {error.filename}: {error.strerror}") from None
    return world, bridge
