import numpy as np
import pytest

from shsvl_ros.core.graph.digraph import Graph
from shsvl_ros.core.graph.named_graphs import ring
from shsvl_ros.core.objectives import Rendezvous
from shsvl_ros.errors import InputError
from shsvl_ros.faults.channel import Network
from shsvl_ros.faults.events import Event
from shsvl_ros.scenario import Algorithm, assemble, load

COSTS = [Rendezvous([k, 0]) for k in range(3)]


def test_python_objects_give_what_the_same_file_gives():
    events = [Event(2, "heal"), Event(1, "set", (1,), weight=5), Event(1, "set", loss=0.2)]
    made = assemble(
        ring(3),
        COSTS,
        weights=np.array([1, 2, 3]),
        network=Network(loss=0.1),
        algorithm=Algorithm(rate=5, weight_range=(0.5, 1)),
        events=events,
        seed=7,
    )
    read = load(
        {
            "robots": [{"anchor": [k, 0], "weight": k + 1} for k in range(3)],
            "graph": {"topology": "ring"},
            "network": {"loss": 0.1},
            "algorithm": {"rate": 5, "weight_range": [0.5, 1]},
            "drive": {"enabled": False},
            "events": [
                {"at": 1, "do": "set", "robot": "robot_2", "weight": 5},
                {"at": 1, "do": "set", "loss": 0.2},
                {"at": 2, "do": "heal"},
            ],
            "seed": 7,
        }
    )
    apart = {"robots": None, "objective_type": None}
    assert vars(made) | apart == vars(read) | apart
    assert [(robot.objective, robot.weight) for robot in made.robots] == [
        (cost, k + 1) for k, cost in enumerate(COSTS)
    ]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"objectives": COSTS[:2]}, "3 robots need as many"),
        ({"objectives": [*COSTS[:2], Rendezvous([1])]}, r"objectives\[2\]: has dimension 1"),
        ({"objectives": [None] * 3}, "instance of Objective"),
        ({"graph": Graph([[1], [0], [0]])}, "robot_3 is cut off"),
        ({"weights": [1, 2]}, "weights: must be a list of 3"),
        ({"weights": [1, 2, -1]}, r"weights\[2\]"),
        ({"network": Network(loss=30)}, "network.loss"),
        ({"events": [Event(1, "leave", (3,))]}, r"events\[0\]"),
    ],
)
def test_python_objects_are_checked(change, cause):
    with pytest.raises(InputError, match=cause):
        assemble(**{"graph": ring(3), "objectives": COSTS, **change})
