"""Names for the array types used in annotations, and choosing from numbers or arrays alike."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Singles: TypeAlias = NDArray[np.float32]
Ints: TypeAlias = NDArray[np.int64]
Bools: TypeAlias = NDArray[np.bool_]
Objects: TypeAlias = NDArray[np.object_]
Values: TypeAlias = float | Floats
Flags: TypeAlias = bool | np.bool_ | Bools


def choose(where: Flags, chosen: Values, otherwise: Values) -> Any:
    """As `np.where`, but numbers give a number, and quickly."""
    if isinstance(where, np.ndarray) or isinstance(chosen, np.ndarray) or isinstance(otherwise, np.ndarray):
        return np.where(where, chosen, otherwise)
    return np.float64(chosen if where else otherwise)


def anywhere(where: Flags) -> bool:
    """As `np.any`, which takes microseconds over one flag."""
    return bool(where.any() if isinstance(where, np.ndarray) else where)


def first_where(where: Flags, *values: Values) -> list[float]:
    """The values at the first place where a condition holds, for a message. Empty if it holds nowhere."""
    if not anywhere(where):
        return []
    flags, *arrays = np.broadcast_arrays(where, *values)
    return [float(array.flat[flags.argmax()]) for array in arrays]
