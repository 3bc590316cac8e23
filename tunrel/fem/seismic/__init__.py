"""An earthquake on the finished tunnel: ovaling, or a time history.

Both start from the static state and measure displacement from it, so the dynamic modulus acts only on
what the earthquake adds.
"""

from tunrel.arrays import Floats
from tunrel.errors import InputError
from tunrel.fem.seismic.history import solve_history
from tunrel.fem.seismic.ovaling import solve_ovaling
from tunrel.fem.works import Works
from tunrel.tunnel import Ovaling


def shake(works: Works, detailed: bool) -> tuple[dict[str, float], dict[str, Floats], dict[str, str]]:
    """Responses, arrays for figures, and warnings. `works` is left as it was."""
    load = works.tunnel.seismic
    assert load is not None
    if works.grid.mesh.symmetry != "none":
        raise InputError("An earthquake is not symmetric, so it needs a mesh of the whole section.")
    outcome = solve_ovaling(works, load) if isinstance(load, Ovaling) else solve_history(works, load)
    return outcome.responses(), outcome.detail() if detailed else {}, outcome.warnings
