"""Each correlation gets its inputs as its source defined them, or the study says that it does not."""

import math

import pytest
from pytest import approx

import tunrel
from tests.tunnels import hole, solve
from tunrel.errors import InputError
from tunrel.ground import hoek_brown
from tunrel.study.definition import Definition

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

ROCK = {"criterion": "hoek-brown", "ucs": 80, "mi": 17, "modulus_ratio": 350, "poisson": 0.3}
WET = {"rmr_groundwater": 10, "rmr_orientation": -5}
SQUEEZING = {"model": "empirical", "empirical": {"method": "hoek-marinos"}, "stress": {"vertical": 8}}
STRAIN = 0.002 * (8 / (0.0034 * 10**0.8 * 30 * (1.029 + 0.025 / math.e) ** 35)) ** 2


def strain(**ground):
    return solve(**SQUEEZING, ground={"ucs": 30, **ground})["strain"]


def constants(gsi, mi, disturbance=0.0):
    mb, s = hoek_brown.mb(gsi, mi, disturbance), hoek_brown.s(gsi, disturbance)
    return {"mb": float(mb), "s": float(s), "a": float(hoek_brown.a(gsi))}


@pytest.mark.parametrize(
    "ground",
    [
        {"mi": 10, "gsi": 35},
        {"mi": 10, "rmr": 30, **WET},
        {"mi": 10, "q": 0.1 / math.e, "jw": 0.5, "srf": 5},
        constants(35, 10),
    ],
    ids=["gsi", "rmr", "q", "mb and s"],
)
def test_hoek_marinos_takes_the_strength_that_it_was_fitted_to(ground):
    assert strain(**ground) == approx(STRAIN) == approx(0.0224, abs=5e-5)


def test_disturbance_raises_the_strain_from_its_undisturbed_value_and_warns():
    with pytest.warns(UserWarning, match="undisturbed rock"):
        slight, some = (strain(mi=10, gsi=35, disturbance=d) for d in (1e-9, 0.3))
    assert slight == approx(STRAIN)
    assert some > 1.3 * STRAIN
    # The two routes start from different undisturbed rocks.
    assert strain(**constants(35, 10, 0.3)) == approx(some, rel=0.2)


def test_rock_with_no_cohesive_constant_has_a_strain_and_a_warning():
    with pytest.warns(UserWarning, match="outside the range"):
        assert strain(mb=0.98, s=0) == approx(strain(mb=0.98, s=1e-12), rel=1e-6)


def test_hoek_marinos_on_the_strength_from_q_warns():
    with pytest.warns(UserWarning, match="too small. Give mi"):
        assert strain(q=1 / math.e, unit_weight=0.027) < STRAIN / 7


def test_a_formula_for_deep_tunnels_warns_of_a_shallow_one():
    tables = {"model": "empirical", "empirical": {"method": "duncan-fama"}, "stress": {"depth": 3}}
    ground = {"cohesion": 1, "friction": 30, "modulus": 50, "poisson": 0.3, "unit_weight": 0.02}
    with pytest.warns(UserWarning, match="two diameters deep"):
        solve(**tables, ground=ground)


def test_the_critical_strain_from_rmr_is_ramamurthys_formula_in_rmr():
    ground = {"rmr": 30, "ucs": 50, "intact_modulus": 10_000}
    found = solve(model="empirical", ground=ground, stress={"vertical": 2})["critical_strain"]
    assert found == approx(0.005 * math.exp(-70 / 25 + 70 / 17.4), rel=0.003)


@pytest.mark.parametrize(
    ("index", "presumed"),
    [
        ({"rmr": 55}, "ground.rmr is converted as if rmr_groundwater = 15 and rmr_orientation = 0."),
        ({"rmr": 55, "rmr_groundwater": 7}, "ground.rmr is converted as if rmr_orientation = 0."),
        ({"q": 2}, "ground.q is converted as if jw = 1 and srf = 1."),
    ],
)
def test_presumed_ratings_are_among_the_results_warnings(index, presumed):
    study = tunrel.Study(hole(model="convergence-confinement", ground=ROCK | index))
    assert any(warning.startswith(presumed) for warning in study.run().warnings)


def test_bartons_strain_from_gsi_needs_water_and_stress():
    tables = {"model": "empirical", "stress": {"vertical": 2}}
    with pytest.warns(UserWarning, match="Q that follows is too high"):
        dry = solve(**tables, ground={"gsi": 53, "ucs": 50})["strain"]
    assert solve(**tables, ground={"gsi": 53, "ucs": 50, "jw": 0.5, "srf": 5})["strain"] == approx(10 * dry)


def test_a_layer_with_its_own_rmr_does_not_take_the_ratings_of_another():
    layers = [{"bottom": 5, "rmr": 40}, {"bottom": 3, "ucs": 60}]
    (warning,) = Definition(hole(ground=ROCK | WET | {"rmr": 55}, layers=layers)).warnings
    assert warning.startswith("layers.1.rmr is converted as if")


@pytest.mark.parametrize(
    ("index", "message"),
    [
        ({"rmr": 55, "rmr_orientation": 5}, "rmr_orientation: must be"),
        ({"gsi": 55, **WET}, "rmr_groundwater: has no effect"),
        ({"rmr": 99, **WET}, "GSI of 104"),
    ],
)
def test_ratings_that_cannot_be_are_refused(index, message):
    with pytest.raises(InputError, match=message):
        Definition(hole(ground=ROCK | index))


def test_ground_by_q_that_is_stronger_than_its_intact_rock_warns():
    ratings = {"rqd": 100, "jn": 2, "jr": 2, "ja": 1, "jw": 1, "srf": 1}
    ground = {"criterion": "mohr-coulomb", "ucs": 100, "poisson": 0.25, **ratings}
    with pytest.warns(UserWarning, match="stronger than the intact rock"):
        solve(model="convergence-confinement", ground=ground)
