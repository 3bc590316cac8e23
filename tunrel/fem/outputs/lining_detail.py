"""A lining's arrays for figures.

`liner.*` are its present forces, with the lowest factors of safety of its life, and `capacity.*` its
envelopes. If it had other moments, `present.*` are its factors now, and `earlier.*` repeats `liner.*` and
`capacity.*` for the worst of them. `life.*` follow young shotcrete as it ages.
"""

import math

import numpy as np

from tunrel.arrays import Floats, Values
from tunrel.support.capacity import PartCheck
from tunrel.support.life import Life, at_strength, check_life
from tunrel.support.lining import Lining

FORCES = ("thrust", "moment", "shear")
_DRAWN_FACTORS = (1, 1.4)


def lining_detail(section: Lining, life: Life, curvature: Values) -> dict[str, Floats]:
    detail = _checked(section, check_life(section, life, curvature))
    if len(life) == 1:
        return detail
    *earlier, present = checks = [loading.check(section, curvature) for loading in life]
    lowest = np.array([parts[""].fos.min() for parts in checks])
    worst = int(lowest[:-1].argmin())
    then = _checked(at_strength(section, life[worst].strength), earlier[worst])
    detail |= {f"earlier.{name}": values for name, values in then.items()}
    detail |= {f"present.{prefix}fos": part.fos for prefix, part in present.items()}
    detail["earlier.age"] = np.array(life[worst].age)
    if life[-2].age == math.inf:
        detail["filled"] = np.array(True)
    if young := sum(loading.age < math.inf for loading in life):
        detail["life.age"] = np.array([loading.age for loading in life[:young]])
        detail["life.strength"] = np.array([loading.strength for loading in life[:young]])
        detail["life.thrust"] = np.array([loading.forces[:, 0].max() for loading in life[: young + 1]])
        detail["life.fos"] = lowest[: young + 1]
    return detail


def _checked(section: Lining, parts: dict[str, PartCheck]) -> dict[str, Floats]:
    forces = {
        f"liner.{prefix}{name}": getattr(part, name)
        for prefix, part in parts.items()
        for name in (*FORCES, "fos")
    }
    return forces | {
        f"capacity.{part}.{factor}.{curve}": getattr(envelope, curve)
        for factor in _DRAWN_FACTORS
        for part, envelope in section.envelopes(factor).items()
        for curve in ("thrust_moment", "thrust_shear")
    }
