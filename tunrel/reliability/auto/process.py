"""A Gaussian process through margins, some of which are known only to lie beyond a bound.

OpenTURNS' takes no bounds as data, and has no gradient by which to learn hundreds of parameters.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.linalg import lapack, solve_triangular
from scipy.optimize import minimize
from scipy.special import log_ndtr

from tunrel.arrays import Bools, Floats
from tunrel.reliability.auto.inputs import Inputs
from tunrel.reliability.auto.kernel import Kernel

_OWN_START = np.array([-6.0, -6.0, 0.0, 1.0])
_SIGNS_START = np.array([-14.0, -14.0, 0.0, 1.0])
_OWN_BOUNDS = [(-20.0, 0.0), (-20.0, -4.0), (-3.0, 3.0), (-2.5, 4.0)]
"""Of the log variance of noise, the same as a share of the margin, and the warp's centre and log width."""
_OWN = len(_OWN_START)
_SWEEPS = 10


@dataclass(frozen=True, eq=False)
class Observations:
    inputs: Inputs
    margins: Floats
    """Of the order of 1."""
    sides: Floats
    """0 where the margin is exact; 1 where it is at least that, and −1 where it is at most that."""


class Process:
    """Predicts a warped margin, which has the margin's sign. The warp draws long tails in."""

    targets: Floats
    slack: Floats

    def __init__(self, seen: Observations, parameters: Floats, like: "Process | None" = None) -> None:
        self.parameters, self._inputs = parameters, seen.inputs
        self._kernel = Kernel(parameters[_OWN:], seen.inputs.scores.shape[1])
        self._noise = math.exp(parameters[0])
        targets = _warp(seen.margins, parameters)[0]
        covariance = self._kernel.among(seen.inputs)[0] + np.diag(sum(_noises(seen, parameters)))
        guess = (like.targets, like.slack) if like else (targets + 0.5 * seen.sides, np.abs(seen.sides))
        self.targets, self.slack = _bounds_as_values(covariance, targets, seen.sides, guess)
        self._factor, inverse = _inverted(covariance + np.diag(self.slack))
        self._weights = inverse @ self.targets
        mean, variance = _left_out(inverse, self.targets, self.slack)
        self.left_out = mean / np.sqrt(variance)
        """At each run, the sureness that the other runs alone would give."""

    def mean(self, inputs: Inputs) -> Floats:
        return self._kernel.between(inputs, self._inputs) @ self._weights

    def sureness(self, inputs: Inputs) -> Floats:
        """The mean over its standard deviation."""
        mean, deviation = self._predict(inputs)
        return mean / deviation

    def could_give(self, inputs: Inputs, margins: Floats) -> Bools:
        """Whether each of these margins agrees with the process, closely enough to be one of its own."""
        mean, deviation = self._predict(inputs)
        return np.abs(_warp(margins, self.parameters)[0] - mean) < 4 * deviation + np.abs(mean) / 4

    def _predict(self, inputs: Inputs) -> tuple[Floats, Floats]:
        covariance = self._kernel.between(inputs, self._inputs)
        known = solve_triangular(self._factor, covariance.T, lower=True, check_finite=False)
        variance = (self._kernel.variance(inputs) - np.einsum("ij,ij->j", known, known)).clip(0)
        return covariance @ self._weights, np.sqrt(variance + self._noise)


def fit_process(seen: Observations, last: Process | None, known: Floats, *, afresh: bool) -> Process:
    """The likeliest process, from the last one's parameters and, `afresh`, from first guesses too.

    `known` has a row for each direction in which the margin is known to fall somewhere.
    """
    starts = [] if last is None else [last.parameters]
    if afresh and last is not None and len(known):
        turned = Kernel(last.parameters[_OWN:], known.shape[1]).with_axis(known[0])
        starts.append(np.concatenate([last.parameters[:_OWN], turned.parameters]))
    if afresh or last is None:
        guess = Kernel.first_guess(seen.inputs, np.arcsinh(seen.margins) + seen.sides, known)
        starts.append(np.concatenate([_SIGNS_START if seen.sides.all() else _OWN_START, guess.parameters]))
        if seen.sides.any():  # Bounds say too little to lead the search from a rough margin to a smooth one.
            starts.append(np.concatenate([_SIGNS_START, guess.nearly_linear().parameters]))
    if not seen.sides.any():
        found = [_likeliest(seen, start, None, 60 if len(seen.margins) < 400 else 30) for start in starts]
        return Process(seen, min(found, key=lambda pair: pair[0])[1])
    processes = []
    for start in starts:
        process = Process(seen, start)
        for _ in range(2):
            process = Process(seen, _likeliest(seen, process.parameters, process, 15)[1], process)
        processes.append(process)
    return min(processes, key=lambda one: _sign_loss(one, np.sign(seen.margins + 1e-9 * seen.sides)))


def _sign_loss(process: Process, signs: Floats) -> float:
    """How badly the runs foretell each other's sign."""
    return float(-np.logaddexp(log_ndtr(process.left_out * signs), -5).sum())


