"""Sets a header against the caller's arguments and against the data."""

import math

import numpy as np

from tunrel.arrays import Floats
from tunrel.errors import InputError
from tunrel.readers.records.channel import Header
from tunrel.readers.records.units import ASK_UNIT, IN_G, unit_name

LONGEST_STEP = 0.5
_PEAK_TOLERANCE = 0.02
"""A header's peak may date from before the last filter or baseline shift. A wrong unit is off by far more."""


def unit_factor(header: Header, unit: str | None) -> float:
    """What turns the file's numbers into g."""
    if unknown := [name for name in header.units if name not in IN_G]:
        raise InputError(
            f"the header gives the unit as {unknown[0]!r}, which is no known unit of acceleration. Give a "
            'processed record, or convert this one and state its unit, as in "units: cm/s2".'
        )
    stated = {IN_G[name]: name.replace("/s/s", "/s2") for name in header.units}
    if unit is None:
        # The peak's unit is a safe guess, because the peak is then checked.
        factors = set(stated) or {IN_G[peak.unit] for peak in header.peaks if peak.unit}
        if len(factors) != 1:
            raise InputError(f"the file does not state one unit for its accelerations. {ASK_UNIT}")
        return factors.pop()
    if (given := IN_G.get(unit_name(str(unit)))) is None:
        raise InputError(f"{unit!r} is not a unit of acceleration. {ASK_UNIT}")
    if stated and given not in stated:
        said = " and ".join(stated.values())
        raise InputError(
            f"the file states its unit as {said}, not {unit}. Leave out unit, or correct the file."
        )
    return given


def step_of(header: Header, given: float | None) -> float:
    stated = sorted(set(header.steps))
    said = " s or ".join(f"{step:g}" for step in stated)
    if given is not None:
        agreeing = [step for step in stated if math.isclose(step, given, rel_tol=1e-3)]
        if stated and not agreeing:
            raise InputError(f"the file's time step is {said} s, not {given:g} s. Leave out time_step.")
        step = agreeing[0] if agreeing else given
    elif not stated:
        raise InputError("the file has no times. Give the seconds between its values as time_step.")
    elif not math.isclose(stated[0], stated[-1], rel_tol=1e-3):
        raise InputError(f"the header gives the time step as {said} s. Give the right one as time_step.")
    else:
        step = stated[0]
    if not 0 < step <= LONGEST_STEP:
        raise InputError(f"a time step of {step:g} s cannot describe an earthquake. Give times in seconds.")
    return step


def require_peak(header: Header, values: Floats, factor: float) -> None:
    found = float(np.abs(values).max(initial=0)) * factor
    # A peak with no unit is in that of the data, or in g.
    stated = [
        (peak.size * scale, peak.rounding * scale)
        for peak in header.peaks
        for scale in ([IN_G[peak.unit]] if peak.unit else [factor, 1.0])
    ]
    if stated and not any(abs(found - size) <= slack + _PEAK_TOLERANCE * size for size, slack in stated):
        raise InputError(
            f"the header gives the peak as {stated[0][0]:.4g} g, but the values reach {found:.4g} g. "
            "Check the unit. If the file was scaled or edited, fetch it again or correct its header."
        )
