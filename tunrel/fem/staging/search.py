"""The root search that stops the wall exactly where a support goes in."""

from collections.abc import Callable

from tunrel.errors import SolveError
from tunrel.fem.newton.structure import Structure

_MOST_TRIALS = 40
_CLOSE = 2e-6
_CLOSE_ACROSS_A_JUMP = 2e-2


def seek(
    trial: Callable[[float], tuple[float, Structure]], known: tuple[float, float], first: float, most: float
) -> tuple[float, Structure]:
    """The x in (0, most] at which a rising relative miss is zero, or `most` if it stays negative.

    The miss is negative at 0. `known` is some x and its miss, roughly. Each trial is a solve, so this is a
    secant search from a good first guess, which bisects only when the secant leaves the bracket.
    """
    low, high, bracketed = 0.0, most, False
    x, last = min(first, most), known
    for _ in range(_MOST_TRIALS):
        miss, state = trial(x)
        if abs(miss) <= _CLOSE or (x == most and miss < 0):
            return x, state
        if miss < 0:
            low = x
        else:
            high, bracketed = x, True
        # Brittle ground moves in small jumps, and may have no state exactly on the target.
        if bracketed and high - low <= 1e-4 * high and abs(miss) <= _CLOSE_ACROSS_A_JUMP:
            return x, state
        slope = (miss - last[1]) / (x - last[0]) if x != last[0] else 0.0
        last, following = (x, miss), x - miss / slope if slope > 0 else high
        if not bracketed:
            x = min(following, 10 * x, most)
        else:
            x = following if low < following < high else 0.5 * (low + high)
    raise SolveError(
        "No state was found in which the wall has moved as far as the support's installation asks."
    )
