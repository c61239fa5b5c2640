"""Robots on separate network stacks, with the kernel dropping 30% of their UDP."""

import math
import re

import pytest
from support.default_swarm import NAMES, ROBOTS
from support.lan import Lan
from support.listener import weighted_mean
from support.processes import SHSVL
from support.ros import wait_for

LEASE = 20
"""Seconds of silence after which Fast DDS forgets a participant."""


@pytest.fixture
def lan():
    network = Lan()
    yield network
    network.close()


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


@pytest.mark.parametrize("robots", [2, 36])
def test_a_swarm_of_any_size_finds_itself_and_sends_nothing_off_the_machine(lan, place, robots):
    sent = lan.udp_sent("hub")
    config = place.scenario(robots=robots, algorithm={"rate": 5}, drive={"enabled": False})
    unset = ("env", "-u", "ROS_AUTOMATIC_DISCOVERY_RANGE", "-u", "FASTDDS_BUILTIN_TRANSPORTS")
    swarm = place.start(*lan.on("hub"), *unset, *SHSVL, "swarm", config)
    close = rf"error +\d.\de-(0[4-9]|1\d) .* alive {robots}/{robots}"
    wait_for(lambda: re.search(close, place.output()), "everyone within 1 mm", timeout=240)
    place.ends_cleanly(swarm)
    assert sent() == 0
