"""The earthquake's responses."""

from tunrel.errors import InputError
from tunrel.fem.outputs.lining_cautions import OVERLOADED
from tunrel.fem.outputs.lining_detail import FORCES
from tunrel.fem.outputs.response import Findings, Response, Solved
from tunrel.tunnel import Ovaling, Tunnel


def _names(tunnel: Tunnel) -> list[str]:
    shaken = ["displacement", *(FORCES if tunnel.liner else ())] if tunnel.seismic else []
    names = [f"{kind}.{quantity}.max" for kind in ("seismic", "combined") for quantity in shaken]
    return [*names, "combined.fos.min"] if tunnel.seismic and tunnel.liner else names


def shake(solved: Solved) -> Findings:
    """The peaks of what the earthquake adds, and of its sum with the static state."""
    from tunrel.fem.seismic.history import solve_history  # Checking a study does not load scikit-fem.
    from tunrel.fem.seismic.ovaling import solve_ovaling

    built, load = solved.built, solved.built.tunnel.seismic
    assert load is not None
    if built.space.mesh.symmetry != "none":
        raise InputError("An earthquake is not symmetric, so it needs a mesh of the whole section.")
    outcome = solve_ovaling(built, load) if isinstance(load, Ovaling) else solve_history(built, load)
    responses = outcome.responses()
    warnings = outcome.warnings | (OVERLOADED if responses.get("combined.fos.min", 1.0) < 1 else {})
    return Findings(responses, warnings, outcome.detail() if solved.detailed else {})


EARTHQUAKE = Response({}, _names, shake)
