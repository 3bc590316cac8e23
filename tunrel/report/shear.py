"""The liner's shear, as a diagram should draw it.

A beam element has two readings. Their mean is the slope of its moment, and is accurate. Their difference is
not: the ground pushes unevenly on an element's middle node and its ends, which makes a saw-tooth.
"""

import numpy as np

from tunrel.arrays import Floats

_JUMP = 0.3
"""A change between neighbouring readings, over the greatest, that is too large for the saw-tooth."""
_PEAK = 0.03
"""The most by which the diagram may fall short of the greatest reading, if that is real."""
_TEETH = 5
"""Neither a jump nor a peak is real unless it is this many times the usual tooth, each way."""
_CORNER = 1e-3
"""Readings either side of a corner lie within this share of the usual gap."""


def shear_diagram(readings: Floats, position: Floats, closed: bool) -> Floats:
    """Each element keeps its mean, and takes its slope from its neighbours' means.

    Readings stay as they are beside a corner, a free end or a jump, and at a sharp peak.
    Both arrays run along the liner, from the start of an element.
    """
    gap_before = np.hypot(*(position - np.roll(position, 1, axis=0)).T)
    pairs, within = readings.reshape(-1, 2), gap_before[1::2]
    means = pairs.mean(axis=1)
    from_last = gap_before[0::2] + (within + np.roll(within, 1)) / 2
    slope = (np.roll(means, -1) - np.roll(means, 1)) / (from_last + np.roll(from_last, -1))
    smooth = means[:, None] + np.outer(slope * within, (-0.5, 0.5))
    # A thin ring has so little shear that the teeth are a large part of it.
    greatest, tooth = np.abs(readings).max(), np.quantile(np.abs(pairs - smooth), 0.75)

    is_break = np.abs(readings - np.roll(readings, 1)) > max(_JUMP * greatest, 2 * _TEETH * tooth)
    is_break |= gap_before < _CORNER * np.median(gap_before)
    is_break[0] |= not closed
    kept = is_break[0::2] | is_break[1::2] | np.roll(is_break[0::2], -1)
    kept |= np.roll(kept, 1) | np.roll(kept, -1)  # Their slopes would be taken from a spike.
    drawn = np.clip(np.where(kept[:, None], pairs, smooth), readings.min(), readings.max())
    for sign in (1, -1):
        peaks = (sign * pairs).max(axis=1) > (sign * drawn).max() + max(_PEAK * greatest, _TEETH * tooth)
        drawn[peaks] = pairs[peaks]
    return drawn.ravel()
