"""The responses once a final lining has taken over."""

from tunrel.fem.outputs.box import yielded_extent
from tunrel.fem.outputs.cautions import SOUNDNESS
from tunrel.fem.outputs.response import Findings, Response, Solved
from tunrel.fem.outputs.supports import BOLTS, LINING
from tunrel.fem.outputs.trough import SETTLEMENT
from tunrel.fem.outputs.wall import AFTER_SUPPORT, MOVEMENT
from tunrel.fem.outputs.yield_front import PLASTIC_RADIUS
from tunrel.support.final import final_cautions, final_names
from tunrel.tunnel import Tunnel

_REPEATED = (MOVEMENT, PLASTIC_RADIUS, SETTLEMENT, AFTER_SUPPORT, LINING, BOLTS)
_YIELDING = 1.1
"""In radii."""
_RELOADED = {
    "reloaded-ground": "Calibrated plane strain leaves the ground at yield, but behind a real face the first "
    "lining has reloaded it, so it takes more of the load back. The load handed on can be up to 40% too "
    'high, which also hides tension when filled. Use model = "axisymmetric" or "3d".'
}


def _names(tunnel: Tunnel) -> list[str]:
    if tunnel.final_liner is None:
        return []
    return final_names(name for response in _REPEATED for name in response.names(tunnel.relined()))


def _final(solved: Solved) -> Findings:
    """Those of the wall and the lining, under a final lining. Movement after support counts from that."""
    final = solved.final
    assert final is not None
    ground, before = SOUNDNESS.read(final), SOUNDNESS.read(solved).warnings
    parts = [Findings({}, {code: said for code, said in ground.warnings.items() if code not in before})]
    if solved.calibration and solved.calibration.widening * yielded_extent(solved.built) > _YIELDING:
        parts.append(Findings({}, _RELOADED))
    parts += [response.read(final) for response in _REPEATED if any(response.names(final.built.tunnel))]
    return Findings.joined(
        [as_final(Findings.joined(parts)), Findings({"residual": ground.responses["residual"]})]
    )


def as_final(found: Findings) -> Findings:
    return Findings(
        {f"final.{name}": value for name, value in found.responses.items()},
        final_cautions(found.warnings),
        {f"final.{name}": values for name, values in found.detail.items()},
    )


FINAL_LINING = Response({}, _names, _final)
