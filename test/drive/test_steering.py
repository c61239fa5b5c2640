import cmath
import math

import numpy as np
from hypothesis import example, given, settings
from hypothesis import strategies as st
from shsvl_ros.drive.steering import Obstacle, room_ahead, steer
from support.drive import rules_at

from shsvl_ros.drive.pose import Command, Pose

angles = st.floats(-math.pi, math.pi)
ways = st.builds(cmath.rect, st.floats(0.01, 100), angles)
near = st.builds(cmath.rect, st.floats(0.3, 1.0), angles)
RULES = rules_at([0j], max_speed=0.4, max_turn=1.1, max_acceleration=0.5)[0]


@given(ways, angles, st.floats(0, 0.4), st.floats(0, 10))
def test_commands_keep_to_the_limits(way, yaw, speed, seconds):
    command = steer(RULES, Pose(0, 0, yaw), way, math.inf, Command(speed), seconds)
    assert 0 <= command.speed <= min(0.4, speed + 0.5 * seconds) + 1e-12
    assert abs(command.turn) <= 1.1


@settings(max_examples=300)
@given(near, st.floats(0, 0.5))
@example(0.45 + 0j, 0.05)
@example(0.36j, 0.2)
def test_a_robot_can_stop_short_of_wherever_another_may_be(centre, doubt):
    obstacle = Obstacle(centre, doubt, still=False)
    speed = steer(
        RULES, Pose(), 10 + 0j, room_ahead(Pose(), [obstacle], 0.35), Command(0.4), 0.1
    ).speed
    path = np.linspace(0, 0.4 * speed + speed**2 / 2, 20)  # 0.4 s to react, then 1 m/s²
    places = centre + np.outer(np.linspace(0, doubt, 5), np.exp(1j * np.linspace(0, 6.3, 60)))
    closest = np.abs(places[..., None] - path).min(axis=-1)
    assert (closest >= np.minimum(0.35, np.abs(places)) - 1e-9).all()
