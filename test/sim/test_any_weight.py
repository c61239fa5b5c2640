"""`weight_range: any`, against the weighted mean in closed form."""

import numpy as np
import pytest

from shsvl_ros import InputError, Peer, load, simulate
from shsvl_ros.sim.swarm import VirtualSwarm

STARTS = np.array([[-4, 1], [-1, 4], [3, 3], [4, 0], [2, -4], [-1, -4], [-4, -2]], dtype=float)
UTM = np.array([448_250.0, 5_411_950.0])
WIDE = [0, 1e-3, 1, 10, 100, 3000, 10_000]


def source(weights, origin=UTM, **more):
    robots = [
        {"start": (origin + at).tolist(), "weight": weight}
        for at, weight in zip(STARTS, weights, strict=True)
    ]
    return {"robots": robots, "algorithm": {"weight_range": "any"}, "network": {"loss": 0.3}} | more


def seconds_to(result, goal):
    return result.times[np.flatnonzero(~(result.errors < goal))[-1] + 1]


def assert_at(estimates, point, tolerance=1e-5):
    assert max(np.linalg.norm(x - point) for x in estimates) < tolerance


@pytest.mark.parametrize("seed", range(3))
def test_wide_weights_far_from_the_origin_take_at_most_twice_as_long_as_equal_ones(seed):
    wide = simulate(load(source(WIDE), seed=seed), 10)
    equal = simulate(load(source([1] * 7, algorithm={}), seed=seed), 10)
    assert_at(wide.estimates.values(), UTM + np.average(STARTS, 0, WIDE))
    assert seconds_to(wide, 1e-3) <= 2 * seconds_to(equal, 1e-3)


@pytest.mark.parametrize("weights", [[1e9] * 6 + [5e8], [1e-12] + [0] * 5 + [3e-12]])
def test_the_size_of_the_weights_does_not_matter(weights):
    result = simulate(load(source(weights, origin=UTM * 100)), 10)
    assert_at(result.estimates.values(), UTM * 100 + np.average(STARTS, 0, weights), 1e-3)


def test_it_stays_exact_when_the_heavy_robots_run_flat():
    events = [{"at": 10, "do": "set", "robots": [f"robot_{k}" for k in range(4, 8)], "weight": 0}]
    result = simulate(load(source(WIDE, events=events)), 25)
    assert_at(result.estimates.values(), UTM + np.average(STARTS[:3], 0, WIDE[:3]))


def test_with_no_weight_left_robots_complain_and_hold_still_until_there_is_some():
    swarm = VirtualSwarm(load(source([1] * 7)))
    swarm.run(6)
    assert all(robot.health().ok for robot in swarm.robots)
    for robot in swarm.robots:
        robot.weight = 0.0
    swarm.run(1)
    for _, agent in swarm.rounds(swarm.now + 30):
        assert not agent.has_team_estimate
        assert_at([agent.estimate], UTM + STARTS.mean(axis=0), 1e-3)
    assert all("weights are all 0" in str(robot.health().complaints) for robot in swarm.robots)
    swarm.robots[2].weight = 0.5
    swarm.run(6)
    assert_at([agent.estimate for agent in swarm.agents.values()], UTM + STARTS[2])
    assert all(robot.health().ok for robot in swarm.robots)


def test_a_run_with_no_optimum_is_still_recorded(tmp_path):
    result = simulate(load(source([0] * 7)), 2, tmp_path / "run")
    assert not result.optima
    assert np.isnan(result.error)
    assert (tmp_path / "run/trace.csv").read_text().startswith("time,robot,round,x0,x1\n")


def test_matrices_and_offsets():
    robots = [
        {"anchor": [0, 0], "offset": [1, 0], "weight": 500, "matrix": [[2, 1], [1, 2]]},
        {"anchor": [8, 2], "offset": [0, 1], "weight": 0},
        {"anchor": [4, 9], "offset": [-1, 0], "weight": 70, "matrix": [1, 300]},
    ]
    result = simulate(load({"robots": robots, "algorithm": {"weight_range": "Any"}}), 10)
    first, last = 500 * np.array([[2, 1], [1, 2]]), 70 * np.diag([1, 300])
    expected = np.linalg.solve(first + last, first @ [-1, 0] + last @ [5, 9])
    assert_at(result.estimates.values(), expected, 1e-9)


def test_a_stranger_may_bring_any_weight():
    scenario = load({"roster": "open", "algorithm": {"weight_range": "any"}})
    weights = [0, 2, 9000]
    peers = [Peer(scenario, f"r{k}", start=STARTS[k], weight=w) for k, w in enumerate(weights)]
    for step in range(300):
        for speaker in peers:
            data = speaker.tick(step / 20)
            for hearer in peers:
                if data and hearer is not speaker:
                    hearer.receive(step / 20, speaker.name, data)
    assert_at([peer.estimate for peer in peers], np.average(STARTS[:3], 0, weights), 1e-9)


def test_robots_park_about_the_weighted_mean():
    result = simulate(load(source(WIDE, origin=np.zeros(2))), sim="kinematic")
    centre = np.mean([pose[:2] for pose in result.poses.values()], axis=0)
    assert len(result.parked) == 7
    assert result.least_gap > 0
    assert_at([centre], np.average(STARTS, 0, WIDE), 0.05)


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ({"algorithm": {}}, "may be 0 only with `algorithm.weight_range: any`"),
        ({"algorithm": {"weight_range": "all"}}, "is not a choice"),
        ({"objective": {"type": "huber"}}, "is for a rendezvous, a formation or travel"),
        ({"events": [{"at": 1, "do": "set", "robot": "robot_1", "weight": -1}]}, "at least 0"),
    ],
)
def test_refusals(more, message):
    with pytest.raises(InputError, match=message):
        load(source(WIDE, **more))
