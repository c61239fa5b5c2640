"""A real node on a map of 1,000 by 1,700 cells: its start, its memory and its longest round."""

import json
import tempfile
import time
from pathlib import Path

import numpy as np
import rclpy
from PIL import Image
from std_msgs.msg import Float64MultiArray

from benchmarks.footprint import first
from benchmarks.processes import SHSVL, resident_mib, running, scenario_file
from shsvl_ros.ros.topics import wire
from shsvl_ros.ros.topics.inbox import Inbox, best_effort

WATCHED = 40.0
STARTS = [[1, 1], [84, 1], [84, 49]]


def write_warehouse(folder: Path) -> str:
    """Write a hall of 85 by 50 m with rows of shelves, and return the path of its YAML."""
    rows, columns = np.indices((1000, 1700))
    shelves = (columns % 70 > 45) & (rows % 300 > 60) & (columns < 1640) & (rows < 940)
    Image.fromarray(np.where(shelves, 0, 254).astype(np.uint8)).save(folder / "hall.pgm")
    keys = {"image": "hall.pgm", "resolution": 0.05, "origin": [0, 0, 0], "negate": 0}
    keys |= {"occupied_thresh": 0.65, "free_thresh": 0.196}
    (folder / "hall.yaml").write_text(json.dumps(keys))
    return str(folder / "hall.yaml")


def measure(config: str) -> str:
    """Start one robot, then two more and their bases, and return the first one's row."""
    node = rclpy.create_node("probe")
    packets = Inbox(node, Float64MultiArray, "/robot_1/y", best_effort(2000), raw=True)
    estimates = Inbox(node, Float64MultiArray, "/robot_1/estimate", best_effort(1), raw=True)
    robots = [(*SHSVL, "robot", config, f"name:=robot_{k}", "watchdog:=false") for k in (1, 2, 3)]
    began = time.monotonic()
    with running(robots[:1]) as (pid,):
        stamps = [first(packets)[1]["source_timestamp"]]
        ready = time.monotonic() - began
        with running([*robots[1:], (*SHSVL, "node", "kinematic", config)]):
            time.sleep(WATCHED)
            stamps += [notes["source_timestamp"] for _, notes in packets.drain()]
            moved = [*wire.deserialize(first(estimates)[0]).data] != STARTS[0]
            peak = resident_mib(pid, "VmHWM")
    node.destroy_node()
    rounds = np.diff(stamps) * 1e-6
    cells = f"{ready:.1f} s", f"{peak:.0f} MiB", *(f"{f(rounds):.0f} ms" for f in (np.mean, max))
    return " | ".join(cells) if moved else "no place was chosen"


def main() -> None:
    """Print a row for each way to choose."""
    rclpy.init(args=[])
    print("| `minimize` | First packet | Peak memory | Mean round | Longest round |")
    print("|---" * 5 + "|")
    with tempfile.TemporaryDirectory() as folder:
        sections = {"map": write_warehouse(Path(folder)), "robots": [{"start": s} for s in STARTS]}
        for minimize in ("total", "latest"):
            objective = {"type": "travel", "minimize": minimize}
            with scenario_file(**sections, objective=objective, drive={}) as config:
                print(f"| `{minimize}` | {measure(config)} |", flush=True)
    rclpy.shutdown()
