"""Seeded reliability problems of the kinds that defeat one method or another. All are synthetic.

Each kind is a margin of a few independent standard normal variables, and of a level. Its pf at any level is
known in closed form or by quadrature. A seed sets pf, turns the axes, and adds variables that do not matter.
"""

import math
import zlib
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import openturns as ot
from scipy.integrate import quad
from scipy.optimize import brentq
from scipy.stats import chi2, gamma, ncx2, norm

from tunrel import Correlation, Discrete, LogNormal, Normal, Problem, estimate

COLLAPSE = -np.inf
Q = norm.sf


def expected(function, weight=norm.pdf, low=-9, high=9):
    points = np.linspace(low, high, 13)[1:-1]
    return quad(lambda z: function(z) * weight(z), low, high, epsabs=1e-16, epsrel=1e-6, points=points)[0]


def either(*chances):
    return -math.expm1(sum(math.log1p(-min(chance, 1 - 1e-15)) for chance in chances))


def ripple(z):
    """Of unit deviation, and as good as random: the least change of a point changes it wholly."""
    return math.sqrt(2) * np.sin(1e5 * z @ np.sqrt(np.arange(2, 2 + z.shape[1])))


@dataclass(frozen=True)
class Kind:
    margin: Callable
    """Of the columns of standard normal points, and the level."""
    pf: Callable
    """Of the level, and the number of variables."""
    sizes: tuple[int, ...] = (2, 3, 4, 6, 10)
    powers: tuple[float, float] = (1.3, 7)
    """pf lies between 10 to the minus each."""
    levels: tuple[float, float] = (0.01, 40)
    turned: bool = True


def four_branches(z, b):
    return np.minimum(b + 0.2 * z[1] ** 2 - abs(z[0]), 1.4 * (b + 0.4 - abs(z[1])))


def island(z, b):
    return np.minimum(b - z[0], 2 * (np.hypot(z[0] + b + 0.7, z[1]) - 1))


def flat_until(margin, height):
    return np.minimum(margin, height)


