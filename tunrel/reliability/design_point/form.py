"""The first-order reliability method."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from tunrel.reliability.design_point.first_order import Found, first_order_result, locate
from tunrel.reliability.ledger import Ledger, NoEstimate
from tunrel.reliability.methods import OPTIONS
from tunrel.reliability.problem import Problem
from tunrel.reliability.result import Result


def form(
    problem: Problem,
    *,
    step: float = 0.05,
    tolerance: float = 0.01,
    max_iterations: int = 40,
    search: bool = True,
    driver: str = "tunrel",
) -> Result:
    """Hasofer and Lind's (1974) index: the distance to the limit state in standard normal space.

    `step` (of the central differences) and `tolerance` are in standard deviations. With `search`, it looks
    for further design points, and β is then that of their union. `driver="openturns"` finds each point by
    OpenTURNS' own FORM.
    """
    options = {"step": step, "tolerance": tolerance, "max_iterations": max_iterations, "search": search}
    ledger = Ledger("form", problem, driver=driver, **options)
    message = (
        "pf takes the limit state as flat at each design point. SORM or sampling shows the error of that."
    )
    try:
        return first_order_result(ledger, form_planes(ledger), message)
    except NoEstimate as reason:
        return ledger.no_estimate(reason)


def form_planes(ledger: Ledger, **changes: Any) -> Found:
    return locate(ledger, plane_finder({**ledger.options, **changes}))


def plane_finder(options: Mapping[str, Any]) -> Any:
    """FORM's search for one surface's planes, with its defaults for the options that a method lacks."""
    from tunrel.reliability.design_point.descent import design_planes

    chosen = {**OPTIONS["form"], **options}
    return partial(
        design_planes,
        step=chosen["step"],
        tolerance=chosen["tolerance"],
        iterations=chosen["max_iterations"],
        search=chosen["search"],
        driver=chosen["driver"],
    )
