"""The covariance of a margin: polynomial terms, and a Matérn term on axes that are learned."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tunrel.arrays import Floats
from tunrel.reliability.auto.inputs import Inputs

_TERMS = 5
_MOST_AXES = 12
_LOG_VARIANCES = (-20.0, 7.0)
_USUAL_LOG_RATE = math.log(0.25)
_USUAL_AXIS = 0.15
_AXIS_UNIT = 0.05
"""Of the axes as parameters, so that a step in any parameter changes the likelihood about as much."""
_ROOT3 = math.sqrt(3)


@dataclass(frozen=True, eq=False)
class Kernel:
    """`parameters` are the terms' log variances; a log rate, and each input's own factor; and the axes.

    A margin answers mostly to a few blends of its inputs. Finding those makes many inputs as cheap as a few.
    """

    parameters: Floats
    dimension: int

    @classmethod
    def first_guess(cls, inputs: Inputs, targets: Floats, known: Floats) -> "Kernel":
        """Its axes are the `known` rows, the slope, and the principal Hessian directions (Li 1992)."""
        points, (count, dimension) = inputs.scores, inputs.scores.shape
        centred = targets - targets.mean()
        slope = np.linalg.solve(points.T @ points + np.eye(dimension), points.T @ centred)
        directions = points / (np.linalg.norm(points, axis=1, keepdims=True) + 1e-9)
        rest = centred - points @ slope
        sizes, vectors = np.linalg.eigh(directions.T @ (directions * (rest - rest.mean())[:, None]) / count)
        axes = np.column_stack(
            [*known, slope / (np.linalg.norm(slope) + 1e-12), vectors[:, np.argsort(-abs(sizes))]]
        )
        lengths = _USUAL_AXIS / _AXIS_UNIT * np.where(np.arange(_rank(dimension)) < 4, 1, 0.4)
        rates = [_USUAL_LOG_RATE - math.log(dimension) / 2, *np.zeros(dimension)]
        variances = [-1.0, -3.0, -3.0, -3.0, -3.0, 0.0]
        return cls(
            np.concatenate([variances, rates, (lengths * axes[:, : len(lengths)]).ravel()]),
            dimension,
        )

    def nearly_linear(self) -> "Kernel":
        variances = [0.0, -6.0, -9.0, -9.0, -9.0, -7.0]
        return Kernel(np.concatenate([variances, self.parameters[_TERMS + 1 :]]), self.dimension)

    def with_axis(self, direction: Floats) -> "Kernel":
        """In place of the shortest."""
        axes = self._parts[2].copy()
        lengths = np.linalg.norm(axes, axis=0)
        axes[:, lengths.argmin()] = max(lengths.max(), _USUAL_AXIS) * direction
        return Kernel(
            np.concatenate([self.parameters[: -axes.size], axes.ravel() / _AXIS_UNIT]), self.dimension
        )

    @property
    def bounds(self) -> list[tuple[float, float]]:
        axes = self.dimension * _rank(self.dimension)
        return [
            *[_LOG_VARIANCES] * (_TERMS + 1),
            (-9.0, 1.0),
            *[(-5.0, 5.0)] * self.dimension,
            *[(-4 / _AXIS_UNIT, 4 / _AXIS_UNIT)] * axes,
        ]

    @cached_property
    def _parts(self) -> tuple[Floats, Floats, Floats]:
        variances, rates, axes = np.split(self.parameters, [_TERMS + 1, _TERMS + 2 + self.dimension])
        return np.exp(variances), np.exp(rates[0] + rates[1:]), _AXIS_UNIT * axes.reshape(self.dimension, -1)

    def between(self, first: Inputs, second: Inputs) -> Floats:
        variances = self._parts[0]
        covariance = self._distances(first, second)
        decay = np.exp(-covariance)
        covariance += 1
        covariance *= decay
        covariance *= variances[-1]
        linear = first.features[0] @ second.features[0].T
        linear *= linear
        linear *= variances[_TERMS - 1] / 16
        weighted = [variance * feature for variance, feature in zip(variances, first.features, strict=False)]
        covariance += linear
        covariance += np.hstack(weighted) @ np.hstack(second.features).T
        return covariance + 1

    def variance(self, inputs: Inputs) -> Floats:
        squares = [np.sum(feature**2, axis=1) for feature in inputs.features]
        return 1 + self._parts[0] @ [*squares, squares[0] ** 2 / 16, np.ones(len(inputs))]

    def among(self, inputs: Inputs) -> tuple[Floats, Floats, Floats]:
        """The covariance, its Matérn term, and the decay that `slopes` needs."""
        variances, distances = self._parts[0], self._distances(inputs, inputs)
        decay = variances[-1] * np.exp(-distances)
        matern = (1 + distances) * decay
        return 1 + np.tensordot(variances[:-1], inputs.terms, 1) + matern, matern, decay

    def slopes(self, inputs: Inputs, matern: Floats, decay: Floats, pull: Floats) -> Floats:
        """Of a function whose derivative by the covariance is `pull`, by the parameters."""
        variances, rates, axes = self._parts
        by_variances = [*(variances[:-1] * np.tensordot(inputs.terms, pull, 2)), np.vdot(matern, pull)]
        links, points = pull * decay, inputs.scores
        moved = -6 * (links.sum(axis=1)[:, None] * points - links @ points)
        by_axes = points.T @ (moved @ axes)
        by_rates = rates**2 * np.sum(points * moved, axis=0)
        return np.concatenate([by_variances, [by_rates.sum()], by_rates, _AXIS_UNIT * by_axes.ravel()])

    def penalty(self) -> tuple[float, Floats]:
        """Minus the log prior, and its slopes. It keeps the rates alike and the axes short."""
        variances, rates, axes = self._parts
        spread = self.parameters[_TERMS + 2 :][: self.dimension]
        weight = 2.0 + self.dimension
        loud = np.log(variances).clip(1) - 1
        value = (spread @ spread / 2 + weight * np.sum(axes**2) + loud @ loud / 2) / 2 + np.sum(rates**2)
        return value, np.concatenate(
            [loud / 2, [2 * np.sum(rates**2)], spread / 2 + 2 * rates**2, _AXIS_UNIT * weight * axes.ravel()]
        )

    def _distances(self, first: Inputs, second: Inputs) -> Floats:
        _, rates, axes = self._parts
        one, other = (_ROOT3 * np.hstack([at.scores * rates, at.scores @ axes]) for at in (first, second))
        squares = one @ (-2 * other.T)
        squares += np.sum(one**2, axis=1)[:, None]
        squares += np.sum(other**2, axis=1)
        return np.sqrt(np.maximum(squares, 0, out=squares), out=squares)


def _rank(dimension: int) -> int:
    return dimension if dimension <= _MOST_AXES else _MOST_AXES // 2
