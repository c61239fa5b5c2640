"""Robots on separate network stacks, with the kernel dropping 30% of their UDP."""

import math
import re

import pytest
from support.default_swarm import NAMES, ROBOTS
from support.listener import weighted_mean
from support.processes import SHSVL
from support.ros import wait_for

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
