"""An elastic hole whose reliability is known exactly, for testing everything round the model.

Its wall moves by u = (1 + ν) p R / E. With p and E lognormal, ln u is normal.
"""

import math
from pathlib import Path

import tomli_w

import tunrel

FORMAT_1 = Path(__file__).parent / "format_1"
MEAN_DISPLACEMENT = 1.25 * 10 * 2 / 5000


def lognormal(mean, cov):
    return {"distribution": "lognormal", "mean": mean, "cov": cov}


def tables(*analyses, **changes):
    return {
        "format": 1,
        "title": "A hole",
        "model": "convergence-confinement",
        "section": {"shape": "circle", "radius": 2},
        "ground": {"criterion": "elastic", "modulus": lognormal(5000, 0.2), "poisson": 0.25},
        "stress": {"vertical": lognormal(10, 0.1), "ratio": 1},
        "limit_states": {"closure": {"response": "displacement.max", "at_most": 0.007}},
        "analyses": list(analyses),
        **changes,
    }


def study(*analyses, **changes):
    return tunrel.Study(tables(*analyses, **changes))


def write(folder, *analyses, **changes):
    path = folder / "study.toml"
    path.write_text(tomli_w.dumps(tables(*analyses, **changes)), encoding="utf-8")
    return path


def exact_beta(limit=0.007, modulus=5000, modulus_cov=0.2, poisson=0.25, spearman=0.0):
    of_stress, of_modulus = math.log(1 + 0.1**2), math.log(1 + modulus_cov**2)
    mean = math.log((1 + poisson) * 10 * 2 / modulus) - of_stress / 2 + of_modulus / 2
    covariance = 2 * math.sin(math.pi * spearman / 6) * math.sqrt(of_stress * of_modulus)
    return (math.log(limit) - mean) / math.sqrt(of_stress + of_modulus - 2 * covariance)


def untimed(value):
    """Results without what may differ between two runs."""
    if isinstance(value, dict):
        return {key: untimed(item) for key, item in value.items() if key not in ("seconds", "computed")}
    return [untimed(item) for item in value] if isinstance(value, list) else value
