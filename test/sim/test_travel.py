"""The quickest place, and zones, against closed forms and scipy's solvers."""

import math
from random import Random

import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.sparse.csgraph import dijkstra
from support.maps import at, write_map
from support.room import Room
from support.trials import real_maps
from support.trials.real_maps import OFFICE_MAP

from shsvl_ros import InputError, Peer, load, simulate
from shsvl_ros.robot.body import Body
from shsvl_ros.scenario.fragmentation import fragments
from shsvl_ros.sim.swarm import VirtualSwarm

STARTS = np.array([[-4, 1], [-1, 4], [3, 3], [9, 0], [2, -4]], dtype=float)
SQUARE = [[5, 5], [8, 5], [8, 9], [5, 9]]


def swarm_of(robots, minimize="total", sites=None, **more):
    objective = {"type": "travel", "minimize": minimize, "sites": sites}
    source = {"robots": robots, "objective": objective, "network": {"loss": 0.3}}
    return VirtualSwarm(load(source | more))


def agreed(swarm, seconds=20):
    """Run, and return the one answer that any robot has had in company."""
    answers = [
        agent.estimate for _, agent in swarm.rounds(swarm.now + seconds) if agent.has_team_estimate
    ]
    assert all(agent.has_team_estimate for agent in swarm.agents.values())
    assert np.abs(answers - answers[-1]).max() < 0.005
    return answers[-1]


def least(cost, **how):
    return minimize(cost, [0.5, 0.5], method="Nelder-Mead", options={"xatol": 1e-7}, **how)


@pytest.mark.parametrize("origin", [(0, 0), (448_250, 5_411_950)])
def test_on_the_open_floor_it_is_the_geometric_median(origin):
    median = least(lambda x: np.linalg.norm(STARTS - x, axis=1).sum()).x
    assert math.dist(agreed(swarm_of(at(*STARTS + origin))), median + origin) < 0.01


def test_the_last_arrival_is_the_earliest_given_each_robot_s_speed():
    robots = [{"start": [0, 0], "speed": 0.1}, {"start": [10, 0], "speed": 0.4}, {"start": [3, 1]}]
    x = agreed(swarm_of(robots, "latest"))
    assert max(math.dist(x, (0, 0)) / 0.1, math.dist(x, (10, 0)) / 0.4) < 20 * 1.02


def test_a_robot_that_outweighs_the_rest_stays_where_it_is():
    robots = at(*STARTS)
    robots[3]["weight"] = 10
    assert math.dist(agreed(swarm_of(robots)), STARTS[3]) < 0.1


@pytest.mark.parametrize("how", ["total", "latest"])
@pytest.mark.parametrize("seed", [0, pytest.param(2, marks=pytest.mark.slow)])
def test_named_sites_are_chosen_exactly(how, seed):
    dice = Random(seed)
    sites = {f"dock {k}": [dice.gauss(2, 1), dice.gauss(0, 1)] for k in range(5 + 25 * seed)}
    times = np.linalg.norm(STARTS[:, None] - [*sites.values()], axis=2)
    best = (times.sum(axis=0) if how == "total" else times.max(axis=0)).argmin()
    assert agreed(swarm_of(at(*STARTS), how, sites), 15).tolist() == sites[f"dock {best}"]


@pytest.mark.parametrize("how", ["total", "latest"])
@pytest.mark.parametrize(("nudge", "winner"), [(0, 3), (1e-3, -3), (1e-12, 3)])
def test_a_tie_neither_splits_the_swarm_nor_makes_it_waver(how, nudge, winner):
    robots = at((-2, 1), (2, 1), (-2, -1), (2, -1))
    sites = {"north": [0, 3], "south": [0, -3 + nudge]}
    assert agreed(swarm_of(robots, how, sites))[1] == pytest.approx(winner, abs=0.01)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("fault", "how"), [("leave", "latest"), ("scramble", "latest"), ("partition", "total")]
)
def test_it_heals_to_what_a_fresh_swarm_would_choose(tmp_path, how, fault):
    starts, floor = [(1, 4), (3, 4), (1, 1), (7, 4), (7, 1)], {"file": str(write_map(tmp_path))}
    events = [{"at": 15, "do": fault, "robots": ["robot_4", "robot_5"]}, {"at": 25, "do": "heal"}]
    swarm = swarm_of(at(*starts), how, map=floor, events=events, graph={"topology": "complete"})
    swarm.run(50)
    left = starts[:3] if fault == "leave" else starts
    assert agreed(swarm, 2).tolist() == agreed(swarm_of(at(*left), how, map=floor)).tolist()


def choosing(robot):
    return "has no answer: its team is still choosing" in str(robot.health().complaints)


