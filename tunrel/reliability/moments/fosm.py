"""The first-order second-moment method."""

import math

import numpy as np

from tunrel.reliability.ledger import Ledger, NoEstimate
from tunrel.reliability.moments.margins import (
    NORMAL_ASSUMPTION,
    by_limit_state,
    normal_index,
    require_moments,
    response_summary,
)
from tunrel.reliability.problem import Problem
from tunrel.reliability.result import Result


def fosm(problem: Problem, *, step: float = 0.1) -> Result:
    """Cornell's (1969) index of the margin linearised at the means, from 2n + 1 runs.

    `step` is the central difference's, in standard deviations; 1 gives the USACE Taylor series method.
    """
    ledger = Ledger("fosm", problem, step=step)
    joint, count = problem.joint, problem.joint.dimension
    try:
        require_moments(ledger, joint.means, joint.stds)
        _require_room(ledger, step)
        points = joint.means + joint.stds * step * np.vstack([np.zeros(count), np.eye(count), -np.eye(count)])
        margins = ledger.require_finite(ledger.at(points))
        correlation = joint.pearson_matrix()
        slopes = (margins[1 : count + 1] - margins[count + 1 :]) / (2 * step)
        beta, states = normal_index(ledger, margins[0], slopes.T @ correlation @ slopes)
    except NoEstimate as reason:
        return ledger.no_estimate(reason)
    for state, summary in enumerate(states):
        values = problem.responses(points, margins[:, state], state)
        slope = (values[1 : count + 1] - values[count + 1 :]) / (2 * step)
        std = math.sqrt(max(float(slope @ correlation @ slope), 0))
        summary["response"] = response_summary(problem, state, values[0], std)
    message = f"The margin is linearised at the means. {NORMAL_ASSUMPTION}"
    return ledger.result(message, beta=beta, details=by_limit_state(problem, states))


def _require_room(ledger: Ledger, step: float) -> None:
    for name, variable in ledger.joint.variables.items():
        lower, upper = variable.support
        if min(variable.mean - lower, upper - variable.mean) < step * variable.std:
            raise NoEstimate(
                f"A step of {step:g} standard deviations takes {name} out of its range. Lower step."
            )
