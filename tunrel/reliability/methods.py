"""The methods by name, with their options and cost. Importing this loads no numerical library."""

import importlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from tunrel.errors import InputError
from tunrel.reliability.checks import positive, whole

if TYPE_CHECKING:
    from tunrel.reliability.problem import Problem
    from tunrel.reliability.result import Result

_FORM = {"step": 0.05, "tolerance": 0.01, "max_iterations": 40, "search": True, "driver": "tunrel"}
OPTIONS: dict[str, dict[str, Any]] = {
    "auto": {"budget": 3000, "precision": 0.15, "seed": 0},
    "pem": {"max_runs": 4096, "skewness": True},
    "fosm": {"step": 0.1},
    "form": _FORM,
    "sorm": {**_FORM, "curvature_step": 0.3},
    "nlfs": {"variant": "shrinking", "tolerance": 0.01, "max_iterations": 20},
    "response-surface": {
        "design": "factorial",
        "spread": 1.0,
        "tolerance": 0.02,
        "max_iterations": 8,
        "max_runs": 4096,
    },
    "monte-carlo": {"samples": 10_000, "seed": 0, "driver": "tunrel"},
    "latin-hypercube": {"samples": 1000, "seed": 0},
    "importance-sampling": {"samples": 1000, "seed": 0},
    "subset-simulation": {"samples": 2000, "seed": 0, "max_levels": 10},
    "active-kriging": {"max_runs": 150, "seed": 0, "tolerance": 0.05},
    "sensitivity": {"samples": 200, "seed": 0, "spread": 1.0},
}
METHODS = tuple(OPTIONS)
INDEX_METHODS = tuple(name for name in METHODS if name != "sensitivity")
SAMPLING_METHODS = tuple(name for name in METHODS if "seed" in OPTIONS[name])
"""These draw from the whole of each distribution."""
DIRECT_METHODS = ("monte-carlo", "latin-hypercube")
FIELD_METHODS = ("auto", *DIRECT_METHODS)
"""These can follow a random field, whose near seeds have nothing in common."""

_CHOICES = {
    "variant": ("shrinking", "fixed", "regression"),
    "design": ("factorial", "star"),
    "driver": ("tunrel", "openturns"),
    "search": (True, False),
    "skewness": (True, False),
}
_GREATEST = {"step": 2.0, "curvature_step": 2.0, "spread": 3.0, "tolerance": 0.5, "precision": 0.5}
_COUNTS = {
    "budget": (2, 10**6),
    "seed": (0, 2**32 - 1),
    "max_iterations": (1, 1000),
    "max_levels": (1, 15),
    "max_runs": (2, 2**20),
    "samples": (2, 10**9),
}
_METHOD_COUNTS = {
    ("latin-hypercube", "samples"): (2, 10**7),
    ("importance-sampling", "samples"): (10, 10**9),
    ("subset-simulation", "samples"): (100, 10**5),
    ("active-kriging", "max_runs"): (12, 1000),
    ("sensitivity", "samples"): (20, 10**6),
}
MOST_KRIGING_VARIABLES = 20


def check_options(method: str, options: Mapping[str, Any]) -> dict[str, Any]:
    """All the method's options, checked, with defaults for those left out."""
    if method not in OPTIONS:
        raise InputError(f"There is no method {method!r}. Choose from {', '.join(METHODS)}.")
    checked = dict(OPTIONS[method])
    for name, value in options.items():
        if name not in checked:
            raise InputError(f"{method} has no option {name}. It takes {', '.join(checked)}.")
        if name in _GREATEST:
            value = positive(name, value, _GREATEST[name])
        elif name in _COUNTS:
            value = whole(name, value, *_METHOD_COUNTS.get((method, name), _COUNTS[name]))
        elif value not in _CHOICES[name]:
            raise InputError(f"{name} must be one of {', '.join(map(str, _CHOICES[name]))}, not {value!r}.")
        checked[name] = value
    return checked


@dataclass(frozen=True)
class Cost:
    runs: int
    exact: bool
    most: int = 0
    """The method's budget, if it has one."""

    def __str__(self) -> str:
        cap = f" (at most {self.most:,})" if self.most > self.runs else ""
        return f"{self.runs:,}" if self.exact else f"about {self.runs:,}{cap}"


def cost(method: str, variables: int, limit_states: int = 1, **options: Any) -> Cost:
    """How many model runs a method will take. Raises `InputError` where it would refuse to start."""
    chosen = check_options(method, options)
    samples = chosen.get("samples", 0)
    search = 5 * (2 * variables + 2)
    form = limit_states * (2 * search + 2 * variables if chosen.get("search", True) else search)
    match method:
        case "auto":
            return Cost(min(chosen["budget"], 150 + 5 * variables), False, chosen["budget"])
        case "pem":
            return Cost(_affordable("PEM", 2, variables, chosen["max_runs"], "fosm, form or sampling"), True)
        case "fosm":
            return Cost(2 * variables + 1, True)
        case "monte-carlo" | "latin-hypercube":
            return Cost(samples, True)
        case "response-surface":
            size = 2 * variables + 1
            if chosen["design"] == "factorial":
                size = _affordable(
                    "The factorial design", 3, variables, chosen["max_runs"], 'design = "star"'
                )
            return Cost(limit_states * min(3, chosen["max_iterations"]) * (size + 1), False)
        case "active-kriging":
            if variables > MOST_KRIGING_VARIABLES:
                raise InputError(
                    f"Kriging takes at most {MOST_KRIGING_VARIABLES} variables, not {variables}. "
                    "Use subset-simulation or monte-carlo."
                )
            return Cost(min(chosen["max_runs"], 60 + 20 * variables), False)
    runs = {
        "form": form,
        "sorm": form + limit_states * variables * (variables - 1),
        "nlfs": limit_states * 6 * (variables + 1),
        "importance-sampling": form + samples,
        "subset-simulation": 3 * samples,
        "sensitivity": samples + 4 * variables + 1 + search,
    }
    return Cost(runs[method], False)


def _affordable(what: str, levels: int, variables: int, max_runs: int, cure: str) -> int:
    runs: int = levels**variables
    if runs > max_runs:
        count = f" = {runs:,}" if runs < 10**15 else ""
        raise InputError(
            f"{what} on {variables} variables needs {levels}^{variables}{count} model runs, more than "
            f"max_runs ({max_runs:,}). Use {cure}, fix the variables that matter least, or raise max_runs."
        )
    return runs


def run_method(method: str, problem: "Problem", **options: Any) -> "Result":
    """Run a method by its name in a study file."""
    check_options(method, options)
    name = "estimate" if method == "auto" else method.replace("-", "_")
    function: Callable[..., Result] = getattr(importlib.import_module("tunrel"), name)
    return function(problem, **options)
