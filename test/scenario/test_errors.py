"""Every refusal gives the file, the line, the key and the mend."""

import contextlib
import copy

import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st
from support.inputs import CONFIG, refusal, write

from shsvl_ros.errors import InputError
from shsvl_ros.scenario import load

TRIO = "robots: [{name: a, start: [0, 0]}, {name: b, start: [2, 0]}, {name: c, start: [4, 0]}]\n"
GAINS = "alpha: 1, delta: 1, zeta: 1"

# What follows TRIO on line 2, the key that is blamed, and part of the mend.
SECTIONS = [
    ("netwrok: {}", "netwrok", "did you mean `network`?"),
    ("network: {los: 0.3}", "network.los", "did you mean `loss`?"),
    ("network: {loss:0.3}", "network.loss:0.3", "a space after the colon"),
    ("network: {loss: 0,3}", "network.3", "decimal comma"),
    ("network: {loss: '0,3'}", "network.loss", "decimal point"),
    ("network: {loss: 30}", "network.loss", "30% is 0.3"),
    ("network: {loss: 30%}", "network.loss", "0.3 for 30%"),
    ("network: {loss: .nan}", "network.loss", "finite"),
    ("network: {delay: 1e999}", "network.delay", "finite"),
    ("network: {loss: true}", "network.loss", "finite number"),
    ("network: {model: bursty}", "network.model", "did you mean `burst`?"),
    ("network: 0.3", "network", "mapping"),
    ("drive: {enabled: maybe}", "drive.enabled", "true or false"),
    ("drive: {radius: 0}", "drive.radius", "more than 0"),
    ("drive: {cmd_vel_topic: /cmd_vel}", "drive.cmd_vel_topic", "no slash"),
    ("drive: {odom_topic: '/{robot}/odom'}", "drive.odom_topic", "{name} for the robot's name"),
    ("drive: {odom_topic: wheel-odom}", "drive.odom_topic", "ROS refuses the topic"),
    ("seed: 1.5", "seed", "whole number"),
    ("seed: -1", "seed", "at least 0"),
    ("version: 2\nnew: 1", "version", "upgrade"),
    (f"algorithm: {{parameters: {{{GAINS}}}}}", "algorithm.parameters.eta", "missing"),
    (
        "algorithm: {parameters: {alpha: 0, delta: 1, zeta: 1, eta: 1}}",
        "algorithm.parameters.alpha",
        "more than 0",
    ),
    ("algorithm: {weight_range: [4, 1]}", "algorithm.weight_range", "swap"),
    ("graph: {topology: rnig}", "graph.topology", "did you mean `ring`?"),
    ("graph: {topology: custom}", "graph.topology", "graph.hears"),
    ("graph: {topology: ring, offsets: [1]}", "graph.offsets", "topology: lattice"),
    ("graph: {topology: cycle, weight: 1}", "graph", "leave `weight` out"),
    ("graph: {offsets: [3]}", "graph", "b, c are cut off"),
    ("graph: {hears: {a: [bb]}}", "graph.hears.a[0]", "did you mean `b`?"),
    ("graph: {hears: {z: [a]}}", "graph.hears.z", "use one of a, b, c"),
    ("graph: {hears: {a: [a]}}", "graph.hears.a", "cannot hear itself"),
    ("graph: {hears: {a: [b], b: [c], c: [b]}}", "graph", "a is cut off, unheard by b, c"),
    ("graph: {hears: {a: [b, c], b: [a]}}", "graph", "c is cut off, hearing none of a, b"),
    ("objective: {type: logistc}", "objective.type", "did you mean `logistic`?"),
    ("objective: {degree: 2}", "objective.degree", "least_squares or logistic"),
    ("objective: {type: logistic}", "objective.data", "missing"),
    ("objective: {type: logistic, data: gone.csv}", "objective.data", "check the path"),
    ("objective: {type: huber, floor: 0}", "objective.floor", "at least"),
    ("events: {at: 1}", "events", "a list"),
    ("events: [{do: heal}]", "events[0].at", "missing"),
    ("events: [{at: 1}]", "events[0].do", "leave, join"),
    ("events: [{at: 1, do: leave}]", "events[0]", "needs `robot: NAME`"),
    ("events: [{at: 1, do: set, weight: 2}]", "events[0]", "needs `robot: NAME`"),
    ("events: [{at: 1, do: leave, robot: d}]", "events[0].robot", "no robot is named 'd'"),
    ("events: [{at: 1, do: leave, robot: a, robots: [b]}]", "events[0]", "keep one"),
    ("events: [{at: 1, do: join, robot: a, weight: 2}]", "events[0].weight", "do: set"),
    ("events: [{at: 1, do: set, robot: a}]", "events[0]", "weight, loss, anchor"),
    ("events: [{at: 1, do: set, robot: a, anchor: [1, 2, 3]}]", "events[0].anchor", "2 numbers"),
    ("events: [{at: 1, do: heal, robot: a}]", "events[0].robot", "remove"),
    ("events: [{at: 1, do: partition, robots: [a, b, c]}]", "events[0].robots", "one side"),
]

