"""What an update found: prior beside posterior, for the inputs, the measured responses and pf."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from tunrel.arrays import Floats
from tunrel.reliability.result import Result, html_table, plain
from tunrel.reliability.updating.inference import BETA_TOLERANCE, READING_TOLERANCE, STAGES, Check, Inference
from tunrel.reliability.updating.observed import Observed

_BINS = 40
_SURPRISE = 0.002
_MISFIT = 3.0


@dataclass(frozen=True)
class Updated:
    prior: Result
    posterior: Result
    """β and pf given the measurements. Its `converged`, `message` and `warnings` are the update's own."""
    variables: Mapping[str, Mapping[str, Any]] = field(default_factory=dict, repr=False)
    """By name, then "prior" or "posterior": `mean`, `std`, `median`, the 95% `interval`, a `histogram`."""
    measurements: tuple[Mapping[str, Any], ...] = field(default=(), repr=False)
    """The same for each measured response, with its `value`, `error` and `surrogate_error`."""
    samples: Mapping[str, Floats] = field(default_factory=dict, repr=False, compare=False)
    """Draws from the joint posterior, by variable."""

    @property
    def converged(self) -> bool:
        return self.posterior.converged

    @property
    def summary(self) -> str:
        if self.posterior.pf is None:
            return self.posterior.message
        before, after = (
            f"{one.cells()['pf']}" + (f" (β {one.cells()['β']})" if one.beta is not None else "")
            for one in (self.prior, self.posterior)
        )
        doubt = "" if self.converged else " This did not converge."
        return f"The measurements take pf from {before} to {after}.{doubt}"

    def to_dict(self) -> dict[str, Any]:
        found = {
            "prior": self.prior.to_dict(),
            "variables": self.variables,
            "measurements": self.measurements,
        }
        return {**self.posterior.to_dict(), **plain(found)}

    def _repr_html_(self) -> str:
        rows = [
            [name, *("{mean:.4g} ± {std:.3g}".format(**stage) for stage in stages.values())]
            for name, stages in self.variables.items()
        ]
        notes = [self.summary, self.posterior.message, *self.posterior.warnings]
        return html_table(["variable", "prior", "posterior"], rows, dict.fromkeys(notes))


def faults(observed: Observed, check: Check, target: str) -> list[str]:
    """What the surrogate missed by too much."""
    shares = zip(observed.readings, check.reading_errors / observed.errors, strict=True)
    shifts = {stage: check.beta_errors[target, stage] for stage in STAGES}
    return [
        *(f"{one.name} by {share:.2g} times its error" for one, share in shares if share > READING_TOLERANCE),
        *(f"the {stage} β by {shift:.2g}" for stage, shift in shifts.items() if shift > BETA_TOLERANCE),
    ]


def conclude(observed: Observed, inference: Inference, check: Check) -> dict[str, Updated]:
    joint = observed.problem.joint
    points = {stage: joint.from_standard(inference.particles[stage]) for stage in STAGES}
    variables = {
        name: {stage: _described(points[stage][:, column]) for stage in STAGES}
        for column, name in enumerate(joint.names)
    }
    measurements = _measurements(observed, inference, check)
    samples = dict(zip(joint.names, points["posterior"].T, strict=True))
    warnings, updates = _warnings(observed, measurements), {}
    for target in inference.targets:
        converged, message = _verdict(observed, check, target, measurements)
        prior, posterior = (
            observed.result(
                converged=converged,
                message=message,
                warnings=warnings,
                details={"surrogate_beta_error": check.beta_errors[target, stage]},
                **_probability(observed, inference, target, stage),
            )
            for stage in STAGES
        )
        updates[target] = Updated(prior, posterior, variables, measurements, samples)
    return updates


def _probability(observed: Observed, inference: Inference, target: str, stage: str) -> dict[str, Any]:
    """Where runs failed, the points nearest to them count as failures, and give bounds."""
    tail = inference.tails[target, stage]
    pf = tail.probability(0.0)
    if pf < tail.resolution:
        return {"pf": tail.resolution, "bound": "upper"}
    if observed.failures and (least := inference.tail(target, stage, math.inf).probability(0.0)) < pf:
        return {"pf": pf, "pf_bounds": (least, pf)}
    return {"pf": tail.greatest, "bound": "lower"} if pf > tail.greatest else {"pf": pf}


def _measurements(observed: Observed, inference: Inference, check: Check) -> tuple[dict[str, Any], ...]:
    from scipy.special import ndtr

    draws = {stage: inference.surrogate.measured(inference.particles[stage]) for stage in STAGES}
    below = np.nanmean(ndtr((observed.values - draws["prior"]) / observed.errors), axis=0)
    return tuple(
        {
            "name": reading.name,
            "value": reading.value,
            "error": reading.error,
            "surrogate_error": float(check.reading_errors[column]),
            "prior_fractile": float(below[column]),
            **{stage: _described(draws[stage][:, column]) for stage in STAGES},
        }
        for column, reading in enumerate(observed.readings)
    )


def _verdict(
    observed: Observed, check: Check, target: str, measurements: tuple[dict[str, Any], ...]
) -> tuple[bool, str]:
    for one in measurements:
        if abs((fitted := one["posterior"]["mean"]) - one["value"]) > _MISFIT * one["error"]:
            return False, (
                f"The model cannot match the measurements: it gives {fitted:.4g} for {one['name']}, measured "
                f"as {one['value']:.4g} ± {one['error']:.2g}. Check the model, the priors and the errors."
            )
    if missed := faults(observed, check, target):
        return False, f"At fresh runs the surrogate still misses {', and '.join(missed)}. Raise max_runs."
    share = max(check.reading_errors / observed.errors)
    shift = max(check.beta_errors[target, stage] for stage in STAGES)
    return True, (
        f"At {len(check.runs.standard)} fresh runs, the surrogate was within {share:.2f} of the measurement "
        f"error, and within {shift:.2f} in β. The stated errors must include the model's own."
    )


def _warnings(observed: Observed, measurements: tuple[dict[str, Any], ...]) -> tuple[str, ...]:
    warnings = [
        f"The prior gave a value as extreme as {one['value']:.4g} for {one['name']} a chance below "
        f"{_SURPRISE:.1%}. The prior, the model or the measurement is probably wrong, and the update too."
        for one in measurements
        if not _SURPRISE < one["prior_fractile"] < 1 - _SURPRISE
    ]
    if observed.failures:
        warnings.append(
            f"{len(observed.failures)} of {observed.count} runs failed, and inputs near them count as "
            f"failures. The first: {observed.failures[0]['message']}"
        )
    return tuple(warnings)


def _described(draws: Floats) -> dict[str, Any]:
    """NaN, which stands for a collapse, is left out."""
    draws = draws[np.isfinite(draws)]
    first, low, median, high, last = np.quantile(draws, [0.002, 0.025, 0.5, 0.975, 0.995]).tolist()
    reach = 1e-9 * max(abs(first), abs(last)) or 1.0  # A response may not vary at all.
    counts, edges = np.histogram(draws, _BINS, (first - reach, last + reach))
    return {
        "mean": float(draws.mean()),
        "std": float(draws.std()),
        "median": median,
        "interval": (low, high),
        "histogram": {"edges": edges, "density": counts / len(draws) / np.diff(edges)},
    }
