"""Convergence-confinement studies of every kind, with wide ranges for their inputs."""

import itertools

import numpy as np

from tunrel.study.definition import Definition

# A pair is a range, of which the first value must make a possible study.
_ELASTICITY = {"modulus": (5e4, 200), "poisson": (0, 0.49)}
_HOEK_BROWN = {"criterion": "hoek-brown", "ucs": (150, 3), "dilation": (0, 30)}
_MOHR_COULOMB = {"criterion": "mohr-coulomb", "cohesion": (8, 0.01), "friction": (55, 0), "dilation": (0, 15)}
_BY_GSI = {"gsi": (90, 5), "mi": (40, 1.5), "disturbance": (0, 1), "modulus_ratio": (1000, 150)}
_BY_Q = {"rqd": (100, 5), "jn": (1, 70), "jr": (4, 0.4), "ja": (1, 22), "jw": (1, 0.04), "srf": (1, 20)}
GROUNDS = {
    "elastic": {"criterion": "elastic", "bulk_modulus": (2e4, 500), "shear_modulus": (300, 5000)},
    "by GSI": _HOEK_BROWN | _BY_GSI | {"poisson": (0, 0.49)},
    "by constants": _HOEK_BROWN | _ELASTICITY | {"mb": (20, 0.05), "s": (0, 0.3), "a": (0.4, 0.8)},
    "brittle rock": _HOEK_BROWN | _BY_GSI | {"poisson": 0.25, "residual": {"gsi": (5, 40), "mi": (1, 9)}},
    "crushed rock": _HOEK_BROWN | _ELASTICITY | {"mb": 5, "s": 0.01, "residual": {"mb": (0.3, 5), "s": 0}},
    "soil": _MOHR_COULOMB | _ELASTICITY,
    "sand": _MOHR_COULOMB | _ELASTICITY | {"cohesion": 0},
    "clay": _MOHR_COULOMB | _ELASTICITY | {"friction": 0, "dilation": 0},
    "brittle soil": _MOHR_COULOMB | _ELASTICITY | {"residual": {"cohesion": (0, 1), "friction": (5, 30)}},
    "by Q": {"criterion": "mohr-coulomb", "ucs": (150, 3), "poisson": 0.3} | _BY_Q,
    "fixed": {"criterion": "hoek-brown", "ucs": 40, "rmr": 20, "mi": 9, "modulus": 2000, "poisson": 0.3},
}
_LINER = {"thickness": (0.6, 0.05), "modulus": (4e3, 4e4), "compressive_strength": (15, 95)}
_LINER |= {"tensile_strength": 3}
_RIBS = {"section": "H150", "inertia": (1e-5, 2.5e-5), "spacing": (0.5, 2), "strength": (200, 500)}
_BARS = {"inner_area": (0, 5e-3), "outer_area": (1e-4, 3e-3), "cover": (0.02, 0.06)}
_CIRCLE = {"section": {"shape": "circle", "radius": (1, 8)}}
_EVEN = {"stress": {"vertical": (1, 30), "ratio": (1, 1.05)}}
_UNEVEN = {"stress": {"vertical": (1, 30), "ratio": 1, "out_of_plane_ratio": (1, 0.2)}}
WORKS = {
    "bare": _CIRCLE | _UNEVEN,
    "pressed": _CIRCLE | _EVEN | {"excavation": {"support_pressure": (0, 3)}},
    "by distance": _CIRCLE | _EVEN | {"liner": _LINER, "excavation": {"support_distance": (0, 25)}},
    "by relaxation": _CIRCLE | _UNEVEN | {"ribs": _RIBS, "excavation": {"relaxation": (0, 1)}},
    "by displacement": {
        "section": {"shape": "horseshoe", "width": (6, 8), "height": 7},
        "stress": {"vertical": (1, 30), "ratio": 1, "out_of_plane_ratio": (1, 1.6)},
        "liner": _LINER,
        "excavation": {"support_displacement": (1e-4, 0.05)},
    },
    "composite": _CIRCLE
    | _EVEN
    | {"liner": _LINER, "ribs": _RIBS, "reinforcement": _BARS}
    | {"excavation": {"support_distance": (0, 5), "support_pressure": (0, 1.5)}},
    "factored": _CIRCLE
    | _EVEN
    | {"liner": _LINER, "ribs": _RIBS, "reinforcement": _BARS, "excavation": {"relaxation": (0, 1)}}
    | {"partial_factors": {"concrete": (1, 2), "steel": (1, 1.3), "load": (0.1, 2)}},
    "in service": _CIRCLE
    | _EVEN
    | {"liner": _LINER | {"internal_pressure": (0, 5)}, "excavation": {"support_distance": (0, 5)}}
    | {"yielding": {"count": (1, 9), "force": (0.1, 4), "stroke": (0, 0.1)}},
    "relined": _CIRCLE
    | _EVEN
    | {"ribs": _RIBS, "final_liner": _LINER | {"internal_pressure": (0, 5), "reinforcement": _BARS}}
    | {"excavation": {"relaxation": (0, 1)}},
}
KINDS = list(itertools.product(GROUNDS, WORKS))


def sampled(ground: str, works: str, count: int, seed: int):
    """The model, and random inputs for it, of which a few lie outside their ranges."""
    ranges = {}

    def at_start(value, path):
        if isinstance(value, dict):
            return {key: at_start(item, [*path, key]) for key, item in value.items()}
        if isinstance(value, tuple):
            ranges[".".join(path)] = value
            return value[0]
        return value

    tables = at_start({"model": "convergence-confinement", "ground": GROUNDS[ground], **WORKS[works]}, [])
    shares = np.random.default_rng(seed).uniform(-0.002, 1.002, (count, len(ranges)))
    first, last = np.array(list(ranges.values()), dtype=float).T
    rows = (first + shares * (last - first)).tolist()
    return Definition(tables).model(), [dict(zip(ranges, row, strict=True)) for row in rows]
