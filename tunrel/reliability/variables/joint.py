"""The inputs together: marginals and a normal copula, and the map to them from standard normal space."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Any, TypeAlias

import numpy as np

from tunrel.arrays import Floats
from tunrel.errors import InputError
from tunrel.reliability.checks import finite
from tunrel.reliability.variables.marginal import Variable, as_variable
from tunrel.reliability.variables.nataf import pearson_curve

MOST_VARIABLES = 2000
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Correlation:
    """The correlation of two variables: `pearson` of their values, or `spearman` of their ranks."""

    first: str
    second: str
    _: KW_ONLY
    pearson: float | None = None
    spearman: float | None = None

    def __post_init__(self) -> None:
        if (self.pearson is None) == (self.spearman is None):
            raise InputError(f"{self}: give one of pearson and spearman.")
        if self.first == self.second:
            raise InputError(f"{self}: name two different variables.")
        if abs(finite(str(self), self.spearman if self.pearson is None else self.pearson)) > 1:
            raise InputError(f"{self} must lie between -1 and 1.")

    def __str__(self) -> str:
        return f"The correlation between {self.first} and {self.second}"


Correlations: TypeAlias = Iterable[Correlation] | Mapping[tuple[str, str], float]


class Joint:
    """Named variables and their correlations. Points are rows, with columns in the order of `names`."""

    def __init__(self, variables: Mapping[str, Any], correlations: Correlations | None = ()) -> None:
        self.variables: Mapping[str, Variable] = _adopt(variables)
        self.names = tuple(self.variables)
        self.dimension = len(self.names)
        self.correlations = _listed(correlations or ())
        self.score_correlation = self._score_correlation()
        self._factor = _lower_factor(self.score_correlation, self.names) if self.correlations else None

    @property
    def means(self) -> Floats:
        return np.array([variable.mean for variable in self.variables.values()])

    @property
    def stds(self) -> Floats:
        return np.array([variable.std for variable in self.variables.values()])

    def pearson_matrix(self) -> Floats:
        matrix = np.eye(self.dimension)
        for pair in self.correlations:
            i, j = self.names.index(pair.first), self.names.index(pair.second)
            curve = pearson_curve(self.variables[pair.first], self.variables[pair.second])
            value = curve(self.score_correlation[i, j]) if pair.pearson is None else pair.pearson
            matrix[i, j] = matrix[j, i] = value
        return matrix

    def scores(self, standard: Floats) -> Floats:
        """Correlated normal scores from independent ones."""
        if self._factor is None:
            return standard
        # Not a matrix product, whose rounding depends on the batch's size: stored runs are keyed by bits.
        scores = np.zeros_like(standard)
        for row, column in zip(*np.nonzero(self._factor), strict=True):
            scores[:, row] += self._factor[row, column] * standard[:, column]
        return scores

    def from_scores(self, scores: Floats) -> Floats:
        columns = zip(self.variables.values(), np.ascontiguousarray(scores.T), strict=True)
        return np.column_stack([variable.from_normal(column) for variable, column in columns])

    def from_standard(self, standard: Floats) -> Floats:
        return self.from_scores(self.scores(standard))

    def score_direction(self, direction: Floats) -> Floats:
        """A unit gradient in standard space, as one along the variables' own scores (Der Kiureghian's γ)."""
        if self._factor is not None:
            direction = np.asarray(np.linalg.lstsq(self._factor.T, direction, rcond=None)[0], dtype=float)
        return direction / np.linalg.norm(direction)

    def sample(self, count: int, seed: int) -> Floats:
        """The points that Monte Carlo sampling uses with this seed."""
        return np.vstack([self.from_standard(batch) for batch in normal_batches(self.dimension, count, seed)])

    def named(self, points: Floats) -> list[dict[str, float]]:
        return [dict(zip(self.names, row, strict=True)) for row in points.tolist()]

    def _score_correlation(self) -> Floats:
        matrix, seen = np.eye(self.dimension), set()
        for pair in self.correlations:
            for name in (pair.first, pair.second):
                if name not in self.variables:
                    raise InputError(f"{pair}: {name} is not among the variables ({', '.join(self.names)}).")
            i, j = sorted((self.names.index(pair.first), self.names.index(pair.second)))
            if (i, j) in seen:
                raise InputError(f"{pair} is given twice. Keep one.")
            seen.add((i, j))
            value = _of_scores(pair, self.variables[pair.first], self.variables[pair.second])
            matrix[i, j] = matrix[j, i] = value
        return matrix


def batch_size(dimension: int) -> int:
    """Enough points to keep many workers busy, and few enough to keep memory flat."""
    return max(256, min(4096, 2**18 // dimension))


def normal_batches(dimension: int, count: int, seed: int) -> Iterator[Floats]:
    """Standard normal points. A longer sample of the same seed starts with the shorter one."""
    generator, size = np.random.default_rng(seed), batch_size(dimension)
    for start in range(0, count, size):
        yield generator.standard_normal((min(size, count - start), dimension))


def _adopt(variables: Mapping[str, Any]) -> dict[str, Variable]:
    if not isinstance(variables, Mapping) or not variables:
        raise InputError('Give at least one random variable by name, as in {"r": tunrel.Normal(5, 1)}.')
    if len(variables) > MOST_VARIABLES:
        raise InputError(f"There are {len(variables):,} variables; the limit is {MOST_VARIABLES:,}.")
    adopted = {}
    for name, variable in variables.items():
        if not isinstance(name, str):
            raise InputError(f"A variable's name must be text, not {name!r}.")
        try:
            adopted[name] = as_variable(variable)
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
    return adopted


def _listed(correlations: Correlations) -> tuple[Correlation, ...]:
    listed: list[Any]
    if isinstance(correlations, Mapping):
        listed = [
            Correlation(*pair, pearson=value) if isinstance(pair, tuple) and len(pair) == 2 else pair
            for pair, value in correlations.items()
        ]
    else:
        listed = list(correlations) if isinstance(correlations, Iterable) else [correlations]
    if not all(isinstance(pair, Correlation) for pair in listed):
        raise InputError('Give correlations as [Correlation("a", "b", pearson=0.5)] or {("a", "b"): 0.5}.')
    return tuple(listed)


def _of_scores(pair: Correlation, first: Variable, second: Variable) -> float:
    if pair.pearson is None:
        rank = pair.spearman or 0.0
        return rank if abs(rank) == 1 else 2 * math.sin(math.pi * rank / 6)
    if pair.pearson == 0 or all(
        v.kind == "normal" and v.support == (-math.inf, math.inf) for v in (first, second)
    ):
        return pair.pearson
    if not math.isfinite(first.std + second.std):
        raise InputError(f"{pair}: pearson needs variables with a finite variance. Give spearman.")
    curve, target = pearson_curve(first, second), pair.pearson
    least, most = curve(-1), curve(1)
    if not least - _ROUNDING <= target <= most + _ROUNDING:
        raise InputError(
            f"{pair}: these two distributions can only have a Pearson correlation from {least:.3f} to "
            f"{most:.3f}, not {target:g}. Give a value in that range, or give spearman."
        )
    if not least + _ROUNDING < target < most - _ROUNDING:
        return math.copysign(1, target)
    from scipy.optimize import brentq

    return float(brentq(lambda r: curve(r) - target, -1, 1))


def _lower_factor(matrix: Floats, names: tuple[str, ...]) -> Floats:
    """Cholesky's factor, with a zero column for a variable that the earlier ones fix (correlation ±1)."""
    factor = np.zeros_like(matrix)
    for j in range(len(matrix)):
        rest = matrix[j:, j] - factor[j:, :j] @ factor[j, :j]
        if rest[0] > _ROUNDING:
            factor[j:, j] = rest / math.sqrt(rest[0])
        elif np.abs(rest).max() > 1e-6:
            mode = np.linalg.eigh(matrix)[1][:, 0]
            involved = ", ".join(name for name, share in zip(names, mode, strict=True) if abs(share) > 1e-6)
            raise InputError(
                f"The correlations among {involved} contradict each other: their matrix is not positive "
                "definite. Weaken them, or add the missing pairs, which count as 0."
            )
    return factor
