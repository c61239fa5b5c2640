"""When a goal is repeated for Nav2, and when the robot complains of Nav2."""

from shsvl_ros.drive.goals import Goals
from shsvl_ros.drive.pose import Pose
from shsvl_ros.drive.settings import Drive


def follow(pose_at, seconds):
    """Return the times at which the goal was sent, and the complaint at each second."""
    goals, sent, said = Goals(Drive(steer=False)), [], []
    for now in range(seconds):
        if goals.due(now, 100 + 0j, pose_at(now)) is not None:
            sent.append(now)
        said.append(goals.complaint)
    return sent, said


def test_a_goal_that_nav2_drops_is_repeated_every_five_seconds():
    sent, said = follow(lambda now: Pose(), 21)
    assert sent == [0, 5, 10, 15, 20]
    assert said[9] is None
    assert "is Nav2 active?" in said[10]


def test_recoveries_are_left_to_run_and_the_robot_says_that_it_is_blocked():
    # Nav2 spins, stands for 25 s, backs up, and gives up.
    sent, said = follow(lambda now: Pose(-0.3 * (now >= 27), 0.0, 1.57 * (now >= 2)), 70)
    assert sent == [0, 27 + 30]
    assert all("is its way blocked?" in text for text in said[20:])


def test_a_slow_robot_on_a_detour_is_left_alone():
    sent, said = follow(lambda now: Pose(-0.05 * now), 200)
    assert (sent, set(said)) == ([0], {None})
