"""A few seeds of each benchmark of driving."""

import math

import pytest
from support.trials import bases, crossing, mix, packing, parking, promptness, silence
from support.trials.real_maps import OFFICE_MAP

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("seed", [*range(10), 42, 87, 110, 247, 272, 460, 580, 600])
def test_a_mix_of_features_meets_with_no_contact_and_nobody_wrong(seed):
    run = mix.trial(seed)
    assert not run.faults, str(run)


@pytest.mark.parametrize("seed", range(12))
def test_an_open_layout_parks(seed):
    result = parking.trial(seed)
    assert result.seconds < math.inf
    assert (result.gap > 0, result.miss <= 0.03, result.wrong) == (True, True, 0)


@pytest.mark.parametrize(
    ("objective", "path", "most"),
    [
        ("rendezvous", None, 1.25),
        ("total", None, 1.25),
        ("total", OFFICE_MAP, 1.35),
    ],
)
def test_robots_meet_in_little_more_than_the_driving_time(objective, path, most):
    result = promptness.trial(promptness.layout(3, objective, path))
    assert result.ratio <= most
    assert (result.turned_back < 0.2, result.gap > 0, result.wrong) == (True, True, 0)


@pytest.mark.parametrize("seed", [0, 5])
def test_parked_robots_notice_a_death_long_before_bursty_links_time_out(seed):
    result = silence.trial(seed, "30%, in bursts of 20")
    assert result.seconds < 5  # The judge allows that long. A link needs 20 s.
    assert result.false_alarms < 0.05


@pytest.mark.parametrize("seed", [0, 11])
def test_twelve_robots_cross_a_circle_within_26_virtual_seconds(seed):
    outcome = crossing.cross(12, seed)
    assert outcome.clean
    assert outcome.time_to_meet <= 26


@pytest.mark.parametrize("robot", packing.ROBOTS)
def test_robots_pack_tightly_in_a_narrow_part_of_a_real_map(robot):
    if not (path := packing.FOLDER / "lino_house.yaml").exists():
        pytest.skip("SHSVL_SLAM_MAPS does not name a folder with lino_house.yaml")
    outcome = packing.trial(path, robot, 1)
    assert outcome.clean
    assert outcome.excess <= 1


@pytest.mark.parametrize("kind", bases.KINDS)
def test_a_swarm_meets_on_bases_whose_shortcomings_it_has_to_learn(kind):
    run = bases.trial(kind, 0)
    assert (run.outcome.clean, run.alarms) == (True, 0)
    assert run.miss < 0.07


def test_slow_wheels_that_steer_as_they_brake_keep_half_of_the_clearance():
    run = bases.trial("Wheels that accelerate at 0.3 to 0.6 m/s²", 25)
    assert run.outcome.least_gap > 0.05