def test_a_robot_says_that_it_has_no_answer_until_all_agree():
    swarm = swarm_of(at(*STARTS))
    swarm.run(1)
    for number, agent in swarm.rounds(15):
        if choosing(swarm.robots[number]):
            assert agent.estimate.tolist() == STARTS[number].tolist()
        else:
            answers = [other.readout._search.answer for other in swarm.agents.values()]
            assert answers == pytest.approx([complex(*agent.estimate)] * len(STARTS), abs=0.01)
    assert not any(map(choosing, swarm.robots))


@pytest.mark.slow
@pytest.mark.parametrize(
    "dissent", [lambda answer: None, lambda answer: answer and answer + 1], ids=["none", "another"]
)
def test_one_robot_without_the_same_answer_keeps_all_from_having_one(monkeypatch, dissent):
    swarm = swarm_of(at(*STARTS))
    swarm.run(1)
    dissenter, *others = (agent.readout._search for agent in swarm.agents.values())

    def read(*means, honestly=dissenter.read):
        honestly(*means)
        dissenter.answer = dissent(dissenter.answer)

    with monkeypatch.context() as patch:
        patch.setattr(dissenter, "read", read)
        assert all(choosing(swarm.robots[number]) for number, _ in swarm.rounds(15))
    assert all(search.answer is not None for search in others)
    swarm.run(5)
    assert not any(map(choosing, swarm.robots))


@pytest.mark.parametrize("seed", range(4))
def test_means_that_stand_still_for_want_of_packets_are_not_taken_for_the_team_s(seed):
    sites = {"west": [0, 0], "middle": [5, 0], "east": [10, 0]}
    more = {"network": {"loss": 0.85}, "graph": {"topology": "cycle"}, "seed": seed}
    swarm = swarm_of(at((0, 0), (1, 0), (9, 0), (10, 0)), "latest", sites, **more)
    whole = (agent for _, agent in swarm.rounds(300) if len(agent.team.robots) == 4)
    assert next(tuple(agent.estimate) for agent in whole if agent.has_team_estimate) == (5, 0)


@pytest.mark.parametrize("topology", ["lattice", "auto"])
def test_a_packet_fits_one_ethernet_frame(tmp_path, topology):
    robots = [{"name": "r" * 90 + str(k), "start": [1 + k / 3, 1.5]} for k in range(12)]
    swarm = swarm_of(robots, map={"file": str(write_map(tmp_path))}, graph={"topology": topology})
    sizes, send = [], swarm.send
    swarm.send = lambda sender, message: (sizes.append(len(message.data)), send(sender, message))
    swarm.run(3)
    assert fragments(max(sizes)) == 1


@pytest.mark.parametrize(
    "starts",
    [
        [(11.38, 6.22), (11.28, 10.18)],
        [(5.43, 0.78), (11.73, 9.83), (13.52, 5.58), (13.28, 0.52)],
    ],
)
def test_the_office_s_thin_walls_do_not_mislead_the_search_for_the_earliest_last_arrival(starts):
    points, graph = real_maps.cells_of(OFFICE_MAP)
    cells = [np.abs(points - complex(*start)).argmin() for start in starts]
    latest = dijkstra(graph, indices=cells).max(axis=0)
    x = agreed(swarm_of(at(*starts), "latest", **real_maps.base_of(OFFICE_MAP)))
    assert latest[np.abs(points - complex(*x)).argmin()] < 1.025 * latest.min()


@pytest.mark.slow
@pytest.mark.parametrize("how", ["total", "latest"])
@pytest.mark.parametrize("path", real_maps.maps() or [None], ids=lambda path: path and path.stem)
def test_a_sample_of_the_benchmark_s_choices(path, how):
    if path is None:
        pytest.skip("needs public maps in SHSVL_MAP_DATA")
    choice = real_maps.choose(path, 1, how)
    assert choice.excess <= real_maps.LIMITS[how]
    assert (choice.seconds < 20, choice.changes) == (True, 0)


@pytest.mark.parametrize("weights", [None, "any"])
def test_a_zone_holds_a_rendezvous_at_its_nearest_point(weights):
    source = {"robots": at((0, 6), (2, 8)), "zone": SQUARE, "algorithm": {"weight_range": weights}}
    result = simulate(load(source), 6)
    assert result.estimates["robot_1"] == pytest.approx([5, 7], abs=1e-9)
    assert result.error < 1e-9


def test_a_zone_is_exact_for_a_formation_with_matrices():
    robots = [
        {"start": [0, 0], "offset": [1, 0], "matrix": [[5, 3], [3, 2]], "weight": 2},
        {"start": [2, 14], "offset": [-1, 0], "matrix": [1, 2]},
    ]
    scenario = load({"robots": robots, "zone": SQUARE, "objective": {"type": "formation"}})
    best = minimize(
        lambda x: sum(r.weight * r.objective.value(x) for r in scenario.robots),
        [6, 6],
        bounds=[(5, 8), (5, 9)],
        tol=1e-14,
    )
    result = simulate(scenario, 8)
    assert result.estimates["robot_2"] == pytest.approx(best.x, abs=1e-5)
    assert result.error < 1e-8


