import sys

import numpy as np
import pytest
from support.inputs import refusal, write

from shsvl_ros.scenario import load

CODE = """\
import numpy as np
from shsvl_ros.core.objectives import Objective

class Bowl(Objective):
    dimension, mu, lipschitz = 2, 1, 1
    def __init__(self, centre, note=None):
        self.centre, self.note = np.array(centre), note
    def value(self, x):
        return np.sum((x - self.centre) ** 2) / 2
    def gradient(self, x):
        return x - self.centre
"""


def swarm(folder, code=CODE, reference="costs:Bowl", file="costs.py", more=""):
    write(folder, code, file)
    return write(
        folder,
        "robots:\n- {start: [0, 0]}\n"
        "- {start: [1, 1], args: {centre: [3, 4e0], note: {n: '1', on: no}}}\n"
        f"objective: {{type: '{reference}', args: {{centre: [1, 2]}}}}\n{more}",
    )


def test_a_robots_arguments_override_the_shared_ones(tmp_path):
    first, second = (robot.objective for robot in load(swarm(tmp_path)).robots)
    assert (first.centre.tolist(), second.centre.tolist()) == ([1, 2], [3, 4])
    assert second.note == {"n": "1", "on": False}


def test_a_package_beside_the_scenario_is_imported_without_a_trace(tmp_path):
    write(tmp_path, CODE, "lab/shapes.py")
    path = swarm(tmp_path, "from lab.shapes import Bowl", "lab.costs:Bowl", "lab/costs.py")
    assert load(path).objective_type == "lab.costs:Bowl"
    assert str(tmp_path) not in sys.path
    assert not list(tmp_path.rglob("__pycache__"))


def test_each_scenario_gets_the_module_beside_it(tmp_path):
    one = load(swarm(tmp_path / "one"))
    two = load(swarm(tmp_path / "two", CODE.replace("2, 1, 1", "2, 1, 3")))
    assert (one.own_kappa, two.own_kappa) == (1, 3)


def test_an_installed_class_gets_its_anchor():
    objective = {"type": "shsvl_ros.core.objectives:Rendezvous", "args": {"weight": 2}}
    scenario = load({"robots": [{"start": [1, 2]}, {"name": "b"}], "objective": objective})
    assert scenario.robots[0].objective.gradient(np.zeros(2)).tolist() == [-2, -4]
    assert scenario.robots[1].awaits_pose and scenario.drive.enabled


def test_a_cost_in_two_dimensions_without_an_anchor_drives_when_asked(tmp_path):
    assert not load(swarm(tmp_path)).drive.enabled
    assert load(swarm(tmp_path, more="drive: {enabled: true}")).drive.enabled


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("import numpy", "import absent_package", "costs.py:1: ModuleNotFoundError"),
        ("import numpy as np", "raise SystemExit(3)", "costs.py:1: SystemExit"),
        ("(Objective):", "(Objective)", "(costs.py, line 4)"),
        ("class Bowl", "class Bowls", "did you mean `Bowls`?"),
        ("(Objective)", "", "must be a subclass"),
        ("def value", "def cost", "must define value"),
        ("self, centre,", "self, centre, size,", "Bowl takes centre, size, note"),
        ("np.array(centre)", "centre[9]", "costs.py:7: IndexError"),
        ("return x - self.centre", "return x - self.center", "costs.py:11: AttributeError"),
        ("return x - self.centre", "return [0, 0]", "array of shape (2,), not list"),
        ("return x - self.centre", "return x + np.nan", "finite"),
        ("2, 1, 1", "2, 0, 1", "0 < mu <= lipschitz"),
        ("dimension, mu, lipschitz = 2, 1, 1", "dimension = 2", "must set `mu`"),
        ("2, 1, 1", "10**6, 1, 1", "from 1 to 1,000"),
        ("import Objective", "import Anchored as Objective", "parameter named `anchor`"),
    ],
)
def test_a_fault_in_the_users_code_is_one_message(tmp_path, old, new, cause):
    path = swarm(tmp_path, CODE.replace(old, new))
    message = refusal(path)
    assert message.startswith(f"{path}:")
    assert cause in message
    assert "\n" not in message


@pytest.mark.parametrize(
    ("reference", "cause"), [("cost:Bowl", "no module `cost`"), ("a/b:", "package.module:Class")]
)
def test_a_bad_reference(tmp_path, reference, cause):
    assert cause in refusal(swarm(tmp_path, reference=reference))
