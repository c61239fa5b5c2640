"""Imports point down the architecture, and only where each layer may look."""

import ast
import sys
import xml.etree.ElementTree as ET

import pytest
from support.processes import ROOT

import shsvl_ros

PACKAGE = ROOT / "shsvl_ros"
ROS = {"rclpy", "rcl_interfaces", "std_msgs", "geometry_msgs", "nav_msgs"}
ROS |= {"diagnostic_msgs", "visualization_msgs"}
MAY_IMPORT = {
    "core": {"numpy"},
    "drive": {"core"},
    "analysis": {"core", "numpy", "scipy", "matplotlib"},
    "scenario": {"core", "drive", "analysis", "numpy", "yaml"},
    "record": {"core", "scenario", "numpy", "matplotlib"},
    "sim": {"core", "scenario", "record", "numpy"},
    "gazebo": {"core", "drive", "scenario", "numpy", "yaml"},
    "ros": {"core", "drive", "scenario", "record", "numpy", "yaml", *ROS},
    "run": {"scenario", "record", "gazebo", "ros", "rclpy", "launch", "launch_ros"},
    "commands": {"core", "analysis", "scenario", "record", "sim", "gazebo", "ros", "run", "numpy"},
}
CLOCKS_AND_FILES = {"time", "datetime", "os", "pathlib", "io", "threading", "socket"}


def imports(folder):
    """Return what the code in `folder` imports: our own layers by name, and others' packages."""
    found = set()
    for path in folder.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                found |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                found.add(node.module)
    return {name.removeprefix("shsvl_ros.").split(".")[0] for name in found}


@pytest.mark.parametrize("layer", MAY_IMPORT)
def test_a_layer_imports_only_what_it_may(layer):
    outside = imports(PACKAGE / layer) - sys.stdlib_module_names - {layer, "errors"}
    assert outside <= MAY_IMPORT[layer]


def test_only_the_entry_points_and_the_errors_are_outside_a_layer():
    loose = {path.stem for path in PACKAGE.iterdir()} - {"__pycache__", "py", *MAY_IMPORT}
    assert loose == {"__init__", "__main__", "api", "cli", "errors"}


@pytest.mark.parametrize("layer", ["core", "drive"])
def test_a_robot_knows_no_clock_and_no_file(layer):
    assert not imports(PACKAGE / layer) & CLOCKS_AND_FILES


def test_nothing_is_unpickled():
    assert not imports(PACKAGE) & {"pickle", "marshal", "shelve"}


def test_the_manifest_names_all_that_is_imported():
    manifest = ET.parse(ROOT / "package.xml")
    declared = {key.text.removeprefix("python3-") for key in manifest.iter("exec_depend")}
    ours = {path.stem for path in PACKAGE.iterdir()} | {"shsvl_ros"}
    assert imports(PACKAGE) - sys.stdlib_module_names - ours <= declared
    assert manifest.findtext("version") == shsvl_ros.__version__
    assert f'version="{shsvl_ros.__version__}"' in (ROOT / "setup.py").read_text()
