"""Vertically travelling shear waves in one uniform, damped layer."""

import math

import numpy as np
from numpy.typing import NDArray

from tunrel.arrays import Values


def transfer_function(
    frequency: Values,
    *,
    thickness: float,
    shear_wave_speed: float,
    damping: Values,
    impedance_ratio: float = 0.0,
) -> NDArray[np.complex128]:
    """Surface motion over input motion, for a time factor exp(iωt) as in numpy's FFT (Kramer 1996).

    Frequency is in Hz, thickness in m and speed in m/s. The damping ratio ξ, which may differ with frequency,
    enters as the complex modulus G(1 + 2iξ). `impedance_ratio` is density times speed in the layer over that
    in the undamped half-space below. At 0 the base is rigid and the input is its own motion; otherwise the
    input is the outcrop motion.
    """
    damped = np.sqrt(1 + 2j * np.asarray(damping))
    phase = 2 * math.pi * frequency * thickness / (shear_wave_speed * damped)
    return 1 / (np.cos(phase) + 1j * impedance_ratio * damped * np.sin(phase))
