import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from tunrel.fem.laws.hoek_brown import HoekBrown
from tunrel.fem.laws.materials import material_rows
from tunrel.fem.laws.mohr_coulomb import MohrCoulomb

quick = settings(max_examples=300, deadline=None, derandomize=True)
strengths = st.one_of(
    st.builds(MohrCoulomb, st.floats(0.05, 5), st.floats(0, 55), st.none() | st.floats(0, 2)),
    st.builds(HoekBrown, st.floats(5, 150), st.floats(0.2, 20), st.floats(1e-6, 0.5), st.floats(0.5, 0.65)),
)
materials = st.tuples(strengths, st.floats(0.1, 0.45), st.floats(0, 25))
seeds = st.integers(0, 2**32 - 1)
POINTS = 40


def increments(seed):
    """Stresses and strains from tension to deep compression, so that every branch of the return is met."""
    generator = np.random.default_rng(seed)
    size = 10 ** generator.uniform(-1, 1.5, (POINTS, 1))
    stress = size * (generator.normal(size=(POINTS, 4)) - [0.7, 0.7, 0.7, 0])
    return stress, size * generator.normal(size=(POINTS, 4)) / 1000


def update(material, stress, strain):
    strength, poisson, dilation = material
    after, tangent = np.empty_like(stress), np.empty((len(stress), 4, 4))
    rows = material_rows(len(stress), 1000.0, poisson, strength, dilation)
    strength.update(rows, np.ascontiguousarray(stress), strain, np.arange(len(stress)), after, tangent)
    return after, tangent


def principal(stress):
    """Greatest and least compression."""
    xx, yy, zz, xy = -stress.T
    radius = np.hypot((xx - yy) / 2, xy)
    return np.maximum((xx + yy) / 2 + radius, zz), np.minimum((xx + yy) / 2 - radius, zz)


def turned(xx, yy, xy, angle):
    mean, half, cos, sin = (xx + yy) / 2, (xx - yy) / 2, np.cos(2 * angle), np.sin(2 * angle)
    return mean + half * cos - xy * sin, mean - half * cos + xy * sin, half * sin + xy * cos


def turned_stress(stress, angle):
    xx, yy, xy = turned(*stress[:, [0, 1, 3]].T, angle)
    return np.column_stack([xx, yy, stress[:, 2], xy])


@quick
@given(materials, seeds)
def test_the_returned_stress_is_admissible(material, seed):
    strength = material[0]
    major, minor = principal(update(material, *increments(seed))[0])
    if isinstance(strength, HoekBrown):
        needed = ((major - minor) / strength.ucs) ** (1 / strength.a)
        assert (needed <= strength.mb * minor / strength.ucs + strength.s + 1e-8).all()
    else:
        angle = np.radians(strength.friction)
        bearable = 2 * strength.cohesion * np.cos(angle) + (major + minor) * np.sin(angle)
        assert (major - minor <= bearable + 1e-8).all()
        assert strength.tension is None or (minor >= -strength.tension - 1e-9).all()


@quick
@given(materials, seeds, st.floats(0, np.pi))
def test_turning_the_axes_turns_the_answer(material, seed, angle):
    stress, strain = increments(seed)
    xx, yy, xy = turned(strain[:, 0], strain[:, 1], strain[:, 3] / 2, angle)
    after = update(material, turned_stress(stress, angle), np.column_stack([xx, yy, strain[:, 2], 2 * xy]))[0]
    assert after == pytest.approx(turned_stress(update(material, stress, strain)[0], angle), abs=1e-7)


@quick
@given(materials, seeds)
def test_the_tangent_matches_finite_differences(material, seed):
    stress, strain = increments(seed)
    after, tangent = update(material, stress, strain)
    for component, step in enumerate(1e-8 * np.eye(4)):
        ahead = (update(material, stress, strain + step)[0] - after) / 1e-8
        behind = (after - update(material, stress, strain - step)[0]) / 1e-8
        smooth = np.abs(ahead - behind).max(axis=1) < 0.5
        assume(smooth.sum() > POINTS // 2)
        assert tangent[smooth, :, component] == pytest.approx((ahead + behind)[smooth] / 2, abs=0.5)


@quick
@given(materials, seeds)
def test_a_returned_stress_stays_where_it_is(material, seed):
    after = update(material, *increments(seed))[0]
    assert update(material, after, np.zeros((POINTS, 4)))[0] == pytest.approx(after, abs=1e-5)


def test_mobilisation_is_the_inverse_of_the_strength_factor():
    rows = material_rows(2, 1000.0, 0.3, MohrCoulomb(2.0, 0.0), 0.0)
    stress = -np.array([[10.0, 8.0, 9.0, 0.0], [10.0, 6.0, 9.0, 0.0]])
    assert MohrCoulomb.mobilisation(rows, stress, np.arange(2)) == pytest.approx([0.5, 1.0])
