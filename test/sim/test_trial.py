"""The harness that runs a swarm before the judge, and the benchmarks' scenarios."""

import math

import pytest
from support.maps import at, write_map
from support.trials import mix, packing

from shsvl_ros import load
from shsvl_ros.sim.simulation import swarm_of
from shsvl_ros.sim.trial import Trial

TRIO = {"robots": at((0, 0), (6, 0), (0, 3)), "algorithm": {"rate": 20}}


def trial_of(source):
    return Trial(swarm_of(load(source), "kinematic"))


def test_a_trial_ends_3_s_after_the_robots_have_met_and_parked():
    trial = trial_of(TRIO)
    outcome = trial.until_met(100)
    assert (outcome.clean, outcome.complaints) == (True, {})
    assert outcome.spread == pytest.approx(max(abs(trial.swarm.floor.positions - (2 + 1j))))
    assert outcome.excess == pytest.approx(outcome.spread - 0.35 / math.sqrt(3))
    assert 2.99 < trial.swarm.now - max(outcome.time_to_meet, outcome.time_to_park) < 3.6


def test_a_trial_waits_for_the_last_event_and_follows_a_death():
    events = [{"at": 25, "do": "set", "robot": "robot_1", "anchor": [0, -6]}]
    trial = trial_of(TRIO | {"events": events})
    assert trial.until_met(100).time_to_meet > 25
    trial.swarm.dead.add(2)
    assert not trial.run(0.5).met
    assert trial.until_met(100).met
    assert trial.judge.standings[0].target == pytest.approx(3 - 3j)


def test_a_trial_gives_up_on_robots_that_stand_and_say_why():
    trial = trial_of(TRIO)
    trial.swarm.floor.faults.update(dict.fromkeys(range(3), lambda now, reading: None))
    outcome = trial.until_met(300)
    assert (outcome.met, outcome.unexplained, outcome.wrong) == (False, False, {})
    assert outcome.spread == pytest.approx(math.sqrt(17))
    assert trial.swarm.now == pytest.approx(40, abs=0.6)


@pytest.mark.parametrize(("dead_at", "exists"), [((4, 1.5), False), ((6.5, 3.5), True)])
def test_no_way_exists_past_a_dead_robot_in_the_only_door(tmp_path, dead_at, exists):
    robots = at((1, 1.5), (7, 1.5), dead_at, anchor=[2, 3])
    trial = trial_of({"robots": robots, "map": str(write_map(tmp_path))})
    trial.swarm.dead.add(2)
    trial.run(0.5)
    assert mix.way_exists(trial) == exists


@pytest.mark.parametrize("seed", range(10))
def test_a_mixed_scenario_loads_and_loses_only_a_minority(tmp_path, seed):
    case = mix.case(seed, tmp_path)
    scenario = load(case.source)
    gone = {event.robots[0] for event in scenario.events if event.do == "leave"}
    assert 2 * len(gone | {robot for _, robot in case.deaths}) < len(scenario.robots)
    assert scenario.positions == mix.scenario(seed).positions


def test_a_narrow_meeting_point_is_in_the_door(tmp_path):
    source = packing.layout(write_map(tmp_path), "nav2.yaml", seed=1)
    x, y = source["robots"][0]["anchor"]
    assert (x, y) == (pytest.approx(4, abs=0.5), pytest.approx(1.5, abs=0.5))
    assert 4 <= len(load(source).robots) <= 8