MANY = (20, 40, 100)
KINDS = {
    "plane": Kind(lambda z, b: b - z[0], lambda b, n: Q(b), (1, 2, 5, 10)),
    "likely": Kind(
        lambda z, b: b - z[0] + 0.1 * z[1] ** 2,
        lambda b, n: expected(lambda y: Q(b + 0.1 * y * y)),
        powers=(0.3, 1.3),
        levels=(-3, 3),
    ),
    "convex": Kind(
        lambda z, b: b - z[0] + 0.4 * z[1] ** 2, lambda b, n: expected(lambda y: Q(b + 0.4 * y * y))
    ),
    "concave": Kind(
        lambda z, b: b - z[0] - 0.3 * (z[1] - 0.1) ** 2,
        lambda b, n: expected(lambda y: Q(b - 0.3 * (y - 0.1) ** 2)),
    ),
    "exponential": Kind(lambda z, b: np.exp(0.9 * (b - z[0])) - 1, lambda b, n: Q(b)),
    "wavy": Kind(
        lambda z, b: b - z[0] + 0.7 * np.sin(3 * z[1]),
        lambda b, n: expected(lambda y: Q(b + 0.7 * math.sin(3 * y))),
        (2, 3, 5),
    ),
    "hyperbola": Kind(
        lambda z, b: b - abs(z[0] * z[1]), lambda b, n: 4 * expected(lambda y: Q(b / y), low=1e-9), (2, 3, 4)
    ),
    "sphere": Kind(
        lambda z, b: b * b - np.sum(z**2, axis=0), lambda b, n: chi2.sf(b * b, n), (2, 3, 6, 12, 30)
    ),
    "two sides": Kind(
        lambda z, b: np.minimum(b - z[0], 3 * (b + 0.1 + z[0])), lambda b, n: Q(b) + Q(b + 0.1), (1, 2, 5, 10)
    ),
    "four branches": Kind(
        four_branches,
        lambda b, n: 2 * Q(b + 0.4) + 4 * expected(lambda y: Q(b + 0.2 * y * y), low=0, high=b + 0.4),
        (2, 2, 4),
    ),
    "series": Kind(
        lambda z, b: np.min([b - z[0], 0.3 * (b + 0.1 - z[1]), 4 * (b - z[2])], axis=0),
        lambda b, n: either(Q(b), Q(b + 0.1), Q(b)),
        (3, 4, 6),
    ),
    "weakest link": Kind(
        lambda z, b: b - z.max(axis=0), lambda b, n: either(*[Q(b)] * n), (5, 8, 12), (1.3, 5), turned=False
    ),
    "long series": Kind(lambda z, b: b - z.max(axis=0), lambda b, n: either(*[Q(b)] * n), (5, 8), (1.3, 5)),
    "steep second mode": Kind(
        lambda z, b: np.minimum(b + 0.2 - z[0], 30 * (b - z[1])), lambda b, n: either(Q(b + 0.2), Q(b))
    ),
    "parallel": Kind(lambda z, b: np.maximum(b - z[0], 2 * (b - z[1])), lambda b, n: Q(b) ** 2),
    "island": Kind(island, lambda b, n: Q(b) + ncx2.cdf(1, 2, (b + 0.7) ** 2), (2, 2, 3), (1.3, 5)),
    "false valley": Kind(
        lambda z, b: np.minimum(0.3 + 0.1 * (z[0] - 2) ** 2, 5 * (b - z[1])), lambda b, n: Q(b), (2, 3, 5)
    ),
    "band": Kind(lambda z, b: (z[0] - b - 0.3) ** 2 - 0.09, lambda b, n: Q(b) - Q(b + 0.6), (1, 2, 4)),
    "failing mean": Kind(
        lambda z, b: np.sum(z**2, axis=0) - 1 / b,
        lambda b, n: chi2.cdf(1 / b, n),
        (2, 3, 6),
        (0.3, 2.5),
        (0.01, 1000),
    ),
    "mostly fails": Kind(lambda z, b: b - z[0], lambda b, n: Q(b), (1, 3, 6), (0.001, 0.3), (-5, 1)),
    "plateau": Kind(lambda z, b: flat_until(b - z[0], 0.5), lambda b, n: Q(b), (1, 2, 5, 10)),
    "two plateaus": Kind(
        lambda z, b: np.clip(np.minimum(b - z[0], b - z[1]), -0.2, 1), lambda b, n: either(Q(b), Q(b))
    ),
    "steps": Kind(lambda z, b: np.ceil(2 * (b - z[0])) - 0.5, lambda b, n: Q(b), (1, 2, 5)),
    "pass or fail": Kind(lambda z, b: np.where(z[0] > b, -1.0, 1.0), lambda b, n: Q(b), (1, 2, 4, 6)),
    "jump": Kind(
        lambda z, b: 1.5 + np.tanh(0.3 * z[1]) - 4 * (z[0] > b), lambda b, n: Q(b), (2, 3, 5), (1.3, 5)
    ),
    "collapse behind the limit": Kind(
        lambda z, b: np.where(z[0] > b + 0.3, COLLAPSE, b - z[0]), lambda b, n: Q(b)
    ),
    "collapse before the limit": Kind(
        lambda z, b: np.where(z[0] > b, COLLAPSE, b + 1 - z[0]), lambda b, n: Q(b), (1, 2, 4, 6)
    ),
    "collapse elsewhere": Kind(
        lambda z, b: np.where(z[1] > b, COLLAPSE, b - z[0]), lambda b, n: either(Q(b), Q(b)), (2, 3, 6)
    ),
    # A factor of safety with noise of 0.5%. The noise moves pf by under 1%, which is left out.
    "noisy": Kind(
        lambda z, b: np.exp(0.2 * (b - z[0])) * (1 + 0.005 * ripple(z.T)) - 1,
        lambda b, n: Q(b),
        (1, 3, 6, 10),
    ),
    "noisy and curved": Kind(
        lambda z, b: np.exp(0.2 * (b - z[0] - 0.08 * z[1] ** 2)) * (1 + 0.005 * ripple(z.T)) - 1,
        lambda b, n: expected(lambda y: Q(b - 0.08 * y * y)),
    ),
    "jump elsewhere": Kind(
        lambda z, b: np.where(z[1] > b, -1 - 0.1 * z[0] ** 2, b - z[0]),
        lambda b, n: either(Q(b), Q(b)),
        (2, 3, 5),
    ),
    "many, steep second mode": Kind(
        lambda z, b: np.minimum(b + 0.2 - z[0], 10 * (b - z[1])), lambda b, n: either(Q(b + 0.2), Q(b)), MANY
    ),
    "many, plane": Kind(lambda z, b: b - z[0], lambda b, n: Q(b), MANY),
    "many, curved": Kind(
        lambda z, b: b - z[0] + 0.25 * z[1] ** 2, lambda b, n: expected(lambda y: Q(b + 0.25 * y * y)), MANY
    ),
    "many, all curved": Kind(
        lambda z, b: b - z[0] + 0.05 * np.sum(z[1:] ** 2, axis=0),
        lambda b, n: expected(lambda s: Q(b + 0.05 * s), chi2(n - 1).pdf, 0, 3 * n + 20),
        MANY,
        levels=(-10, 10),
    ),
    "many, two sides": Kind(lambda z, b: b - abs(z[0]), lambda b, n: 2 * Q(b), MANY),
    "many, series": Kind(lambda z, b: b - np.maximum(z[0], z[1]), lambda b, n: either(Q(b), Q(b)), MANY),
    "many, few matter": Kind(
        lambda z, b: b - z[0] * z[1],
        lambda b, n: 2 * expected(lambda y: Q(b / y), low=1e-9),
        MANY,
        turned=False,
    ),
    "many, plateau": Kind(lambda z, b: flat_until(b - z[0], 1.5), lambda b, n: Q(b), (20, 40)),
    "many, jump elsewhere": Kind(
        lambda z, b: np.where(z[1] > b, -1 - 0.1 * z[0] ** 2, b - z[0]),
        lambda b, n: either(Q(b), Q(b)),
        (8, 15),
    ),
    "many, collapse elsewhere": Kind(
        lambda z, b: np.where(z[1] > b, COLLAPSE, b - z[0]), lambda b, n: either(Q(b), Q(b)), (12, 20)
    ),
}


