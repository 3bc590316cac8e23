"""A problem with measured responses beside its limit states, and the account of its runs."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from tunrel.arrays import Floats
from tunrel.reliability.indices import reliability_index
from tunrel.reliability.problem import Problem
from tunrel.reliability.result import Result
from tunrel.reliability.updating.interpolant import Runs

_FAILURES_KEPT = 20


class Reading(NamedTuple):
    """A measurement of the bare response of a problem."""

    name: str
    problem: Problem
    value: float
    error: float


class Observed:
    def __init__(self, problem: Problem, readings: Sequence[Reading]) -> None:
        self.problem, self.readings = problem, readings
        self.values = np.array([reading.value for reading in readings], dtype=float)
        self.errors = np.array([reading.error for reading in readings], dtype=float)
        self.count = self.collapses = 0
        self.failures: list[dict[str, Any]] = []

    def run(self, standard: Floats) -> Runs:
        problem, joint = self.problem, self.problem.joint
        points, states = joint.from_standard(standard), range(len(problem.limit_states))
        margins, messages = problem.evaluate(points)
        responses = [problem.responses(points, margins[:, state], state) for state in states]
        for reading in self.readings:
            own = [joint.names.index(name) for name in reading.problem.joint.names]
            values, more = reading.problem.evaluate(points[:, own])
            responses.append(values[:, 0])
            margins, messages = np.hstack([margins, values]), more | messages
        limits = [
            *(problem.limits(points, state) for state in states),
            *np.zeros((len(self.values), len(points))),
        ]
        signs = [*(one.sign if one else 1 for one in problem.thresholds), *np.ones(len(self.values))]
        collapsed = (margins == -math.inf).any(axis=1)
        failed = np.isnan(margins).any(axis=1) & ~collapsed
        self.count, self.collapses = self.count + len(points), self.collapses + int(collapsed.sum())
        for row in np.flatnonzero(failed).tolist():
            self.failures.append({"inputs": joint.named(points[[row]])[0], "message": messages[row]})
        return Runs(
            standard, np.transpose(responses), np.transpose(limits), np.array(signs), failed, collapsed
        )

    def result(self, pf: float | None, converged: bool, message: str, **evidence: Any) -> Result:
        beta = None if pf is None or not 0 < pf < 1 else reliability_index(pf)
        counts = {"failed_runs": len(self.failures), "collapsed_runs": self.collapses}
        evidence |= {"failures": tuple(self.failures[:_FAILURES_KEPT]), **counts}
        return Result("update", beta, pf, converged, self.count, message, **evidence)
