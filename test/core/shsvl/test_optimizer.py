"""One robot's state: its edge memories, its origins, and bumpless transfer."""

import numpy as np
import pytest
from support.agents import packet

from shsvl_ros.core.shsvl.optimizer import Optimizer
from shsvl_ros.core.shsvl.update import Parameters, State

GAINS = Parameters(alpha=0.5, delta=0.6, zeta=0.4, eta=0.1)
OTHER_GAINS = Parameters(alpha=0.3, delta=0.7, zeta=0.6, eta=0.2)
TAG, FIRST_ROUND = 5, 100
FIRST_ORIGIN = 4096 * FIRST_ROUND + TAG
OLDER_ORIGIN, NEWER_ORIGIN = FIRST_ORIGIN - 1, FIRST_ORIGIN + 1


def flat(x):
    return 0 * x


def optimizer_at(x=10.0, **more):
    return Optimizer(GAINS, np.array([x]), TAG, FIRST_ROUND, **more)


def hear(optimizer, sender, y, origin=FIRST_ORIGIN, late=0):
    optimizer.hear(sender, packet(optimizer.round - late, np.ravel(y), origin))


def linked(*differences):
    """An optimizer at x = 10 and y = 6, whose senders 1, 2, ... have a y that is this much more."""
    optimizer = optimizer_at()
    for j, difference in enumerate(differences, 1):
        hear(optimizer, j, 6.0)
        hear(optimizer, j, 6.0 + difference)
    return optimizer


def differences(optimizer):
    return (optimizer.r - optimizer.y).ravel().tolist()


def test_with_no_links_it_is_gradient_descent_from_the_guess():
    optimizer = optimizer_at(10.0)
    for k in range(5):
        optimizer.step({}, lambda x: x - 2, lipschitz=2.0)
        assert optimizer.x == pytest.approx([2 + 8 * 0.75**k])
    assert optimizer.round == FIRST_ROUND + 5


def test_a_round_weighs_each_link_s_difference_in_y():
    optimizer = linked(4.0, -8.0)
    optimizer.step({1: 0.5, 2: 0.125}, lambda x: x, lipschitz=2.0)
    v = -0.5 * 4 + 0.125 * 8
    w1 = 10 - 0.5 / 2 * (10 - v) - 0.4 * v
    assert optimizer.x == pytest.approx([10 - v])
    assert optimizer.y == pytest.approx([0.6 * w1 + 0.1 * (10 - v)])


def test_a_lost_packet_is_replaced_by_the_last_one_plus_eta_x():
    optimizer = linked(4.0)
    optimizer.step({1: 0.5}, flat, 1.0)
    assert optimizer.r[0] == pytest.approx([10 + 0.1 * 12])


@pytest.mark.parametrize("late", [0, 1, 2, 3])
def test_a_late_packet_is_brought_forward_by_eta_x_for_each_round_that_it_missed(late):
    optimizer, estimates = linked(4.0), []
    for _ in range(5):
        optimizer.step({1: 0.5}, lambda x: x, 1.0)
        estimates.append(optimizer.x.item())
    hear(optimizer, 1, 50.0, late=late)
    assert optimizer.r[0] == pytest.approx([50 + 0.1 * sum(estimates[5 - late :])])


def test_a_new_link_is_taken_to_agree_and_starts_an_origin():
    optimizer = optimizer_at()
    optimizer.step({}, flat, 1.0)
    hear(optimizer, 1, 1e6, OLDER_ORIGIN)
    optimizer.step({1: 0.5}, flat, 1.0)
    assert optimizer.x == pytest.approx([10])
    assert optimizer.origin == 4096 * (FIRST_ROUND + 1) + TAG


def test_a_sender_that_changes_its_origin_is_taken_to_say_what_was_predicted():
    optimizer = linked(4.0)
    hear(optimizer, 1, -5000.0, OLDER_ORIGIN)
    assert differences(optimizer) == pytest.approx([4])


def test_a_link_with_an_older_origin_keeps_its_offset():
    optimizer = optimizer_at()
    for k in range(20):
        hear(optimizer, 1, 1000.0 + k, OLDER_ORIGIN)
        assert differences(optimizer) == pytest.approx([k])


def test_a_link_with_the_robot_s_own_origin_gives_up_its_offset_evenly_over_12_packets():
    optimizer = optimizer_at()
    for k in range(20):
        hear(optimizer, 1, 6.0 + 120)
        assert differences(optimizer) == pytest.approx([10 * min(k, 12)])


def test_the_newest_origin_is_adopted_and_the_estimate_does_not_feel_it():
    stays, adopts, weights = linked(4.0, -8.0), linked(4.0, -8.0), {1: 0.5, 2: 0.125}
    for _ in range(12):  # Link 2 has been without an offset for long.
        hear(adopts, 2, -2.0)
    for k in range(3):
        hear(stays, 1, 10.0 + k)
        hear(adopts, 1, 1010.0 + k, NEWER_ORIGIN)
        for optimizer in (stays, adopts):
            hear(optimizer, 2, -2.0 - k)
            optimizer.step(weights, flat, 1.0)
        assert adopts.x == pytest.approx(stays.x)
        assert adopts.y == pytest.approx(stays.y + 1000)
    assert (stays.origin, adopts.origin) == (FIRST_ORIGIN, NEWER_ORIGIN)


