"""Shotcrete's gain of strength and stiffness with age, after the fib Model Code 2010 (clause 5.1.9).

Strength grows as exp(s (1 − √(28/t))), with t in days, and the modulus as the root of that. Here each curve
is fixed by its value at one day, and ends at 28 days.
"""

import math
from dataclasses import dataclass

import numpy as np

from tunrel.arrays import Floats, Values

DAY = 86_400.0
_MATURE = 28.0
_RAPID_CEMENT = 0.2
"""The code's s for the classes 42.5 R and 52.5."""
ONE_DAY_STRENGTH = math.exp(_RAPID_CEMENT * (1 - math.sqrt(_MATURE)))
TRUSTED_AGE = DAY / 2
YOUNG = {
    "young-shotcrete": "The shotcrete's lowest factor of safety comes before it is 12 hours old. Its "
    "strength is then far extrapolated, and it sheds load by creep, which the model leaves out. Give "
    "liner.hardening.one_day_strength from tests, and take the factor as a rough one."
}


@dataclass(frozen=True)
class Hardening:
    advance_rate: float
    """In m/s."""
    one_day_strength: float = ONE_DAY_STRENGTH
    one_day_modulus: float = math.sqrt(ONE_DAY_STRENGTH)
    """Both are shares of the value at 28 days."""

    def strength(self, age: Values) -> Floats:
        """As a share, at an age in seconds."""
        return _grown(self.one_day_strength, age)

    def modulus(self, age: Values) -> Floats:
        return _grown(self.one_day_modulus, age)


def _grown(one_day: float, age: Values) -> Floats:
    youth = np.maximum(np.sqrt(_MATURE * DAY / age) - 1, 0.0) / (math.sqrt(_MATURE) - 1)
    return np.maximum(one_day**youth, 1e-30)  # Never nil, by underflow.
