"""Design capacities of EN 1992-1-1:2004, against hand calculations and fib's structuralcodes 0.7.2."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from tests.validation.test_capacity import CENTROID, CHORDS, FULLNESS, fos, reinforced
from tunrel.support.factors import PartialFactors
from tunrel.support.lining import ConcreteLining
from tunrel.support.ribs import Ribs

PERSISTENT = PartialFactors(concrete=1.5, steel=1.15)
LOADED = replace(PERSISTENT, load=1.35)


def designed(factors=PERSISTENT, **sizes):
    lining = reinforced(**sizes)
    return replace(lining, concrete=replace(lining.concrete, factors=factors))


def test_plain_concrete_and_ribs_by_hand():
    concrete = ConcreteLining(0.3, 30_000, 0.2, 30, 3, LOADED)
    assert fos(concrete, 2.0) == approx(20 * 0.3 / (1.35 * 2))
    assert fos(concrete, 0, moment=0.01) == approx(2 * 0.3**2 / 6 / (1.35 * 0.01))
    assert fos(concrete, 0, shear=0.1) == approx(2 * 0.3 / 1.5 / (1.35 * 0.1))
    rib = Ribs(5e-3, 2e-5, 0.16, 1.5, 200_000, 0.3, 355, LOADED).check(0.4, 0.0, 0.0, 0.0)["ribs"]
    assert (rib.thrust, rib.fos) == approx((0.6, 355 / 1.15 * 5e-3 / (1.35 * 0.6)))


def test_cracked_section_by_hand():
    """Under thrust alone the bars stop at 400 MPa, short of yield, which shows their modulus unfactored."""
    pull = 1.5e-3 * 500 / 1.15
    moment = pull * (0.25 - CENTROID * pull / (FULLNESS * 20))
    assert fos(designed(LOADED, outer=0), 0, moment) == approx(1 / 1.35, rel=CHORDS)
    even = designed(inner=1e-3, outer=1e-3)
    assert fos(even, 1.0) == approx(20 * (0.3 - 2e-3) + 400 * 2e-3)
    assert fos(even, -1.0) == approx(500 / 1.15 * 2e-3)


@pytest.mark.parametrize(
    ("strength", "thrust", "sagging", "hogging"),
    [
        (30, -0.4, 0.1097, -0.0442),
        (30, 0, 0.1531, -0.0865),
        (30, 2, 0.3077, -0.2737),
        (30, 4.5, 0.2102, -0.2632),
        (70, 0, 0.1655, -0.0993),
        (70, 3, 0.4572, -0.4060),
        (70, 6, 0.5050, -0.5241),
    ],
)
def test_bending_strength_against_structuralcodes(strength, thrust, sagging, hogging):
    """It keeps the concrete that bars displace. At 70 MPa, strains taken by f_cd would be up to 14% out."""
    for moment in (sagging, hogging):
        assert 0.988 < fos(designed(strength=strength), thrust, moment) < 1.002


@pytest.mark.parametrize(
    ("bars", "shears"),
    [
        (0.75e-3, (0.062464, 0.124964, 0.249964, 0.274964)),
        (1.5e-3, (0.086444, 0.148944, 0.273944, 0.298944)),
    ],
    ids=["v_min", "C_Rd,c"],
)
def test_shear_strength_against_structuralcodes(bars, shears):
    """The last thrust is past 0.2 f_cd. The load factor raises the thrust that helps, with the shear."""
    for thrust, shear in zip((-0.5, 0, 1, 4), shears, strict=True):
        assert fos(designed(outer=bars), thrust, shear=shear) == approx(1, rel=1e-5)
        assert fos(designed(LOADED, outer=bars), thrust, shear=shear) == approx(1 / 1.35, rel=1e-5)


def test_a_design_strength_typed_in_overstates_shear_capacity_by_31_per_cent():
    """Under the cube root, only a third of the factor acts."""
    typed, factored = reinforced(strength=30 / 1.5, outer=1.5e-3), designed(outer=1.5e-3)
    assert fos(typed, 0, shear=0.1) / fos(factored, 0, shear=0.1) == approx(1.31, abs=0.001)


@pytest.mark.parametrize(
    "lining",
    [
        ConcreteLining(0.3, 30_000, 0.2, 30, 3, LOADED),
        Ribs(5e-3, 2e-5, 0.16, 1.0, 200_000, 0.3, 355, LOADED),
        designed(LOADED),
    ],
    ids=["plain", "ribs", "reinforced"],
)
def test_unfactored_forces_on_an_envelope_have_its_factor_of_safety(lining):
    """Tension can use up the shear capacity before the bending envelope is reached, so it is left out."""
    ((part, envelope),) = lining.envelopes(1.4).items()
    thrust, moment = envelope.thrust_moment[:, envelope.thrust_moment[0] >= 0]
    assert lining.check(thrust, moment, np.zeros_like(thrust), 0.0)[part].fos == approx(1.4)
    thrust, shear = envelope.thrust_shear[:, [envelope.thrust_shear[1].argmax()]]
    assert lining.check(thrust, np.zeros(1), shear, 0.0)[part].fos == approx(1.4)
