"""Robots on separate network stacks, with the kernel dropping 30% of their UDP."""

import json
import math
import re
import signal

import pytest
from support.default_swarm import NAMES, ROBOTS
from support.listener import weighted_mean
from support.processes import SHSVL
from support.ros import wait_for

from shsvl_ros import load

LEASE = 20
"""Seconds of silence after which Fast DDS forgets a participant."""


class Trace:
    """Reads the monitor's trace as it grows."""

    def __init__(self, path):
        wait_for(path.exists, "the monitor")
        self._path, self._read = path, 0
        self._time, self._latest = 0.0, {}

    def now(self):
        with self._path.open("rb") as trace:
            trace.seek(self._read)
            whole = trace.read().rpartition(b"\n")[0]
        self._read += len(whole)
        for line in whole.decode().split():
            time, robot, _, *estimate = line.split(",")
            if time != "time":
                self._time, self._latest[robot] = float(time), [float(x) for x in estimate]
        return self._time

    def meets(self, robots):
        optimum, far = weighted_mean(robots), (math.inf, math.inf)
        self.now()
        self._latest.clear()

        def error():
            self.now()
            return max(math.dist(self._latest.get(r["name"], far), optimum) for r in robots)

        wait_for(lambda: error() < 1e-6, f"{len(robots)} robots to meet", timeout=180)
        print(f"{len(robots)} robots met at {self._time:.1f} s")

    def passes(self, seconds):
        end = self.now() + seconds
        wait_for(lambda: self.now() > end, f"{seconds} s of the run", timeout=seconds + 60)


def test_the_swarm_heals_from_a_kill_a_restart_and_a_long_cut(lan, place):
    config = place.scenario(robots=ROBOTS, drive={"enabled": False})

    def start(name):
        return place.start(*lan.on(name), *SHSVL, "robot", config, f"name:={name}")

    for name in NAMES:
        lan.add(name)
        lan.drop(name, 30)
    place.start(*lan.on("hub"), *SHSVL, "node", "monitor", config, "output:=run")
    robots = [start(name) for name in NAMES]
    trace = Trace(place.folder / "run/trace.csv")
    trace.meets(ROBOTS)
    trace.passes(3)
    assert 25 <= int(re.findall(r"loss +(\d+)%", place.output())[-1]) <= 35

    robots[0].kill()
    trace.meets(ROBOTS[1:])
    start(NAMES[0])
    trace.meets(ROBOTS)

    lan.plug(NAMES[-1], False)
    trace.passes(LEASE + 5)
    trace.meets(ROBOTS[:-1])
    lan.plug(NAMES[-1], True)
    trace.meets(ROBOTS)
    assert "Traceback" not in place.output()


@pytest.mark.parametrize(
    "trouble", ["starts without one", "all start without one", "is renumbered"]
)
def test_a_robot_follows_its_address_and_keeps_its_state(lan, place, trouble):
    robots, names = ROBOTS[:3], NAMES[:3]
    config = place.scenario(robots=robots, drive={"enabled": False})
    waiting = {"starts without one": names[:1], "all start without one": names}.get(trouble, [])
    for name in names:
        lan.add(name)
    for name in waiting:
        lan.readdress(name, None)
    place.start(*lan.on("hub"), *SHSVL, "node", "monitor", config, "output:=run")
    for name in names:
        place.start(*lan.apart(name), *SHSVL, "robot", config, f"name:={name}")
    trace = Trace(place.folder / "run/trace.csv")
    for name in waiting:
        wait_for(lambda name=name: f"[{name}.shsvl]: never heard" in place.output(), "a complaint")
    if not waiting:
        trace.meets(robots)
    for number, name in enumerate(waiting or names[:1]):
        lan.readdress(name, 100 + number)
    if not waiting:
        trace.passes(3)  # links that have died are dropped by now
    trace.meets(robots)
    assert "Traceback" not in place.output()
    rows = (place.folder / "run/trace.csv").read_text().splitlines()[:-1]
    rounds = [int(row.split(",")[2]) for row in rows if f",{names[0]}," in row]
    assert rounds[-1] == max(rounds) > 80  # it never began again


# Percent lost, by hearer and sender: dead, one-way, nearly dead and middling. The rest lose 10.
UNEVEN = {(0, 1): 100, (1, 0): 100, (2, 5): 100, (5, 2): 100, (0, 3): 100, (4, 1): 100}
UNEVEN |= {(1, 2): 95, (3, 4): 95, (4, 3): 95, (5, 0): 95, (2, 4): 50, (3, 5): 30, (2, 0): 0}
UNEVEN |= {(6, 0): 100, (0, 6): 100, (6, 2): 95, (3, 6): 100, (1, 6): 30}


def test_robots_pick_links_through_uneven_loss_and_a_stranger_comes_and_goes(lan, place):
    *listed, stranger = ROBOTS
    shared = {"roster": "open", "drive": {"enabled": False}}
    config = place.scenario(robots=listed, **shared)
    (place.folder / "shared.yaml").write_text(json.dumps(shared))
    for name in NAMES:
        lan.add(name)
    for i, name in enumerate(NAMES):
        lan.drop_from(name, {s: UNEVEN.get((i, j), 10) for j, s in enumerate(NAMES) if j != i})
    monitor = place.start(*lan.on("hub"), *SHSVL, "node", "monitor", config, "output:=run")
    for name in NAMES[:-1]:
        place.start(*lan.on(name), *SHSVL, "robot", config, f"name:={name}")
    trace = Trace(place.folder / "run/trace.csv")
    trace.meets(listed)

    own = f"start:={','.join(map(str, stranger['start']))}", f"weight:={stranger['weight']}"
    words = "config:=shared.yaml", f"name:={NAMES[-1]}", *own
    process = place.start(*lan.on(NAMES[-1]), *SHSVL, "robot", *words)
    trace.meets(ROBOTS)
    process.kill()
    trace.meets(listed)

    monitor.send_signal(signal.SIGINT)
    assert monitor.wait(120) == 0
    summary = json.loads((place.folder / "run/summary.json").read_text())
    assert list(summary["robots"]) == NAMES
    links = load({**shared, "network": {"links": place.folder / "run/links.csv"}}).traces
    assert set(links[NAMES[0]][NAMES[1]].losses) == {1}
    assert links[NAMES[2]][NAMES[0]].losses[-1] < 0.2
    assert "Traceback" not in place.output()
