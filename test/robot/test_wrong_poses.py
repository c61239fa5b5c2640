"""Whole robots in virtual time, with poses that go wrong. All is judged by the true poses."""

import math
from random import Random

import pytest
from support.room import ROOM, SHAKY, Room
from support.trials import blind, pose_faults

from shsvl_ros.drive.localization.locator import Locator
from shsvl_ros.drive.pose import Pose, wrap
from shsvl_ros.drive.settings import Drive

WORLD = {"pose_source": "pose"}
FAULTS = {
    "frozen": (pose_faults.frozen, "frozen"),
    "frozen, with new stamps": (lambda: pose_faults.frozen(True), "frozen"),
    "silent": (pose_faults.silent, "stale"),
    "null": (pose_faults.null, "null quaternion"),
    "turned": (lambda: pose_faults.turned(math.pi / 2), "turned"),
    "reversed": (lambda: pose_faults.turned(math.pi), "turned"),
    "mirrored": (pose_faults.mirrored, "mirrored"),
    "in feet": (lambda: pose_faults.scaled(3.28), "wrong unit"),
    "shifted": (lambda: pose_faults.shifted(0.6j), "jumped"),
    "flickering": (lambda: pose_faults.flickering(2, Random(0)), "jumped"),
    "reset": (pose_faults.reset, "reset"),
    "late": (lambda: pose_faults.late(2.0), "stale"),
    "late, with no stamps": (lambda: pose_faults.late(2.0, stamped=False), "stale"),
}


def stands_and_says(room, word, seconds=9.0):
    before = room.driven[0]
    room.run(5.0)
    assert room.floor.bases[0].velocity.speed == 0
    assert room.says(0) != "ok"
    room.run(seconds - 5.0)
    assert room.driven[0] - before < 0.5
    assert word in room.says(0)
    assert room.values(1)["position in doubt"] == "a"


@pytest.mark.parametrize("simulator", [{}, SHAKY], ids=["ideal", "shaky"])
@pytest.mark.parametrize("kind", FAULTS)
@pytest.mark.slow
def test_a_pose_that_goes_wrong_stops_the_robot_until_it_is_sound(kind, simulator):
    room, (fault, word) = Room(drive=WORLD, simulator=simulator), FAULTS[kind]
    room.until(lambda: room.driven[0] > 0.8)
    room.floor.faults[0] = fault()
    stands_and_says(room, word)
    del room.floor.faults[0]
    room.parks()


@pytest.mark.parametrize(
    ("fault", "word"),
    [
        (lambda: pose_faults.turned(math.pi / 2), "turned"),
        (lambda: pose_faults.turned(math.pi), "turned"),
        (pose_faults.mirrored, "mirrored"),
        (lambda: pose_faults.scaled(0.3048), "wrong unit"),
        (lambda: pose_faults.scaled(2.0), "wrong unit"),
        (lambda: pose_faults.late(2.0), "stale"),
    ],
)
@pytest.mark.slow
def test_a_pose_that_was_always_wrong_is_found_out_within_half_a_metre(fault, word):
    room = Room(drive=WORLD)
    room.floor.faults[0] = fault()
    room.until(lambda: any(room.floor.bases[0].velocity))
    room.run(9.0)
    assert word in room.says(0)
    room.run(200.0)  # however often it tries again
    assert abs(room.floor.positions[0] - complex(*ROOM["a"][:2])) < 0.5
    assert room.says(0) != "ok"
    assert room.floor.least_gap > 0


@pytest.mark.parametrize("traction", [(0.0, 0.0), (0.0, 1.0)], ids=["jammed", "against a wall"])
def test_a_robot_that_is_stuck_stands_says_so_and_goes_on_once_free(traction):
    room = Room()
    room.until(lambda: room.driven[0] > 0.8)
    room.floor.bases[0].traction = traction
    stands_and_says(room, "stuck")
    room.floor.bases[0].traction = (1.0, 1.0)
    room.parks()


@pytest.mark.slow
def test_odometry_that_resets_while_parked_is_not_driven_by():
    room = Room()
    room.parks()
    room.floor.faults[0] = pose_faults.silent()
    room.run(2.0)
    room.floor.faults[0], before = pose_faults.reset(), room.driven[0]
    stands_and_says(room, "reset", seconds=60.0)
    assert room.driven[0] == before


def test_noisy_odometry_that_resets_before_the_robot_has_moved_is_not_driven_by():
    """Its new zero is one noisy reading, whose error in yaw would grow with every metre."""
    room = Room(simulator=SHAKY)
    room.robots[0].body.hold = True
    room.run(3.0)
    room.floor.faults[0], room.robots[0].body.hold = pose_faults.reset(), False
    stands_and_says(room, "reset", seconds=15.0)
    assert room.driven[0] == 0


@pytest.mark.parametrize("beacon_rate", [120, 6])
def test_a_robot_that_steps_less_often_at_rest_does_not_take_that_for_stale_poses(beacon_rate):
    room = Room(drive={"beacon_rate": beacon_rate})
    for _ in range(300):
        room.run(0.1)
        assert not any(robot.body.belief.suspicion for robot in room.robots)
    assert len(room.parked) == 3


def test_odometry_that_resets_after_a_slight_turn_is_not_driven_by():
    room = Room(simulator=SHAKY)
    room.until(lambda: abs(room.floor.bases[0].pose.yaw - ROOM["a"][2]) > 0.1)
    room.floor.faults[0] = pose_faults.reset()
    stands_and_says(room, "reset", seconds=15.0)