def test_a_skip_starts_an_origin_and_the_gap_in_y_is_not_taken_for_a_disagreement():
    optimizer = linked(4.0)
    optimizer.skip(50)
    assert (optimizer.round, optimizer.origin) == (FIRST_ROUND + 50, FIRST_ORIGIN + 4096 * 50)
    hear(optimizer, 1, 5000.0)
    assert differences(optimizer) == pytest.approx([4])


def test_a_link_that_is_silent_after_a_skip_still_counts_with_its_memory():
    optimizer = linked(4.0)
    optimizer.skip(50)
    optimizer.step({1: 0.5}, flat, 1.0)
    assert optimizer.x == pytest.approx([10 + 0.5 * 4])


def first_shift(optimizer):
    """Return how many rounds pass before the one that starts an origin. w2 gains x in each."""
    for rounds in range(400):
        optimizer.step({}, flat, 1.0)
        if optimizer.origin != FIRST_ORIGIN:
            assert optimizer.origin == FIRST_ORIGIN + 4096 * rounds
            return rounds
    return None


@pytest.mark.parametrize(("x", "rounds"), [(2.0**13, 129), (-(2.0**13), 129), (1e9, 64)])
def test_y_is_shifted_to_zero_once_w2_passes_2_to_the_20_in_an_origin_64_rounds_old(x, rounds):
    optimizer = optimizer_at(x)
    assert first_shift(optimizer) == rounds
    assert optimizer.x == pytest.approx([x])
    assert optimizer.y == pytest.approx([0.1 * x])


@pytest.mark.parametrize("x", [2.0**-30, 2.0**30])
def test_with_a_ratio_y_is_shifted_at_that_multiple_of_x_whatever_its_size(x):
    assert first_shift(optimizer_at(x, recentre_ratio=256)) == 257


def test_a_link_that_has_lost_its_weight_is_forgotten_and_the_origin_stays():
    optimizer = linked(4.0, -8.0)
    optimizer.step({1: 0.5, 2: 0.5}, flat, 1.0)
    optimizer.reconfigure({2: 0.5}, GAINS)
    assert list(optimizer.memories) == [2]
    assert optimizer.origin == FIRST_ORIGIN


@pytest.mark.parametrize(
    ("w1", "diverged"),
    [([59, 80], False), ([60, -80], True), ([np.inf, 0], True), ([np.nan, 0], True)],
)
def test_a_state_has_diverged_if_w1_reaches_the_limit_or_is_not_a_number(w1, diverged):
    optimizer = optimizer_at()
    optimizer.state = State(np.array(w1, dtype=float), np.zeros(2))
    assert optimizer.has_diverged(100.0) == diverged


def test_the_largest_difference_is_that_of_the_furthest_memory_and_zero_with_none():
    assert linked(4.0, -8.0, 1.0).largest_difference() == pytest.approx(8)
    assert linked().largest_difference() == 0


class Square:
    """Four optimizers that have settled at 6, the mean of their anchors, on a complete graph."""

    ANCHORS = (0.0, 2.0, 7.0, 15.0)
    COMPLETE = tuple({j: 0.25 for j in range(4) if j != i} for i in range(4))
    RING = tuple({(i + 1) % 4: 1 / 3, (i - 1) % 4: 1 / 3} for i in range(4))

    def __init__(self):
        self.optimizers = [Optimizer(GAINS, np.zeros(1), tag, 0) for tag in range(4)]
        self.weights = self.COMPLETE
        self.run(Optimizer.step, 250)
        assert self.run(Optimizer.step, 1) < 1e-9

    def reconfigure(self, weights, gains):
        self.weights = weights
        for optimizer, row in zip(self.optimizers, weights, strict=True):
            optimizer.reconfigure(row, gains)

    def run(self, method, rounds):
        """Return the furthest that an estimate has been from the optimum."""
        worst = 0.0
        for _ in range(rounds):
            sent = [packet(each.round, each.y, each.origin) for each in self.optimizers]
            for each, row, anchor in zip(self.optimizers, self.weights, self.ANCHORS, strict=True):
                for j in row:
                    each.hear(j, sent[j])
                method(each, row, lambda x, anchor=anchor: x - anchor, 2.0)
                worst = max(abs(each.x.item() - 6), worst)
        return worst


def test_a_change_of_gains_leaves_a_settled_team_at_its_optimum():
    team = Square()
    team.reconfigure(Square.COMPLETE, OTHER_GAINS)
    assert team.run(Optimizer.step, 40) < 1e-8
    assert {each.parameters for each in team.optimizers} == {OTHER_GAINS}


def test_a_change_of_graph_throws_the_estimates_unless_they_are_held_first():
    plain, held = Square(), Square()
    for team in (plain, held):
        team.reconfigure(Square.RING, GAINS)  # It is bipartite, on which plain Jacobi oscillates.
    assert plain.run(Optimizer.step, 40) > 0.1
    assert held.run(Optimizer.hold, 50) < 1e-8
    assert held.run(Optimizer.step, 40) < 1e-8


def test_a_robot_that_holds_with_no_links_keeps_x_while_y_gains_eta_x():
    optimizer = optimizer_at(10.0)
    for _ in range(3):
        optimizer.hold({}, lambda x: x, 1.0)
    assert (optimizer.x.item(), optimizer.round) == (10, FIRST_ROUND + 3)
    assert optimizer.y == pytest.approx([6 + 3 * 0.1 * 10])