def _likeliest(
    seen: Observations, start: Floats, bounded: Process | None, steps: int
) -> tuple[float, Floats]:
    """With bounds among the runs, the warp is held, and so are the values that `bounded` gave them."""
    dimension, count = seen.inputs.scores.shape[1], len(seen.margins)

    def misfit(parameters: Floats) -> tuple[float, Floats]:
        kernel, noises = Kernel(parameters[_OWN:], dimension), _noises(seen, parameters)
        covariance, matern, decay = kernel.among(seen.inputs)
        covariance.flat[:: count + 1] += sum(noises) + (bounded.slack if bounded else 0)
        factor, inverse = _inverted(covariance)
        targets, stretch, by_warp, stretch_by_warp = _warp(seen.margins, parameters)
        targets = bounded.targets if bounded else targets
        weights = inverse @ targets
        pull = (inverse - np.outer(weights, weights)) / 2
        penalty, by_penalty = kernel.penalty()
        value = (
            targets @ weights / 2 + np.log(factor.diagonal()).sum() + penalty - (0 if bounded else stretch)
        )
        of_warp = np.zeros(2) if bounded else by_warp @ weights - stretch_by_warp
        of_kernel = kernel.slopes(seen.inputs, matern, decay, pull) + by_penalty
        slopes = np.concatenate([[noise @ pull.diagonal() for noise in noises], of_warp, of_kernel])
        return value / count, slopes / count

    bounds = [*_OWN_BOUNDS, *Kernel(start[_OWN:], dimension).bounds]
    options = {"maxfun": steps, "ftol": 1e-5, "maxcor": 20}
    found = minimize(misfit, start, jac=True, method="L-BFGS-B", bounds=bounds, options=options)
    return found.fun, found.x


def _noises(seen: Observations, parameters: Floats) -> tuple[Floats, Floats]:
    """The second grows with the margin: far from the limit, a kink need not be followed closely."""
    constant, relative = np.exp(parameters[:2])
    return np.full(len(seen.margins), constant), relative * np.arcsinh(seen.margins) ** 2


def _warp(margins: Floats, parameters: Floats) -> tuple[Floats, float, Floats, Floats]:
    """Johnson's arcsinh, through 0 with a slope of 1 there; its log Jacobian; and the slopes of both."""

    def warped(centre: float, log_width: float) -> Floats:
        width = math.exp(log_width)
        scale = math.hypot(width, centre)
        values = scale * (np.arcsinh((margins - centre) / width) + math.asinh(centre / width))
        return np.append(values, np.log(scale / np.hypot(width, margins - centre)).sum())

    here = parameters[2:_OWN]
    slopes = np.array([warped(*(here + step)) - warped(*(here - step)) for step in 1e-5 * np.eye(2)]) / 2e-5
    values = warped(*here)
    return values[:-1], values[-1], slopes[:, :-1], slopes[:, -1]


def _inverted(covariance: Floats) -> tuple[Floats, Floats]:
    """Cholesky's factor and the inverse. Where rounding spoils the factor, the diagonal is raised."""
    factor, failed = lapack.dpotrf(covariance, lower=True)
    for power in range(-12, 1):
        if not failed:
            break
        factor, failed = lapack.dpotrf(covariance + np.diag(10.0**power * covariance.diagonal()), lower=True)
    lower = lapack.dpotri(factor, lower=True)[0]
    return factor, lower + lower.T - np.diag(lower.diagonal())


def _left_out(inverse: Floats, targets: Floats, slack: Floats) -> tuple[Floats, Floats]:
    """The mean and variance of each run's value, given the others (Dubrule 1983)."""
    total = 1 / inverse.diagonal()
    return targets - total * (inverse @ targets), np.maximum(total - slack, 1e-6 * total)


def _bounds_as_values(
    covariance: Floats, bounds: Floats, sides: Floats, guess: tuple[Floats, Floats]
) -> tuple[Floats, Floats]:
    """Expectation propagation (Minka 2001): for each bound, the value and variance that act as it does."""
    targets, slack, free = guess[0].copy(), guess[1].copy(), sides != 0
    side, bound = sides[free], bounds[free]
    for _ in range(_SWEEPS * free.any()):
        mean, variance = _left_out(_inverted(covariance + np.diag(slack))[1], targets, slack)
        mean, variance = mean[free], variance[free]
        score = (side * (mean - bound) / np.sqrt(variance)).clip(-20, 6)
        ratio = np.exp(-(score**2) / 2 - log_ndtr(score)) / math.sqrt(2 * math.pi)
        shrink = (ratio * (ratio + score)).clip(1e-4, 0.99)
        precision = shrink / ((1 - shrink) * variance)
        value = mean + side * np.sqrt(variance) * ratio / shrink
        earlier = 0.6 / slack[free]  # Damped, since all the bounds move at once.
        targets[free] = (earlier * targets[free] + precision * value) / (earlier + precision)
        slack[free] = 1.6 / (earlier + precision)
    return targets, slack
