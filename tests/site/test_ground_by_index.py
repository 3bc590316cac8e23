"""Finite-element ground given by an index must solve as the properties worked out by hand do."""

import numpy as np
import pytest
from pytest import approx

import tunrel

ROCK = {"criterion": "hoek-brown", "ucs": 40, "mi": 10, "modulus_ratio": 400, "poisson": 0.25}
RATINGS = {"rqd": 60, "jn": 12, "jr": 1.5, "ja": 2, "jw": 0.66, "srf": 2.5}
BARTON = {"criterion": "mohr-coulomb", "poisson": 0.25}


def study(ground):
    return tunrel.Study(
        {
            "section": {"shape": "circle", "radius": 3},
            "mesh": {"wall_elements": 24},
            "stress": {"vertical": 6, "horizontal": 6},
            "ground": ground,
            "limit_states": {"wall": {"response": "displacement.max", "at_most": 0.01}},
        }
    )


@pytest.mark.parametrize(
    ("by_index", "by_hand"),
    [
        ({**ROCK, "rmr": 40, "rmr_groundwater": 10, "rmr_orientation": -5}, {**ROCK, "gsi": 45}),
        ({**ROCK, "q": np.e / 10, "jw": 0.5, "srf": 5}, {**ROCK, "gsi": 53}),
        ({**ROCK, **RATINGS}, {**ROCK, "gsi": 44 + 9 * np.log(3.75)}),
        (
            {**BARTON, **RATINGS, "ucs": 100},
            {**BARTON, "cohesion": 2, "friction": 26.3354, "modulus": 10_000 * 0.99 ** (1 / 3)},
        ),
    ],
)
def test_an_index_gives_the_properties(by_index, by_hand):
    found, expected = study(by_index).evaluate(), study(by_hand).evaluate()
    assert found["plastic_radius"] > 3
    assert found == approx(expected, rel=1e-3)


def test_a_random_rating_moves_cohesion_and_modulus_together():
    random = study({**BARTON, **RATINGS, "ucs": 100, "rqd": tunrel.Uniform(40, 80)})
    fixed = study({**BARTON, "cohesion": 2.5, "friction": 26.3354, "modulus": 10_000 * 1.2375 ** (1 / 3)})
    assert list(random.problem().variables) == ["ground.rqd"]
    assert random.evaluate({"ground.rqd": 75}) == approx(fixed.evaluate(), rel=1e-3)
