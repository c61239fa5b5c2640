from itertools import groupby

import numpy as np
import pytest
from support.agents import packet

from shsvl_ros.faults.channel import Channel, Network

COUNT = 10_000


def arrivals(network, robot=0, sender=1, seed=0):
    channel = Channel(network, seed, robot)
    for number in range(COUNT):
        channel.put(0.0, sender, packet(number), number)
    return [arrived.round for *_, arrived in channel.take(1e9)]


@pytest.mark.parametrize("loss", [0.0, 0.3, 0.9, 1.0])
@pytest.mark.parametrize("model", ["edgewise", "synchronous", "burst"])
def test_each_model_loses_its_share(model, loss):
    assert 1 - len(arrivals(Network(loss, model))) / COUNT == pytest.approx(loss, abs=0.03)


def test_only_synchronous_loss_strikes_all_links_alike():
    for model, alike in (("synchronous", True), ("edgewise", False)):
        network = Network(0.3, model)
        assert (arrivals(network) == arrivals(network, robot=2, sender=3)) == alike


def test_the_seed_decides():
    assert arrivals(Network(0.3)) == arrivals(Network(0.3)) != arrivals(Network(0.3), seed=1)


def test_bursts_have_their_length():
    came = np.isin(range(COUNT), arrivals(Network(0.3, "burst", burst=6)))
    bursts = [len(list(run)) for arrived, run in groupby(came) if not arrived]
    assert np.mean(bursts) == pytest.approx(6, rel=0.15)


def test_delay_jitter_and_duplicates():
    channel = Channel(Network(delay=0.3, jitter=0.1, duplicate=0.5), 0, 0)
    for number in range(1000):
        channel.put(5.0, 1, packet(number), number)
    assert channel.take(5.199) == []
    numbers = [arrived.round for *_, arrived in channel.take(5.401)]
    assert numbers != sorted(numbers)
    assert len(numbers) == pytest.approx(1500, abs=60)
