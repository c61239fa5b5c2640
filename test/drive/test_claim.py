from dataclasses import replace
from random import Random

from hypothesis import given
from hypothesis import strategies as st
from shsvl_ros.drive.claim import Claim
from support.drive import rules_at

RULES = replace(rules_at([0j])[0], open=True)


def settle(team, now):
    """`team` has each robot's claim and position, seniors first."""
    for step in range(3 * len(team) + 10):
        cells = [claim.cell for claim, _ in team]
        for i, (claim, at) in enumerate(team):
            others = [(cell, j < i) for j, cell in enumerate(cells) if j != i]
            claim.update(now + step / 10, at, others)
    return [claim.place for claim, _ in team]


@given(st.integers(2, 25), st.integers(0, 10**6))
def test_places_are_apart_and_centred_and_a_newcomer_takes_nobody_s(count, seed):
    dice = Random(seed)
    team = [(Claim(RULES), complex(dice.gauss(0, 5), dice.gauss(0, 5))) for _ in range(count + 1)]
    settle(team[1:], 0.0)
    cells = [claim.cell for claim, _ in team[1:]]
    places = settle(team, 100.0)
    assert [claim.cell for claim, _ in team[1:]] == cells
    assert abs(sum(places)) < 1e-9
    assert min(abs(a - b) for k, a in enumerate(places) for b in places[:k]) > 0.9 - 1e-9


def test_a_team_that_has_shrunk_by_a_ring_draws_in():
    team = [(Claim(RULES), complex(k, k % 5)) for k in range(19)]
    settle(team, 0.0)
    outer = [robot for robot in team if robot[0].cell >= 7][:4]
    assert max(map(abs, settle(outer, 100.0))) < 1.0
