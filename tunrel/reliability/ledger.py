"""The account of one analysis: which runs it asked for, and which of them went wrong."""

import math
import time
from collections.abc import Mapping
from types import MappingProxyType
from typing import Any

import numpy as np

from tunrel.arrays import Floats
from tunrel.errors import InputError
from tunrel.reliability.indices import failure_probability, reliability_index
from tunrel.reliability.methods import FIELD_METHODS, SAMPLING_METHODS, check_options, cost
from tunrel.reliability.problem import Problem
from tunrel.reliability.result import Result, driver_of

_FAILURES_KEPT = 20
_REFUSED = "InputError: "


class NoEstimate(Exception):
    """Ends a method early. The message tells the user why there is no β."""

    details: Mapping[str, Any] = MappingProxyType({})


def admit(method: str, problem: Problem, options: Mapping[str, Any]) -> dict[str, Any]:
    """The method's checked options. Raises `InputError` where it must not start."""
    if not isinstance(problem, Problem):
        name = "estimate" if method == "auto" else method
        raise InputError(
            f"{name} takes a Problem, such as tunrel.Problem(function, variables) or study.problem()."
        )
    checked = check_options(method, options)
    cost(method, problem.joint.dimension, **options)
    if method in SAMPLING_METHODS and problem.impossible_values:
        raise InputError(f"{method} would draw impossible values. {' '.join(problem.impossible_values)}")
    seeds = [name for name, variable in problem.variables.items() if variable.is_seed]
    if seeds and method not in FIELD_METHODS:
        raise InputError(
            f"{seeds[0]} picks a random field, which only direct sampling can follow. "
            "Use auto, monte-carlo or latin-hypercube."
        )
    return checked


class Ledger:
    """Evaluates a problem for one method, and builds its result."""

    def __init__(self, method: str, problem: Problem, **options: Any) -> None:
        self.options = admit(method, problem, options)
        self.method, self.problem, self.joint = method, problem, problem.joint
        self.model_runs = self.failed_runs = self.collapsed_runs = 0
        self.warnings: list[str] = []
        self.history: list[dict[str, Any]] = []
        self._failures: list[dict[str, Any]] = []
        self._known: dict[bytes, Floats] = {}
        self._counted: set[bytes] = set()
        self._can_repeat = all(self.joint.variables[name].is_discrete for name in problem.model_inputs)
        self._started = time.perf_counter()

    def at(self, points: Floats) -> Floats:
        """Margins (point, limit state) at points in the variables' units. No point is run twice."""
        keys = [point.tobytes() for point in points]
        new = {key: row for row, key in enumerate(keys) if key not in self._known}
        if new:
            margins = self._evaluate(points[list(new.values())], may_repeat=True)
            self._known.update(zip(new, margins, strict=True))
        return np.array([self._known[key] for key in keys])

    def at_standard(self, standard: Floats) -> Floats:
        return self.at(self.joint.from_standard(standard))

    def at_sample(self, points: Floats) -> Floats:
        """As `at`, for random points: they are not remembered, so that memory stays flat."""
        return self._evaluate(points, may_repeat=self._can_repeat)

    def _evaluate(self, points: Floats, *, may_repeat: bool) -> Floats:
        margins, messages = self.problem.evaluate(points)
        fresh = np.ones(len(points), dtype=bool)
        if may_repeat:
            for row, inputs in enumerate(points[:, self.problem.model_columns]):
                fresh[row] = inputs.tobytes() not in self._counted
                self._counted.add(inputs.tobytes())
        failed = [row for row in sorted(messages) if fresh[row]]
        self.model_runs += int(fresh.sum())
        self.failed_runs += len(failed)
        self.collapsed_runs += int((fresh & (margins == -math.inf).any(axis=1)).sum())
        for row in failed[: _FAILURES_KEPT - len(self._failures)]:
            self._failures.append({"inputs": self.joint.named(points[[row]])[0], "message": messages[row]})
        return margins

    def require_finite(self, margins: Floats) -> Floats:
        if np.isnan(margins).any():
            raise NoEstimate(
                "A run that the method needs failed, so there is no estimate. Sampling gives bounds on pf."
            )
        if np.isinf(margins).any():
            raise NoEstimate(
                "The method does not apply: it needs a finite margin, and the ground collapsed in one of "
                "its runs. Use a sampling method, which counts a collapse as a failure."
            )
        return margins

    def require_continuous(self) -> None:
        discrete = [name for name, variable in self.joint.variables.items() if variable.is_discrete]
        if discrete:
            raise NoEstimate(
                f"The method does not apply to discrete variables ({', '.join(discrete)}). "
                "Use monte-carlo, latin-hypercube or subset-simulation."
            )

    def record(self, beta: float | None = None, **more: Any) -> None:
        """Add a line to the history, from β or from `pf`."""
        if beta is not None:
            more["pf"] = failure_probability(beta)
        else:
            beta = reliability_index(more["pf"])
        self.history.append({"model_runs": self.model_runs, "beta": beta, **more})

    def result(
        self,
        message: str,
        *,
        beta: float | None = None,
        pf: float | None = None,
        converged: bool = True,
        **evidence: Any,
    ) -> Result:
        """Give either `beta` or `pf`, and the other follows."""
        if beta is not None:
            pf = failure_probability(beta)
        elif pf is not None:
            beta = reliability_index(pf)
        return Result(
            method=self.method,
            beta=float(beta) if beta is not None and math.isfinite(beta) else None,
            pf=None if pf is None else float(pf),
            converged=bool(converged),
            model_runs=self.model_runs,
            message=message,
            failed_runs=self.failed_runs,
            collapsed_runs=self.collapsed_runs,
            failures=tuple(self._failures),
            warnings=tuple(dict.fromkeys([*self.warnings, *self._run_warnings()])),
            seconds=time.perf_counter() - self._started,
            history=tuple(self.history),
            driver=driver_of(self.options),
            **evidence,
        )

    def no_estimate(self, reason: NoEstimate, **evidence: Any) -> Result:
        message = str(reason) if reason.details else self._impossible_inputs() or str(reason)
        return self.result(message, converged=False, **{"details": dict(reason.details), **evidence})

    def _impossible_inputs(self) -> str:
        """The true reason for no estimate, where the model refused a run. Empty if it refused none."""
        messages = (failure["message"] for failure in self._failures)
        refusal = next((text.removeprefix(_REFUSED) for text in messages if text.startswith(_REFUSED)), "")
        if not refusal or self.method in SAMPLING_METHODS:
            return ""
        cure = " ".join(self.problem.impossible_values) or (
            "Give that variable lower and upper inside its range, or make it lognormal."
        )
        return (
            f"There is no estimate, since the method is led to an impossible input. {refusal} {cure} "
            "The limit may then be out of reach, with no design point at all: use monte-carlo for a bound."
        )

    def _run_warnings(self) -> list[str]:
        warnings = []
        if self._failures:
            first = self._failures[0]
            where = ", ".join(f"{name} = {value:.4g}" for name, value in list(first["inputs"].items())[:12])
            warnings.append(
                f"{self.failed_runs} of {self.model_runs} runs failed. The first, at {where}: "
                f"{first['message']}"
            )
        if any(failure["message"].startswith(_REFUSED) for failure in self._failures):
            warnings.append(
                "The method reached inputs that the model does not accept. Bound their distributions with "
                "lower and upper, or use lognormal ones."
            )
        if self.collapsed_runs:
            warnings.append(f"The ground collapsed in {self.collapsed_runs} of {self.model_runs} runs.")
        return warnings