def test_two_arms_of_a_zone_that_are_as_near_do_not_split_the_swarm():
    horseshoe = [[-3, -5], [3, -5], [3, 5], [2, 5], [2, -4], [-2, -4], [-2, 5], [-3, 5]]
    result = simulate(load({"robots": at((-1, 0), (1, 0), (0, 3)), "zone": horseshoe}), 8)
    assert np.abs(result.estimates["robot_1"]) == pytest.approx([2, 1])
    assert result.error < 1e-9


def test_travel_keeps_to_a_zone_on_the_open_floor():
    cost = lambda x: np.linalg.norm(STARTS - x, axis=1).sum()  # noqa: E731
    x = agreed(swarm_of(at(*STARTS), zone=SQUARE))
    assert min(x) > 5 - 1e-9
    assert cost(x) < 1.005 * minimize(cost, [6, 6], bounds=[(5, 8), (5, 9)]).fun


def test_travel_keeps_to_a_zone_on_a_map(tmp_path):
    zone, floor = [[6, 3], [9, 3], [9, 9], [6, 9]], {"file": str(write_map(tmp_path))}
    x = agreed(swarm_of(at((1, 1), (2, 4), (3, 3)), zone=zone, map=floor))
    assert math.dist(x, (6, 3)) < 0.1


def test_a_rendezvous_inside_a_wall_moves_to_the_nearest_place_that_can_be_reached(tmp_path):
    source = {"robots": at((2, 4), (6.2, 4)), "map": {"file": str(write_map(tmp_path))}}
    result = simulate(load(source), 6)
    assert result.estimates["robot_1"] == pytest.approx([4.5 + 0.2, 4], abs=0.03)
    assert result.error < 1e-9


@pytest.mark.parametrize(
    ("cost", "weights", "best"),
    [
        ({}, None, [4, 1.8]),
        ({}, "any", [4, 1.8]),
        ({"matrix": [4, 1]}, None, [4, 1.8]),
        ({"matrix": [1, 9]}, None, [3.3, 3]),
    ],
)
def test_a_zone_whose_best_point_is_in_a_wall_gives_the_best_that_is_not(
    cost, weights, best, tmp_path
):
    """The mean is (7, 3), and the zone ends within the wall. Either the door or the wall's far side
    is best, at offsets of (3, 1.2) and (3.7, 0). The far side is nearer to the zone's own best."""
    source = {
        "robots": at((7, 2), (7, 4), **cost),
        "zone": [[1, 1], [4, 1], [4, 4], [1, 4]],
        "map": {"file": str(write_map(tmp_path))},
        "algorithm": {"weight_range": weights},
    }
    result = simulate(load(source), 6)
    assert result.estimates["robot_1"] == pytest.approx(best, abs=0.06)  # A cell is 5 cm.
    assert result.error < 1e-9


@pytest.mark.parametrize(
    ("more", "said"),
    [
        ({"zone": [[0, 0], [1, 1]]}, "3 to 200 corners"),
        ({"zone": [[0, 0], [1, 1], [2, 2]]}, "has no area"),
        ({"zone": [[0, 0], [1, 1], [1, 0], [0, 1]]}, "sides that cross"),
        ({"zone": SQUARE, "objective": {"type": "huber"}}, "not huber"),
        ({"zone": SQUARE, "objective": {"type": "travel", "sites": {"a": [0, 0]}}}, "all outside"),
        ({"robots": at((0, 0), speed=1)}, "is for `objective.type` travel"),
    ],
)
def test_a_bad_zone_or_speed_is_refused(more, said):
    with pytest.raises(InputError, match=said):
        load({"robots": 2} | more)


def test_a_newcomer_inside_a_wall_is_refused(tmp_path):
    scenario = load({"roster": "open", "map": {"file": str(write_map(tmp_path))}})
    with pytest.raises(InputError, match=r"eve, at .* is inside a wall"):
        Peer(scenario, "eve", start=(4, 4))


@pytest.mark.slow
def test_robots_drive_while_they_choose_but_publish_no_goal_and_do_not_park(monkeypatch):
    room = Room({"a": [-9, 0], "b": [9, 0], "c": [0, 9], "d": [0, 1]}, objective={"type": "travel"})
    goals, tick = [], Body.tick

    def noting_goals(body, *arguments):
        goals.append((output := tick(body, *arguments))[2])
        return output

    monkeypatch.setattr(Body, "tick", noting_goals)
    while not any(agent.has_team_estimate for agent in room.agents.values()):
        assert ({*goals} <= {None}, room.parked, room.now < 30) == (True, set(), True)
        room.run(0.1)
    assert room.driven[:3].min() > 1
    room.parks()
    assert {*goals} != {None}
