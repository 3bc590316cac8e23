"""`tunrel.estimate` on one problem of each hard kind, and the known answers against plain counting."""

import pytest

import tunrel
from tests.validation.hard_problems import NAMES, Score, hard_problem, tried

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("name", NAMES)
def test_the_known_answer_is_what_direct_sampling_finds(name):
    case = max((hard_problem(name, seed) for seed in range(12)), key=lambda case: case.pf)
    sampled = tunrel.monte_carlo(case.problem, samples=200_000)
    assert sampled.pf == pytest.approx(case.pf, abs=4 * (case.pf / 200_000) ** 0.5)


def test_estimate_is_right_and_cheap_and_never_checked_when_wrong():
    score = Score.of([tried(name, 0) for name in NAMES])
    assert score.misled == 0 and score.runs <= 200
    assert score.right >= 0.95 * score.count
    assert score.covered >= 0.88 * score.count  # True 95% intervals miss more than this in one suite of 50.


def test_a_collapse_that_only_far_scouts_meet_is_followed_in():
    pf, result = tried("many, collapse elsewhere", 202)
    assert result.checked and result.pf == pytest.approx(pf, rel=0.2)