@dataclass(frozen=True)
class Case:
    problem: Problem
    pf: float


def _of_columns(margin, variables, *correlations):
    return Problem(lambda **x: margin(np.array(list(x.values()))), variables, correlations, vectorised=True)


def _of_kind(kind, generator):
    size, pf = int(generator.choice(kind.sizes)), 10 ** -generator.uniform(*kind.powers)
    level = brentq(lambda b: kind.pf(b, size) - pf, *kind.levels, xtol=1e-9)
    axes = np.linalg.qr(generator.standard_normal((size, size)))[0] if kind.turned else np.eye(size)
    variables = {f"x{i}": Normal(0, 1) for i in range(size)}
    return Case(_of_columns(lambda x: kind.margin(axes @ x, level), variables), pf)


def _sum_of_exponentials(generator):
    size, pf = int(generator.choice([2, 5, 20, 50])), 10 ** -generator.uniform(2, 6)
    variables = {f"x{i}": ot.Exponential() for i in range(size)}
    return Case(_of_columns(lambda x: x.sum(axis=0) - gamma.ppf(pf, size), variables), pf)


def _correlated_lognormals(generator):
    """A product of lognormal variables is lognormal."""
    size, pf = int(generator.choice([2, 4, 8])), 10 ** -generator.uniform(2, 7)
    variables = {f"x{i}": LogNormal(1, cov=0.3) for i in range(size)}
    variance = math.log(1.09)
    spread = math.sqrt(size * variance + 2 * math.log(1 + 0.5 * 0.09))
    limit = math.exp(norm.isf(pf) * spread - size * variance / 2)
    pair = Correlation("x0", "x1", pearson=0.5)
    return Case(_of_columns(lambda x: limit - x.prod(axis=0), variables, pair), pf)


def _rock_classes(generator):
    shifts, shares, level = [0, 1, 2.5], np.array([0.7, 0.28, 0.02]), generator.uniform(3, 7)
    variables = {"load": Normal(0, 1), "rock": Discrete(shifts, shares.tolist()), "other": Normal(0, 1)}
    return Case(_of_columns(lambda x: level - x[0] - x[1], variables), shares @ Q(level - np.array(shifts)))


_OTHERS = {
    "sum of exponentials": _sum_of_exponentials,
    "correlated lognormals": _correlated_lognormals,
    "rock classes": _rock_classes,
}
NAMES = (*KINDS, *_OTHERS)


def hard_problem(name, seed):
    generator = np.random.default_rng([seed, zlib.crc32(name.encode())])
    return _of_kind(KINDS[name], generator) if name in KINDS else _OTHERS[name](generator)


def tried(name, seed):
    """The true pf of a problem, and what `estimate` makes of it with its default options."""
    case = hard_problem(name, seed)
    return case.pf, estimate(case.problem, seed=seed)


@dataclass(frozen=True)
class Score:
    count: int
    right: int
    """Within 30%."""
    checked: int
    misled: int
    """Checked, and not right."""
    covered: int
    worst: float
    runs: int
    """The median."""

    @classmethod
    def of(cls, trials):
        errors = np.array([abs((result.pf or 0) / pf - 1) for pf, result in trials])
        checked = np.array([result.checked for _, result in trials])
        intervals = [(pf, *(result.pf_interval or (0, 0))) for pf, result in trials]
        return cls(
            len(trials),
            int(np.sum(errors <= 0.3)),
            int(checked.sum()),
            int(np.sum(checked & (errors > 0.3))),
            sum(low <= pf <= high for pf, low, high in intervals),
            errors.max(),
            round(np.median([result.model_runs for _, result in trials])),
        )
