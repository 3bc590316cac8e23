"""The longitudinal displacement profile: how far the wall has moved at a distance from the face."""

import numpy as np

from tunrel.arrays import Values

WIDEST_YIELD = 1.2
"""In radii. Against round-by-round models the thrust is 5% high in elastic ground, and half or less at 2."""


def displacement_ratio(distance: Values, radius: Values, plastic_radius: Values) -> Values:
    """The wall's displacement as a share of its final, unsupported one (Vlachopoulos and Diederichs 2009).

    Lengths are in m. `distance` is positive behind the face and negative ahead of it. In ground that stays
    elastic, `plastic_radius` is the tunnel's radius.
    """
    at_face = np.exp(-0.15 * plastic_radius / radius) / 3
    # Taken as 1 − ..., a tiny share of a vast displacement would round to none, and hide a collapse.
    behind = at_face - (1 - at_face) * np.expm1(-1.5 * np.maximum(distance, 0) / plastic_radius)
    return behind * np.exp(np.minimum(distance, 0) / radius)


def face_cautions(yielded_radii: float) -> dict[str, str]:
    """For a support timed by the profile, given how far the unsupported ground yields.

    The profile is a bare tunnel's. A real wall is unloaded to nothing and then reloaded by the support, which
    also holds back the ground ahead (Cantieni and Anagnostou 2009).
    """
    return {} if yielded_radii <= WIDEST_YIELD else {"advancing-face": face_caution(yielded_radii)}


def face_caution(yielded_radii: float) -> str:
    return (
        "The support's load may be far too low, which is unsafe. The bare ground yields out to "
        f"{yielded_radii:.1f} radii. In such ground support_distance can give under a third of the thrust "
        'that an advancing face does, and too much displacement. Use model = "fem" with excavation.timing = '
        '"advancing-face", or model = "axisymmetric" or "3d".'
    )
