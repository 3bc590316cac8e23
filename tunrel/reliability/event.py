"""A problem as an OpenTURNS event."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import openturns as ot

from tunrel.arrays import Floats
from tunrel.errors import InputError, SolveError
from tunrel.reliability.openturns_adapter import differenced, failure_event
from tunrel.reliability.variables.joint import Joint

_STEP, _CURVATURE_STEP = 0.05, 0.3


def event_of(joint: Joint, margins: Callable[[Floats], tuple[Floats, dict[int, str]]]) -> Any:
    """`margins` gives one for each point, and why any run failed."""

    def evaluate(sample: Any, *, finite: bool) -> Floats:
        values, messages = margins(points := np.array(sample))
        if (bad := ~np.isfinite(values) if finite else np.isnan(values)).any():
            row = int(bad.argmax())
            reason = messages.get(row, "The ground collapses, so the margin has no gradient.")
            raise SolveError(f"No margin at {joint.named(points[[row]])[0]}: {reason}")
        return values[:, None]

    margin, finite = (
        ot.PythonFunction(joint.dimension, 1, func_sample=partial(evaluate, finite=strict))
        for strict in (False, True)
    )
    margin.setDescription([*joint.names, "margin"])
    distribution = ot.JointDistribution(
        [one.distribution for one in joint.variables.values()], _copula(joint)
    )
    distribution.setDescription(list(joint.names))
    if not distribution.isContinuous():
        return failure_event(margin, distribution)
    # Differences are taken in standard space, where one step suits every variable and leaves no range.
    standard = ot.ComposedFunction(finite, distribution.getInverseIsoProbabilisticTransformation())
    back = distribution.getIsoProbabilisticTransformation()
    derivatives = ot.ComposedFunction(differenced(standard, _STEP, _CURVATURE_STEP), back)
    return failure_event(margin, distribution, derivatives)


def _copula(joint: Joint) -> Any:
    if not joint.correlations:
        return ot.IndependentCopula(joint.dimension)
    if np.linalg.eigvalsh(joint.score_correlation)[0] < 1e-9:
        raise InputError(
            "OpenTURNS takes no variable that the others fix. Weaken the correlation, or drop it."
        )
    return ot.NormalCopula(ot.CorrelationMatrix(joint.score_correlation))