@pytest.mark.parametrize("zero", [Pose(6.0, 0.0, 0.0), Pose(0.0, 0.0, 0.8)])
@pytest.mark.parametrize("frame", ["odom", "first"])
def test_odometry_that_does_not_begin_at_zero_is_named_and_first_mends_it(zero, frame):
    room = Room(drive={"pose_frame": frame})
    room.floor.faults[1] = lambda now, reading: (zero.compose(reading), now)
    if frame == "first":
        room.parks()
    else:
        room.run(2.0)
        assert "set drive.pose_frame to first" in room.says(1)


@pytest.mark.parametrize(
    "stamp",
    [
        lambda now: 0.0,
        lambda now: 7.0,
        lambda now: now + 1.8e9,
        lambda now: now + 100 - 3600 * (now > 6),
        lambda now: now + 100 - 3 * (now > 6),
        lambda now: now / 2,
        lambda now: now // 1,
    ],
    ids=["zero", "constant", "offset", "reset", "stepped", "slow", "coarse"],
)
@pytest.mark.slow
def test_a_sound_pose_works_whatever_its_stamps_are(stamp):
    room = Room()
    room.floor.faults[0] = lambda now, reading: (reading, stamp(now))
    room.parks()


@pytest.mark.parametrize("source", ["odom", "pose", "amcl", "tf"])
@pytest.mark.slow
def test_noise_slip_lag_and_corrections_raise_no_alarm(source):
    room = Room(drive={"pose_source": source}, simulator=SHAKY)
    if source in ("amcl", "tf"):
        room.floor.faults[0] = pose_faults.drifting(0.1)
    room.parks(within=0.1)
    assert not room.doubted


@pytest.mark.parametrize(
    ("fault", "word"),
    [(lambda: pose_faults.shifted(2j), "jumped"), (pose_faults.frozen, "frozen or stale")],
)
def test_a_localizer_that_goes_wrong_is_not_followed(fault, word):
    room = Room({**ROOM, "a": [-2.0, 1.0, 0.0]}, drive={"pose_source": "amcl"})
    room.until(lambda: room.driven[0] > 0.5)
    room.floor.global_faults[0] = fault()
    room.until(lambda: word in room.says(0))
    assert math.dist(room.robots[0].body.belief.pose[:2], room.floor.bases[0].pose[:2]) < 0.1
    del room.floor.global_faults[0]
    room.parks()


def test_a_localizer_may_be_set_up_before_the_robot_moves():
    room = Room(drive={"pose_source": "amcl"})
    room.floor.global_faults[0] = pose_faults.shifted(9j)
    room.run(1.0)
    del room.floor.global_faults[0]
    room.robots[0].body.correct(Pose(*ROOM["a"]))
    room.parks()


@pytest.mark.parametrize("start", [True, False])
def test_a_restart_leaves_the_meeting_point_where_it_was_if_there_is_a_start(start):
    room = Room(ROOM if start else dict.fromkeys(ROOM), drive=WORLD)
    room.until(lambda: len(room.parked) == 3)
    before, stands = complex(*room.agents[1].estimate), room.floor.positions[0]
    anchor = complex(*room.robots[0].objective.anchor)
    room.restart(0)
    room.run(15.0)
    expected = before if start else before + (stands - anchor) / 3  # as the manual explains
    assert abs(complex(*room.agents[1].estimate) - expected) < 1e-3


@pytest.mark.slow
@pytest.mark.parametrize("seed", [*range(5), 483])
def test_a_sample_of_the_campaign_has_no_contact_and_nobody_wrong_and_ok(seed):
    faulty, noisy = blind.faulty(seed), blind.noisy(seed)
    assert min(faulty.gap, noisy.gap) > 0
    assert faulty.wrong == faulty.alarms == noisy.alarms == 0
    assert noisy.parked == noisy.robots


@pytest.mark.parametrize("frame", ["odom", "first"])
def test_a_lone_robot_that_sets_off_at_once_does_not_blur_its_first_pose(frame):
    room = Room(
        robots=[{"name": "a", "start": [0, 0, 2], "anchor": [3, 0]}], drive={"pose_frame": frame}
    )
    room.robots[0].body.hold = True
    room.run(3.0)
    room.robots[0].body.relocate()
    room.robots[0].body.hold = False
    room.until(lambda: room.parked)
    assert (room.says(0), room.floor.positions[0]) == ("ok", pytest.approx(3, abs=0.03))


def test_poses_that_a_busy_computer_holds_up_and_lets_go_raise_no_alarm():
    room, queue = Room(simulator={"lag": 0.2}), []

    def backlog(now, reading):  # each is up to 0.4 s old, and then the backlog clears at once
        queue.append((reading, now))
        age = round(10 * now) % 15 // 3 / 10  # by time, since a parked robot reads fewer poses
        return next(report for report in queue if now - report[1] < age + 0.01)

    room.floor.faults[0] = backlog
    room.parks()
    room.run(6.0)
    assert not room.doubted


def test_odometry_that_miscounts_its_turns_is_corrected_however_long_the_robot_spins():
    locator = Locator(Drive(pose_source="amcl", pose_frame="world"), None, cautious=True)
    for x, yaw in [(0.0, 0.0), *((0.5, k / 5) for k in range(200))]:
        locator.locate(Pose(x, 0.0, wrap(1.05 * yaw)))
        locator.correct(Pose(x, 0.0, wrap(yaw)))
        assert locator.suspicion is None
