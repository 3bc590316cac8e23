"""Seeded random lined tunnels in Hoek-Brown rock, timed by the displacement profile."""

from scipy.stats import qmc

SECTIONS = (
    {"shape": "circle", "radius": 4},
    {"shape": "inverted-d", "width": 8, "height": 8},
    {"shape": "horseshoe", "width": 8, "height": 8},
)
_RANGES = {
    "ucs": (10, 100),
    "gsi": (20, 65),
    "mi": (5, 25),
    "modulus_ratio": (200, 600),
    "stress": (2, 20),
    "ratio": (0.5, 2),
    "distance": (0.5, 4),
    "thickness": (0.1, 0.4),
}


def tunnel(section, ucs, gsi, mi, modulus_ratio, stress, ratio, distance, thickness):
    rock = {"ucs": ucs, "gsi": gsi, "mi": mi, "modulus_ratio": modulus_ratio, "poisson": 0.3}
    strengths = {"compressive_strength": 35, "tensile_strength": 3}
    return {
        "section": section,
        "ground": {"criterion": "hoek-brown", **rock},
        "stress": {"vertical": stress, "ratio": ratio},
        "excavation": {"support_distance": distance},
        "liner": {"thickness": thickness, "modulus": 15_000, **strengths},
    }


def random_tunnels(count=200, seed=0):
    shares = qmc.LatinHypercube(len(_RANGES), seed=seed).random(count)
    rows = qmc.scale(shares, *zip(*_RANGES.values(), strict=True)).tolist()
    return [tunnel(SECTIONS[k % len(SECTIONS)], *row) for k, row in enumerate(rows)]


SQUEEZING_FLOOR = tunnel(SECTIONS[1], 15, 25, 8, 550, 10, 1, 1, 0.25)
"""A bare, flat floor in rock that has almost no strength once it is unloaded."""
