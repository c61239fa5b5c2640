"""What the default swarm must do, whichever shell starts it."""

import cmath
import csv
import json
import math

import yaml

from support.listener import Listener, weighted_mean
from support.processes import ROOT

ROBOTS = yaml.safe_load((ROOT / "config/default.yaml").read_text())["robots"]
NAMES = [robot["name"] for robot in ROBOTS]


def spacing_of(starts, optimum):
    """Return the manual's spacing of default robots: 0.55 m, and room for the most drift."""
    furthest = max(math.dist(start[:2], optimum) for start in starts)
    return 0.55 + 2 * max(0.01 * furthest - 0.05 / 2, 0)


def read_run(folder):
    """Return a finished run's trace and summary."""
    summary = json.loads((folder / "summary.json").read_text())
    assert summary["complete"]
    assert (folder / "report.png").read_bytes().endswith(b"IEND\xaeB`\x82")
    with (folder / "trace.csv").open() as trace:
        return list(csv.DictReader(trace)), summary


def meets_parks_and_stops(place, process):
    """Check a default swarm that was started with `output:=run`."""
    from geometry_msgs.msg import PoseStamped

    listener = Listener(NAMES)
    listener.follow("goal_pose", PoseStamped)
    listener.meets(ROBOTS)
    listener.until(
        lambda: all(listener.values[name].get("drive") == "parked" for name in NAMES), "parking"
    )
    listener.until(lambda: "parked 7" in place.output() and len(listener.latest["goal_pose"]) == 7)
    place.ends_cleanly(process)

    rows, summary = read_run(place.folder / "run")
    optimum = weighted_mean(ROBOTS)
    assert math.hypot(*optimum) > 100
    # The robots are interchangeable, so any of them may take any place of the hexagon.
    spacing = spacing_of([robot["start"] for robot in ROBOTS], optimum)
    places = [complex(*optimum) + cmath.rect(spacing, k * math.tau / 6) for k in range(6)]
    places.append(complex(*optimum))
    with (place.folder / "run/poses.csv").open() as poses:
        paths = list(csv.DictReader(poses))
    assert math.dist(summary["optimum"], optimum) < 1e-9
    assert abs(summary["measured_loss"] - 0.3) < 0.1
    for name in NAMES:
        own = [row for row in rows if row["robot"] == name]
        assert math.dist((float(own[-1]["x0"]), float(own[-1]["x1"])), optimum) < 1e-6
        assert [int(row["round"]) for row in own[-20:]] == sorted(
            {int(r["round"]) for r in own[-20:]}
        )
        last = [row for row in paths if row["robot"] == name][-1]
        at = complex(float(last["x"]), float(last["y"]))
        (taken,) = (spot for spot in places if abs(spot - at) < 0.08)
        places.remove(taken)
        goal = listener.latest["goal_pose"][name].pose.position
        assert math.dist(summary["robots"][name]["pose"][:2], (goal.x, goal.y)) < 0.1
        assert math.dist((goal.x, goal.y), optimum) < 1.5
