"""The Phukot Karnali tunnel (Paudel, Subedi and Upadhyaya 2022) and the Shimizu top heading (Lu's thesis)."""

from itertools import product
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import tunrel

STUDIES = Path(__file__).parents[2] / "studies"
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def load(name):
    return tunrel.load_study(STUDIES / f"{name}.toml")


@pytest.fixture(scope="module")
def phukot():
    return load("phukot-karnali/study").evaluate()


def test_phukot_closes_as_an_independent_program_finds(phukot):
    """From a separate prototype with six-noded triangles, which is not shipped. The paper prints 0.0241."""
    assert phukot["unsupported.displacement.max"] == approx(0.0197, rel=0.03)
    intact = load("phukot-karnali/intact-modulus").evaluate()
    assert intact["unsupported.displacement.max"] == approx(0.077, rel=0.03)


def test_phukot_ribs_and_shotcrete_share_the_load_as_printed(phukot):
    """The ratio of the printed means. It hangs on the split between the parts, and hardly on the load."""
    assert phukot["ribs.fos.crown"] / phukot["concrete.fos.crown"] == approx(7.21 / 4.46, rel=0.03)


def test_phukot_sidewall_thrust_follows_from_the_closure(phukot):
    """A bonded sidewall shortens with the opening. This is rough, but the paper's is far lower."""
    stiffness = 25_000 * 0.1 / (1 - 0.15**2) + 200_000 * 0.00474 / 2 / (1 - 0.25**2)
    assert phukot["thrust.sidewall"] == approx(
        stiffness * phukot["convergence_after_support.vertical"] / 8, rel=0.3
    )


def test_shimizu_crown_is_near_the_printed_29_mm():
    """The thesis gives neither its boundaries nor the heading's shape."""
    assert load("shimizu/unsupported").evaluate()["displacement.crown"] == approx(0.029, rel=0.1)


@pytest.mark.slow
def test_shimizu_unsupported_at_the_points_of_the_thesis():
    """Its PEM takes every variable as normal. Its mean run is 8% off too, so scale by that run."""
    study = load("shimizu/unsupported")
    paths = ("ground.modulus", "ground.cohesion", "ground.friction", "stress.ratio")
    points = product((540, 1480), (0.68, 6.16), (20.4, 56.4), (0.62, 1.04))
    found = np.array(
        [study.evaluate(dict(zip(paths, point, strict=True)))["displacement.crown"] for point in points]
    )
    found /= study.evaluate()["displacement.crown"]
    assert (found.mean(), found.std()) == approx((38.8 / 29, 19 / 29), rel=0.1)
