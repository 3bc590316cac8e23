"""Small studies to edit in tests."""

from pathlib import Path

import tunrel

SUNKOSHI = Path(__file__).parents[1] / "studies" / "sunkoshi-marin" / "study.toml"
ELASTIC = {"criterion": "elastic", "modulus": 10_000, "poisson": 0.2}
SOIL = {"criterion": "mohr-coulomb", "cohesion": 3.45, "friction": 30, "modulus": 6778, "poisson": 0.21}
LINER = {"thickness": 0.1, "modulus": 25_000, "compressive_strength": 40, "tensile_strength": 4}


def normal(mean, std, **more):
    return {"distribution": "normal", "mean": mean, "std": std, **more}


def lognormal(mean, cov, **more):
    return {"distribution": "lognormal", "mean": mean, "cov": cov, **more}


def hole(**tables):
    """Kirsch's hole, whose wall moves by 3.6 mm."""
    return {
        "section": {"shape": "circle", "radius": 1},
        "ground": ELASTIC,
        "stress": {"vertical": 30, "horizontal": 30},
        **tables,
    }


def solve(**tables):
    return tunrel.Study(hole(**tables)).evaluate()
