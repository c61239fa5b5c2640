from random import Random

import pytest

from shsvl_ros.core.links.quality import LinkQuality


def estimates(lost):
    quality, missed = LinkQuality(128), 0
    for gone in lost:
        if gone:
            missed += 1
        else:
            quality.add(missed)
            missed = 0
            yield quality.delivery()


@pytest.mark.parametrize("loss", [0.05, 0.3, 0.9])
def test_the_bounds_nearly_always_hold_the_true_share(loss):
    dice = Random(0)
    found = list(estimates(dice.random() < loss for _ in range(40_000)))
    assert sum(least <= 1 - loss <= most for least, _, most in found) > 0.95 * len(found)
    assert found[-1][2] - found[-1][0] < 0.2


def test_one_long_burst_proves_less_than_as_many_scattered_losses():
    *_, burst = estimates([False] * 60 + [True] * 60 + [False])
    *_, scattered = estimates([False, True] * 60 + [False])
    assert burst[2] - burst[0] > 3 * (scattered[2] - scattered[0])
