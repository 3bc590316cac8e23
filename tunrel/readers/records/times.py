"""The time step of a record that lists its times."""

from dataclasses import replace

import numpy as np

from tunrel.arrays import Floats
from tunrel.errors import InputError
from tunrel.readers.records.channel import Channel, Header, require_count
from tunrel.readers.records.checks import LONGEST_STEP, require_peak, unit_factor

_DIGITISED_STEP = 0.005
"""In s. Coarser sampling would cut the corners of a digitised trace."""


def even_step(times: Floats) -> float | None:
    step = (times[-1] - times[0]) / (len(times) - 1)
    # Times printed with few digits wander round their places, but a lost row moves some by half a step.
    if step > 0 and np.abs(times - times[0] - step * np.arange(len(times))).max() < 0.3 * step:
        return float(f"{step:.12g}")
    return None


def digitised(header: Header, pairs: Floats) -> Channel:
    """Times and accelerations in turn, as read off film. Uneven points are joined by straight lines."""
    times, values = pairs[0 : len(pairs) - 1 : 2], pairs[1::2]
    require_count(header, len(values))
    if len(times) > 1 and (step := even_step(times)):
        return Channel(replace(header, steps=(step,)), values)
    gaps = np.diff(times)
    if not gaps.any() or gaps.min() < 0 or gaps.max() > LONGEST_STEP:
        raise InputError("the times of the points jump or run backwards. Give the corrected record.")
    require_peak(header, values, unit_factor(header, None))
    step = min(float(f"{gaps.mean():.1g}"), _DIGITISED_STEP)
    note = f"The record's unevenly spaced points are joined by straight lines and sampled every {step:g} s."
    even = replace(header, steps=(step,), counts=(), peaks=(), notes=(*header.notes, note))
    return Channel(even, np.interp(np.arange(times[0], times[-1] + step / 2, step), times, values))
