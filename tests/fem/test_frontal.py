import numpy as np
import pytest
from scipy import sparse

from tunrel.fem.algebra.blocks import Blocks
from tunrel.fem.algebra.frontal import FrontalLU
from tunrel.fem.algebra.linear import SuperLU
from tunrel.fem.algebra.pattern import Pattern

SIDE = 14


@pytest.fixture(scope="module")
def system():
    """An unsymmetric matrix on a grid of quadrilaterals, with two unknowns at each node."""
    corner = (SIDE * np.arange(SIDE - 1)[:, None] + np.arange(SIDE - 1)).reshape(-1, 1)
    nodes = corner + np.array([0, 1, SIDE, SIDE + 1])
    pattern = Pattern.of(2 * SIDE**2, [np.hstack([2 * nodes, 2 * nodes + 1])])
    generator = np.random.default_rng(0)
    values = generator.normal(size=len(pattern.columns)) + 25 * (pattern.rows == pattern.columns)
    return pattern, values, generator.normal(size=pattern.size)


def solved(pattern, tied_to, load, *matrices):
    solver = FrontalLU(pattern, tied_to, np.arange(pattern.size) // 2)
    for values in matrices:
        solver.factorise(values)
    return solver.scatter(solver.solve(solver.gather(load)))


def test_fixed_and_tied_unknowns_match_a_dense_solve(system):
    pattern, values, load = system
    tied_to = np.arange(pattern.size)
    tied_to[:9], tied_to[-20:] = -1, np.arange(40, 60)
    spread = (tied_to[:, None] == np.unique(tied_to[tied_to >= 0])).astype(float)
    matrix = sparse.csr_array((values, (pattern.rows, pattern.columns))).toarray()
    expected = spread @ np.linalg.solve(spread.T @ matrix @ spread, spread.T @ load)
    found = solved(pattern, tied_to, load, values)
    assert found == pytest.approx(expected, abs=1e-6)
    # The factors are in single precision, and an iteration on the true residual makes up for that.
    found += solved(pattern, tied_to, load - matrix @ found, values)
    assert found == pytest.approx(expected, abs=1e-12)


def test_skipping_unchanged_fronts_gives_the_same_bits(system):
    pattern, values, load = system
    tied_to, changed = np.arange(pattern.size), values.copy()
    changed[:200] *= 1.1
    assert np.array_equal(
        solved(pattern, tied_to, load, values, changed), solved(pattern, tied_to, load, changed)
    )


def test_a_singular_matrix_leaves_no_trace(system):
    pattern, values, load = system
    tied_to = np.arange(pattern.size)
    assert np.isnan(solved(pattern, tied_to, load, 0 * values)).all()
    assert np.array_equal(
        solved(pattern, tied_to, load, 0 * values, values), solved(pattern, tied_to, load, values)
    )


@pytest.mark.parametrize("kind", [FrontalLU, SuperLU])
def test_a_fold_is_a_negative_determinant(system, kind):
    pattern, values, _ = system
    solver, generator = (
        kind(pattern, np.arange(pattern.size), np.arange(pattern.size) // 2),
        np.random.default_rng(1),
    )
    for count in range(6):
        weak = np.isin(pattern.rows, generator.choice(pattern.size, count, replace=False))
        changed = np.where(weak, -0.01 * values, values)
        solver.factorise(changed)
        matrix = sparse.csr_array((changed, (pattern.rows, pattern.columns))).toarray()
        assert solver.is_folded() == (np.linalg.slogdet(matrix).sign < 0) == count % 2


@pytest.mark.parametrize("size", [40, 41])
@pytest.mark.parametrize("is_symmetric", [True, False])
def test_the_packed_product_is_the_plain_one(size, is_symmetric):
    generator = np.random.default_rng(size)
    pattern = Pattern.of(size, [generator.integers(size, size=(30, 4))])
    matrix = generator.normal(size=(size, size)) * (generator.random((size, size)) < 0.5)
    values = (matrix + is_symmetric * matrix.T)[pattern.rows, pattern.columns]
    product, u = Blocks(pattern).product(values), generator.normal(size=size)
    assert product(u) == pytest.approx(pattern.multiply(values, u), abs=1e-12)
    assert (product.func == pattern.multiply) != is_symmetric