# The second robot, on line 3, below `{name: a, start: [0, 0]}`.
ROBOTS = [
    ("{name: a}", ".name", "two robots are named `a`"),
    ("{name: robot-2}", ".name", "such as `robot_2`"),
    ("{name: 2nd}", ".name", "such as `robot_2nd`"),
    ("{name: fleet/b}", ".name", "such as `fleet_b`"),
    (f"{{name: {'b' * 101}}}", ".name", "limit of 100"),
    ("{wieght: 2}", ".wieght", "did you mean `weight`?"),
    ("{weight: 0}", ".weight", "at least"),
    ("{start: [1, NaN]}", ".start[1]", "finite"),
    ("{start: [1e12, 0]}", ".start[0]", "at most"),
    ("{start: [1,5, 2,5]}", ".start", "decimals with a point"),
    ("{start: 1 2}", ".start", "square brackets"),
    ("{start: [0.2, 0]}", ".start", "robot_2 and a overlap"),
    ("{anchor: [1, 2, 3]}", "", "dimension 3 where the first robot has 2"),
    ("{matrix: [[1, 2], [2, 1]]}", ".matrix", "positive definite"),
    ("{matrix: [[1, 0], [0]]}", ".matrix[1]", "2 numbers"),
    ("{data: b.csv}", ".data", "change the type"),
    ("b", "", "mapping"),
]


@pytest.mark.parametrize(("line", "key", "mend"), SECTIONS)
def test_a_bad_section(tmp_path, line, key, mend):
    path = write(tmp_path, TRIO + line)
    place, _, message = refusal(path).partition(f": {key}: ")
    assert place == f"{path}:2"
    assert mend in message


@pytest.mark.parametrize(("robot", "key", "mend"), ROBOTS)
def test_a_bad_robot(tmp_path, robot, key, mend):
    path = write(tmp_path, f"robots:\n- {{name: a, start: [0, 0]}}\n- {robot}\n")
    place, _, message = refusal(path).partition(f": robots[1]{key}: ")
    assert place == f"{path}:3"
    assert mend in message


@pytest.mark.parametrize(
    ("source", "mend"),
    [
        ({}, "robots: must be a count"),
        ({"robots": {"a": {}}}, "a list with a `- `"),
        ({"robots": []}, "from 1 to 2,000"),
        ({"robots": [{}] * 2001}, "from 1 to 2,000"),
        ({"robots": 10**9}, "at most 2,000"),
        ({"robots": 2, "objective": {"type": "formation"}}, "robots[0].offset: is missing"),
        ({"robots": [{"offset": [0, 0]}, {"offset": [0, 0.1]}]}, "robots[1].offset: robot_2 and"),
        ({"robots": [{"anchor": [1, 2, 3]}], "drive": {"enabled": True}}, "nowhere to drive"),
        ({"robots": [{"anchor": [1, 2, 3]}], "objective": {"reanchor": True}}, "two dimensions"),
    ],
)
def test_a_bad_whole(source, mend):
    assert mend in refusal(source)


@pytest.mark.parametrize(
    "override",
    [{"robots": 0}, {"topology": "custom"}, {"loss": "nan"}, {"rate": 0}, {"seed": "x"}],
)
def test_a_bad_override_names_the_argument(override):
    (name,) = override
    assert refusal(CONFIG / "default.yaml", **override).startswith(f"argument {name}: ")


@pytest.mark.parametrize("name", ["a", "_a", "A9", "a__b", "a_", "9a", "a b", "a.b", "é", "~", ""])
def test_names_are_refused_as_ros_refuses_them(name):
    validation = pytest.importorskip("rclpy.validate_namespace", reason="needs ROS 2")
    try:
        validation.validate_namespace(f"/{name}/below")
    except Exception:
        assert "ROS refuses" in refusal({"robots": [{"name": name}]})
    else:
        assert load({"robots": [{"name": name}]}).names == (name,)


def slots(data):
    for key, value in data.items() if isinstance(data, dict) else enumerate(data):
        yield data, key
        if isinstance(value, dict | list):
            yield from slots(value)


EXAMPLES = [
    yaml.safe_load((CONFIG / f"{name}.yaml").read_text())
    for name in ("default", "faults", "formation", "huber", "logistic", "own_objective")
]
JUNK = st.recursive(
    st.none()
    | st.booleans()
    | st.integers(-2, 9)
    | st.floats(-1, 1)
    | st.text(max_size=4)
    | st.sampled_from([float("nan"), float("inf"), 1e308, 10**400, b"x", "a:b", "robot_1"]),
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=2), inner, max_size=2)
    ),
    max_leaves=4,
)


@settings(max_examples=150)
@given(st.sampled_from(EXAMPLES), st.integers(0, 999), JUNK)
@pytest.mark.slow
def test_junk_anywhere_is_refused_or_leaves_a_sound_scenario(example, index, junk):
    source = copy.deepcopy(example)
    places = list(slots(source))
    parent, key = places[index % len(places)]
    parent[key] = junk
    with contextlib.suppress(InputError), pytest.MonkeyPatch.context() as patch:
        patch.chdir(CONFIG)
        scenario = load(source)
        assert 0 < scenario.mu <= scenario.lipschitz < float("inf")
        assert scenario.graph.sigma < 1
