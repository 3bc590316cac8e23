"""The response of yielding elements."""

import numpy as np

from tunrel.arrays import Floats, Values
from tunrel.fem.members.yielding import YieldingBeams
from tunrel.fem.outputs.response import Findings, Response, Solved
from tunrel.label import Label
from tunrel.support.yielding import CAUTIONS
from tunrel.tunnel import Liner


def closure_findings(
    liner: Liner, forces: Floats, curvature: Values, closure: Floats, length: float
) -> Findings:
    """From the forces at some points, the closure of an element at each, and the lining's length."""
    elements = liner.yielding
    assert elements is not None
    doubts = elements.doubts(liner.section, forces.T, curvature, closure, length)
    return Findings(
        {"yielding.closure": float(closure.max())},
        {code: CAUTIONS[code] for code, where in doubts.items() if np.any(where)},
        {"yielding.force": np.array(elements.force), "yielding.stroke": np.array(elements.stroke)},
    )


def _closure(solved: Solved) -> Findings:
    """Of the element that has closed most, wherever round the ring the elements stand."""
    built = solved.empty or solved.built
    lining = built.structure[YieldingBeams]
    (life, curvature, _), lined = lining.on_ring(built.u), lining.lined_points()
    closure = lining.closures()[lined]
    if not closure.size:
        return Findings({"yielding.closure": 0.0})
    found = closure_findings(lining.liner, life[-1].forces[lined], curvature[lined], closure, lining.length)
    # A bonded lining may lock at one point, though an element that stood there would have stroke left.
    locked = {"locked": CAUTIONS["locked"]} if (lining.left < 1e-9 * lining.closed).any() else {}
    return Findings(found.responses, {**found.warnings, **locked}, {**found.detail, "liner.closure": closure})


YIELDING = Response(
    {"closure": "m"},
    lambda tunnel: ["yielding.closure"] * bool(tunnel.liner and tunnel.liner.yielding),
    _closure,
    {"closure": Label("closure of a yielding element")},
)
