"""One call that chooses how to find pf, checks it by runs of the model, and says what it did."""

import math
from typing import Any

import numpy as np

from tunrel.reliability.auto.draws import Pooled
from tunrel.reliability.auto.population import LEAST_PROBABILITY
from tunrel.reliability.auto.search import Ending, Search
from tunrel.reliability.ledger import Ledger, NoEstimate
from tunrel.reliability.problem import Problem
from tunrel.reliability.result import Result
from tunrel.reliability.simulation.counting import binomial_interval, bounded_result
from tunrel.reliability.simulation.sampling import sample_until

_REMARKS = {
    "plateau": "The margin has a plateau, where its runs were taken to say only that it is no lower.",
    "sudden": "Some runs collapsed, or passed the limit in one leap. Their region was learned apart.",
}
_VAGUE = 1.2
"""With an interval wider than this, a factor of 3, the surrogate is too raw for even that to hold."""


def estimate(problem: Problem, *, budget: int = 3000, precision: float = 0.15, seed: int = 0) -> Result:
    """Find pf in at most `budget` runs, with a 95% interval of ± the share `precision` of it.

    A surrogate learns the margin and guides random runs of the model, which correct it, while scouts look
    for regions of failure that it lacks. The result is `checked` once the interval is that narrow and the
    scouts find nothing new. `details["steps"]` says what was done.
    """
    ledger = Ledger("auto", problem, budget=budget, precision=precision, seed=seed)
    if any(variable.is_seed for variable in problem.variables.values()):
        steps = ["No surrogate can follow a random field, so the model was sampled directly."]
        return sample_until(ledger, ledger.options["budget"], ledger.options["precision"], steps=steps)
    search = Search(ledger)
    try:
        ending = search.run()
    except NoEstimate as reason:
        return ledger.no_estimate(reason)
    evidence: dict[str, Any] = {
        "details": {"steps": _steps(search), "scouts": search.scouts, "rounds": search.rounds},
        "backing": ledger.joint.from_standard(search.backing),
    }
    if search.pooled is None or search.pooled.precision > _VAGUE or ending is Ending.OUT_OF_REACH:
        return _without_estimate(ledger, search, ending, evidence)
    return _with_estimate(ledger, search, search.pooled, ending, evidence)


def _steps(search: Search) -> list[str]:
    event = "safety" if search.counts_safe else "failure"
    steps = [
        f"{search.first_runs} runs were spread all round, and a Gaussian process was fitted to them.",
        *(sentence for remark, sentence in _REMARKS.items() if remark in search.surrogate.remarks),
    ]
    if search.counts_safe:
        steps.append("Failure is more likely than not, so the probability of safety was estimated.")
    steps += [
        f"In each of {search.rounds} rounds it was fitted to all the runs again, and subset simulation on it "
        f"looked for the regions of {event}.",
        f"{search.scouts} runs scouted the gaps for other regions, and {search.surprises or 'none'} of them "
        f"met {event} far from any that was known then.",
    ]
    if search.leads.count:
        steps.append(f"{search.leads.count} of those were followed to where their region comes nearest.")
    if pooled := search.pooled:
        steps.append(
            f"Importance sampling of the model checked it: of the last {pooled.samples} samples, it had "
            f"misplaced {pooled.misplaced or 'none'}. That changed its probability of {event} by "
            f"{pooled.most / pooled.by_surrogate - 1:+.1%}."
        )
    return steps


def _without_estimate(ledger: Ledger, search: Search, ending: Ending, evidence: dict[str, Any]) -> Result:
    event, side = ("safety", "failed") if search.counts_safe else ("failure", "safe")
    if ending is Ending.OUT_OF_BUDGET:
        message = f"The budget ended before the regions of {event} were mapped. Raise it."
    elif ledger.failed_runs:
        message = f"No region of {event} was found, but some runs failed. Mend those."
    elif ledger.collapsed_runs == ledger.model_runs:
        evidence["details"]["out_of_reach"] = side
        message = "The ground collapsed in every run."
    elif search.surrogate.is_blank:
        message = "The margin is flat: it is the same in every run. Check that it depends on the variables."
    else:
        evidence["details"]["out_of_reach"] = side
        message = f"The runs and the surrogate put the probability of {event} below {LEAST_PROBABILITY:g}."
    return ledger.result(f"There is no estimate. {message}", converged=False, **evidence)


def _with_estimate(
    ledger: Ledger, search: Search, pooled: Pooled, ending: Ending, evidence: dict[str, Any]
) -> Result:
    # A sliver of unsolved runs counts as failure, and does not turn the estimate into a bound.
    bounds, interval = search.of_failure(pooled.least, pooled.most), search.of_failure(*pooled.interval)
    if not pooled.has_gap:
        bounds = (bounds[1], bounds[1])
    if search.runs.fail_at_random:
        unsolved, count = int(np.sum(search.runs.unsolved)), len(search.runs)
        most = binomial_interval(unsolved, unsolved, count)[1]
        bounds = (bounds[0] * (1 - unsolved / count), bounds[1] + (1 - bounds[1]) * unsolved / count)
        interval = (interval[0] * (1 - most), interval[1] + (1 - interval[1]) * most)
    of_what = "1 − pf" if search.counts_safe else "pf"
    spread = math.exp(pooled.precision)
    within = f"±{pooled.precision:.0%}" if pooled.precision < 0.5 else f"a factor of {spread:.2g}"
    message = (
        f"{pooled.samples} samples of the model, guided by a surrogate, give {of_what} to {within}, "
        f"and {search.scouts} scouts looked for regions that it lacks."
    )
    trouble = {
        Ending.OUT_OF_BUDGET: f"The budget of {ledger.options['budget']:,} runs ended before the "
        f"{'search was done' if pooled.precision <= ledger.options['precision'] else 'precision was reached'}"
        ", so this is provisional. Raise the budget.",
        Ending.UNSOLVED_RUNS: "Mend the failed runs to narrow that.",
    }.get(ending, "")
    evidence["details"].update(samples=pooled.samples, misplaced=pooled.misplaced, precision=pooled.precision)
    return bounded_result(ledger, message, bounds, interval, is_sampled=True, trouble=trouble, **evidence)
