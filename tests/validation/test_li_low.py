"""The study of Li and Low's (2010) circle, against Duncan Fama's closed form and plain SciPy."""

import math
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import approx_fprime, brentq
from scipy.special import ndtr, ndtri

import tunrel
from tests.validation.test_support_pressure import COHESION, FRICTION, MODULUS, closed_form

FOLDER = Path(__file__).parents[2] / "studies" / "li-low"
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def responses(pressure, first, second):
    """At the mean modulus, and these independent scores of the strength."""
    friction = FRICTION + 1.31 * (math.sqrt(0.75) * second - 0.5 * first)
    return closed_form(pressure, COHESION + 0.068 * first, friction)


def textbook_beta(limit_state, pressure):
    def margin(scores):
        radius, moved = responses(pressure, *scores[:2])
        closure = moved * MODULUS / (MODULUS + 48 * scores[2])
        return math.log(3 / radius if limit_state == "yield" else 0.01 / closure)

    point = np.zeros(3)
    for _ in range(50):  # Hasofer and Lind's iteration
        slope = approx_fprime(point, margin)
        point = slope * (slope @ point - margin(point)) / (slope @ slope)
    assert margin(point) == approx(0, abs=1e-8)
    return -(slope @ point) / np.linalg.norm(slope)


def integrated_beta(pressure):
    """Of closure, which is inversely proportional to the modulus, so only the strength needs Gauss's rule."""
    scores, weights = np.polynomial.hermite_e.hermegauss(12)
    moved = np.array([[responses(pressure, first, second)[1] for second in scores] for first in scores])
    return -ndtri(weights @ ndtr(MODULUS * (moved / 0.01 - 1) / 48) @ weights / (2 * math.pi))


@pytest.mark.parametrize(("file", "allowed"), [("study", 0.002), ("finite-elements", 0.015)])
def test_the_bare_wall(file, allowed):
    """The cut in cohesion adds 0.001, and a plastic radius 0.3% too large takes off 0.01."""
    found = tunrel.form(tunrel.load_study(FOLDER / f"{file}.toml").problem("yield", workers=1))
    assert found.beta == approx(textbook_beta("yield", 0), abs=allowed)


@pytest.mark.parametrize("file", ["study", pytest.param("finite-elements", marks=pytest.mark.slow)])
def test_the_pressures_that_reach_the_target(file):
    study = tunrel.load_study(FOLDER / f"{file}.toml")
    designs = [one for one in study._plan.definition.analyses if one["method"] == "design"]
    unconfirmed = [{key: one[key] for key in one if not key.startswith("confirm")} for one in designs]
    found = study.changed({"analyses": unconfirmed}).run(workers=1).analyses
    assert {one.limit_state for one in found} == {"yield", "closure"}
    for table, design in zip(designs, found, strict=True):

        def excess(pressure, table=table):
            if table.get("using") == "sorm":
                return integrated_beta(pressure) - 2.5
            return textbook_beta(table["limit_state"], pressure) - 2.5

        assert design.evidence["value"] == approx(brentq(excess, *table["between"]), abs=0.002)
